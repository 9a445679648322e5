//! Connectors are found, kept, and left room for their plugs.

use glam::{DAffine3, DVec3, dvec3};

use super::support::*;
use geometry::model::Recipe;

/// A case of 100 × 60 × 40, with two round receptacles on its +x wall and a square one on its −y wall.
fn unit() -> Piece {
    let along_x =
        |from: f64, to: f64, radius| Recipe::cylinder(DVec3::X * from, DVec3::X * to, radius);
    let round = part(
        "20WB35",
        &Recipe::Subtract(vec![along_x(0.0, 12.0, 8.0), along_x(3.0, 13.0, 6.0)]),
    );
    let square = Recipe::Subtract(vec![
        cuboid([-6.0, -8.0, -3.0], [6.0, 0.0, 3.0]),
        cuboid([-5.0, -9.0, -2.0], [5.0, -3.0, 2.0]),
    ]);
    group(
        "unit",
        [
            block("case", [100.0, 60.0, 40.0]),
            round.called("J1").at(100.0, 15.0, 20.0),
            round.called("J2").at(100.0, 45.0, 20.0),
            part("Molex_53261", &square)
                .called("X12")
                .at(50.0, 0.0, 20.0),
        ],
    )
}

/// With a post 40 in front of J2.
fn bay() -> Piece {
    group(
        "bay",
        [
            unit(),
            block("post", [10.0, 20.0, 40.0]).at(152.0, 35.0, 0.0),
        ],
    )
}

#[test]
fn connectors_are_kept_and_become_ports() {
    for motion in [DAffine3::IDENTITY, tilt()] {
        let result = simplify(
            &group("all", [bay().placed(motion)]),
            json!({"keep_connectors": true}),
        );
        assert_eq!(result.warnings(), []);
        let expected = [
            ("J1", dvec3(112.0, 15.0, 20.0), DVec3::X),
            ("J2", dvec3(112.0, 45.0, 20.0), DVec3::X),
            ("X12", dvec3(50.0, -8.0, 20.0), DVec3::NEG_Y),
        ];
        let (listed, axes) = (
            &result.report.connectors,
            &result.product("all").identity.axes,
        );
        assert_eq!((listed.len(), axes.len()), (3, 3));
        for ((found, axes), (name, point, direction)) in listed.iter().zip(axes).zip(expected) {
            assert_eq!(
                (found.designator.as_deref(), &*axes.name),
                (Some(name), name)
            );
            for at in [found.mating_point.into(), axes.placement.translation] {
                assert!(
                    motion.transform_point3(point).abs_diff_eq(at, 0.05),
                    "{name} {at}"
                );
            }
            for towards in [found.direction.into(), axes.placement.matrix3.z_axis] {
                assert!(
                    motion
                        .transform_vector3(direction)
                        .abs_diff_eq(towards, 1e-6),
                    "{name} {towards}"
                );
            }
            assert!(found.confidence > 0.5);
        }
        assert_near(listed[1].free_length.unwrap(), 40.0, 1e-6);
        assert_eq!(listed[2].part_number.as_deref(), Some("Molex_53261"));
    }
}

#[test]
fn the_room_for_a_plug_goes_before_the_clearance() {
    let params = json!({"keep_connectors": true, "alpha_sim": {"clearance": 15}, "plug_room": {"length": 35, "margin": 2}});
    let result = simplify(&bay(), params);
    assert_eq!(
        (result.warnings(), result.report.metrics.contains_original),
        (vec![], Some(true))
    );
    let room = [
        [104.0, 15.0, 20.0],
        [114.0, 15.0, 29.5],
        [114.0, 45.0, 20.0],
        [50.0, -4.0, 20.0],
        [57.5, -14.0, 24.5],
    ];
    assert_eq!(result.holds("bay/unit/unit envelope", room), [false; 5]);
    let beside = [[114.0, 15.0, 30.5], [58.5, -14.0, 20.0], [50.0, 30.0, 54.0]];
    assert_eq!(result.holds("bay/unit/unit envelope", beside), [true; 3]);
    // The post's envelope starts at x = 137, and the room ends at 147.
    assert_eq!(
        result.holds("bay/post", [[146.0, 45.0, 20.0], [148.0, 45.0, 20.0]]),
        [false, true]
    );
    assert_near(result.report.connectors[1].free_length.unwrap(), 35.0, 1e-6);
}

#[test]
fn a_mouth_that_an_envelope_fills_is_a_warning() {
    let result = simplify(
        &bay(),
        json!({"method": "box", "keep": ["X12"], "alpha_sim": {"clearance": 6}}),
    );
    assert!(
        result
            .warnings()
            .contains(&("connector_blocked", "bay/unit/Molex_53261")),
        "{:?}",
        result.warnings()
    );
}

#[test]
fn rules_and_further_names_say_what_the_search_cannot_know() {
    let rules = json!([
        {"match": "J1", "direction": [0, 0, 2], "mating_point": [106, 15, 28]},
        {"match": "J2", "connector": false},
    ]);
    let result = simplify(
        &bay(),
        json!({"method": "box", "keep_connectors": true, "connector_names": ["po?t"], "rules": rules}),
    );
    let listed = &result.report.connectors;
    assert_eq!(
        Vec::from_iter(listed.iter().map(|each| &*each.port)),
        ["J1", "X12", "bay/post"]
    );
    assert_eq!(
        (
            listed[0].mating_point,
            listed[0].direction,
            listed[0].confidence
        ),
        ([106.0, 15.0, 28.0], [0.0, 0.0, 1.0], 1.0)
    );
}

