//! A component that is placed many times.

use glam::dvec3;

use super::support::*;
use crate::Example;
use geometry::inside;

fn row_of_units() -> Piece {
    let unit = group(
        "unit",
        [
            drilled_plate("base"),
            drilled_plate("cover").at(0.0, 0.0, 5.0),
        ],
    );
    group(
        "row",
        [unit.clone(), unit.at(-100.0, 0.0, 0.0), unit.placed(tilt())],
    )
}

#[test]
fn it_is_simplified_once_and_stays_instanced() {
    let result = simplify(&row_of_units(), json!({}));
    let cached: Vec<bool> = result
        .report
        .components
        .iter()
        .map(|each| each.cached)
        .collect();
    assert_eq!(cached, [false, true, true]);
    assert_eq!(
        result.parts(),
        [("row/unit[1]", 6), ("row/unit[2]", 6), ("row/unit[3]", 6)]
    );
    assert_eq!(result.text.matches("MANIFOLD_SOLID_BREP").count(), 1);
    result.assert_spans("row/unit[2]", [-100.0, 0.0, 0.0], [-60.0, 30.0, 10.0]);
    let probes = [9.9, 10.1].map(|z| tilt().transform_point3(dvec3(39.9, 29.9, z)));
    assert_eq!(inside(&result.mesh("row/unit[3]"), &probes), [true, false]);
}

#[test]
fn an_instance_that_is_picked_by_its_path_parts_from_the_others() {
    let result = simplify(
        &row_of_units(),
        json!({"method": "box", "remove": ["unit[2]/cover"]}),
    );
    assert_eq!(result.distinct_parts(), 2);
    assert_near(result.volume("row/unit[2]"), 6000.0, 1e-9);
    assert_near(result.volume("row/unit[3]"), 12_000.0, 1e-9);
}

#[test]
fn a_part_that_is_kept_in_every_instance_stays_instanced_too() {
    let result = simplify(&row_of_units(), json!({"keep": ["cover"]}));
    assert_eq!((result.parts().len(), result.distinct_parts()), (6, 2));
}

#[test]
fn the_same_input_gives_the_same_geometry() {
    let input = Input::example(Example::Actuator);
    let [first, second] = [(); 2].map(|()| input.simplify(json!({"keep": ["receptacle"]})));
    let geometry = |outcome: &Outcome| -> Vec<String> {
        let is_geometry = |line: &&str| {
            ["POINT", "DIRECTION", "SURFACE", "FACE", "EDGE"]
                .iter()
                .any(|word| line.contains(word))
        };
        let lines = outcome
            .data()
            .lines()
            .filter(|line| !line.contains("STYLE") && !line.contains("SURFACE_SIDE"));
        lines.filter(is_geometry).map(String::from).collect()
    };
    assert!(first.report.metrics.face_ratio < 0.5);
    assert!(geometry(&first) == geometry(&second));
}
