//! Paging through jobs.

use serde_json::Value;

use crate::support::http::Form;
use crate::support::server::{Server, path_of};

fn ids(page: &Value) -> Vec<Value> {
    let jobs = page["jobs"].as_array().unwrap();
    jobs.iter().map(|job| job["id"].clone()).collect()
}

#[test]
fn pages_hold_each_job_once_newest_first() {
    let server = Server::idle();
    let mut expected: Vec<_> = (0..4)
        .map(|_| server.submit(Form::gearbox())["id"].clone())
        .collect();
    expected.reverse();

    let first = server.get("/v1/jobs?limit=2").json(200);
    server.submit(Form::gearbox());
    let cursor = first["next_cursor"].as_str().unwrap();
    let second = server
        .get(&format!("/v1/jobs?limit=2&cursor={cursor}"))
        .json(200);

    assert_eq!([ids(&first), ids(&second)].concat(), expected);
    assert!(second["next_cursor"].is_null());
}

#[test]
fn the_list_is_filtered_by_status() {
    let server = Server::idle();
    let (queued, cancelled) = (
        server.submit(Form::gearbox()),
        server.submit(Form::gearbox()),
    );
    server
        .send("POST", &path_of(&cancelled, "/cancel"))
        .json(200);

    let with_status = |status| ids(&server.get(&format!("/v1/jobs?status={status}")).json(200));
    assert_eq!(with_status("queued"), [queued["id"].clone()]);
    assert_eq!(with_status("cancelled"), [cancelled["id"].clone()]);
    assert!(with_status("failed").is_empty());
}
