//! A file goes in over HTTP, and a lighter one comes out.

use serde_json::json;

use crate::support::http::Form;
use crate::support::server::{Server, path_of};
use crate::support::{Desk, step};

#[test]
fn a_job_is_accepted_followed_and_downloaded() {
    let server = Server::start(&[]);
    let params = r#"{"alpha_sim": {"feature_size": "2 cm"}, "output": {"cross_check": true}}"#;
    let reply = server.post("/v1/jobs", Form::gearbox().field("params", params));
    let accepted = reply.json(202);
    assert_eq!(reply.header("location"), path_of(&accepted, ""));
    assert_eq!(accepted["status"], "queued");
    assert_eq!(accepted["params"]["alpha_sim"]["feature_size"], 20.0);
    assert_eq!(accepted["params"]["method"], "alpha_sim");

    let events: Vec<_> = server.events(&accepted).collect();
    assert!(events.iter().all(|(name, job)| job["status"] == **name));
    let (_, job) = events.last().unwrap();
    assert_eq!(job["status"], "succeeded", "{job}");
    assert_eq!(*job, server.read(job));
    assert_eq!(job["progress"]["fraction"], 1.0);
    let metrics = &job["metrics"];
    assert_eq!(metrics["faces_before"], step::GEARBOX_FACES);
    assert!(metrics["faces_after"].as_u64().unwrap() < step::GEARBOX_FACES);
    assert_eq!(metrics["contains_original"], true);
    assert_eq!(job["containment"]["verdict"], "proven");

    let report = server.get(&path_of(job, "/report")).json(200);
    assert_eq!(report["metrics"], *metrics);
    assert_eq!(report["components"].as_array().unwrap().len(), 3);
    assert_eq!(report["cross_check"]["agrees"], true);

    let result = server.get(&path_of(job, "/result?format=step"));
    assert_eq!(result.header("content-type"), "model/step");
    assert_eq!(
        result.header("content-disposition"),
        "attachment; filename=\"gearbox-simplified.step\""
    );
    assert_eq!(metrics["bytes_after"], result.body.len());
    let read_back = Desk::with(&result.body).json("inspect in.step --json");
    assert_eq!(read_back["faces"], metrics["faces_after"]);
    server.assert_comes_to_hold_files(2);
}

#[test]
fn prefer_wait_answers_with_the_ended_job() {
    let server = Server::start(&[]);
    let form = Form::gearbox().field("params", r#"{"method": "box"}"#);
    let reply = server.post("/v1/jobs", form.header("prefer", "wait=150"));
    assert_eq!(reply.json(201)["metrics"]["faces_after"], 18);
    assert_eq!(reply.header("preference-applied"), "wait=150");
}

#[test]
fn a_job_that_has_not_ended_has_no_result_yet() {
    let server = Server::idle();
    let job = server.submit(Form::gearbox().header("prefer", "wait=1"));
    assert_eq!(
        (&job["status"], &job["started_at"]),
        (&json!("queued"), &json!(null))
    );
    for rest in ["/result", "/report"] {
        server
            .get(&path_of(&job, rest))
            .problem(409, "job_not_finished");
    }
}

#[test]
fn an_odd_file_name_stays_a_name() {
    let server = Server::start(&[]);
    let job = server.run(Form::with_file("../../Flügel'; --.stp", &step::gearbox()));
    assert_eq!(job["name"], "Flügel'; --.stp");
    assert_eq!(
        server
            .get(&path_of(&job, "/result"))
            .header("content-disposition"),
        "attachment; filename=\"Fl_gel__ ---simplified.step\"; \
         filename*=UTF-8''Fl%C3%BCgel%27%3B%20---simplified.step"
    );
    assert!(
        server
            .files()
            .iter()
            .all(|file| !file.to_string_lossy().contains("gel"))
    );
}
