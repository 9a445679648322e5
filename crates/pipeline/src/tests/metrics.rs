//! The report's figures.

use std::f64::consts::PI;

use super::support::*;

const BOX_VOLUME: f64 = 40.0 * 30.0 * 5.0;
const BOX_AREA: f64 = 2.0 * (40.0 * 30.0 + 40.0 * 5.0 + 30.0 * 5.0);
const PLATE_VOLUME: f64 = BOX_VOLUME - 2.0 * PI * 0.25 * 5.0;
const PLATE_AREA: f64 = BOX_AREA + 2.0 * (PI * 5.0 - 2.0 * PI * 0.25);

fn set() -> Input {
    let plate = drilled_plate("plate");
    let others = [
        drilled_plate("gauge").at(0.0, 50.0, 0.0),
        block("chip", [2.0; 3]).at(50.0, 50.0, 0.0),
    ];
    Input::of(&group(
        "set",
        [plate.at(50.0, 0.0, 0.0), plate].into_iter().chain(others),
    ))
}

#[test]
fn the_job_counts_every_part_as_placed() {
    let input = set();
    let result = input.simplify(json!({"keep": ["gauge"], "remove": ["chip"]}));
    let metrics = &result.report.metrics;
    assert_eq!(
        (metrics.faces_before, metrics.faces_after),
        (3 * 8 + 6, 2 * 6 + 8)
    );
    assert_eq!((metrics.parts_before, metrics.parts_after), (4, 3));
    assert_near(metrics.face_ratio, 20.0 / 30.0, 1e-12);
    assert_near(metrics.volume_before, 3.0 * PLATE_VOLUME + 8.0, 1e-7);
    assert_near(metrics.volume_after, 2.0 * BOX_VOLUME + PLATE_VOLUME, 1e-7);
    assert_near(metrics.surface_area_before, 3.0 * PLATE_AREA + 24.0, 1e-7);
    assert_near(
        metrics.surface_area_after,
        2.0 * BOX_AREA + PLATE_AREA,
        1e-7,
    );

    let (before, after) = (input.text().len() as u64, result.text.len() as u64);
    assert_eq!((metrics.bytes_before, metrics.bytes_after), (before, after));
    assert_near(metrics.size_ratio, after as f64 / before as f64, 1e-12);
    // A rectangle is drawn exactly.
    assert!(metrics.area_error < 1e-6, "{}", metrics.area_error);
    assert_eq!(
        (metrics.contains_original, metrics.lod),
        (Some(false), None)
    );
    assert!(result.report.cross_check.is_none());
}

#[test]
fn each_component_has_its_own_figures() {
    let result = set().simplify(
        json!({"keep": ["gauge"], "remove": ["chip"], "alpha_sim": {"feature_size": "0.1 in"}}),
    );
    let expected = [
        ("alpha_sim", (8, 6), PLATE_VOLUME, BOX_VOLUME, true),
        ("alpha_sim", (8, 6), PLATE_VOLUME, BOX_VOLUME, true),
        ("keep", (8, 8), PLATE_VOLUME, PLATE_VOLUME, true),
        ("remove", (6, 0), 8.0, 0.0, false),
    ];
    assert_eq!(result.report.components.len(), expected.len());
    for (component, (method, faces, before, after, contains)) in
        result.report.components.iter().zip(expected)
    {
        let metrics = &component.metrics;
        assert_eq!((component.method.as_str(), &component.why), (method, &None));
        assert_eq!((metrics.faces_before, metrics.faces_after), faces);
        assert_near(metrics.volume_before, before, 1e-7);
        assert_near(metrics.volume_after, after, 1e-7);
        assert_eq!(metrics.contains_original, Some(contains));
        assert_near(
            component.feature_size.unwrap_or(0.0),
            if method == "alpha_sim" { 2.54 } else { 0.0 },
            1e-12,
        );
    }
}

#[test]
fn a_percentage_is_of_the_tightest_boxs_diagonal() {
    let model = part("bar", &cuboid([0.0; 3], [30.0, 40.0, 120.0]).moved(tilt()));
    let size = |params| {
        simplify(&model, params).report.components[0]
            .feature_size
            .unwrap()
    };
    assert_near(
        size(json!({"alpha_sim": {"feature_size": "10%"}})),
        13.0,
        1e-6,
    );
    // 2% of 130 mm is 2.6 mm, and the nearest in the R10 series is 2.5.
    assert_eq!(size(json!({})), 2.5);
}

#[test]
fn the_second_reader_counts_each_distinct_face() {
    for schema in ["ap203", "ap214", "ap242"] {
        let params = json!({"keep": ["gauge"], "output": {"cross_check": true, "schema": schema}});
        let check = set().simplify(params).report.cross_check.unwrap();
        assert_eq!(
            (check.faces_written, check.faces_read, check.agrees),
            (6 + 8 + 6, 6 + 8 + 6, true),
            "{schema}"
        );
    }
}
