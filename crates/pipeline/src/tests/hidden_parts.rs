//! Solids that go because they cannot be seen.

use super::support::*;
use crate::Verdict;
use geometry::model::{Colour, Recipe, Tint};
use kernel::Shape;

const GLASS: Colour = Colour([0.5, 0.5, 1.0, 0.3]);
const RED: Colour = Colour([1.0, 0.0, 0.0, 1.0]);
const BLUE: Colour = Colour([0.0, 0.0, 1.0, 1.0]);

/// Of this half width, about the middle of the lid.
fn windowed_unit(half: f64) -> Piece {
    let window = cuboid(
        [50.0 - half, 40.0 - half, 30.0],
        [50.0 + half, 40.0 + half, 50.0],
    );
    unit(part("lid", &Recipe::Subtract(vec![lid(), window])))
}

#[test]
fn a_closed_housing_loses_its_contents_and_its_inner_ribs() {
    let result = simplify(&closed_unit(), json!({"method": "keep", "hidden": {}}));
    assert_eq!(result.parts(), [("unit/tub", 6), ("unit/lid", 6)]);
    assert_near(result.volume("unit/tub"), 100.0 * 80.0 * 40.0, 1e-9);
    assert_eq!(result.verdict("unit/core"), (Verdict::Unseen, true));
    assert_eq!(result.visibility("unit/tub").features_removed.len(), 3);
    assert_eq!(result.methods()[2], ("unit/core", "remove"));
    assert_eq!(result.warnings(), []);

    let metrics = &result.report.metrics;
    assert_eq!(
        (metrics.faces_before, metrics.faces_after),
        (18 + 6 + 6, 12)
    );
    assert_eq!((metrics.parts_before, metrics.parts_after), (3, 2));
    // The room is filled, so the contents lie in the tub's material.
    assert_eq!(metrics.contains_original, Some(true));
}

#[test]
fn containment_is_claimed_only_where_the_check_finds_it() {
    let input = Input::of(&closed_unit());
    let contains = |method: &str, group: &str| {
        let params = json!({"method": method, "group": group, "hidden": {"features": false}});
        input.simplify(params).report.metrics.contains_original
    };
    assert_eq!(contains("keep", "submodel"), Some(false));
    assert_eq!(contains("keep", "whole"), Some(false));
    assert_eq!(contains("box", "whole"), Some(true));
}

#[test]
fn what_is_behind_a_window_stays() {
    let model = windowed_unit(10.0);
    let result = simplify(&model, json!({"method": "keep", "hidden": {}}));
    assert_eq!(result.verdict("unit/core"), (Verdict::Seen, false));
    assert_eq!(result.visibility("unit/core").visible, 1.0);
    assert_eq!(result.parts()[0], ("unit/tub", 18));
}

#[test]
fn a_part_behind_a_transparent_one_is_seen() {
    let mut by_product = part("lid", &lid());
    by_product.colour = Some(GLASS);
    let mut by_faces = part("lid", &lid());
    let pane = by_faces.part.as_mut().unwrap();
    let shape = Shape::from_brep(&pane.brep).unwrap();
    let faces = shape.subshape_numbers(&shape.faces().unwrap()).unwrap();
    pane.tints.extend(faces.into_iter().map(|subshape| Tint {
        subshape,
        colour: GLASS,
    }));
    for lid in [by_product, by_faces] {
        let result = simplify(&unit(lid), json!({"method": "keep", "hidden": {}}));
        assert_eq!(result.verdict("unit/core"), (Verdict::Seen, false));
        assert_eq!(result.visibility("unit/lid").visible, 1.0);
    }
}

#[test]
fn a_part_that_barely_shows_goes_below_the_thresholds() {
    // A window of 4 × 4 shows 16% of the core.
    let input = Input::of(&windowed_unit(2.0));
    let verdict = |hidden| {
        let result = input.simplify(json!({"method": "keep", "hidden": hidden}));
        result.verdict("unit/core")
    };
    assert_eq!(
        verdict(json!({"visible": 0.2})),
        (Verdict::BelowThresholds, true)
    );
    assert_eq!(verdict(json!({"visible": 0.12})), (Verdict::Seen, false));
    // It has 16 of the top view's 8,000 mm².
    let with_occupation = |occupied: f64| verdict(json!({"visible": 0.2, "occupied": occupied}));
    assert_eq!(with_occupation(0.0025), (Verdict::BelowThresholds, true));
    assert_eq!(with_occupation(0.0015), (Verdict::Seen, false));
}

#[test]
fn the_six_ray_test_overlooks_a_window_to_the_side() {
    let window = cuboid([60.0, 30.0, 30.0], [80.0, 50.0, 50.0]);
    let input = Input::of(&unit(part("lid", &Recipe::Subtract(vec![lid(), window]))));
    let with = |test: &str| input.simplify(json!({"method": "keep", "hidden": {"test": test}}));
    assert_eq!(with("rays").verdict("unit/core"), (Verdict::Enclosed, true));
    assert_eq!(with("views").paths().len(), 3);
}

