//! `output.anonymise`: no text of the input reaches the result or the report.

use super::support::*;
use geometry::model::{Colour, Schema, Unit};

/// The closed unit with a receptacle on it. Every string that a file may fill freely says `secret`.
fn telltale(schema: Schema) -> Input {
    let mut receptacle = block("receptacle", [10.0; 3]).at(10.0, 10.0, 44.0);
    receptacle.instance.name = "J1".into();
    let mut plug = block("secret plug", [10.0; 3]).at(40.0, 10.0, 44.0);
    plug.colour = Some(Colour([0.3, 0.2, 0.1, 1.0]));
    let core = block("secret core", [10.0; 3]).at(45.0, 35.0, 4.0);
    let cover = group(
        "secret cover",
        [part("secret lid", &lid()), plug, receptacle],
    );
    let model = group("secret unit", [core, part("secret tub", &tub()), cover]);
    let text = Input::written_as(&model, schema, Unit::Mm).text();
    let statement = |line: &str| line.split_once('=').map(|(number, _)| number.to_owned());
    let solid = text
        .lines()
        .find(|line| line.contains("MANIFOLD_SOLID_BREP"));
    let solid = solid.and_then(statement).unwrap();
    let extras = format!(
        "/* secret comment */\n\
         #900001=PERSON('secret id','secret surname','secret name',$,$,$);\n\
         #900002=ORGANIZATION('secret id','secret firm','secret description');\n\
         #900003=PRESENTATION_LAYER_ASSIGNMENT('secret layer','secret',({solid}));\n\
         #900004=DESCRIPTIVE_REPRESENTATION_ITEM('secret note','secret annotation');\n\
         ENDSEC;\nEND-ISO"
    );
    let (head, tail) = text.rsplit_once("ENDSEC;").unwrap();
    let text = format!("{head}{extras}{}", tail.split_once("END-ISO").unwrap().1);
    let text = text.replace("FILE_NAME('in'", "FILE_NAME('/secret/path.step'");
    let text = text.replace("Simplified model", "secret description");
    // A reader takes the description of the kept instance for its name.
    let labelled = text.lines().map(|line| match line.contains("'J1'") {
        true => line.into(),
        false => line.replace("''", "'secret label'"),
    });
    Input::holding(labelled.collect::<Vec<_>>().join("\n"))
}

#[test]
fn no_string_of_the_input_survives_whatever_the_method() {
    let ways = [
        ("keep", Schema::Ap214),
        ("alpha_sim", Schema::Ap203),
        ("feature_lod", Schema::Ap242),
    ];
    for (method, schema) in ways {
        let result = telltale(schema).simplify(json!({
            "method": method, "hidden": {}, "keep": ["receptacle", "secret typo"], "density": 7850,
            "rules": [{"match": "secret tub", "feature_lod": {"lod": 0.5}}],
            "output": {"anonymise": true}
        }));
        let report = serde_json::to_string(&result.report).unwrap();
        for text in [&result.text, &report] {
            let leak = text
                .lines()
                .find(|line| line.to_lowercase().contains("secret"));
            assert_eq!(leak, None, "{method}");
            assert!(!text.contains("in.step"));
        }
        assert_eq!(
            result.node("model/assembly 1/receptacle").instance.name,
            "J1"
        );
        assert_eq!(result.warnings()[0], ("pattern_unmatched", ""));
        for (path, _) in result.methods() {
            result.node(path);
        }
    }
}

#[test]
fn the_report_tells_of_the_result_alone() {
    let params = json!({"method": "keep", "hidden": {}, "output": {"anonymise": true}});
    let result = telltale(Schema::Ap214).simplify(params);
    // The core came first, and leaves no gap in the numbers.
    let cover = [2, 3, 4].map(|number| format!("model/assembly 1/part {number}"));
    assert_eq!(
        result.paths(),
        ["model/part 1", &cover[0], &cover[1], &cover[2]]
    );
    assert_eq!(
        result.methods(),
        [("model/part 1", "keep"), ("model/assembly 1", "keep")]
    );
    assert!(
        result
            .file
            .tree
            .product(result.node(&cover[1]).subtree.start)
            .colour
            .is_some()
    );

    let report = json!(result.report);
    for metrics in [&report["metrics"], &report["components"][0]["metrics"]] {
        for (key, value) in metrics.as_object().unwrap() {
            let tells_of_the_original = key.ends_with("_before") || key.ends_with("_ratio");
            assert!(
                !tells_of_the_original || value.as_f64() == Some(0.0),
                "{key}"
            );
        }
    }
    assert_eq!(report["metrics"]["faces_after"], 24);
    assert!(report["hidden"].is_null() && report["mass_properties"].is_null());
    assert!(report["components"][0]["mass_properties"].is_null());
    assert_eq!(report["anonymised"], true);
}
