//! Files and lengths that cannot be worked with.

use super::support::*;

#[test]
fn a_file_without_geometry_is_refused() {
    let text = Input::of(&block("cube", [1.0; 3])).text();
    let (header, _) = text.split_once("DATA;").unwrap();
    for data in [
        "#1=CARTESIAN_POINT('',(0.,0.,0.));",
        "#1=APPLICATION_CONTEXT('design');",
    ] {
        let input = Input::holding(format!(
            "{header}DATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
        ));
        assert_eq!(input.refusal(json!({})).code(), "no_geometry");
    }
}

#[test]
fn a_file_that_does_not_parse_is_refused() {
    let input = Input::holding("ISO-10303-21;\nthese are ) not ( entities\nEND-ISO-10303-21;\n");
    assert_eq!(input.refusal(json!({})).code(), "malformed_file");
}

#[test]
fn too_small_a_feature_size_is_refused_with_one_that_works() {
    let input = Input::of(&block("bar", [300.0, 400.0, 1200.0]));
    let error = input.refusal(json!({"alpha_sim": {"feature_size": 1e-4}}));
    assert_eq!(error.code(), "feature_size_too_small");
    let message = error.to_string();
    let least: f64 = message.rsplit(' ').nth(1).unwrap().parse().unwrap();
    assert!(message.contains("\"bar\""));
    assert_eq!(
        input
            .simplify(json!({"alpha_sim": {"feature_size": least}}))
            .parts(),
        [("bar", 6)]
    );
}

#[test]
fn a_clearance_that_dwarfs_the_model_is_refused() {
    let error =
        Input::of(&block("cube", [1.0; 3])).refusal(json!({"alpha_sim": {"clearance": 1000}}));
    assert_eq!(error.code(), "length_too_large");
}

#[test]
fn a_file_that_has_lost_a_solid_is_read_with_a_warning() {
    let text = Input::of(&group("pair", [block("a", [1.0; 3]), block("b", [2.0; 3])])).text();
    let solid = text
        .lines()
        .find(|line| line.contains("MANIFOLD_SOLID_BREP"))
        .unwrap();
    let result = Input::holding(text.replace(solid, "")).simplify(json!({"method": "box"}));
    assert_eq!(result.parts(), [("pair/b", 6)]);
    assert_eq!(result.warnings(), [("damaged_file", "")]);
    let (number, _) = solid.split_once('=').unwrap();
    assert!(result.report.warnings[0].message.contains(number));
}

#[test]
fn names_strings_and_brackets_are_refused_just_past_their_limits() {
    let text = Input::of(&block("cube", [1.0; 3])).text();
    let with = |entity: String| text.replacen("DATA;", &format!("DATA;\n#9999=NOTE{entity};"), 1);
    let named = |bytes: usize| text.replace("'cube'", &format!("'{}'", "x".repeat(bytes)));
    let string = |bytes: usize| with(format!("('{}')", "x".repeat(bytes)));
    let nested = |depth: usize| with("(".repeat(depth) + &")".repeat(depth));
    let cases: [(&dyn Fn(usize) -> String, _, _, _); 3] = [
        (&named, 4096, "text_too_long", "xxxx"),
        (&string, 1 << 20, "text_too_long", "#9999"),
        (&nested, 64, "nested_too_deeply", "#9999"),
    ];
    for (file, most, code, place) in cases {
        let accepted = Input::holding(file(most)).simplify(json!({"method": "box"}));
        assert_eq!(accepted.report.metrics.faces_after, 6);
        let error = Input::holding(file(most + 1)).refusal(json!({}));
        let message = error.to_string();
        assert_eq!(error.code(), code);
        assert!(
            message.contains(place) && message.contains(&most.to_string()) && message.len() < 200,
            "{message}"
        );
    }
}

#[test]
fn a_small_tree_whose_paths_would_be_huge_is_refused() {
    use geometry::model::{Assembly, Content, Instance, Product};
    // 2^16 leaves, each with 17 names of 1,000 bytes in its path, come to over 1 GB.
    let mut assembly = Assembly::default();
    for level in 0..=16usize {
        let twice = |below| vec![Instance::new("", below, glam::DAffine3::IDENTITY); 2];
        assembly.add(Product {
            identity: Default::default(),
            name: "x".repeat(1000),
            colour: None,
            content: Content::Instances(level.checked_sub(1).map_or(Vec::new(), twice)),
        });
    }
    let error = crate::data::Tree::new(assembly).err().unwrap();
    assert_eq!(error.code(), "too_many_components");
    assert!(error.to_string().contains("256 MiB"));
}
