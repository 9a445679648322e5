//! What is kept comes out as it went in.

use super::support::*;
use geometry::model::{Colour, Schema, Tint, Unit};
use kernel::Shape;

const RED: Colour = Colour([0.8, 0.1, 0.05, 1.0]);
const BLUE: Colour = Colour([0.1, 0.2, 0.7, 1.0]);

fn machine() -> Piece {
    let pin = Piece {
        colour: Some(RED),
        ..block("pin", [2.0, 3.0, 4.0])
    };
    let mut second = pin.at(20.0, 0.0, 5.0);
    second.instance.name = "P2".into();
    let unit = group(
        "unit",
        [drilled_plate("plate"), pin.at(0.0, 0.0, 5.0), second],
    );
    group("machine", [unit.at(100.0, 0.0, 0.0), unit.placed(tilt())])
}

fn kept(input: &Input) -> Outcome {
    input.simplify(json!({"method": "keep"}))
}

#[track_caller]
fn assert_colour(found: Option<Colour>, expected: Colour) {
    let channels = found.expect("a colour").0.into_iter().zip(expected.0);
    assert!(
        channels.into_iter().all(|(a, b)| (a - b).abs() < 1e-4),
        "{found:?}"
    );
}

#[test]
fn every_schema_keeps_the_tree_its_instances_and_their_places() {
    for schema in Schema::ALL {
        let result = kept(&Input::written_as(&machine(), schema, Unit::Mm));
        assert_eq!(result.file.schema, schema);
        let expected = [
            ("machine/unit[1]/plate", 8),
            ("machine/unit[1]/pin[1]", 6),
            ("machine/unit[1]/pin[2]", 6),
            ("machine/unit[2]/plate", 8),
            ("machine/unit[2]/pin[1]", 6),
            ("machine/unit[2]/pin[2]", 6),
        ];
        assert_eq!(result.parts(), expected, "{schema:?}");
        assert_eq!(result.file.tree.assembly.products.len(), 4);
        result.assert_spans(
            "machine/unit[1]/pin[2]",
            [120.0, 0.0, 5.0],
            [122.0, 3.0, 9.0],
        );
        assert!(
            result
                .node("machine/unit[2]")
                .world
                .abs_diff_eq(tilt(), 1e-9)
        );
        assert_eq!(result.node("machine/unit[2]/pin[2]").instance.name, "P2");
        assert_colour(
            result.file.tree.assembly.products[result.node("machine/unit[1]/pin[1]").product]
                .colour,
            RED,
        );
    }
}

#[test]
fn every_unit_is_kept_and_read_as_millimetres() {
    for unit in Unit::ALL {
        let result = kept(&Input::written_as(&machine(), Schema::Ap214, unit));
        assert_eq!(result.file.unit, unit);
        result.assert_spans("machine/unit[1]", [100.0, 0.0, 0.0], [140.0, 30.0, 9.0]);
    }
}

#[test]
fn numbers_are_in_the_unit_that_the_file_names() {
    let in_mm = Input::of(&block("cube", [2.0; 3])).text();
    assert!(in_mm.contains("(2.,2.,2.)"));
    let in_cm = Input::holding(in_mm.replace(".MILLI.", ".CENTI."));
    assert_near(kept(&in_cm).report.metrics.volume_before, 8000.0, 1e-9);

    let result = simplify(
        &block("cube", [50.8; 3]),
        json!({"method": "keep", "output": {"unit": "in", "schema": "ap242"}}),
    );
    assert!(result.text.contains("(2.,2.,2.)") && result.text.contains("'INCH'"));
    assert_eq!(result.file.schema, Schema::Ap242);
}

#[test]
fn names_survive_quotes_and_other_alphabets() {
    let long = "a very long name, ".repeat(12) + "with an end";
    let names = [
        "it's 2\" wide",
        "Gehäuse Ø12",
        "корпус",
        "翼リブ",
        "a\\b; #1=(x)",
        "''",
        "bolt 🔩",
        &long,
    ];
    let model = group("Tragflügel", names.map(|name| block(name, [1.0; 3])));
    for method in ["keep", "box"] {
        let result = simplify(
            &model,
            json!({"method": method, "output": {"cross_check": true}}),
        );
        let found: Vec<&str> = result
            .file
            .tree
            .nodes
            .iter()
            .map(|node| node.name.as_str())
            .collect();
        assert_eq!(found, [&["Tragflügel"], &names[..]].concat());
        assert!(result.text.is_ascii());
        assert_eq!(result.warnings(), []);
    }
}

#[test]
fn the_colours_of_faces_and_of_instances_are_kept() {
    let mut die = block("die", [1.0, 2.0, 3.0]);
    // The solid is the first sub-shape, its shell the second, and its first face the third.
    die.part.as_mut().unwrap().tints = vec![Tint {
        subshape: 3,
        colour: RED,
    }];
    let mut painted = die.at(5.0, 0.0, 0.0);
    painted.instance.colour = Some(BLUE);
    let result = kept(&Input::of(&group("dice", [die, painted])));

    assert_eq!(result.node("dice/die[1]").instance.colour, None);
    assert_colour(result.node("dice/die[2]").instance.colour, BLUE);
    let (_, part) = result.file.tree.parts(0).next().unwrap();
    assert_eq!(
        part.tints
            .iter()
            .map(|tint| tint.subshape)
            .collect::<Vec<_>>(),
        [3]
    );
    assert_colour(Some(part.tints[0].colour), RED);
}

#[test]
fn an_envelope_takes_the_colour_of_its_largest_part() {
    let body = Piece {
        colour: Some(BLUE),
        ..drilled_plate("body")
    };
    let knob = Piece {
        colour: Some(RED),
        ..block("knob", [2.0; 3])
    };
    let result = simplify(
        &group("unit", [knob, body]),
        json!({"method": "box", "group": "whole"}),
    );
    assert_colour(result.file.tree.product(0).colour, BLUE);
}

#[test]
fn a_part_of_several_solids_stays_one_part() {
    let cubes = [0.0, 5.0]
        .map(|x| kernel::evaluate(&cuboid([x, 0.0, 0.0], [x + 1.0, 1.0, 1.0]), 0.0).unwrap());
    let pair = Piece::of("pair", &Shape::compound(&cubes).unwrap());
    let result = kept(&Input::of(&group("set", [pair, block("other", [1.0; 3])])));
    assert_eq!(result.parts(), [("set/pair", 12), ("set/other", 6)]);
}
