use serde_json::{Value, json};

use super::*;

fn read(value: Value) -> Params {
    Params::from_value(&value).unwrap()
}

#[test]
fn defaults_are_written_out() {
    let expected = json!({
        "method": "alpha_sim", "group": "submodel", "keep": [], "remove": [],
        "keep_connectors": false, "connector_names": [], "plug_room": null, "budget": null,

        "remove_parts_below": null, "density": null, "require_containment": false,
        "alpha_sim": {
            "feature_size": "auto", "planes": "auto", "splits": "auto",
            "shapes": ["extrude", "revolve", "loft"], "clearance": 0.0,
            "max_standoff": null, "max_faces": null, "sweep": false, "keep_holes": [], "alpha": null, "spacing": null, "levels": null
        },
        "feature_lod": {
            "lod": "auto", "ranking": "shape_complexity",
            "weights": {"additive": 1.2, "subtractive": 0.8},
            "small": {"hole_diameter": null, "fillet_radius": null, "chamfer_area": null},
            "keep_features": [], "remove_features": [], "ports": [], "protect": [],
            "preserve_outer_parts": false, "enclose": false, "levels": null
        },
        "midsurface": {"max_thickness": null, "thinness": 5.0, "slenderness": 8.0},
        "hidden": null, "poses": [], "rules": [],
        "input": {"root": null, "unit": null, "invisible": "remove"},
        "output": {"format": null, "schema": null, "unit": null, "anonymise": false, "cross_check": false}
    });
    assert_eq!(json!(read(json!({}))), expected);
    assert_eq!(read(expected), Params::default());
}

#[test]
fn resolved_parameters_read_back_the_same() {
    let params = read(json!({
        "method": "hull", "group": "part", "keep": ["*Receptacle*"], "remove": ["screw[2]"],
        "remove_parts_below": 12.5, "density": 2700, "hidden": {"test": "rays", "depth": 30},
        "poses": [[{"match": "a", "rotate": {"axis": [0, 2, 1], "degrees": 9}}, {"match": "b", "translate": [1, 0, 0]}]],
        "alpha_sim": {
            "feature_size": "2%", "planes": ["xy", [1, 1, 0]], "shapes": ["loft", "extrude"],
            "splits": [{"origin": [0, 0, 5], "normal": [0, 0, 2]}],
            "clearance": "0.1 in", "max_faces": 40, "alpha": 3, "spacing": "1mm"
        },
        "rules": [
            {"match": "a", "lock": true, "density": 7850},
            {"match": "c", "hidden": null},
            {"match": "d", "hidden": {"depth": null, "visible": 0.1}, "alpha_sim": {"sweep": true}},
            {"match": "b", "remove_parts_below": null, "alpha_sim": {"planes": "auto", "max_faces": null}}
        ],
        "output": {"format": "step", "schema": "ap242", "unit": "in", "cross_check": true}
    }));
    assert_eq!(
        params.alpha_sim.planes.as_ref().unwrap()[0],
        [0.0, 0.0, 1.0]
    );
    assert_eq!(read(json!(params)), params);
}

#[test]
fn lengths_become_millimetres() {
    let cases = [
        ("3", 3.0),
        ("3mm", 3.0),
        ("2 CM", 20.0),
        ("0.5m", 500.0),
        ("0.5 in", 12.7),
        ("1ft", 304.8),
        ("2%", 4.0),
    ];
    for (text, millimetres) in cases {
        let length: Length = serde_json::from_value(json!(text)).unwrap();
        assert_eq!(length.millimetres(200.0), millimetres, "{text}");
    }
}

#[test]
fn a_rule_changes_only_the_keys_that_it_names() {
    let job = read(json!({
        "group": "part",
        "alpha_sim": {"feature_size": 5, "clearance": 1, "max_faces": 20},
        "rules": [
            {"match": "a", "method": "box", "alpha_sim": {"feature_size": "auto", "max_faces": 9}},
            {"match": "b", "lock": true}
        ]
    }));
    let ruled = job.with_rule(&job.rules[0]);
    assert_eq!((ruled.method, ruled.group), (Method::Box, Group::Part));
    assert_eq!(ruled.alpha_sim.feature_size, None);
    assert_eq!(ruled.alpha_sim.max_faces, Some(9));
    assert_eq!(ruled.alpha_sim.clearance, Length::Millimetres(1.0));
    assert_eq!(job.with_rule(&job.rules[1]).method, Method::Keep);
}

