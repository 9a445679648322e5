//! IGES files written entity by entity, with what other systems write and the kernel does not.

use super::files::keep;
use crate::tests::support::*;

/// A flat B-spline surface from (1, 0, 0) to (2, 3, 0).
const SHEET: &str = "128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,\
    1.,0.,0.,2.,0.,0.,1.,3.,0.,2.,3.,0.,0.,1.,0.,1.";

/// In inches. Each entity comes with the directory line of its matrix; the nth is at line 2n − 1.
fn file(entities: &[(String, usize)]) -> Input {
    let global = ",,1Ha,1Ha,1Ha,1Ha,32,38,6,308,15,1Ha,1.,1,2HIN,1,1.,,1.D-6,100.,,,11,0;";
    let (mut directory, mut parameters) = (Vec::new(), Vec::new());
    for (entity, matrix) in entities {
        let (kind, line, first) = (&entity[..3], directory.len() + 1, parameters.len() + 1);
        let fields: Vec<String> = format!("{entity};")
            .split_inclusive(',')
            .map(Into::into)
            .collect();
        parameters.extend(
            fields
                .chunks(8)
                .map(|some| format!("{:64}{line:8}", some.concat())),
        );
        let (lines, form) = (
            parameters.len() + 1 - first,
            if kind == "402" { 7 } else { 0 },
        );
        directory.push(format!(
            "{kind:>8}{first:8}{:32}{matrix:8}{:8}00000000",
            "", ""
        ));
        directory.push(format!("{kind:>8}{:8}{:8}{lines:8}{form:8}", 0, 3));
    }
    let counts = format!(
        "S{:7}G{:7}D{:7}P{:7}",
        1,
        1,
        directory.len(),
        parameters.len()
    );
    let sections = [
        vec![String::new()],
        vec![global.into()],
        directory,
        parameters,
        vec![counts],
    ];
    let records = sections
        .iter()
        .zip("SGDPT".chars())
        .flat_map(|(lines, section)| {
            (1..)
                .zip(lines)
                .map(move |(number, data)| format!("{data:72}{section}{number:7}\n"))
        });
    Input::holding(records.collect::<String>())
}

fn plain(entity: &str) -> (String, usize) {
    (entity.into(), 0)
}

#[test]
fn instances_are_shifted_scaled_and_mirrored() {
    let result = file(&[
        plain(SHEET),
        plain("308,0,4Hleaf,1,1"),
        plain("408,3,0.,0.,1.,1."),
        plain("408,3,0.,0.,2.,2."),
        plain("124,-1.,0.,0.,0.,0.,1.,0.,0.,0.,0.,1.,5."),
        ("408,3,0.,0.,0.,1.".into(), 9),
    ])
    .simplify(keep());
    let inches = |point: [f64; 3]| point.map(|inches| 25.4 * inches);
    for (path, min, max) in [
        ("in/leaf[1]", [1.0, 0.0, 1.0], [2.0, 3.0, 1.0]),
        ("in/leaf[2]", [2.0, 0.0, 2.0], [4.0, 6.0, 2.0]),
        ("in/leaf[3]", [-2.0, 0.0, 5.0], [-1.0, 3.0, 5.0]),
    ] {
        result.assert_spans(path, inches(min), inches(max));
    }
    let green = result.file.tree.product(1).colour.unwrap();
    assert_eq!(green.0, [0.0, 1.0, 0.0, 1.0]);
}

#[test]
fn groups_of_faces_that_do_not_close_are_one_part() {
    let entities = [SHEET, &SHEET.replace("3.", "-3."), "402,1,1", "402,1,3"].map(plain);
    assert_eq!(file(&entities).simplify(keep()).parts(), [("in", 2)]);
}

#[test]
fn an_assembly_that_contains_itself_is_refused() {
    let error = file(
        &[
            SHEET,
            "308,0,4Hloop,2,1,5",
            "408,3,0.,0.,0.,1.",
            "408,3,0.,0.,0.,1.",
        ]
        .map(plain),
    )
    .refusal(json!({}));
    assert!(
        error.code() == "contains_itself" && error.to_string().contains("loop"),
        "{error}"
    );
}

/// Each level places the one below it `copies` times.
fn tower(levels: usize, copies: usize) -> Input {
    let mut entities = vec![plain(SHEET), plain("308,0,1Ha,1,1")];
    for _ in 0..levels {
        let below = 2 * entities.len() - 1;
        entities.extend(vec![plain(&format!("408,{below},0.,0.,0.,1.")); copies]);
        let members: Vec<String> = (1..=copies)
            .map(|copy| (below + 2 * copy).to_string())
            .collect();
        entities.push(plain(&format!("308,0,1Ha,{copies},{}", members.join(","))));
    }
    file(&entities)
}

#[test]
fn nesting_and_instances_have_limits() {
    assert_eq!(tower(60, 1).refusal(json!({})).code(), "nested_too_deeply");
    assert_eq!(
        tower(7, 10).refusal(json!({})).code(),
        "too_many_components"
    );
}

#[test]
fn what_the_kernel_cannot_read_is_reported() {
    let block = "150,1.,1.,1.,0.,0.,0.,1.,0.,0.,0.,0.,1.";
    let result = file(&[SHEET, block].map(plain)).simplify(keep());
    assert_eq!(result.warnings(), [("damaged_file", "")]);
    assert!(result.report.warnings[0].message.contains("type 150"));
    assert_eq!(
        file(&[plain("110,0.,0.,0.,1.,1.,1.")])
            .refusal(json!({}))
            .code(),
        "no_geometry"
    );
}

#[test]
fn a_model_that_is_drawn_at_half_size_is_read_at_life_size() {
    let text = file(&[plain(SHEET)])
        .text()
        .replace("1Ha,1.,1,2HIN", "1Ha,.5,1,2HIN");
    let result = Input::holding(text).simplify(keep());
    result.assert_spans("out", [50.8, 0.0, 0.0], [101.6, 152.4, 0.0]);
}

#[test]
fn an_array_is_named_and_leaves_containment_unknown() {
    let entities = [
        SHEET,
        "308,0,4Hleaf,1,1",
        "412,3,1.,9.,0.,0.,3,1,2.,2.,0.,0,0",
        SHEET,
    ];
    let report = file(&entities.map(plain)).simplify(keep()).report;
    assert_eq!(report.metrics.contains_original, None);
    assert!(
        report.warnings[0]
            .message
            .contains("type 412 at directory line 5")
    );
}

#[test]
fn a_blanked_face_is_left_out_unless_it_is_asked_for() {
    let entities = [SHEET, &SHEET.replace("3.", "-3."), "110,0.,0.,0.,1.,1.,1."].map(plain);
    let input = Input::holding(file(&entities).text().replacen("00000000D", "01000000D", 1));
    let result = input.simplify(keep());
    assert_eq!(result.parts(), [("out", 1)]);
    assert_eq!(
        result.warnings(),
        [("invisible_left_out", ""), ("curves_ignored", "")]
    );
    let mut params = keep();
    params["input"] = json!({"invisible": "keep"});
    assert_eq!(input.simplify(params).report.metrics.faces_after, 2);
}
