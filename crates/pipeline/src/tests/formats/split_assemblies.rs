//! STEP assemblies whose parts are other files of a ZIP.

use std::fmt::Write;

use super::files::*;
use crate::tests::support::*;
use geometry::model::{Schema, Unit};

/// An assembly of empty products, each at its x, that name the files in which their shapes are.
fn referring(name: &str, members: &[(&str, &str, f64)]) -> Vec<u8> {
    let hollow = members
        .iter()
        .map(|&(member, _, x)| group(member, []).at(x, 0.0, 0.0));
    let text = step_of(&group(name, hollow));
    let mut documents = String::from("#9000=DOCUMENT_TYPE('');\n");
    for (number, (member, file, _)) in (9010..).step_by(2).zip(members) {
        let mut lines = text
            .lines()
            .skip_while(|line| !line.contains(&format!("PRODUCT('{member}'")));
        let definition = lines.find_map(|line| Some(line.split_once("=PRODUCT_DEFINITION(")?.0));
        let (file, definition) = (file.replace('\\', r"\\"), definition.unwrap());
        writeln!(
            documents,
            "#{number}=DOCUMENT_FILE('{file}','',$,#9000,'',$);"
        )
        .unwrap();
        writeln!(
            documents,
            "#{}=APPLIED_DOCUMENT_REFERENCE(#{number},'',({definition}));",
            number + 1
        )
        .unwrap();
    }
    text.replace("ENDSEC;\nEND-", &format!("{documents}ENDSEC;\nEND-"))
        .into()
}

fn cube(side: f64) -> Vec<u8> {
    Input::written_as(&block("cube", [side; 3]), Schema::Ap203, Unit::In)
        .text()
        .into()
}

#[test]
fn parts_and_sub_assemblies_are_found_in_any_letter_case() {
    let top = referring(
        "top",
        &[
            ("unit", "SUB\\Unit.STP", 100.0),
            ("unit", "SUB\\Unit.STP", 200.0),
            ("nut", "C:\\cad\\nut.stp", 0.0),
        ],
    );
    let unit = referring(
        "unit",
        &[("pin", "pin.stp", 10.0), ("nut", "../nut.stp", 20.0)],
    );
    let archive = zip(&[
        ("job/Nut.stpZ", &gzip(cube(1.0))),
        ("job/sub/pin.stp", &cube(2.0)),
        ("job/sub/unit.stp", &unit),
        ("job/top.stp", &top),
    ]);
    for params in [keep(), json!({"group": "part"})] {
        let result = Input::holding(&archive).simplify(params);
        assert_eq!((result.parts().len(), result.warnings()), (5, vec![]));
        assert_eq!((result.distinct_parts(), result.file.unit), (2, Unit::Mm));
        result.assert_spans("top/unit[2]/pin", [210.0, 0.0, 0.0], [212.0, 2.0, 2.0]);
        result.assert_spans("top/unit[1]/nut", [120.0, 0.0, 0.0], [121.0, 1.0, 1.0]);
    }
    let unit = Input::holding(&archive).simplify(json!({"input": {"root": "unit.stp"}}));
    assert_eq!(unit.parts(), [("unit/pin", 6), ("unit/nut", 6)]);
}

#[test]
fn of_two_files_with_one_name_the_nearer_is_meant() {
    let top = referring("top", &[("pin", "pin.stp", 0.0)]);
    let archive = zip(&[
        ("old/pin.stp", &cube(1.0)),
        ("new/PIN.stp", &cube(2.0)),
        ("new/top.stp", &top),
    ]);
    let result = Input::holding(archive).simplify(json!({"input": {"root": "top.stp"}}));
    result.assert_spans("top/pin", [0.0; 3], [2.0; 3]);
}

#[test]
fn a_file_outside_the_archive_is_missing() {
    let outside = Input::holding(cube(5.0));
    let path = outside.path().display().to_string();
    let top = referring("top", &[("pin", "pin.stp", 0.0), ("secret", &path, 10.0)]);
    let result =
        Input::holding(zip(&[("top.stp", &top), ("pin.stp", &cube(1.0))])).simplify(json!({}));
    assert_eq!(
        (result.parts(), result.warnings()),
        (vec![("top/pin", 6)], vec![("missing_file", "")])
    );
    assert!(result.report.warnings[0].message.contains(&path));
    assert_eq!(
        Input::holding(zip(&[("top.stp", &top)]))
            .refusal(json!({}))
            .code(),
        "external_parts"
    );
}

#[test]
fn files_that_refer_to_each_other_are_refused() {
    let (a, b) = (
        referring("a", &[("x", "b.stp", 0.0)]),
        referring("b", &[("y", "A.STP", 0.0)]),
    );
    for archive in [zip(&[("a.stp", &a), ("b.stp", &b)]), zip(&[("b.stp", &a)])] {
        assert_eq!(
            Input::holding(archive).refusal(json!({})).code(),
            "contains_itself"
        );
    }
}
