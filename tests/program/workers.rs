//! Workers in processes of their own, and what happens when they or their services falter.

use rustix::process::Signal;

use crate::support::eventually;
use crate::support::http::Form;
use crate::support::postgres::Cluster;
use crate::support::s3::Store;
use crate::support::server::{Server, path_of};
use crate::support::site::Site;

#[test]
fn either_database_goes_with_either_storage() {
    for site in [
        Site::on(Some(Cluster::shared()), None),
        Site::on(None, Some(Store::new())),
    ] {
        let (server, worker) = (site.serve(&["--workers=0"]), site.worker(&[]));
        let job = server.run(Form::tiny("bracket"));
        assert!(
            server
                .get(&path_of(&job, "/result"))
                .body
                .contains("bracket")
        );
        worker.get("/v1/jobs").problem(404, "route_not_found");
    }
}

#[test]
fn metrics_have_the_depth_the_waits_and_the_stages() {
    let server = Server::idle();
    let has =
        |process: &Server, line: &str| process.get("/metrics").body.lines().any(|it| it == line);
    server.submit(Form::tiny("a"));
    server.submit(Form::tiny("b"));
    assert!(has(&server, "alphasim_jobs_queued 2"));
    let accepted = r#"{method="POST",route="/v1/jobs",status="202"} 2"#;
    assert!(has(
        &server,
        &format!("alphasim_http_request_seconds_count{accepted}")
    ));

    let worker = server.site.worker(&[]);

    for line in [
        r#"alphasim_jobs_ended_total{status="succeeded"} 2"#,
        r#"alphasim_stage_seconds_count{stage="read"} 2"#,
        "alphasim_job_wait_seconds_count 2",
    ] {
        eventually(line, || has(&worker, line));
    }
    assert!(has(&server, "alphasim_jobs_queued 0"));
}

#[test]
fn a_worker_that_wakes_after_losing_its_lease_changes_nothing() {
    let server = Server::idle();
    let sleeper = server.site.worker(&["--workers=1"]);
    server.run(Form::tiny("warm-up"));
    let kernel = sleeper.process.kernel().freeze();
    let job = server.submit(Form::tiny("a"));
    kernel.wait_until_asked();
    sleeper.pause_between_writes();
    kernel.thaw();

    let heir = server.site.worker(&[]);
    let ended = server.wait_for_end(&job);
    drop(heir);
    let result = server.get(&path_of(&job, "/result")).body;
    sleeper.process.signal(Signal::CONT);

    assert_eq!(server.run(Form::tiny("next"))["status"], "succeeded");
    assert_eq!(
        (&ended["status"], &ended),
        (&"succeeded".into(), &server.read(&job))
    );
    assert_eq!(server.get(&path_of(&job, "/result")).body, result);
    server.assert_comes_to_hold_files(6);
}

#[test]
fn sigterm_lets_a_job_finish_within_the_grace_and_starts_no_other() {
    let mut server = Server::start(&["--workers=1", "--grace=170"]);
    let (running, kernel) = server.submit_and_hang(Form::tiny("a"));
    let queued = server.submit(Form::tiny("b"));
    let mut events = server.events(&running);

    server.process.signal(Signal::TERM);
    assert!(events.all(|(status, _)| status == "running"));
    kernel.thaw();

    assert!(server.process.wait().success());
    let server = server.site.serve(&["--workers=0"]);
    assert_eq!(server.read(&running)["status"], "succeeded");
    assert_eq!(server.read(&queued)["status"], "queued");
}

#[test]
fn a_job_outlasts_an_outage_of_the_storage_unless_its_retries_run_out() {
    for (retries, status) in [("--retries=10", "succeeded"), ("--retries=1", "failed")] {
        let server = Server::idle();
        let job = server.submit(Form::tiny("a"));
        let is_due_at = |time| {
            server
                .site
                .sql(&format!("UPDATE jobs SET claimable_at = {time}"))
        };
        is_due_at(i64::MAX);
        let worker = server.site.worker(&[retries]);

        server.site.without_storage(|| {
            is_due_at(0);
            server
                .post("/v1/jobs", Form::tiny("b"))
                .problem(503, "unavailable");
            let awaited = if status == "failed" {
                "failed"
            } else {
                "handed back"
            };
            eventually(awaited, || worker.log.has(awaited));
        });

        assert!(worker.log.has("handed back"));
        assert_eq!(server.wait_for_end(&job)["status"], status);
    }
}

#[test]
fn while_the_database_is_away_requests_are_put_off_and_a_finished_job_waits() {
    let cluster = Cluster::new();
    let server = Site::on(Some(&cluster), None).serve(&["--workers=1"]);
    let (job, kernel) = server.submit_and_hang(Form::tiny("a"));

    cluster.crash();
    kernel.thaw();

    let reply = server.get("/v1/jobs");
    reply.problem(503, "unavailable");
    assert!(reply.headers.contains_key("retry-after"));
    assert!(
        server
            .get("/readyz")
            .problem(503, "not_ready")
            .contains("database")
    );
    cluster.start();
    assert_eq!(server.wait_for_end(&job)["status"], "succeeded");
    assert_eq!(server.site.sql("SELECT attempts || '' FROM jobs"), ["1"]);
}
