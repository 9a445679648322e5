//! Every accepted job ends, whatever happens to the server.

use std::net::TcpStream;

use rustix::process::Signal;

use crate::support::http::Form;
use crate::support::server::{Server, path_of};

#[test]
fn after_kill_9_running_and_queued_jobs_succeed() {
    let mut server = Server::start(&["--workers=1"]);
    let (running, kernel) = server.submit_and_hang(Form::gearbox());
    let queued = server.submit(Form::gearbox());

    server.process.end_with(Signal::KILL);
    kernel.assert_ends();
    server.restart();

    for job in [running, queued] {
        let job = server.wait_for_end(&job);
        let result = server.get(&path_of(&job, "/result"));
        assert_eq!(job["metrics"]["bytes_after"], result.body.len(), "{job}");
    }
    server.assert_comes_to_hold_files(4);
}

#[test]
fn sigterm_hands_running_jobs_back() {
    let mut server = Server::start(&["--lease=3600"]);
    let (job, kernel) = server.submit_and_hang(Form::gearbox());
    let events = server.events(&job);

    assert!(server.process.end_with(Signal::TERM).success());
    kernel.assert_ends();
    assert_eq!(events.last().unwrap().0, "running");
    server.restart();

    assert_eq!(server.wait_for_end(&job)["status"], "succeeded");
}

#[test]
fn half_an_upload_leaves_no_file_whichever_side_dies() {
    let mut server = Server::idle();
    let client = send_half_an_upload(&server);
    drop(client);
    server.assert_comes_to_hold_files(0);

    let _client = send_half_an_upload(&server);
    server.process.end_with(Signal::KILL);
    assert_eq!(server.files().len(), 1);
    server.restart();
    assert_eq!(server.files().len(), 0);
}

fn send_half_an_upload(server: &Server) -> TcpStream {
    let client = server.send_half_an_upload();
    server.assert_comes_to_hold_files(1);
    client
}