#[test]
fn an_instance_goes_only_where_it_is_hidden() {
    let spare = block("core", [10.0; 3]).at(-30.0, 0.0, 0.0);
    let open = group("open", [part("tub", &tub()), spare.at(45.0, 35.0, 4.0)]);
    let units = [
        closed_unit(),
        closed_unit().placed(tilt()).at(0.0, 200.0, 0.0),
    ];
    let model = group(
        "all",
        units.into_iter().chain([spare, open.at(0.0, -200.0, 0.0)]),
    );
    let result = simplify(&model, json!({"method": "keep", "hidden": {}}));
    let cores: Vec<&str> = result
        .paths()
        .into_iter()
        .filter(|path| path.ends_with("core"))
        .collect();
    assert_eq!(cores, ["all/core", "all/open/core"]);
    // The ribs show in the open tub, so all three tubs keep them, and stay one part.
    assert_eq!(result.distinct_parts(), 3);
}

#[test]
fn a_hidden_solid_leaves_its_part_and_the_others_keep_their_colours() {
    let recipes = [cuboid([45.0, 35.0, 4.0], [55.0, 45.0, 14.0]), tub(), lid()];
    let solid = |recipe| {
        kernel::evaluate(recipe, 0.0)
            .unwrap()
            .solids()
            .unwrap()
            .remove(0)
    };
    let solids: Vec<Shape> = recipes.iter().map(solid).collect();
    let shape = Shape::compound(&solids).unwrap();
    let painted = [solids[1].clone(), solids[2].faces().unwrap().remove(0)];
    let numbers = shape.subshape_numbers(&painted).unwrap().into_iter();
    let mut model = Piece::of("bodies", &shape);
    let tints = numbers
        .zip([RED, BLUE])
        .map(|(subshape, colour)| Tint { subshape, colour });
    model.part.as_mut().unwrap().tints.extend(tints);

    let result = simplify(&model, json!({"method": "keep", "hidden": {}}));
    let (_, left) = result.file.tree.parts(0).next().unwrap();
    assert_eq!((left.solids, left.faces), (2, 12));
    let colours = Shape::from_brep(&left.brep)
        .unwrap()
        .face_colours(&left.tints)
        .unwrap();
    let count = |colour| colours.iter().filter(|&&each| each == colour).count();
    assert_eq!([Some(RED), Some(BLUE), None].map(count), [6, 1, 5]);
    let solids = &result.report.hidden.unwrap().solids;
    let went = solids
        .iter()
        .map(|solid| (solid.removed, solid.features_removed.len()));
    assert_eq!(Vec::from_iter(went), [(true, 0), (false, 3), (false, 0)]);
}

#[test]
fn a_kept_component_stays_and_keeps_its_room() {
    let input = Input::of(&closed_unit());
    let ways = [
        json!({"method": "keep", "hidden": {}, "keep": ["core"]}),
        json!({"method": "keep", "hidden": {}, "rules": [{"match": "core", "lock": true}]}),
        json!({"method": "keep", "hidden": {}, "rules": [{"match": "core", "hidden": null}]}),
        json!({"method": "keep", "hidden": {"parts": false}}),
    ];
    for params in ways {
        let result = input.simplify(params);
        assert_eq!(
            result.parts(),
            [("unit/tub", 11), ("unit/lid", 6), ("unit/core", 6)]
        );
        assert_eq!(result.report.metrics.contains_original, Some(false));
    }
}

#[test]
fn a_rule_turns_the_stage_on_for_one_component() {
    let params = json!({"method": "keep", "rules": [{"match": "core", "hidden": {}}]});
    let result = simplify(&closed_unit(), params);
    assert_eq!(result.parts(), [("unit/tub", 18), ("unit/lid", 6)]);
}

#[test]
fn what_is_removed_by_name_hides_nothing() {
    let params = json!({"method": "keep", "hidden": {}, "remove": ["lid"]});
    let result = simplify(&closed_unit(), params);
    assert_eq!(result.parts(), [("unit/tub", 18), ("unit/core", 6)]);
}

#[test]
fn thresholds_that_leave_nothing_are_refused() {
    let params = json!({"method": "keep", "hidden": {"depth": 409_600}});
    assert_eq!(
        Input::of(&closed_unit()).refusal(params).code(),
        "nothing_left"
    );
}

#[test]
fn a_mesh_loses_its_hidden_bodies_and_has_mass_properties() {
    let mut stl = String::from("solid bodies\n");
    // They overlap the core from all sides, and none of the three lies within another.
    let bodies = [
        ([0.0; 3], [30.0, 30.0, 16.0]),
        ([1.0, 1.0, 14.0], [29.0, 29.0, 30.0]),
        ([10.0; 3], [20.0; 3]),
    ];
    for (min, max) in bodies {
        let (mesh, _) = kernel::evaluate(&cuboid(min, max), 0.0)
            .unwrap()
            .mesh(0.1)
            .unwrap();
        for &triangle in &mesh.triangles {
            let corners = mesh
                .corners(triangle)
                .map(|at| format!("vertex {} {} {}\n", at.x, at.y, at.z));
            stl += &format!(
                "facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n",
                corners.concat()
            );
        }
    }
    let input = Input::holding(stl + "endsolid bodies\n");
    let report = input
        .simplify(json!({"method": "keep", "hidden": {}}))
        .report;
    assert_eq!(report.hidden.unwrap().solids_removed, 1);
    assert_near(report.metrics.volume_after, 14_400.0 + 12_544.0, 1e-9);
    let moment = 14_400.0 * 8.0 + 12_544.0 * 22.0 + 1000.0 * 15.0;
    assert_near(
        report.mass_properties.unwrap().centre_of_gravity[2],
        moment / 27_944.0,
        1e-9,
    );
}
