//! A bad request gets a problem that names the cause, and leaves nothing behind.

use serde_json::json;

use crate::support::http::Form;
use crate::support::server::Server;
use crate::support::step;

fn assert_nothing_is_left(server: &Server) {
    assert_eq!(server.get("/v1/jobs").json(200)["jobs"], json!([]));
    server.assert_comes_to_hold_files(0);
}

#[test]
fn files_that_are_not_whole_step_are_refused_at_once() {
    let server = Server::idle();
    for (content, cause) in step::unreadable() {
        for route in ["/v1/jobs", "/v1/models"] {
            let problem = server
                .post(route, Form::with_file("a.step", &content))
                .json(422);
            assert!(
                problem["detail"].as_str().unwrap().contains(cause),
                "{problem}"
            );
        }
    }
    assert_nothing_is_left(&server);
}

#[test]
fn malformed_forms_are_refused() {
    let server = Server::idle();
    let params = |text: &str| Form::gearbox().field("params", text);
    let cases = [
        (params("{"), 422, "invalid_params", "JSON"),
        (
            params(r#"{"grup": "part"}"#),
            422,
            "invalid_params",
            "`group`",
        ),
        (
            params(&" ".repeat(300_000)),
            413,
            "field_too_large",
            "`params`",
        ),
        (
            params("{}").field("params", "{}"),
            400,
            "bad_request",
            "twice",
        ),
        (
            Form::default().field("params", "{}"),
            400,
            "bad_request",
            "`file`",
        ),
        (
            Form::gearbox().field("model", "x"),
            400,
            "bad_request",
            "either",
        ),
        (
            Form::gearbox().field("webhook", "x"),
            400,
            "bad_request",
            "URL",
        ),
        (
            Form::default().field("flie", &step::many_parts()),
            400,
            "bad_request",
            "`flie`",
        ),
        (
            Form::default().field("model", "x"),
            404,
            "model_not_found",
            "upload",
        ),
        (
            Form::gearbox().header("idempotency-key", &"k".repeat(256)),
            400,
            "bad_request",
            "Idempotency-Key",
        ),
    ];
    for (form, status, code, cause) in cases {
        let detail = server.post("/v1/jobs", form).problem(status, code);
        assert!(detail.contains(cause), "{detail}");
    }
    server
        .post("/v1/models", params("{}"))
        .problem(400, "bad_request");
    server
        .send("POST", "/v1/jobs")
        .problem(415, "not_multipart");
    assert_nothing_is_left(&server);
}

#[test]
fn an_upload_over_the_limit_is_refused() {
    let server = Server::start(&["--max-upload=1"]);
    let form = Form::with_file("a.step", &"x".repeat((1 << 20) + 1));
    server
        .post("/v1/jobs", form)
        .problem(413, "upload_too_large");
    assert_nothing_is_left(&server);
}

#[test]
fn unknown_paths_ids_and_options_are_problems() {
    let server = Server::idle();
    for id in ["019b41c2-7a10-7c3e-9d54-6f0b1e8a2c77", "%ff", "1'%20OR%201"] {
        let routes = [
            ("GET", ""),
            ("GET", "/result"),
            ("GET", "/report"),
            ("GET", "/events"),
            ("POST", "/cancel"),
            ("DELETE", ""),
        ];
        for (method, rest) in routes {
            server
                .send(method, &format!("/v1/jobs/{id}{rest}"))
                .problem(404, "job_not_found");
        }
        server
            .send("DELETE", &format!("/v1/models/{id}"))
            .problem(404, "model_not_found");
    }
    for rest in [
        "?status=done",
        "?limit=0",
        "?limit=201",
        "?cursor=x",
        "?sort=id",
        "/x/result?format=dwg",
    ] {
        server
            .get(&format!("/v1/jobs{rest}"))
            .problem(400, "bad_request");
    }
    server.get("/v2/jobs").problem(404, "route_not_found");
    let reply = server.send("PUT", "/v1/jobs");
    reply.problem(405, "method_not_allowed");
    assert!(reply.header("allow").contains("POST"));
}

#[test]
fn faults_that_only_the_geometry_shows_fail_the_job() {
    let server = Server::start(&[]);
    let absurd = r#"{"alpha_sim": {"feature_size": 0.000001}}"#;
    let cases = [
        (Form::with_file("a.step", &step::no_geometry()), "no faces"),
        (Form::gearbox().field("params", absurd), "points"),
    ];
    for (form, cause) in cases {
        let job = server.run(form);
        assert_eq!(
            (&job["status"], &job["error"]["retryable"]),
            (&json!("failed"), &json!(false))
        );
        assert!(
            job["error"]["detail"].as_str().unwrap().contains(cause),
            "{job}"
        );
    }
    server.assert_comes_to_hold_files(2);
}
