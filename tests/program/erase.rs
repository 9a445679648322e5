//! Erasing a job erases its files.

use crate::support::http::Form;
use crate::support::server::{Server, path_of};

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