#[test]
fn a_sub_assembly_is_one_connector_and_a_board_or_a_folder_is_none() {
    let cube = |name: &str, x: f64| block(name, [1.0; 3]).at(x, 0.0, 0.0);
    let model = group(
        "all",
        [
            group(
                "D38999 plug",
                [cube("plug shell", 0.0), cube("socket contact", 2.0)],
            ),
            group(
                "connector board",
                [cube("laminate", 4.0), cube("PinHeader_1x02", 6.0)],
            ),
            group("connectors", [cube("jack", 8.0), cube("RJ45", 10.0)]),
        ],
    );
    let result = simplify(
        &model,
        json!({"method": "box", "alpha_sim": {"max_standoff": "100%"}}),
    );
    let paths = [
        "all/D38999 plug",
        "all/connector board/PinHeader_1x02",
        "all/connectors/jack",
        "all/connectors/RJ45",
    ];
    assert_eq!(
        result.warnings(),
        paths.map(|path| ("connector_not_kept", path))
    );
}

#[test]
fn an_anonymous_result_has_ports_without_names() {
    let result = simplify(
        &bay(),
        json!({"method": "box", "keep_connectors": true, "output": {"anonymise": true}}),
    );
    let first = &result.report.connectors[0];
    assert_eq!(
        (&*first.port, &first.designator, &first.part_number),
        ("port 1", &None, &None)
    );
    assert_eq!(result.product("model").identity.axes[0].name, "port 1");
    result.node(&first.path);
}

#[test]
fn settings_that_do_nothing_are_warnings() {
    let params = json!({
        "method": "box", "keep_connectors": true, "feature_lod": {"ports": [{"at": [0, 0, 0], "radius": 1}]},
        "alpha_sim": {"clearance": 1, "splits": "none"}, "rules": [{"match": "cube", "midsurface": {"thinness": 9}}],
    });
    let warnings = simplify(&block("cube", [1.0; 3]), params).report.warnings;
    let messages = Vec::from_iter(
        warnings
            .iter()
            .map(|each| format!("{}: {}", each.code, each.message)),
    )
    .join("\n");
    for key in [
        "alpha_sim.splits",
        "feature_lod.ports",
        "rules[0].midsurface.thinness",
    ] {
        assert!(
            messages.contains(&format!("`{key}` has no effect with the method `box`")),
            "{messages}"
        );
    }
    assert!(
        messages.contains("no_connectors") && !messages.contains("clearance"),
        "{messages}"
    );
}

#[test]
fn a_room_that_is_shorter_than_the_clearance_still_leads_out() {
    let params = json!({"method": "box", "keep_connectors": true, "alpha_sim": {"clearance": 30, "max_standoff": 50}, "plug_room": {"length": 5}});
    let result = simplify(
        &group("all", [unit(), block("far", [1.0; 3]).at(-200.0, 0.0, 0.0)]),
        params,
    );
    assert_eq!(result.warnings(), []);
    assert_eq!(
        result.holds(
            "all/unit/unit envelope",
            [[129.0, 15.0, 20.0], [129.0, 30.0, 20.0]]
        ),
        [false, true]
    );
}

#[test]
fn a_socket_on_a_board_is_known_by_its_shape_unless_its_name_says_otherwise() {
    let open_box = Recipe::Subtract(vec![
        cuboid([0.0; 3], [8.0, 6.0, 7.0]),
        cuboid([1.0; 3], [7.0, 5.0, 8.0]),
    ]);
    let on_plate_of = |thickness: f64| {
        let wrapped =
            |name: &str, x: f64| group(name, [part("SOLID", &open_box)]).at(x, 5.0, thickness);
        let chip = block("chip", [5.0; 3]).at(40.0, 5.0, thickness);
        let parts = [
            block("plate", [60.0, 30.0, thickness]),
            wrapped("FAN", 5.0),
            wrapped("fuse holder", 20.0),
            chip,
        ];
        simplify(
            &group("all", parts),
            json!({"method": "box", "keep_connectors": true}),
        )
        .report
        .connectors
    };
    let found = on_plate_of(1.6);
    assert_eq!(
        Vec::from_iter(found.iter().map(|each| (&*each.path, each.direction))),
        [("all/FAN", [0.0, 0.0, 1.0])]
    );
    assert_eq!(on_plate_of(8.0), []);
}

#[test]
fn a_room_under_a_roof_leads_out_from_under_it() {
    let mut roofed = unit();
    roofed
        .children
        .push(block("roof", [50.0, 60.0, 2.0]).at(100.0, 0.0, 38.0));
    let params = json!({"group": "whole", "keep_connectors": true, "alpha_sim": {"clearance": 15, "feature_size": 2}});
    let result = simplify(&roofed, params);
    assert_eq!(result.warnings(), []);
    // The roof's envelope ends 53 in front of the rim.
    assert!(result.report.connectors[0].free_length.unwrap() > 60.0);
}
