//! STEP as it is really saved gives the same result as a clean file.

use encoding_rs::{GB18030, SHIFT_JIS, UTF_8, WINDOWS_1252};
use glam::{DAffine3, DVec3};

use super::files::*;
use crate::tests::support::*;
use geometry::model::{Colour, Recipe, Schema, Unit};

const TEAL: Colour = Colour([0.002, 0.31, 0.77, 1.0]);

fn pair() -> Piece {
    let plate = Piece {
        colour: Some(TEAL),
        ..drilled_plate("Plate /* 1 */; it's")
    };
    group("Pair", [plate, block("Cube", [2.0; 3]).placed(tilt())])
}

/// With `change` made to all that is outside strings.
fn outside_strings(text: &str, change: impl Fn(&str) -> String) -> Vec<u8> {
    let pieces = text.split('\'').enumerate();
    let changed = pieces.map(|(index, piece)| {
        if index % 2 == 0 {
            change(piece)
        } else {
            piece.into()
        }
    });
    changed.collect::<Vec<_>>().join("'").into()
}

#[test]
fn a_file_is_the_same_however_it_was_saved() {
    let text = Input::written_as(&pair(), Schema::Ap242, Unit::In).text();
    let unbroken = text.replace('\n', "");
    let broken_at = |width: usize| {
        unbroken
            .as_bytes()
            .chunks(width)
            .collect::<Vec<_>>()
            .join(&b"\r\n"[..])
    };
    let others = [
        ("no line ends", unbroken.clone().into()),
        ("broken at column 72", broken_at(72)),
        ("broken at column 7", broken_at(7)),
        (
            "comments",
            outside_strings(&text, |piece| piece.replace(',', "/* it's #1; */,")),
        ),
        (
            "a comment first",
            format!("/* Größe; DATA; */\n{text}").into(),
        ),
        ("lower case", outside_strings(&text, str::to_lowercase)),
        (
            "blanks",
            outside_strings(&text, |piece| {
                piece.replace('(', " (\t").replace('=', " = ")
            }),
        ),
        (
            "a signature after it",
            format!("{text}\nSent from my phone\n").into(),
        ),
    ];
    let params = json!({"remove": ["cube"]});
    let clean = Input::holding(&text).simplify(params.clone());
    assert_eq!(clean.parts(), [("Pair/Plate /* 1 */; it's", 6)]);
    for (way, bytes) in as_really_saved(&text).into_iter().chain(others) {
        let result = Input::holding(bytes).simplify(params.clone());
        assert_eq!(result.warnings(), [], "{way}");
        assert_eq!(
            (result.file.schema, result.file.unit),
            (Schema::Ap242, Unit::In),
            "{way}"
        );
        assert!(result.data() == clean.data(), "{way}");
    }
}

