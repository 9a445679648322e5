//! While one tenant holds all that it can, another's work goes on. And all work can be stopped.

use std::thread;

use rustix::process::Signal;
use serde_json::Value;

use crate::support::client::Client;
use crate::support::eventually;
use crate::support::http::Form;
use crate::support::process::Kernel;
use crate::support::server::{Server, path_of};

/// Nothing that hangs ever ends by itself.
fn patient(flags: &[&str]) -> (Server, [Client; 2]) {
    let always = [
        "--read-timeout=86400",
        "--job-timeout=86400",
        "--rate-limit=0",
    ];
    let server = Server::start(&[&always, flags].concat());
    let clients =
        ["greedy", "modest"].map(|name| server.with_key(&server.site.key(&["create", name])));
    (server, clients)
}

fn hang(server: &Server, client: &Client) -> (Value, Kernel) {
    let kernel = server.freeze_kernel(client);
    let job = client.submit(Form::gearbox());
    kernel.wait_until_asked();
    (job, kernel)
}

#[test]
fn a_job_ends_while_another_tenant_holds_every_worker_and_process() {
    let (server, [greedy, modest]) = patient(&["--workers=1", "--spare-workers=1"]);
    let (first, kernel) = hang(&server, &greedy);
    let second = greedy.submit(Form::gearbox());

    assert_eq!(modest.run(Form::gearbox())["status"], "succeeded");

    assert!(kernel.is_frozen());
    assert_eq!(greedy.read(&first)["status"], "running");
    assert_eq!(greedy.read(&second)["status"], "queued");
}

#[test]
fn a_job_ends_while_another_tenants_request_holds_every_process() {
    let (server, [greedy, modest]) = patient(&[]);
    let kernel = server.freeze_kernel(&greedy);
    let upload = thread::spawn(move || greedy.post("/v1/models", Form::gearbox()).status);
    kernel.wait_until_asked();

    assert_eq!(modest.run(Form::gearbox())["status"], "succeeded");

    assert!(!upload.is_finished());
    kernel.thaw();
    assert_eq!(upload.join().unwrap(), 201);
}

#[test]
fn a_tenants_own_small_job_passes_its_large_one() {
    let (server, [client, _]) = patient(&[]);
    let (large, _kernel) = hang(&server, &client);
    assert_eq!(client.run(Form::gearbox())["status"], "succeeded");
    assert_eq!(client.read(&large)["status"], "running");
}

#[test]
fn without_spares_the_limit_on_processes_is_strict() {
    let (server, [greedy, modest]) = patient(&["--spare-processes=0"]);
    let (first, _kernel) = hang(&server, &greedy);
    let second = modest
        .post("/v1/jobs", Form::tiny("a").header("prefer", "wait=3"))
        .json(202);

    greedy.send("POST", &path_of(&first, "/cancel")).json(200);

    assert_eq!(modest.wait_for_end(&second)["status"], "succeeded");
}

#[test]
fn a_signal_ends_the_reading_of_an_upload() {
    let (mut server, [client, _]) = patient(&["--grace=0"]);
    let kernel = server.freeze_kernel(&client);
    let upload = thread::spawn(move || client.post("/v1/models", Form::gearbox()));
    kernel.wait_until_asked();

    assert!(server.process.end_with(Signal::TERM).success());

    upload.join().unwrap().problem(503, "unavailable");
    kernel.assert_ends();
    assert!(!server.log.text().contains("cut off"));
}

#[test]
fn a_flood_without_a_valid_key_is_refused_and_shuts_no_tenant_out() {
    let server = Server::start(&["--workers=0", "--rate-limit=1"]);
    let holder = server.with_key(&server.site.key(&["create", "acme"]));
    for flooder in [&server.client, &server.with_key("guess")] {
        eventually("the flood is limited", || {
            let reply = flooder.get("/v1/jobs");
            reply.status != 401 && reply.problem(429, "rate_limited").contains("valid key")
        });
    }
    assert_eq!(holder.get("/v1/jobs").status, 200);
}