#[test]
fn globs_match_names_and_paths() {
    let matches = |pattern| Glob::new(pattern).matches("Ö-Screw", "Wing/box/Ö-Screw[2]");
    for pattern in [
        "ö-screw",
        "*SCREW*",
        "wing/*",
        "wing/box/ö-screw[2]",
        "box/ö-screw[2]",
        "*/ö-screw[2]",
        "ö-screw[2]",
        "{nut,*screw}",
        "ö-scre[u-w]",
    ] {
        assert!(matches(pattern), "{pattern}");
    }
    for pattern in ["screw", "box", "wing/box/ö-screw[1]", "ö-screw["] {
        assert!(!matches(pattern), "{pattern}");
    }
    assert!(matches("O\u{308}-screw"));
    assert!(Glob::new("ö*").matches("O\u{308}-Screw", "wing/O\u{308}-Screw"));
    assert!(!Glob::new("screw[2]").matches("screw2", "wing/screw2"));
    assert!(Glob::new("bolt [M4").matches("Bolt [M4", "wing/Bolt [M4"));
    assert!(Glob::new("bolt [M4]").matches("Bolt [M4]", "wing/Bolt [M4]"));
}

#[test]
fn errors_name_the_key_and_the_remedy() {
    let cases = [
        ("{", "not valid JSON"),
        ("[]", "the parameters: expected a JSON object"),
        (
            r#"{"metod": "box"}"#,
            "`metod`: unknown key; did you mean `method`?",
        ),
        (r#"{"zzz": 1}"#, "use one of `method`, `group`"),
        (r#"{"method": "cilinder"}"#, "did you mean `cylinder`?"),
        (r#"{"midsurface": {"thinness": 0.5}}"#, "a ratio"),
        (r#"{"feature_lod": {"levels": [0.5]}}"#, "has no effect"),
        (r#"{"alpha_sim": {"levels": []}}"#, "at least one"),
        (
            r#"{"alpha_sim": {"levels": [2, 0]}}"#,
            "`alpha_sim.levels[1]`",
        ),
        (
            r#"{"method": "feature_lod", "feature_lod": {"levels": [2]}}"#,
            "from 0 to 1",
        ),
        (
            r#"{"rules": [{"match": "a", "alpha_sim": {"levels": [1]}}]}"#,
            "whole job",
        ),
        (
            r#"{"rules": [{"match": "a", "method": "feature_lod"}], "alpha_sim": {"levels": [1]}, "feature_lod": {"levels": 3}}"#,
            "as many",
        ),
        (r#"{"hidden": true}"#, "`hidden`: expected a JSON object"),
        (r#"{"hidden": {"visible": 10}}"#, "a share from 0 to 1"),
        (r#"{"hidden": {"depth": 0.5}}"#, "a whole number of pixels"),
        (r#"{"hidden": {"test": "ray"}}"#, "did you mean `rays`?"),
        (r#"{"density": 0}"#, "a density in kg/m³"),
        (r#"{"poses": [{"match": "a"}]}"#, "a list of moves"),
        (r#"{"poses": [[{"match": "a"}]]}"#, "`poses[0][0]`: a move"),
        (
            r#"{"poses": [[{"match": "a", "rotate": {"degrees": 9}}]]}"#,
            "both `axis` and `degrees`",
        ),
        (r#"{"rules": [{"match": "a", "poses": []}]}"#, "whole job"),
        (r#"{"keep": "*"}"#, "`keep`: expected a list"),
        (r#"{"keep": [""]}"#, "`keep[0]`: expected a name"),
        (
            r#"{"keep": ["a"], "remove": ["A"]}"#,
            "both `keep` and `remove`",
        ),
        (r#"{"remove_parts_below": -1}"#, "a volume"),
        (
            r#"{"alpha_sim": {"featuresize": 1}}"#,
            "did you mean `feature_size`?",
        ),
        (r#"{"alpha_sim": {"feature_size": 0}}"#, "more than zero"),
        (
            r#"{"alpha_sim": {"feature_size": "NaN"}}"#,
            "expected a length",
        ),
        (
            r#"{"alpha_sim": {"feature_size": "3 yd"}}"#,
            "expected a length",
        ),
        (r#"{"alpha_sim": {"feature_size": "200%"}}"#, "at most 100%"),
        (r#"{"alpha_sim": {"clearance": -1}}"#, "not negative"),
        (r#"{"alpha_sim": {"planes": []}}"#, "`alpha_sim.planes`"),
        (r#"{"alpha_sim": {"planes": [[0, 0, 0]]}}"#, "not zero"),
        (
            r#"{"alpha_sim": {"splits": [{"origin": [0, 0, 0]}]}}"#,
            "needs both",
        ),
        (r#"{"alpha_sim": {"shapes": []}}"#, "at least one"),
        (r#"{"alpha_sim": {"max_faces": 5}}"#, "from 6"),
        (r#"{"alpha_sim": {"sweep": 1}}"#, "true or false"),
        (
            r#"{"rules": [{"method": "box"}]}"#,
            "`rules[0]`: a rule needs `match`",
        ),
        (
            r#"{"rules": [{"match": "a", "output": {}}]}"#,
            "the whole job",
        ),
        (
            r#"{"rules": [{"match": "a", "lock": true, "method": "box"}]}"#,
            "no effect",
        ),
        (
            r#"{"output": {"schema": "ap2422"}}"#,
            "did you mean `ap242`?",
        ),
    ];
    for (text, expected) in cases {
        let message = Params::from_json(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{text} gave: {message}");
    }
}

#[test]
fn lengths_may_be_typed_as_people_do() {
    let cases = [
        ("2,5 mm", 2.5),
        ("0,125", 0.125),
        ("1.250", 1.25),
        ("1 250,5\u{a0}mm", 1250.5),
        ("1.250,5", 1250.5),
        ("1,250.5", 1250.5),
        (" .5 Inches ", 12.7),
        ("1/8 in", 3.175),
        ("1-1/2\"", 38.1),
        ("1½ in", 38.1),
        ("2 metres", 2000.0),
        ("500 µm", 0.5),
        ("1e1", 10.0),
        ("1,5 %", 3.0),
    ];
    for (text, millimetres) in cases {
        let length: Length = serde_json::from_value(json!(text)).unwrap();
        assert!(
            (length.millimetres(200.0) - millimetres).abs() < 1e-12,
            "{text}"
        );
    }
    for (text, cause) in [
        ("1,250 mm", "decimals or thousands"),
        ("1/0 in", "expected a length"),
        ("1,2,3", "expected a length"),
        ("2 3", "expected a length"),
        ("1 ft 2 in", "expected a length"),
        ("-1/2", "not negative"),
    ] {
        let error = serde_json::from_value::<Length>(json!(text)).unwrap_err();
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

#[test]
fn words_and_numbers_may_be_typed_as_people_do() {
    let typed = json!({
        "method": "Alpha-SIM", "group": "Sub-model", "remove_parts_below": "0,5 cm³",
        "input": {"unit": "Inches"},
        "alpha_sim": {"feature_size": "Auto", "splits": "None", "max_faces": "40", "planes": ["XY"]},
        "feature_lod": {"lod": "50 %"},
        "rules": [{"match": "a", "method": "α-SIM"}, {"match": "b", "method": "Feature LOD"}],
        "output": {"format": "STP", "schema": "AP 242", "cross_check": "True"}
    });
    let proper = json!({
        "remove_parts_below": 500, "input": {"unit": "in"},
        "alpha_sim": {"splits": "none", "max_faces": 40, "planes": ["xy"]},
        "feature_lod": {"lod": 0.5},
        "rules": [{"match": "a", "method": "alpha_sim"}, {"match": "b", "method": "feature_lod"}],
        "output": {"format": "step", "schema": "ap242", "cross_check": true}
    });
    assert_eq!(read(typed), read(proper));
}

#[test]
fn a_file_may_be_in_any_of_the_encodings_that_notepad_offers() {
    let text = "{\"keep\": [\"Gehäuse\"]}\r\n";
    let marked = format!("\u{feff}{text}");
    let files: [Vec<u8>; 4] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|letter| letter as u8).collect(),
    ];
    for file in files {
        let params = Params::from_json(&Params::decode(&file)).unwrap();
        assert_eq!(params.keep, [Glob::new("Gehäuse").into()]);
    }
}
