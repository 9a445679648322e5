//! Every body and face is in the result, or is named.

use proptest::prelude::*;

use super::*;

const WIRE: &str = "#9001=GEOMETRIC_CURVE_SET('',(#9002));#9002=POLYLINE('',(#9101,#9106));";

#[test]
fn a_body_on_a_link_that_is_not_known_is_named() {
    let pair = Pair::new();
    let link = format!("#9002=LINK_OF_THE_FUTURE({},#9001);", pair.shape());
    pair.with_solid_apart()
        .add(&link)
        .assert_declined(&pair.solid());
}

#[test]
fn an_item_that_is_not_known_is_named() {
    let pair = Pair::new()
        .with_item("#9001")
        .add("#9001=LATTICE_OF_THE_FUTURE('',#9100,50.);");
    pair.assert_declined("#9001 (LATTICE_OF_THE_FUTURE)");
    let components = pair.run("box").report.components;
    let claims = components.iter().map(|each| each.metrics.contains_original);
    assert_eq!(Vec::from_iter(claims), [Some(true), None]);
}

#[test]
fn a_face_that_cannot_be_read_is_named() {
    let broken = "B_SPLINE_SURFACE_WITH_KNOTS('',1,1,((#9101,#9106),(#9101,#9106)),.UNSPECIFIED.,.F.,.F.,.F.,(2,1),(2,2),(0.,1.),(0.,1.),.UNSPECIFIED.)";
    Pair::new()
        .replace("=PLANE(", broken)
        .assert_declined("of a body's 6");
}

#[test]
fn a_wire_beside_a_solid_warns_and_one_alone_may_be_a_cable() {
    let beside = Pair::new().with_item("#9001").add(WIRE);
    assert_eq!(
        beside.assert_far(24.0, [10.0, 0.0, 0.0], [12.0, 3.0, 4.0]),
        ["curves_ignored"]
    );
    let alone = Pair::made_of(WIRE);
    alone.assert_declined("curves but no faces");
    let removed = Input::holding(&alone.0).simplify(json!({"remove": ["far"]}));
    assert_eq!(removed.report.metrics.contains_original, None);
}

#[test]
fn an_invisible_body_is_left_out_unless_it_is_asked_for() {
    let body = Pair::new().with_item("#9001").add(
        "#9001=CSG_SOLID('',#9002);#9002=BLOCK('',#9110,5.,5.,5.);#9004=INVISIBILITY((#9003));",
    );
    for mark in [
        "STYLED_ITEM('',(),#9001)",
        "PRESENTATION_LAYER_ASSIGNMENT('','',(#9001))",
    ] {
        let pair = body.add(&format!("#9003={mark};"));
        assert_eq!(
            pair.assert_far(24.0, [10.0, 0.0, 0.0], [12.0, 3.0, 4.0]),
            ["invisible_left_out"]
        );
        let kept = Input::holding(&pair.0)
            .simplify(json!({"method": "keep", "input": {"invisible": "keep"}}));
        assert_near(kept.volume("pair/far"), 24.0 + 125.0, 1e-9);
        assert_eq!(kept.warnings(), []);
    }
}

#[test]
fn a_file_without_a_unit_takes_the_one_that_it_is_given() {
    let text = Input::of(&block("cube", [1.0; 3]))
        .text()
        .replace("GLOBAL_UNIT_ASSIGNED", "NO_UNIT");
    assert_eq!(
        Input::holding(&text).simplify(json!({})).warnings(),
        [("unit_guessed", "")]
    );
    let in_inches = Input::holding(&text).simplify(json!({"input": {"unit": "in"}}));
    in_inches.assert_spans("cube", [0.0; 3], [25.4; 3]);
    assert_eq!(in_inches.warnings(), []);
}

/// What says which bodies there are, and where. The kernel may crash on a body that is itself
/// damaged, so that is tested through the program, which gives it a process of its own.
fn is_structure(line: &str) -> bool {
    let words = [
        "PRODUCT_DEFINITION(",
        "_SHAPE(",
        "REPRESENTATION(",
        "RELATIONSHIP(",
        "USAGE_OCC",
    ];
    words.iter().any(|word| line.contains(word))
}

proptest! {
    #![proptest_config(testing::seeded(150))]

    #[test]
    fn with_one_entity_deleted_or_rewired_all_is_held_or_nothing_is_promised(
        is_anywhere: bool,
        victim: prop::sample::Index,
        rewiring: Option<(prop::sample::Index, prop::sample::Index)>,
    ) {
        static TEXT: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| {
            let (small, middle) = (block("small", [1.0; 3]), block("middle", [2.0; 3]));
            let inner = group("inner", [small.at(5.0, 0.0, 0.0), middle.at(10.0, 0.0, 0.0), small.at(15.0, 0.0, 0.0)]);
            Input::of(&group("top", [block("large", [3.0; 3]), inner.at(0.0, 20.0, 0.0)])).text()
        });
        let entities = TEXT.lines().filter(|line| line.starts_with('#'));
        let among = |all: bool| Vec::from_iter(entities.clone().filter(|line| all || is_structure(line)));
        let line = *victim.get(&among(false));
        let changed = rewiring.map_or(String::new(), |(reference, target)| {
            let old = *reference.get(&Vec::from_iter(numbers_in(line).skip(1)));
            let start = old.as_ptr().addr() - line.as_ptr().addr();
            let new = numbers_in(target.get::<&str>(&among(is_anywhere))).next().unwrap();
            [&line[..start], new, &line[start + old.len()..]].concat()
        });
        let outcome = Input::holding(TEXT.replace(line, &changed)).run_with(json!({"method": "box", "group": "part"}), None);
        match outcome {
            Err(error) => prop_assert!(error.is_bad_input(), "{line} -> {changed}: {error}"),
            Ok(result) if result.report.metrics.contains_original == Some(true) => {
                let root = &result.file.tree.nodes[0].path;
                let centres = [[1.5, 1.5, 1.5], [5.5, 20.5, 0.5], [11.0, 21.0, 1.0], [15.5, 20.5, 0.5]];
                let volume = result.report.metrics.volume_after;
                prop_assert!(volume > 27.0 + 8.0 + 2.0 - 1e-6, "{line} -> {changed}: {volume}");
                // Only a placement that is itself rewired may move a brick.
                let is_moved = rewiring.is_some() && line.contains("WITH_TRANSFORMATION");
                prop_assert!(is_moved || result.holds(root, centres) == [true; 4], "{line} -> {changed}");
            }
            Ok(result) => prop_assert!(!result.report.warnings.is_empty(), "{line} -> {changed}"),
        }
    }
}
