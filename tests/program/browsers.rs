//! What a web page of another site can make a browser do.

use crate::support::http::Form;
use crate::support::server::Server;

const PORTAL: &str = "https://portal.example";

#[test]
fn a_server_with_no_keys_refuses_foreign_pages_and_names() {
    let server = Server::start(&["--workers=0", "--allowed-host=cad.example"]);
    let foreign = server.with_header("origin", PORTAL);
    let reply = foreign.post("/v1/jobs", Form::tiny("a"));
    reply.problem(403, "forbidden_origin");
    let rebound = server.with_header("host", "portal.example");
    rebound.get("/v1/jobs").problem(403, "forbidden_host");
    assert_eq!(server.files().len(), 0);

    assert_eq!(rebound.get("/healthz").status, 200);
    server
        .with_header("host", "cad.example")
        .submit(Form::tiny("a"));
    server
        .with_header("origin", &server.url)
        .submit(Form::tiny("a"));
    let key = server.site.key(&["create", "acme"]);
    rebound.with_key(&key).submit(Form::tiny("a"));
}

#[test]
fn a_listed_origin_may_call_with_a_key_and_read_errors() {
    let server = Server::start(&["--workers=0", &format!("--cors-origin={PORTAL}")]);
    let page = server.with_header("origin", PORTAL);
    let accepted = page.post("/v1/jobs", Form::tiny("a"));
    assert_eq!(accepted.status, 202);
    assert!(
        accepted
            .header("access-control-expose-headers")
            .contains("location")
    );

    server.site.key(&["create", "acme"]);

    let asking = page.with_header("access-control-request-method", "POST");
    let preflight = asking.send("OPTIONS", "/v1/jobs");
    assert_eq!(preflight.status, 200);
    assert!(
        preflight
            .header("access-control-allow-headers")
            .contains("authorization")
    );
    for reply in [accepted, preflight, page.get("/v1/jobs")] {
        assert_eq!(reply.header("access-control-allow-origin"), PORTAL);
    }
    let unlisted = asking.with_header("origin", "https://other.example");
    let preflight = unlisted.send("OPTIONS", "/v1/jobs");
    assert!(
        !preflight
            .headers
            .contains_key("access-control-allow-origin")
    );
}
