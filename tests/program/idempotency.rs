//! A client that is unsure whether its request arrived sends it again.

use crate::support::http::Form;
use crate::support::server::Server;
use crate::support::step;

fn keyed(form: Form) -> Form {
    form.header("idempotency-key", "order 66'--")
}

#[test]
fn repeats_that_race_make_one_job_and_keep_one_file() {
    let server = Server::idle();
    let ids = std::thread::scope(|scope| {
        let clients = [(); 6].map(|()| scope.spawn(|| server.submit(keyed(Form::gearbox()))));
        clients.map(|client| client.join().unwrap()["id"].clone())
    });
    assert!(ids.iter().all(|id| *id == ids[0]), "{ids:?}");
    server.assert_comes_to_hold_files(1);
}

#[test]
fn a_key_stands_for_one_request_even_after_a_restart() {
    let mut server = Server::idle();
    let first = server.submit(keyed(Form::gearbox()));
    server.restart();

    let same_once_resolved = Form::gearbox().field("params", r#"{"method": "alpha_sim"}"#);
    assert_eq!(server.submit(keyed(same_once_resolved))["id"], first["id"]);
    let other_params = Form::gearbox().field("params", r#"{"method": "box"}"#);
    let other_file = Form::with_file("gearbox.stp", &step::no_geometry());
    for form in [other_params, other_file] {
        server
            .post("/v1/jobs", keyed(form))
            .problem(422, "idempotency_key_reused");
    }
}
