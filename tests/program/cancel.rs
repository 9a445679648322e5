//! Cancelling stops the kernel's work.

use crate::support::http::Form;
use crate::support::server::{Server, path_of};

#[test]
fn cancelling_kills_a_kernel_process_that_would_never_answer() {
    let server = Server::start(&["--workers=1", "--read-timeout=86400"]);
    let (job, kernel) = server.submit_and_hang(Form::gearbox());
    assert_eq!(server.read(&job)["status"], "running");

    let cancelled = server.send("POST", &path_of(&job, "/cancel")).json(200);

    assert_eq!(cancelled["status"], "cancelled");
    kernel.assert_ends();
    assert_eq!(server.run(Form::gearbox())["status"], "succeeded");
    assert_eq!(server.read(&job), cancelled);
    server
        .get(&path_of(&job, "/result"))
        .problem(409, "no_result");
}

#[test]
fn a_cancelled_job_never_starts() {
    let mut server = Server::idle();
    let job = server.submit(Form::gearbox());
    let cancel = path_of(&job, "/cancel");
    assert_eq!(
        server.send("POST", &cancel).json(200),
        server.send("POST", &cancel).json(200)
    );

    server.restart();
    let later = server.run(Form::gearbox());

    assert!(server.read(&job)["started_at"].is_null());
    server
        .send("POST", &path_of(&later, "/cancel"))
        .problem(409, "job_ended");
}