#[test]
fn names_survive_every_escape() {
    let text = step_of(&block("NAME", [1.0; 3]));
    for (written, name) in [
        (r"Geh\X\E4use", "Gehäuse"),
        (r"Geh\S\duse", "Gehäuse"),
        (r"\S\''2", "§2"),
        (r"\PE\\S\:", "К"),
        (r"\X2\5E955EA7\X0\ 2", "底座 2"),
        (r"\X2\D83DDD29\X0\", "🔩"),
        (r"\X4\0001F529\X0\", "🔩"),
        (r"it''s a\\b", r"it's a\b"),
        (r"C:\parts\nut", r"C:\parts\nut"),
    ] {
        let result =
            Input::holding(text.replace("'NAME'", &format!("'{written}'"))).simplify(keep());
        assert_eq!(
            (result.parts(), result.warnings()),
            (vec![(name, 6)], vec![])
        );
    }
}

#[test]
fn names_survive_raw_code_pages() {
    let text = step_of(&block("QQQ", [1.0; 3]));
    for (name, encoding) in [
        ("Größe 底座", UTF_8),
        ("Gehäuse Ø12", WINDOWS_1252),
        ("电机支架", GB18030),
        // The second bytes of its first and last letters are backslashes.
        ("ソケット表", SHIFT_JIS),
    ] {
        let file = swapped(text.as_bytes(), b"QQQ", &encoding.encode(name).0);
        let result = Input::holding(file).simplify(keep());
        assert_eq!(result.parts(), [(name, 6)]);
    }
}

#[test]
fn parts_in_inches_and_metres_share_an_assembly_in_millimetres() {
    let cubes = [
        block("a", [2.0; 3]),
        block("b", [2.0; 3]).at(100.0, 0.0, 0.0),
    ];
    let text = step_of(&group("mixed", cubes));
    let unit = "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))";
    let inch = format!(
        "(CONVERSION_BASED_UNIT('INCH',#9001)LENGTH_UNIT()NAMED_UNIT(#9003));\
         #9001=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9002);\
         #9003=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);#9002={unit}"
    );
    // Each product has units of its own, in the order a, b, mixed.
    let pieces: Vec<&str> = text.split(unit).collect();
    let [start, after_a, after_b, rest] = pieces[..] else {
        panic!("{} units", pieces.len() - 1)
    };
    let metre = unit.replace(".MILLI.", "$");
    let input = Input::holding([start, &inch, after_a, &metre, after_b, unit, rest].concat());
    for params in [
        keep(),
        json!({}),
        json!({"method": "keep", "output": {"unit": "ft"}}),
        json!({"method": "keep", "output": {"format": "iges"}}),
    ] {
        let result = input.simplify(params);
        result.assert_spans("mixed/a", [0.0; 3], [50.8; 3]);
        result.assert_spans("mixed/b", [100.0, 0.0, 0.0], [2100.0, 2000.0, 2000.0]);
    }
}

#[test]
fn a_part_thirty_metres_out_is_as_exact_as_one_at_the_origin() {
    let far = DAffine3::from_translation(DVec3::new(30_000.123_456, -30_000.5, 29_999.9));
    let shaft = Recipe::Unite(vec![
        Recipe::cylinder(DVec3::ZERO, DVec3::X * 10.0, 6.0),
        Recipe::cylinder(DVec3::ZERO, DVec3::X * 40.0, 2.0),
    ]);
    let shaft = Recipe::Subtract(vec![
        shaft,
        Recipe::cylinder(DVec3::NEG_X, DVec3::X * 50.0, 0.2),
    ]);
    let drawn_there = part("shaft", &shaft.clone().moved(far));
    let placed_there = group("jig", [part("shaft", &shaft).placed(far)]);
    for (model, path) in [(drawn_there, "shaft"), (placed_there, "jig/shaft")] {
        for unit in [Unit::Mm, Unit::M, Unit::In] {
            let result = Input::written_as(&model, Schema::Ap214, unit).simplify(json!({}));
            assert_eq!(
                (result.parts(), result.warnings()),
                (vec![(path, 5)], vec![])
            );
            assert_near(
                result.volume(path),
                std::f64::consts::PI * (360.0 + 120.0),
                1e-6,
            );
            let start = result.shape(path).edge_bounds().unwrap().min.x;
            assert!(
                (start - far.translation.x).abs() < 1e-6,
                "{start} in {unit:?}"
            );
        }
    }
}

#[test]
fn colours_do_not_drift_through_many_runs_and_formats() {
    let mut text = step_of(&pair());
    for (method, format) in [
        ("keep", "step"),
        ("box", "iges"),
        ("keep", "step"),
        ("alpha_sim", "step"),
    ] {
        let result =
            Input::holding(text).simplify(json!({"method": method, "output": {"format": format}}));
        let found = result.file.tree.product(1).colour.unwrap();
        assert!(
            glam::Vec4::from(found.0).abs_diff_eq(TEAL.0.into(), 1e-6),
            "{found:?} in {format}"
        );
        text = result.text;
    }
}
