//! The bodies of one part can be kept, removed and ruled one by one.

use super::support::*;
use geometry::model::Recipe;

/// `kit` has cubes of 10 at x = 0, 20, 40 and 60. The first two are called `pad`, and the third `Molex 4pin`.
fn kit() -> Input {
    let cubes = [0.0, 20.0, 40.0, 60.0].map(|x| {
        kernel::evaluate(
            &Recipe::cuboid([x, 0.0, 0.0].into(), [x + 10.0, 10.0, 10.0].into()),
            0.0,
        )
        .unwrap()
    });
    let kit = Piece::of("kit", &kernel::Shape::compound(&cubes).unwrap()).at(0.0, 0.0, 100.0);
    let text = Input::of(&group("all", [kit, block("valve body", [5.0; 3])])).text();
    let labels = ["pad", "pad", "Molex 4pin"].into_iter();
    Input::holding(labels.fold(text, |text, label| {
        text.replacen("SOLID_BREP(''", &format!("SOLID_BREP('{label}'"), 1)
    }))
}

#[test]
fn an_inspection_lists_them() {
    let inspection = kit().inspect();
    let listed = inspection
        .bodies
        .iter()
        .map(|body| (body.index, body.name.as_deref(), body.faces, body.r#box.min));
    let expected = [
        (1, Some("pad")),
        (2, Some("pad")),
        (3, Some("Molex 4pin")),
        (4, None),
    ];
    let expected =
        expected.map(|(index, name)| (index, name, 6, [20.0 * f64::from(index - 1), 0.0, 100.0]));
    assert_eq!(Vec::from_iter(listed), expected);
    assert!(inspection.features_skipped);
}

#[test]
fn a_body_is_reached_by_name_by_index_and_by_a_point_in_or_on_it() {
    let input = kit();
    let ways = [
        json!("molex*"),
        json!("kit/body[3]"),
        json!({"at": [45, 5, 105]}),
        json!({"at": [45, 5, 110.05]}),
    ];
    for way in ways {
        let result = input.simplify(json!({"method": "box", "keep": [way]}));
        assert_eq!(
            result.methods(),
            [
                ("all/kit", "box"),
                ("all/kit/Molex 4pin", "keep"),
                ("all/valve body", "box")
            ],
            "{way}"
        );
        result.assert_spans(
            "all/kit/Molex 4pin",
            [40.0, 0.0, 100.0],
            [50.0, 10.0, 110.0],
        );
        assert!(result.text.contains("SOLID_BREP('Molex 4pin'"));
        assert_eq!(
            (
                result.report.metrics.faces_before,
                result.report.metrics.contains_original
            ),
            (30, Some(true))
        );
    }
}

#[test]
fn bodies_are_removed_and_ruled_and_the_rest_stays_one_part() {
    let params = json!({"method": "keep", "remove": ["pad"], "rules": [{"match": {"at": [65, 5, 105]}, "method": "cylinder"}]});
    let result = kit().simplify(params);
    assert_eq!(
        result.parts(),
        [
            ("all/kit/kit", 6),
            ("all/kit/body[4]", 3),
            ("all/valve body", 6)
        ]
    );
}

#[test]
fn a_connector_among_them_is_found() {
    let result = kit().simplify(json!({"method": "box", "keep_connectors": true}));
    assert_eq!(result.report.connectors[0].path, "all/kit/Molex 4pin");
}

#[test]
fn a_pattern_for_a_component_leaves_them_alone_and_a_point_in_the_air_is_a_warning() {
    let result =
        kit().simplify(json!({"method": "keep", "remove": ["*body*", {"at": [15, 5, 105]}]}));
    assert_eq!(result.parts(), [("all/kit", 24)]);
    assert_eq!(result.warnings(), [("pattern_unmatched", "")]);
    let result = kit().simplify(json!({"method": "keep", "remove": [{"at": [1, 1, 1]}]}));
    assert_eq!(
        (result.parts(), result.warnings()),
        (vec![("all/kit", 24)], vec![])
    );
}
