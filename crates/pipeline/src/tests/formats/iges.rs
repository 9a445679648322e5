//! IGES in and out.

use std::f64::consts::PI;

use glam::{DAffine3, DVec2, DVec3};

use super::files::*;
use crate::tests::support::*;
use formats::ModelKind;
use geometry::model::{Colour, Recipe, Schema, Sketch, Tint, Unit};
use kernel::Shape;

const RED: Colour = Colour([0.8, 0.1, 0.002, 1.0]);
const BLUE: Colour = Colour([0.1, 0.2, 0.7, 1.0]);

fn machine() -> Piece {
    let pin = Piece {
        colour: Some(RED),
        ..part(
            "Stift Ø4",
            &Recipe::cylinder(DVec3::ZERO, DVec3::Z * 4.0, 2.0),
        )
    };
    let mut second = pin.at(20.0, 10.0, 5.0);
    (second.instance.name, second.instance.colour) = ("P2".into(), Some(BLUE));
    let unit = group(
        "unit, 5H;",
        [drilled_plate("plate"), pin.at(5.0, 5.0, 5.0), second],
    );
    group("machine", [unit.at(100.0, 0.0, 0.0), unit.placed(tilt())])
}

fn entities_of_type(text: &str, kind: u32) -> usize {
    let is_one =
        |line: &&str| line.starts_with(&format!("{kind:8}")) && line.as_bytes()[72] == b'D';
    text.lines().filter(is_one).count() / 2
}

fn as_loose_faces(piece: &Piece) -> Piece {
    let shape = Shape::from_brep(&piece.part.as_ref().unwrap().brep).unwrap();
    Piece::of(
        &piece.name,
        &Shape::compound(&shape.faces().unwrap()).unwrap(),
    )
}

#[test]
fn an_assembly_keeps_its_tree_names_instances_and_places() {
    let result = Input::holding(iges_of(&machine()))
        .simplify(json!({"method": "keep", "output": {"cross_check": true}}));
    assert_eq!(result.file.format, ModelKind::Iges);
    assert_eq!(result.parts(), Outcome::of(machine().assembly()).parts());
    assert_eq!(
        (entities_of_type(&result.text, 186), result.warnings()),
        (2, vec![])
    );
    result.assert_spans(
        "machine/unit, 5H;[1]",
        [100.0, 0.0, 0.0],
        [140.0, 30.0, 9.0],
    );
    assert!(
        result
            .node("machine/unit, 5H;[2]")
            .world
            .abs_diff_eq(tilt(), 1e-9)
    );
    assert_eq!(
        result
            .node("machine/unit, 5H;[1]/Stift Ø4[2]")
            .instance
            .name,
        "P2"
    );
    assert_near(
        result.volume("machine"),
        2.0 * (6000.0 - 2.5 * PI + 32.0 * PI),
        1e-6,
    );
}

#[test]
fn colours_do_not_drift() {
    let mut die = block("die", [1.0, 2.0, 3.0]);
    die.colour = Some(BLUE);
    die.part.as_mut().unwrap().tints = vec![Tint {
        subshape: 3,
        colour: RED,
    }];
    let mut text = iges_of(&group("all", [die, machine()]));
    for _ in 0..3 {
        text = Input::holding(text).simplify(keep()).text;
    }
    let result = Input::holding(text).simplify(keep());
    let product = |path| &result.file.tree.assembly.products[result.node(path).product];
    let second_pin = "all/machine/unit, 5H;[1]/Stift Ø4[2]";
    let tints = &product("all/die").part().unwrap().tints;
    assert_eq!(tints.len(), 1);
    for (found, expected) in [
        (product("all/die").colour, BLUE),
        (Some(tints[0].colour), RED),
        (product(second_pin).colour, RED),
        (result.node(second_pin).instance.colour, BLUE),
    ] {
        assert!(
            glam::Vec4::from(found.unwrap().0).abs_diff_eq(expected.0.into(), 1e-6),
            "{found:?}"
        );
    }
}

#[test]
fn loose_faces_are_sewn_and_come_out_as_a_solid() {
    let text = iges_of(&as_loose_faces(&drilled_plate("plate")));
    assert_eq!([144, 186].map(|kind| entities_of_type(&text, kind)), [8, 0]);
    let result = Input::holding(text).simplify(json!({}));
    assert_near(result.report.metrics.volume_before, 6000.0 - 2.5 * PI, 1e-6);
    assert_eq!(
        [144, 186].map(|kind| entities_of_type(&result.text, kind)),
        [0, 1]
    );
    assert_near(result.volume("plate"), 6000.0, 1e-6);
}

