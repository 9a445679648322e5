//! One upload serves many jobs.

use serde_json::Value;

use crate::support::http::Form;
use crate::support::server::{Server, path_of};
use crate::support::{Desk, step};

fn model_path(id: &Value) -> String {
    format!("/v1/models/{}", id.as_str().unwrap())
}

#[test]
fn a_model_reads_as_inspect_prints_it() {
    let server = Server::idle();
    let reply = server.post("/v1/models", Form::gearbox());
    let model = reply.json(201);
    assert_eq!(reply.header("location"), model_path(&model["id"]));
    assert_eq!(server.get(&model_path(&model["id"])).json(200), model);
    assert_eq!(model["tree"]["children"][1]["path"], "gearbox/nut");

    let printed = Desk::with(&step::gearbox()).json("inspect in.step --json");
    for (key, value) in printed.as_object().unwrap() {
        assert_eq!(model[key], *value, "{key}");
    }
}

#[test]
fn a_model_outlives_its_jobs_and_they_outlive_it() {
    let server = Server::start(&[]);
    let id = &server.post("/v1/models", Form::gearbox()).json(201)["id"];
    let first = server.run(Form::with_model(id));
    assert_eq!(server.send("DELETE", &path_of(&first, "")).status, 204);
    let second = server.run(Form::with_model(id).field("params", r#"{"remove": ["nut"]}"#));
    assert_eq!(
        (&second["model"], &second["metrics"]["parts_after"]),
        (id, &2.into())
    );

    assert_eq!(server.send("DELETE", &model_path(id)).status, 204);
    server.get(&model_path(id)).problem(404, "model_not_found");
    server
        .post("/v1/jobs", Form::with_model(id))
        .problem(404, "model_not_found");
    assert_eq!(server.get(&path_of(&second, "/result")).status, 200);
    server.assert_comes_to_hold_files(1);
}

#[test]
fn the_upload_of_a_job_is_a_model_that_stays_while_it_is_needed() {
    let server = Server::idle();
    let job = server.submit(Form::gearbox());
    let path = model_path(&job["model"]);
    server.send("DELETE", &path).problem(409, "model_in_use");
    assert_eq!(server.get(&path).json(200)["faces"], step::GEARBOX_FACES);
}

#[test]
fn a_file_with_no_geometry_is_not_kept() {
    let server = Server::idle();
    let reply = server.post(
        "/v1/models",
        Form::with_file("a.step", &step::no_geometry()),
    );
    reply.problem(422, "no_geometry");
    server.assert_comes_to_hold_files(0);
}
