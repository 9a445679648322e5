//! A service that would be unsafe, or lose files, does not start.

use std::process::Stdio;

use crate::support::eventually;
use crate::support::process::Process;
use crate::support::site::Site;

/// Gives what it said.
#[track_caller]
fn assert_refused(site: &Site, line: &str, status: i32, cause: &str) -> String {
    let mut command = site.command();
    let mut process = Process::start(command.args(line.split(' ')).stderr(Stdio::piped()));
    eventually("it gives up", || process.0.try_wait().unwrap().is_some());
    let said = std::io::read_to_string(process.0.stderr.take().unwrap()).unwrap();
    assert_eq!(process.0.wait().unwrap().code(), Some(status), "{said}");
    assert!(said.contains(cause), "{said}");
    said
}

#[test]
fn with_no_key_the_server_stays_on_loopback() {
    assert_refused(&Site::new(), "serve --listen=0.0.0.0:0", 2, "--no-auth");
}

#[test]
fn bad_flags_are_named_and_passwords_are_not_repeated() {
    let site = Site::new();
    for (line, cause) in [
        ("serve --database=mysql://me:hunter2@db/x", "postgres://"),
        (
            "worker --storage=s3://me:hunter2@bucket",
            "AWS_ACCESS_KEY_ID",
        ),
        ("serve --storage=file://relative/path", "three slashes"),
        ("serve --retention=30", "30d"),
        ("serve --cors-origin=portal.example", "https://"),
        ("serve --webhook-allow=everything", "10.1.0.0/16"),
        ("worker --workers=0", "nothing"),
        ("key create ../a", "letters"),
        ("key revoke 0123", "key list"),
    ] {
        assert!(!assert_refused(&site, line, 2, cause).contains("hunter2"));
    }
}

#[test]
fn a_database_and_a_storage_take_no_other_partner() {
    let site = Site::new();
    let _first = site.serve(&[]);
    let other = site.data().join("other");
    let other = other.display();

    let other_database = format!("worker --database=sqlite://{other}.db");
    assert_refused(&site, &other_database, 1, "another database");
    let other_storage = format!("worker --storage=file://{other}");
    assert_refused(&site, &other_storage, 1, "the same --storage");
}
