//! A result can be matched to its original in a PLM system.

use std::collections::BTreeSet;

use glam::dvec3;

use super::support::*;
use crate::params::Format;
use crate::{Cancel, Delivery, Engine, Params, Run};
use geometry::model::{PropertyValue, Schema, Unit};

/// The number of the first statement that has these words.
fn number<'a>(text: &'a str, words: &str) -> &'a str {
    let line = text.lines().find(|line| line.contains(words));
    line.unwrap().split_once('=').unwrap().0
}

/// Two blocks of 10 × 20 × 30 that are both called `Mount`. The first has all that a PLM system gives a part.
fn catalogued(schema: Schema) -> Input {
    let blocks = [
        block("a", [10.0, 20.0, 30.0]),
        block("b", [10.0, 20.0, 30.0]).at(50.0, 0.0, 0.0),
    ];
    let text = Input::written_as(&group("rack", blocks), schema, Unit::Mm).text();
    let text = text
        .replace(
            "PRODUCT('a','a',''",
            r"PRODUCT('PN-1','Mount','it''s \X2\00FC\X0\'",
        )
        .replace("PRODUCT('b','b',''", "PRODUCT('PN-2','Mount',''")
        .replacen("FORMATION('',''", "FORMATION('C','thicker'", 1)
        .replacen("SOURCE('',''", "SOURCE('C','thicker'", 1)
        .replace(
            "OCCURRENCE('1','a',''",
            "OCCURRENCE('PN-1.1','left','port side'",
        )
        .replacen("MANIFOLD_SOLID_BREP(''", "MANIFOLD_SOLID_BREP('core'", 1)
        .replacen("ADVANCED_FACE(''", "ADVANCED_FACE('seat'", 1);
    let [part, usage, solid, context] = [
        "=PRODUCT_DEFINITION(",
        "=NEXT_ASSEMBLY",
        "=MANIFOLD_SOLID",
        "GLOBAL_UNIT",
    ]
    .map(|words| number(&text, words));
    let property = |at: u32, names: &str, owner: &str, heading: &str, item: &str| {
        format!(
            "#{at}1={item};#{at}2=REPRESENTATION('{heading}',(#{at}1),{context});\
             #{at}3=PROPERTY_DEFINITION({names},{owner});#{at}4=PROPERTY_DEFINITION_REPRESENTATION(#{at}3,#{at}2);"
        )
    };
    let statements = [
        property(901, "'material property','material name'", part, "material name", "DESCRIPTIVE_REPRESENTATION_ITEM('Al 6061','')"),
        property(902, "'material property','density'", part, "density", "MEASURE_REPRESENTATION_ITEM('',POSITIVE_RATIO_MEASURE(2.7),#9105)"),
        property(903, "'CAGE',$", part, "", "DESCRIPTIVE_REPRESENTATION_ITEM('','64JW1')"),
        property(904, "'torque',$", usage, "", "VALUE_REPRESENTATION_ITEM('',COUNT_MEASURE(7.))"),
        property(905, "'geometric validation property','volume'", part, "", "VALUE_REPRESENTATION_ITEM('',COUNT_MEASURE(6000.))"),
        "#9101=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.));#9102=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.));\
         #9103=DERIVED_UNIT_ELEMENT(#9101,1.);#9104=DERIVED_UNIT_ELEMENT(#9102,-3.);#9105=DERIVED_UNIT((#9103,#9104));"
            .into(),
        format!("#9106=PRESENTATION_LAYER_ASSIGNMENT('structure','',({solid}));"),
    ];
    Input::with(&text, &statements.concat())
}

