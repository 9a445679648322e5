//! A job's end is told to a receiver, signed, however many tries it takes.

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::eventually;
use crate::support::http::Form;
use crate::support::receiver::{ALLOW, Receiver};
use crate::support::server::{Server, path_of};
use crate::support::step;

fn secret(server: &Server) -> String {
    let reply = server.get("/v1/webhook-secret").json(200);
    reply["secret"].as_str().unwrap().into()
}

/// The delivery, once it is no longer pending.
fn settled(server: &Server, job: &Value) -> Value {
    let read = || server.get(&path_of(job, "/webhook")).json(200);
    eventually("the delivery is settled", || read()["status"] != "pending");
    read()
}

#[test]
fn every_kind_of_end_is_told_with_a_signature() {
    let (server, receiver) = (Server::start(&[ALLOW]), Receiver::answering(&[]));
    let hooked = |form: Form| form.field("webhook", &receiver.url());
    let succeeded = server.run(hooked(Form::tiny("a")));
    let failed = server.run(hooked(Form::with_file("a.step", &step::no_geometry())));
    let (running, _kernel) = server.submit_and_hang(hooked(Form::tiny("a")));
    let cancelled = server.send("POST", &path_of(&running, "/cancel")).json(200);

    eventually("three have come", || receiver.received().len() == 3);

    let (received, secret) = (receiver.received(), secret(&server));
    let bodies: Vec<_> = received
        .iter()
        .map(|one| one.verified(&secret).unwrap())
        .collect();
    for (kind, job) in [
        ("succeeded", succeeded),
        ("failed", failed),
        ("cancelled", cancelled),
    ] {
        let body =
            json!({"type": format!("job.{kind}"), "timestamp": job["finished_at"], "data": job});
        assert!(bodies.contains(&body), "{body}");
    }
    assert_eq!(received[0].verified("whsec_YW5vdGhlciBzZWNyZXQ="), None);
}

#[test]
fn errors_and_redirects_are_tried_again_at_the_same_url() {
    let server = Server::start(&[ALLOW, "--webhook-retries=1s,1s"]);
    let cases: [(&[u16], _, _); 3] = [
        (&[500, 307], "delivered", 3),
        (&[500, 500, 500], "failed", 3),
        (&[410], "failed", 1),
    ];
    for (statuses, status, attempts) in cases {
        let receiver = Receiver::answering(statuses);
        let job = server.submit(Form::tiny("a").field("webhook", &receiver.url()));

        let delivery = settled(&server, &job);

        assert_eq!(
            (&delivery["status"], &delivery["attempts"]),
            (&json!(status), &json!(attempts))
        );
        let received = receiver.received();
        assert_eq!(received.len(), attempts);
        for one in &received {
            assert_eq!(one.path, "/hook");
            assert_eq!(one.headers["webhook-id"], received[0].headers["webhook-id"]);
            assert!(one.verified(&secret(&server)).is_some());
        }
    }
}

#[test]
fn a_job_that_ends_while_no_server_runs_is_told_of_later() {
    let (mut server, receiver) = (
        Server::start(&[ALLOW, "--workers=0"]),
        Receiver::answering(&[]),
    );
    let by_name = format!("http://localhost:{}/hook", receiver.address.port());
    let job = server.submit(Form::tiny("a").field("webhook", &by_name));
    server.process.end_with(Signal::KILL);
    let worker = server.site.worker(&[]);
    eventually("the job ends", || worker.log.has("succeeded"));

    let server = server.site.serve(&[ALLOW]);

    assert_eq!(settled(&server, &job)["status"], "delivered");
    assert_eq!(receiver.received().len(), 1);
}

#[test]
fn loopback_needs_the_operators_leave_when_asked_for_and_when_sent() {
    let (mut server, receiver) = (
        Server::start(&[ALLOW, "--workers=0"]),
        Receiver::answering(&[]),
    );
    let form = Form::tiny("a").field("webhook", &receiver.url());
    let job = server.submit(form.clone());
    server.process.end_with(Signal::TERM);

    server.restart();

    server
        .post("/v1/jobs", form.clone())
        .problem(422, "webhook_refused");
    assert_eq!(settled(&server, &job)["status"], "failed");
    assert_eq!(receiver.received().len(), 0);
    let plain = server.submit(Form::tiny("a"));
    assert_eq!(server.get(&path_of(&plain, "/webhook")).status, 204);
    let without = server.site.serve(&[ALLOW, "--no-webhooks"]);
    without
        .post("/v1/jobs", form)
        .problem(422, "webhook_refused");
}
