//! `budget`: met, or refused with the least that is possible.

use glam::DVec2;

use super::support::*;
use crate::Params;

/// Two Ls of 8 faces, of which the second is a quarter as large each way, and a kept plate of 8 faces.
fn model() -> Input {
    let small = ELL.map(|corner| (DVec2::from(corner) / 4.0).to_array());
    let parts = [
        part("large", &prism(&ELL, 40.0)),
        part("small", &prism(&small, 10.0)).at(100.0, 0.0, 0.0),
        drilled_plate("plate").at(0.0, 0.0, -20.0),
    ];
    Input::of(&group("all", parts))
}

fn within(budget: serde_json::Value) -> serde_json::Value {
    json!({"keep": ["plate"], "alpha_sim": {"feature_size": 0.5}, "budget": budget})
}

#[test]
fn faces_go_to_the_part_that_frees_the_most_with_them() {
    let input = model();
    let faces = |most: u64| {
        Vec::from_iter(
            input
                .simplify(within(json!({"faces": most})))
                .parts()
                .iter()
                .map(|(_, faces)| *faces),
        )
    };
    assert_eq!(faces(24), [8, 8, 8]);
    assert_eq!(faces(22), [8, 6, 8]);
}

#[test]
fn the_least_that_a_refusal_names_can_be_had_and_no_less() {
    let input = model();
    for key in ["faces", "bytes"] {
        let error = input.refusal(within(json!({key: 9})));
        assert_eq!(error.code(), "budget_too_small");
        let least: u64 = error
            .to_string()
            .split(' ')
            .find_map(|word| word.parse().ok())
            .unwrap();
        let result = input.simplify(within(json!({key: least})));
        let metrics = &result.report.metrics;
        assert_eq!(
            if key == "faces" {
                metrics.faces_after
            } else {
                result.text.len() as u64
            },
            least
        );
        assert_eq!(metrics.contains_original, Some(true));
        input.refusal(within(json!({key: least - 1})));
    }
}

#[test]
fn feature_lod_gives_up_features_for_it() {
    let params =
        json!({"method": "feature_lod", "feature_lod": {"lod": 1}, "budget": {"faces": 6}});
    let result = simplify(&drilled_plate("plate"), params);
    assert_eq!(
        (result.parts(), result.report.metrics.lod),
        (vec![("plate", 6)], Some(0.0))
    );
}

#[test]
fn senseless_settings_are_refused_and_sound_ones_read_back() {
    let refused = [
        (json!({"budget": {}}), "needs `faces`"),
        (json!({"budget": {"faces": 0}}), "budget.faces"),
        (
            json!({"budget": {"bytes": 9}, "output": {"format": "glb"}}),
            "only for STEP",
        ),
        (
            json!({"alpha_sim": {"keep_holes": [{}]}}),
            "needs `diameter`",
        ),
        (json!({"keep": [{"at": [1, 2]}]}), "keep[0].at"),
        (
            json!({"rules": [{"match": "a", "colour": "#12"}]}),
            "rules[0].colour",
        ),
        (
            json!({"rules": [{"match": "a", "direction": [0, 0, 0]}]}),
            "not zero",
        ),
        (json!({"plug_room": {"length": -1}}), "plug_room.length"),
    ];
    for (params, words) in refused {
        let error = Params::from_value(&params).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    let params = Params::from_value(&json!({
        "budget": {"bytes": "2 MB"}, "keep": [{"at": [1, 2, 3]}], "plug_room": {}, "alpha_sim": {"keep_holes": [{"near": [0, 0, 0]}]},
        "rules": [{"match": "a", "colour": "red", "direction": [1, 0, 0]}],
    }))
    .unwrap();
    assert_eq!(params.budget.unwrap().bytes, Some(2_000_000));
    assert_eq!(Params::from_value(&json!(params)).unwrap(), params);
}