#[test]
fn every_method_keeps_numbers_revisions_materials_layers_and_properties() {
    for (method, schema) in [
        ("keep", Schema::Ap214),
        ("box", Schema::Ap203),
        ("feature_lod", Schema::Ap242),
    ] {
        let result = catalogued(schema).simplify(json!({"method": method}));
        let first = &result.product("rack/Mount[1]").identity;
        let texts = [
            &first.part_number,
            &first.description,
            &first.revision,
            &first.revision_description,
        ];
        assert_eq!(texts, ["PN-1", "it's ü", "C", "thicker"], "{method}");
        assert_eq!(result.product("rack/Mount[2]").identity.part_number, "PN-2");
        assert_eq!(
            (first.material(), &*first.layers[0].name),
            (Some("Al 6061"), "structure")
        );
        let cage = first
            .properties
            .iter()
            .find(|each| each.name == "CAGE")
            .unwrap();
        assert_eq!(cage.values[0].1, PropertyValue::Text("64JW1".into()));
        assert_near(formats::step::stated_density(first).unwrap(), 2700.0, 1e-12);

        let usage = result.node("rack/Mount[1]").instance.usage.clone().unwrap();
        assert_eq!(
            [&usage.id, &usage.name, &usage.description],
            ["PN-1.1", "left", "port side"]
        );
        assert_eq!(usage.properties[0].values[0].1, PropertyValue::Integer(7));
        assert!(!result.text.contains("validation"));
        assert_eq!(
            result.text.contains("AP203_CONFIGURATION"),
            schema == Schema::Ap203
        );
        assert_eq!(result.warnings(), []);
    }
}

#[test]
fn a_kept_part_keeps_its_labels_and_anonymising_takes_everything() {
    let (input, texts) = (
        catalogued(Schema::Ap214),
        [
            "BREP('core'",
            "FACE('seat'",
            "PN-1",
            "thicker",
            "6061",
            "64JW1",
            "torque",
            "structure",
        ],
    );
    let kept = input.simplify(json!({"keep": ["PN-1"]}));
    assert_eq!(texts.map(|text| kept.text.contains(text)), [true; 8]);
    let neutral = input.simplify(json!({"keep": ["PN-1"], "output": {"anonymise": true}}));
    let all = neutral.text.clone() + &json!(neutral.report).to_string();
    assert_eq!(texts.map(|text| all.contains(text)), [false; 8]);
    assert!(!neutral.text.contains("PROPERTY_DEFINITION") && neutral.report.source.is_none());
}

#[test]
fn an_envelope_carries_the_mass_of_its_original_in_its_own_axes() {
    let ell = part("ell", &prism(&ELL, 10.0)).placed(tilt());
    let model = group("pair", [ell, block("cube", [1.0; 3])]);
    let result = simplify(
        &model,
        json!({"method": "box", "density": 1000, "output": {"unit": "in"}}),
    );
    let values = &result.product("pair/ell").identity.properties[0].values;
    let value = |name: &str| &values.iter().find(|(own, _)| own == name).unwrap().1;
    let amount = |name: &str| match value(name) {
        PropertyValue::Measure { amount, unit, .. } => (*amount, &*unit.symbol),
        other => panic!("{other:?}"),
    };
    assert_eq!(
        [amount("original volume"), amount("original mass")],
        [(16_000.0, "mm^3"), (0.016, "kg")]
    );
    // A bar of 60 × 20 at (30, 10), and a square of 20 at (10, 30).
    assert!(
        matches!(value("original centre of gravity"), PropertyValue::Point(at) if at.abs_diff_eq(dvec3(25.0, 15.0, 5.0), 1e-6))
    );
    let about_z = 0.012 * ((3600.0 + 400.0) / 12.0 + 50.0) + 0.004 * (800.0 / 12.0 + 450.0);
    assert_near(amount("original Izz").0, about_z, 1e-7);
    assert_eq!(amount("original Izz").1, "kg mm^2");
}

