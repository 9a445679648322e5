//! Each limit is refused with its own code, and costs nobody else anything.

use std::io::{Read, Write};

use rustix::process::{Pid, Resource, Rlimit, prlimit};

use crate::support::http::Form;
use crate::support::server::{Server, path_of};
use crate::support::{eventually, step};

/// A file that is too large for the sockets' buffers, and is stored in several parts.
fn large_file() -> Form {
    let padding = format!(
        "DATA;\n{}",
        "/* padding padding padding */\n".repeat(400_000)
    );
    Form::with_file("a.step", &step::gearbox().replacen("DATA;", &padding, 1))
}

#[test]
fn a_full_queue_refuses_that_tenants_new_jobs_alone() {
    let server = Server::start(&["--workers=0", "--max-queued=3", "--rate-limit=0"]);
    let [busy, other] = ["a", "b"].map(|name| server.with_key(&server.site.key(&["create", name])));
    let keyed = Form::tiny("a").header("idempotency-key", "first");
    let first = busy.submit(keyed.clone());

    let statuses = std::thread::scope(|scope| {
        let racers =
            [(); 6].map(|()| scope.spawn(|| busy.post("/v1/jobs", Form::tiny("a")).status));
        racers.map(|racer| racer.join().unwrap())
    });

    assert_eq!(statuses.iter().filter(|status| **status == 202).count(), 2);
    let refused = busy.post("/v1/jobs", large_file());
    refused.problem(429, "queue_full");
    assert!(refused.header("retry-after").parse::<u32>().unwrap() > 0);
    server.assert_comes_to_hold_files(3);
    assert_eq!(busy.submit(keyed)["id"], first["id"]);
    other.submit(Form::tiny("b"));
    busy.send("POST", &path_of(&first, "/cancel")).json(200);
    busy.submit(Form::tiny("a"));
}

#[test]
fn a_tenant_that_asks_too_often_is_told_when_to_come_back() {
    let server = Server::start(&["--workers=0", "--rate-limit=1"]);
    let [hasty, other] =
        ["a", "b"].map(|name| server.with_key(&server.site.key(&["create", name])));
    let mut replies = std::iter::repeat_with(|| hasty.get("/v1/jobs")).take(100);

    let refused = replies.find(|reply| reply.status != 200).unwrap();

    refused.problem(429, "rate_limited");
    assert_eq!(refused.header("retry-after"), "1");
    assert_eq!(other.get("/v1/jobs").status, 200);
    std::thread::sleep(std::time::Duration::from_secs(1));
    assert_eq!(hasty.get("/v1/jobs").status, 200);
}

#[test]
fn parameters_have_a_limit_of_their_own() {
    let server = Server::start(&["--workers=0", "--max-params=1"]);
    let params = |bytes: usize| Form::gearbox().field("params", &format!("{:bytes$}", "{}"));
    server.submit(params(1024));
    server
        .post("/v1/jobs", params(1025))
        .problem(413, "field_too_large");
}

#[test]
fn a_job_that_runs_too_long_is_stopped() {
    let server = Server::start(&["--job-timeout=8"]);
    let (job, kernel) = server.submit_and_hang(Form::tiny("a"));
    assert_eq!(server.wait_for_end(&job)["error"]["code"], "job_timeout");
    kernel.assert_ends();
}

#[test]
fn an_upload_that_only_trickles_is_cut_off() {
    let server = Server::start(&["--workers=0", "--upload-timeout=1"]);
    let mut client = server.send_half_an_upload();
    client.set_nonblocking(true).unwrap();
    let mut reply = Vec::new();

    eventually("the server gives up", || {
        // Either fails once the server has hung up, and the read also until then.
        let _ = client.write(b" ");
        let _ = client.read_to_end(&mut reply);
        std::thread::sleep(std::time::Duration::from_millis(100));
        reply.ends_with(b"}")
    });

    let reply = String::from_utf8(reply).unwrap();
    assert!(
        reply.starts_with("HTTP/1.1 408") && reply.contains("upload_stalled"),
        "{reply}"
    );
    server.assert_comes_to_hold_files(0);
}

/// A limit on the size of the server's files stands in for a disk, which only root could mount.
#[test]
fn a_full_disk_fails_the_request_and_nothing_else() {
    let server = Server::idle();
    let before = server.submit(Form::tiny("a"));
    let leave_room = |current| {
        let (pid, maximum) = (Pid::from_child(&server.process.0), None);
        prlimit(Some(pid), Resource::Fsize, Rlimit { current, maximum }).unwrap();
    };

    leave_room(Some(1 << 20));
    server
        .post("/v1/jobs", large_file())
        .problem(507, "storage_full");
    server.assert_comes_to_hold_files(1);
    assert_eq!(server.read(&before), before);

    leave_room(None);
    let after = server.submit(large_file().field("params", r#"{"method": "box"}"#));
    let _worker = server.site.worker(&[]);
    for job in [before, after] {
        assert_eq!(server.wait_for_end(&job)["status"], "succeeded");
    }
}
