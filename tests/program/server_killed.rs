//! Every accepted job ends, whatever happens to the server.

use std::io::Write;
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
    let (head, body) = Form::gearbox().into_request(&server.url).into_parts();
    let mut client = TcpStream::connect(head.uri.authority().unwrap().as_str()).unwrap();
    write!(
        client,
        "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Type: {}\r\nContent-Length: {}\r\n\r\n{}",
        head.headers["content-type"].to_str().unwrap(),
        body.len(),
        &body[..body.len() / 2]
    )
    .unwrap();
    server.assert_comes_to_hold_files(1);
    client
}
