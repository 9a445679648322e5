//! Feature LOD over HTTP, and what a kernel process that dies or hangs in it costs.

use serde_json::{Value, json};

use crate::support::http::Form;
use crate::support::process::Kernel;
use crate::support::server::{Server, path_of};
use crate::support::step;

/// 40 × 30 × 10, with a 4 × 3 slot in one side and a 2 × 2 chamfer on one corner.
const BLOCK: [[f64; 2]; 9] = [
    [0.0, 0.0],
    [18.0, 0.0],
    [18.0, 3.0],
    [22.0, 3.0],
    [22.0, 0.0],
    [40.0, 0.0],
    [40.0, 28.0],
    [38.0, 30.0],
    [0.0, 30.0],
];
const FACES: u64 = 11;
/// So many distinct blocks that a test has time to act while their features are removed.
const MANY: u64 = 60;

fn blocks(count: u64) -> Form {
    let parts: Vec<_> = (0..count)
        .map(|index| (format!("block {index}"), BLOCK.to_vec()))
        .collect();
    Form::with_file("rack.step", &step::prisms("rack", &parts))
}

fn params(settings: Value) -> String {
    json!({"method": "feature_lod", "feature_lod": settings}).to_string()
}

#[test]
fn a_model_lists_its_features_and_a_job_takes_their_ids() {
    let server = Server::start(&[]);
    let model = server.post("/v1/models", blocks(2)).json(201);
    assert_eq!(model["tree"]["features"], 4);
    assert_eq!(
        model["tree"]["lod_limits"],
        json!({"lowest": 0.0, "highest": 1.0})
    );
    let part = &model["features"][0];
    assert_eq!(part["path"], "rack/block 0");
    let features = part["features"].as_array().unwrap();
    assert_eq!(features.len(), 2);
    for (feature, (rank, kind, volume)) in features
        .iter()
        .zip([(1, "slot", -120.0), (2, "chamfer", -20.0)])
    {
        assert_eq!(
            (&feature["rank"], &feature["type"]),
            (&json!(rank), &json!(kind))
        );
        assert!((feature["volume"].as_f64().unwrap() - volume).abs() < 1e-6);
    }

    let chamfer = format!("rack/block 0/{}", features[1]["id"].as_str().unwrap());
    let settings = params(json!({"lod": 0, "keep_features": [chamfer]}));
    let job = server.run(Form::with_model(&model["id"]).field("params", &settings));
    assert_eq!(
        (&job["metrics"]["faces_after"], &job["metrics"]["lod"]),
        (&json!(7 + 6), &json!(0.25))
    );
}

#[test]
fn a_crash_while_removing_features_costs_nothing() {
    let server = Server::start(&[]);
    let (job, kernel) = hang_while_removing(&server);
    // A process that dies between two requests is replaced unnoticed, so let the next one come.
    std::thread::sleep(std::time::Duration::from_secs(1));
    kernel.crash();
    let job = server.wait_for_end(&job);
    assert_eq!(job["metrics"]["faces_after"], 6 * MANY, "{job}");
    assert_eq!(job["warnings"], json!([]));
}

#[test]
fn a_hang_while_removing_features_costs_one_part_its_turn() {
    let server = Server::start(&["--component-timeout=8"]);
    let (job, kernel) = hang_while_removing(&server);
    kernel.assert_ends();
    let job = server.wait_for_end(&job);
    assert_eq!(
        job["metrics"]["faces_after"],
        6 * (MANY - 1) + FACES,
        "{job}"
    );

    let report = server.get(&path_of(&job, "/report")).json(200);
    let mut components = report["components"].as_array().unwrap().iter();
    let whole = components.find(|each| !each["why"].is_null()).unwrap();
    assert_eq!(whole["metrics"]["faces_after"], FACES);
    assert!(whole["why"].as_str().unwrap().contains("removing features"));
    let [warning] = &job["warnings"].as_array().unwrap()[..] else {
        panic!("expected one warning: {job}");
    };
    assert_eq!(
        (&warning["code"], &warning["component"]),
        (&json!("stepped_down"), &whole["path"])
    );
}

fn hang_while_removing(server: &Server) -> (Value, Kernel) {
    let job = server.submit(blocks(MANY).field("params", &params(json!({"lod": 0}))));
    let kernel = server.process.kernel();
    // The first half of the stage is recognition.
    let removing = server.events(&job).any(|(_, job)| {
        job["progress"]["stage"] == "simplify" && job["progress"]["done"].as_u64() > Some(MANY)
    });
    assert!(removing, "{}", server.read(&job));
    (job, kernel.freeze())
}
