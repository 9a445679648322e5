//! What one job has worked out serves the next, for the same tenant and while the job is kept.

use serde_json::{Value, json};

use crate::support::client::Client;
use crate::support::http::Form;
use crate::support::server::{Server, path_of};
use crate::support::{Desk, eventually, step};

/// The job, and how many of its three parts came from the cache.
fn run(client: &Client) -> (Value, Value) {
    let job = client.run(Form::gearbox());
    let report = client.get(&path_of(&job, "/report")).json(200);
    (job, report["revision"]["reused"].clone())
}

#[test]
fn a_tenant_has_its_own_cache_and_erases_it_with_its_jobs() {
    let server = Server::start(&[]);
    let [ours, theirs] =
        ["us", "them"].map(|name| server.with_key(&server.site.key(&["create", name])));
    let [first, second, foreign] = [run(&ours), run(&ours), run(&theirs)];
    assert_eq!([&first.1, &second.1, &foreign.1], [0, 3, 0]);

    for (job, _) in [first, second] {
        assert_eq!(ours.send("DELETE", &path_of(&job, "")).status, 204);
    }
    eventually("only the other tenant's entries are left", || {
        server.site.cache_files().len() == 1
    });
    assert_eq!(
        server.site.sql("SELECT DISTINCT tenant FROM cache_entries"),
        ["them"]
    );
    assert_eq!(run(&ours).1, 0);
}

#[test]
fn a_box_that_a_deadline_forced_is_not_remembered() {
    let server = Server::start(&["--component-timeout=8"]);
    let (job, kernel) = server.submit_and_hang(Form::gearbox());
    // Its first task reads the file, and has a deadline of its own.
    kernel.answer_one(&server.process).assert_ends();
    assert!(
        server.wait_for_end(&job)["warnings"]
            .to_string()
            .contains("stepped_down")
    );
    let (again, reused) = run(&server);
    assert!(!again["warnings"].to_string().contains("stepped_down"));
    assert_eq!(reused, 2);
}

#[test]
fn the_command_line_keeps_its_cache_in_a_folder() {
    let desk = Desk::with(&step::gearbox());
    let revision =
        || desk.json("simplify in.step -o out.step --cache memory --json")["revision"].clone();
    assert_eq!(
        revision()["changed"],
        json!(["gearbox/wheel", "gearbox/nut", "gearbox/plug"])
    );
    assert_eq!(revision(), json!({"changed": [], "reused": 3}));
    let refused = desk.run("simplify in.step -o out.step --cache in.step");
    assert_eq!(refused.status, Some(2));
    assert!(refused.stderr.contains("cache"), "{}", refused.stderr);
}