#[test]
fn a_closed_shell_within_another_is_a_cavity_and_one_within_that_a_body() {
    let faces = [0.0, 2.0, 8.0].map(|inset| {
        let block = block("", [20.0 - 2.0 * inset; 3]).part.unwrap();
        let shape = Shape::from_brep(&block.brep).unwrap();
        let shift = DAffine3::from_translation(DVec3::splat(inset));
        shape.moved(shift).unwrap().faces().unwrap()
    });
    let tank = Piece::of("tank", &Shape::compound(&faces.concat()).unwrap());
    let result = Input::holding(iges_of(&tank)).simplify(json!({"method": "keep"}));
    assert_eq!(entities_of_type(&result.text, 186), 2);
    assert_near(result.volume("tank"), 8000.0 - 4096.0 + 64.0, 1e-6);
}

#[test]
fn round_solids_read_back_valid_in_every_unit() {
    let revolved = |sketch| Recipe::Revolve {
        frame: DAffine3::IDENTITY,
        sketch,
    };
    let cone = Sketch::polygon([[0.0, 0.0], [12.0, 0.0], [0.0, 5.0]].map(DVec2::from));
    let solids = [
        (
            Recipe::cylinder(DVec3::ZERO, DVec3::X * 10.0, 3.0),
            90.0 * PI,
        ),
        (revolved(cone), 100.0 * PI),
        (revolved(Sketch::disc(DVec2::Y * 10.0, 2.0)), 80.0 * PI * PI),
    ];
    for unit in Unit::ALL {
        for (recipe, volume) in &solids {
            let params = json!({"method": "keep", "output": {"format": "iges", "unit": unit}});
            let result = simplify(&part("round", &recipe.clone().moved(tilt())), params);
            assert_eq!((result.file.unit, result.warnings()), (unit, vec![]));
            assert_near(result.volume("round"), *volume, 1e-3);
        }
    }
}

#[test]
fn the_result_is_as_the_input_unless_asked_otherwise() {
    let params = json!({"method": "keep", "output": {"format": "iges", "unit": "in"}});
    let input = Input::holding(simplify(&block("cube", [50.8; 3]), params).text);
    assert!(input.text().contains("2.,2.,2."));
    for (output, format, unit) in [
        (json!({}), ModelKind::Iges, Unit::In),
        (json!({"unit": "m"}), ModelKind::Iges, Unit::M),
        (json!({"format": "step"}), ModelKind::Step, Unit::In),
        (json!({"schema": "ap214"}), ModelKind::Step, Unit::In),
    ] {
        let result = input.simplify(json!({"output": output}));
        let file = &result.file;
        assert_eq!(
            (file.format, file.schema, file.unit),
            (format, Schema::Ap214, unit)
        );
        result.assert_spans("cube", [0.0; 3], [50.8; 3]);
    }
}

#[test]
fn a_part_thirty_metres_out_is_as_exact_as_one_at_the_origin() {
    let (min, max) = ([30_000.123_456; 3], [30_001.234_567; 3]);
    let result = Input::holding(iges_of(&part("far", &cuboid(min, max)))).simplify(json!({}));
    result.assert_spans("far", min, max);
}

#[test]
fn a_file_is_the_same_however_it_was_saved() {
    let text = iges_of(&drilled_plate("plate"));
    let unbroken = ("no line ends", text.replace('\n', "").into());
    for (way, bytes) in as_really_saved(&text).into_iter().chain([unbroken]) {
        let result = Input::holding(bytes).simplify(json!({"method": "box"}));
        assert_eq!(
            (result.parts(), result.warnings()),
            (vec![("plate", 6)], vec![]),
            "{way}"
        );
        assert_eq!(result.report.metrics.faces_before, 8, "{way}");
    }
}

#[test]
fn names_survive_code_pages() {
    use encoding_rs::{GB18030, SHIFT_JIS, WINDOWS_1252};
    for (name, encoding) in [
        ("Gehäuse Ø12", WINDOWS_1252),
        ("电机支架", GB18030),
        ("ソケット", SHIFT_JIS),
    ] {
        let raw = encoding.encode(name).0;
        let blank = "Q".repeat(raw.len());
        let text = iges_of(&block(&blank, [1.0; 3]));
        let mut files = vec![swapped(text.as_bytes(), blank.as_bytes(), &raw)];
        // An editor that recodes the file leaves its columns counting letters.
        files.extend((encoding == WINDOWS_1252).then(|| text.replace(&blank, name).into()));
        for file in files {
            assert_eq!(Input::holding(file).simplify(keep()).parts(), [(name, 6)]);
        }
    }
}

#[test]
fn a_file_that_has_lost_lines_is_refused() {
    let text = iges_of(&block("cube", [1.0; 3]));
    let cut_off = Input::holding(&text[..text.len() / 2]).refusal(json!({}));
    assert_eq!(cut_off.code(), "truncated_file");
    let mut lines: Vec<&str> = text.lines().collect();
    lines.remove(20);
    let error = Input::holding(lines.join("\n")).refusal(json!({}));
    assert!(
        error.code() == "malformed_file" && error.to_string().contains("line 21"),
        "{error}"
    );
}
