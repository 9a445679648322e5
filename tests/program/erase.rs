//! Erasing a job erases its files.

use crate::support::eventually;
use crate::support::http::Form;
use crate::support::s3::Store;
use crate::support::server::{Server, path_of};
use crate::support::site::Site;

#[test]
fn an_upload_goes_with_the_last_job_that_uses_it() {
    let server = Server::start(&[]);
    let first = server.run(Form::gearbox());
    let second = server.run(Form::with_model(&first["model"]));
    server.assert_comes_to_hold_files(3);

    assert_eq!(server.send("DELETE", &path_of(&first, "")).status, 204);
    server.assert_comes_to_hold_files(2);
    assert_eq!(server.send("DELETE", &path_of(&second, "")).status, 204);
    server.assert_comes_to_hold_files(0);
    server
        .get(&path_of(&second, "/result"))
        .problem(404, "job_not_found");
}

#[test]
fn erasing_a_running_job_stops_it_and_tells_who_follows_it() {
    let server = Server::start(&[]);
    let (job, kernel) = server.submit_and_hang(Form::gearbox());
    let events = server.events(&job);

    assert_eq!(server.send("DELETE", &path_of(&job, "")).status, 204);

    kernel.assert_ends();
    let (name, problem) = events.last().unwrap();
    assert_eq!(
        (&*name, &problem["code"]),
        ("problem", &"job_not_found".into())
    );
    server.assert_comes_to_hold_files(0);
}

#[test]
fn a_store_without_bulk_delete_loses_the_files_too() {
    let server = Site::on(None, Some(Store::new())).serve(&[]);
    let job = server.run(Form::gearbox());
    assert_eq!(
        (server.files().len(), server.site.cache_files().len()),
        (2, 1)
    );

    assert_eq!(server.send("DELETE", &path_of(&job, "")).status, 204);

    assert_eq!(
        (server.files().len(), server.site.cache_files().len()),
        (0, 0)
    );
    assert_eq!(server.metric("erasures_pending"), 0.0);
}

#[test]
fn what_the_storage_fails_to_erase_is_shown_and_is_erased_after_a_restart() {
    let mut server = Server::start(&[]);
    let (job, site) = (server.run(Form::gearbox()), server.site.clone());

    site.without_storage(|| {
        assert_eq!(server.send("DELETE", &path_of(&job, "")).status, 202);
        // The upload, the result, and the folder of derived files that each has.
        assert_eq!(server.metric("erasures_pending"), 4.0);
        assert!(server.metric("erasure_failures_total") >= 4.0);
        server.process.end_with(rustix::process::Signal::KILL);
    });
    server.restart();

    server.get(&path_of(&job, "")).problem(404, "job_not_found");
    eventually("nothing is pending", || {
        server.metric("erasures_pending") == 0.0
    });
    assert_eq!(
        (server.files().len(), server.site.cache_files().len()),
        (0, 0)
    );
}
