//! A kernel process that dies or hangs costs a job while it reads a whole file, and otherwise only detail.

use std::time::Duration;

use serde_json::Value;

use crate::support::http::Form;
use crate::support::process::Kernel;
use crate::support::server::{Server, path_of};
use crate::support::{Desk, step};

/// Unlike STEP, IGES is not read a second time after a crash.
fn iges_gearbox() -> Form {
    let desk = Desk::with(&step::gearbox());
    desk.json("simplify in.step -o out.igs --method keep --json");
    Form::with_file(
        "gearbox.igs",
        &std::fs::read_to_string(desk.path().join("out.igs")).unwrap(),
    )
}

#[test]
fn a_process_that_is_killed_from_outside_costs_nothing() {
    let server = Server::start(&[]);
    let (job, kernel) = server.submit_and_hang(Form::gearbox());
    kernel.kill();
    let job = server.wait_for_end(&job);
    assert_eq!(job["containment"]["verdict"], "proven", "{job}");
    let codes = job["warnings"].as_array().unwrap().iter();
    let codes = Vec::from_iter(codes.map(|warning| &warning["code"]));
    assert_eq!(codes, ["connector_not_kept"], "{job}");
}

#[test]
fn a_crash_while_meshing_makes_one_part_a_box() {
    let server = Server::start(&[]);
    let (job, kernel) = server.submit_and_hang(Form::with_file("a.step", &step::one_part("a")));
    kernel.answer_one(&server.process).crash();
    let job = server.wait_for_end(&job);
    assert_eq!(job["containment"]["verdict"], "unknown", "{job}");
    assert!(
        job["warnings"].to_string().contains("taken as its box"),
        "{job}"
    );
}

#[test]
fn a_crash_while_reading_fails_that_job_alone() {
    let server = Server::start(&[]);
    let (job, kernel) = server.submit_and_hang(iges_gearbox());
    kernel.crash();
    assert_fails_alone(&server, &job, "kernel_crashed");
}

#[test]
fn a_hang_while_reading_fails_that_job_alone() {
    let server = Server::start(&["--read-timeout=8"]);
    let (job, kernel) = server.submit_and_hang(Form::gearbox());
    kernel.assert_ends();
    assert_fails_alone(&server, &job, "kernel_timeout");
}

#[test]
fn a_crash_while_simplifying_costs_one_component_its_detail() {
    let server = Server::start(&[]);
    let (job, kernel) = hang_while_simplifying(&server);
    // A process that dies between two requests is replaced at no cost, so let the next one come.
    std::thread::sleep(Duration::from_secs(2));
    kernel.crash();
    assert_one_component_is_a_box(&server, &job);
}

#[test]
fn a_hang_while_simplifying_costs_one_component_its_detail() {
    let server = Server::start(&["--component-timeout=8"]);
    let (job, kernel) = hang_while_simplifying(&server);
    kernel.assert_ends();
    assert_one_component_is_a_box(&server, &job);
}

fn assert_fails_alone(server: &Server, job: &Value, code: &str) {
    let job = server.wait_for_end(job);
    assert_eq!(
        (&job["status"], &job["error"]["code"]),
        (&"failed".into(), &code.into())
    );
    assert!(
        job["error"]["detail"].as_str().unwrap().contains("kernel"),
        "{job}"
    );
    server
        .get(&path_of(&job, "/result"))
        .problem(409, "no_result");
    assert_eq!(
        server.run(Form::with_model(&job["model"]))["status"],
        "succeeded"
    );
}

fn hang_while_simplifying(server: &Server) -> (Value, Kernel) {
    let form = Form::with_file("rack.step", &step::many_parts());
    let job = server.submit(form.field("params", r#"{"alpha_sim": {"feature_size": 10}}"#));
    let kernel = server.process.kernel();
    let simplifying = server
        .events(&job)
        .any(|(_, job)| job["progress"]["stage"] == "simplify");
    assert!(simplifying, "{}", server.read(&job));
    (job, kernel.freeze())
}

fn assert_one_component_is_a_box(server: &Server, job: &Value) {
    let job = server.wait_for_end(job);
    assert_eq!(job["status"], "succeeded", "{job}");
    assert_eq!(job["metrics"]["contains_original"], true);
    let report = server.get(&path_of(&job, "/report")).json(200);
    let components = report["components"].as_array().unwrap().iter();
    let boxes: Vec<_> = components
        .filter(|component| component["method"] == "box")
        .collect();
    let [component] = boxes[..] else {
        panic!("expected one box: {boxes:?}");
    };
    assert!(
        component["why"].as_str().unwrap().contains("kernel"),
        "{component}"
    );
    let mut warnings = job["warnings"].as_array().unwrap().iter();
    assert!(warnings.any(|warning| {
        warning["code"] == "stepped_down" && warning["component"] == component["path"]
    }));
}
