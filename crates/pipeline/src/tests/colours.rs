//! An envelope looks like what lies beneath it, and only what STEP can colour is coloured.

use super::support::*;
use geometry::model::{Colour, Surface};
use kernel::Shape;

const GREEN: Colour = Colour([0.0, 1.0, 0.0, 1.0]);
const RED: Colour = Colour([1.0, 0.0, 0.0, 1.0]);

/// A green board of 100 × 80 × 2, with a red block of 40 × 40 × 20 on it.
fn board() -> Piece {
    let chip = block("chip", [40.0, 40.0, 20.0])
        .coloured(RED)
        .at(30.0, 20.0, 2.0);
    group(
        "board",
        [block("laminate", [100.0, 80.0, 2.0]).coloured(GREEN), chip],
    )
}

/// Of each face that looks up, with its height.
fn tops(result: &Outcome, path: &str) -> Vec<(f64, Option<Colour>)> {
    let product = result.product(path);
    let part = product.part().unwrap();
    let shape = Shape::from_brep(&part.brep).unwrap();
    let faces = shape
        .mesh(0.1)
        .unwrap()
        .0
        .patches
        .into_iter()
        .zip(shape.face_colours(&part.tints).unwrap());
    let mut tops = Vec::from_iter(faces.filter_map(|(patch, colour)| match patch.surface {
        Surface::Plane { origin, normal } if normal.z > 0.9 => {
            Some((origin.z.round(), colour.or(product.colour)))
        }
        _ => None,
    }));
    tops.sort_by(|a, b| a.0.total_cmp(&b.0));
    tops
}

#[test]
fn a_green_board_stays_green_and_its_chip_red() {
    for unit in ["mm", "in"] {
        let result = simplify(
            &board(),
            json!({"group": "whole", "output": {"unit": unit}}),
        );
        assert_eq!(
            tops(&result, "board"),
            [(2.0, Some(GREEN)), (22.0, Some(RED))],
            "{unit}"
        );
    }
}

#[test]
fn what_has_no_colour_gets_none_from_its_neighbour() {
    let mut model = board();
    model.children[1].colour = None;
    let result = simplify(&model, json!({"group": "whole"}));
    assert_eq!(tops(&result, "board"), [(2.0, Some(GREEN)), (22.0, None)]);
}

#[test]
fn a_rule_goes_before_that_and_colours_a_kept_part_too() {
    let blue = Some(Colour([0.0, 0.0, 1.0, 1.0]));
    let result = simplify(
        &board(),
        json!({"group": "whole", "rules": [{"match": "board", "colour": "#0000ff"}]}),
    );
    assert_eq!(tops(&result, "board"), [(2.0, blue), (22.0, blue)]);
    let result = simplify(
        &board(),
        json!({"rules": [{"match": "chip", "lock": true, "colour": "blue"}]}),
    );
    assert_eq!(tops(&result, "board/chip"), [(20.0, blue)]);
}

#[test]
fn the_colour_of_an_assembly_goes_to_its_bodies_or_to_its_instances() {
    let (shared, own) = (block("shared", [1.0; 3]), block("own", [2.0; 3]));
    let model = group(
        "all",
        [
            group("painted", [shared.clone(), own]).coloured(RED),
            shared,
        ],
    );
    let result = simplify(&model, json!({"method": "keep"}));
    assert_eq!(result.product("all/painted/own").colour, Some(RED));
    assert_eq!(result.node("all/painted/shared").instance.colour, Some(RED));
    assert_eq!(
        result
            .node("all/shared")
            .instance
            .colour
            .or(result.product("all/shared").colour),
        None
    );
    let styled = result
        .text
        .lines()
        .filter(|line| line.contains("=STYLED_ITEM"));
    let kinds = styled.map(|line| {
        let item = format!(
            "{}=",
            line.rsplit_once(',').unwrap().1.trim_end_matches(");")
        );
        result
            .text
            .lines()
            .find_map(|line| line.strip_prefix(&item)?.split('(').next())
            .unwrap()
    });
    assert_eq!(
        Vec::from_iter(kinds),
        ["MANIFOLD_SOLID_BREP", "AXIS2_PLACEMENT_3D"]
    );
}
