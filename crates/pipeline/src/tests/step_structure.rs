//! The ways in which exporters arrange products, and what happens to parts that cannot be read.

use super::support::*;

/// A cube of side 2 that stands at x = 10 in `pair`, beside one at the origin.
fn text() -> String {
    let cubes = [
        block("near", [1.0; 3]),
        block("far", [2.0; 3]).at(10.0, 0.0, 0.0),
    ];
    Input::of(&group("pair", cubes)).text()
}

/// The last line that has these words, and its number.
fn line<'a>(text: &'a str, words: &str) -> (&'a str, &'a str) {
    let line = text.lines().rfind(|line| line.contains(words)).unwrap();
    (line, line.split_once('=').unwrap().0)
}

/// The references in a line.
fn references(line: &str) -> Vec<&str> {
    let words = line.split(|letter: char| letter != '#' && !letter.is_ascii_digit());
    words.filter(|word| word.starts_with('#')).skip(1).collect()
}

fn swapped(line: &str, a: &str, b: &str) -> String {
    line.replace(&format!("{a},{b})"), &format!("{b},{a})"))
}

#[track_caller]
fn assert_far_cube_spans(text: String, min: [f64; 3], max: [f64; 3]) {
    for method in ["keep", "box"] {
        let result = Input::holding(&text).simplify(json!({"method": method}));
        result.assert_spans("pair/far", min, max);
        assert_eq!((result.parts().len(), result.warnings()), (2, vec![]));
    }
}

#[test]
fn a_relationship_may_name_the_parent_first_and_its_axes_in_either_order() {
    let text = text();
    let (relationship, motion) = (
        line(&text, "WITH_TRANSFORMATION").0,
        line(&text, "ITEM_DEFINED").0,
    );
    let (shapes, axes) = (references(relationship), references(motion));
    let other_axes = text.replace(motion, &swapped(motion, axes[0], axes[1]));
    let reversed = other_axes.replace(relationship, &swapped(relationship, shapes[0], shapes[1]));
    assert_ne!(reversed, other_axes);
    for text in [reversed, other_axes] {
        assert_far_cube_spans(text, [10.0, 0.0, 0.0], [12.0, 2.0, 2.0]);
    }
}

#[test]
fn a_mapped_item_places_a_product() {
    let text = text();
    let (link, motion) = (
        line(&text, "CONTEXT_DEPENDENT").0,
        line(&text, "ITEM_DEFINED").0,
    );
    let (shapes, axes) = (
        references(line(&text, "WITH_TRANSFORMATION").0),
        references(motion),
    );
    let mapped = format!(
        "#9001=REPRESENTATION_MAP({},{});#9002=MAPPED_ITEM('',#9001,{});",
        axes[0], shapes[0], axes[1]
    );
    let parent = line(&text, &format!("{}=SHAPE_REPRESENTATION", shapes[1])).0;
    let text = text
        .replace(link, &mapped)
        .replace(parent, &parent.replacen("'',(", "'',(#9002,", 1));
    assert_far_cube_spans(text, [10.0, 0.0, 0.0], [12.0, 2.0, 2.0]);
}

#[test]
fn a_scaled_instance_has_its_scaled_size() {
    let text = text();
    let (motion, number) = line(&text, "ITEM_DEFINED");
    let operator = format!(
        "#9001=CARTESIAN_POINT('',(10.,0.,0.));{number}=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,#9001,1.5,$);"
    );
    assert_far_cube_spans(
        text.replace(motion, &operator),
        [10.0, 0.0, 0.0],
        [13.0, 3.0, 3.0],
    );
}

#[test]
fn a_kept_part_is_copied_entity_for_entity() {
    // The kernel would round this number.
    let text = text().replace("(2.,2.,2.)", "(2.00000000000000000001,2.,2.)");
    let result = Input::holding(text).simplify(json!({"keep": ["far"]}));
    assert!(result.text.contains("(2.00000000000000000001,2.,2.)"));
}

#[test]
fn a_part_that_has_lost_a_face_becomes_a_box_around_its_points() {
    let text = Input::of(&group(
        "pair",
        [block("near", [1.0; 3]), drilled_plate("far")],
    ))
    .text();
    let damaged = Input::holding(text.replace(line(&text, "=CYLINDRICAL_SURFACE").0, ""));
    for method in ["keep", "alpha_sim", "feature_lod"] {
        let result = damaged.simplify(json!({"method": method}));
        assert_eq!(result.parts(), [("pair/near", 6), ("pair/far", 6)]);
        assert_eq!(
            result.warnings(),
            [("damaged_file", ""), ("unreadable_part", "pair/far")]
        );
        assert!(result.report.metrics.volume_after > 40.0 * 30.0 * 5.0);
    }
}

#[test]
fn an_assembly_that_contains_itself_is_refused() {
    let text = text();
    let usage = line(&text, "NEXT_ASSEMBLY").0;
    let ends = references(usage);
    let looped = usage.replace(&format!("{},$", ends[1]), &format!("{},$", ends[0]));
    let error = Input::holding(text.replace(usage, &looped)).refusal(json!({}));
    assert_eq!(error.code(), "contains_itself");
    assert!(error.to_string().contains("\"pair\""));
}

#[test]
fn too_many_levels_or_instances_are_refused() {
    let nested = |levels: usize, copies: usize| {
        let mut assembly = block("cube", [1.0; 3]).assembly();
        for level in 0..levels {
            let instances =
                vec![geometry::model::Instance::new("", level, glam::DAffine3::IDENTITY); copies];
            let content = geometry::model::Content::Instances(instances);
            assembly.add(geometry::model::Product {
                identity: Default::default(),
                name: format!("level {level}"),
                colour: None,
                content,
            });
        }
        Input::of_assembly(assembly)
    };
    assert_eq!(nested(49, 1).simplify(json!({})).parts().len(), 1);
    assert_eq!(nested(50, 1).refusal(json!({})).code(), "nested_too_deeply");
    assert_eq!(
        nested(40, 10).refusal(json!({})).code(),
        "too_many_components"
    );
}