#[test]
fn patterns_the_inspection_and_the_report_know_the_labels() {
    let input = catalogued(Schema::Ap214);
    for pattern in ["pn-1", "left", "revision:C"] {
        let result = input.simplify(json!({"method": "box", "keep": [pattern]}));
        assert_eq!(
            result.methods(),
            [("rack/Mount[1]", "keep"), ("rack/Mount[2]", "box")]
        );
    }
    let result = input.simplify(json!({"method": "box", "keep": ["C", "rev*"]}));
    assert_eq!(result.warnings(), [("pattern_unmatched", ""); 2]);
    for told in [
        json!(result.report.components[0]),
        json!(input.inspect().tree.children[0]),
    ] {
        assert_eq!(
            ["part_number", "revision", "instance_name"].map(|key| &told[key]),
            ["PN-1", "C", "left"]
        );
    }
    // The density of its material: 6 cm³ of 2.7 g/cm³.
    assert_near(
        result.report.components[0]
            .mass_properties
            .as_ref()
            .unwrap()
            .mass
            .unwrap(),
        0.0162,
        1e-9,
    );
}

#[test]
fn the_report_has_the_hash_of_the_file() {
    use sha2::Digest;
    let input = Input::of(&block("cube", [1.0; 3]));
    let source = input
        .simplify(json!({"method": "keep"}))
        .report
        .source
        .unwrap();
    assert_eq!(
        (&*source.name, source.sha256),
        ("in.step", hex::encode(sha2::Sha256::digest(input.text())))
    );
}

#[test]
fn no_two_products_share_an_id_and_none_loses_its_part_number() {
    let text = catalogued(Schema::Ap203)
        .text()
        .replace("'PN-2'", "'PN-1'")
        .replace("PRODUCT('rack'", "PRODUCT('PN-1'");
    let result = Input::holding(text).simplify(json!({"method": "box"}));
    let ids = result
        .text
        .lines()
        .filter_map(|line| line.split_once("=PRODUCT('")?.1.split('\'').next());
    assert_eq!(
        BTreeSet::from_iter(ids),
        BTreeSet::from(["PN-1", "PN-1 (2)", "PN-1 (3)"])
    );
    assert!(result.text.contains("PRODUCT('PN-1','rack'"));
    for path in ["rack", "rack/Mount[1]", "rack/Mount[2]"] {
        assert_eq!(result.product(path).identity.part_number, "PN-1");
    }
}

#[test]
fn a_value_that_is_not_understood_or_a_unit_without_end_is_a_warning() {
    let text = catalogued(Schema::Ap214).text();
    for broken in [
        text.replace("DESCRIPTIVE_REPRESENTATION_ITEM('',", "EXTERNAL_ITEM('',"),
        text.replace("ELEMENT(#9101", "ELEMENT(#9105"),
    ] {
        let result = Input::holding(broken).simplify(json!({"method": "box"}));
        assert_eq!(result.warnings(), [("properties_left_out", "")]);
    }
}

#[test]
fn a_glb_has_the_same_in_its_extras() {
    let (input, folder) = (catalogued(Schema::Ap214), tempfile::tempdir().unwrap());
    let mut params = Params::from_value(&json!({"method": "box"})).unwrap();
    params.output.format = Some(Format::Glb);
    let run = Run {
        input: &input.path(),
        output: &folder.path().join("out.glb"),
        name: "in.step",
        params: &params,
        cache: None,
        cancel: &Cancel::default(),
        progress: &|_| (),
    };
    Engine::in_process()
        .deliver(&run, Delivery::AsAsked { preview: None })
        .unwrap();
    let file = std::fs::read(run.output).unwrap();
    let document: serde_json::Value = serde_json::Deserializer::from_slice(&file[20..])
        .into_iter()
        .next()
        .unwrap()
        .unwrap();
    let extras = &document["nodes"][1]["extras"];
    let texts = [
        "part_number",
        "revision",
        "instance_id",
        "instance_name",
        "material",
    ]
    .map(|key| &extras[key]);
    assert_eq!(texts, ["PN-1", "C", "PN-1.1", "left", "Al 6061"]);
    assert_eq!(extras["layers"], json!(["structure"]));
    assert_eq!(
        extras["properties"][1]["values"][0],
        json!({"name": "", "value": 2.7, "unit": "g cm^-3"})
    );
    assert_eq!(extras["instance_properties"][0]["name"], "torque");
}
