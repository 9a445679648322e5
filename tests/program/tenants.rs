//! Keys, and what one tenant can learn of another.

use serde_json::{Value, json};

use crate::support::client::Client;
use crate::support::http::Form;
use crate::support::server::{Server, path_of};
use crate::support::{eventually, s3, step};

/// The method and path of every `/v1` route in the contract, so that none can be left out here.
fn routes(server: &Server) -> Vec<(String, String)> {
    let contract = server.get("/openapi.json").json(200);
    let paths = contract["paths"].as_object().unwrap().iter();
    let paths = paths.filter(|(path, _)| path.starts_with("/v1/"));
    let routes = paths.flat_map(|(path, item)| {
        let methods = item.as_object().unwrap().keys();
        methods.map(|method| (method.to_uppercase(), path.clone()))
    });
    routes.collect()
}

#[test]
fn the_first_key_closes_every_route_and_revoking_it_opens_none() {
    let server = Server::idle();
    let made_without_a_key = server.submit(Form::tiny("early"));

    let key = server.site.key(&["create", "anonymous"]);

    let (holder, guesser) = (server.with_key(&key), server.with_key(&format!("{key}0")));
    assert_eq!(holder.read(&made_without_a_key), made_without_a_key);
    for (method, path) in routes(&server) {
        for client in [&server.client, &guesser] {
            let reply = client.send(&method, &path.replace("{id}", "x"));
            reply.problem(401, "unauthorized");
            assert_eq!(reply.header("www-authenticate"), "Bearer");
        }
    }
    for open in ["/healthz", "/readyz", "/metrics", "/docs"] {
        assert_eq!(server.get(open).status, 200);
    }
    let [_, id, secret] = key.split('_').collect::<Vec<_>>()[..] else {
        panic!("{key}");
    };
    let list = server.site.key(&["list"]);
    assert!(list.contains(id) && list.contains("anonymous") && !list.contains(secret));
    let stored = server
        .site
        .sql("SELECT id || tenant || sha256 FROM api_keys");
    assert!(!stored[0].contains(secret));

    server.site.key(&["revoke", id]);

    holder.get("/v1/jobs").problem(401, "unauthorized");
    let restarted = server.site.serve(&[]);
    restarted.get("/v1/jobs").problem(401, "unauthorized");
}

#[test]
fn another_tenants_things_are_answered_for_as_if_they_had_never_been() {
    let server = Server::start(&["--rate-limit=0"]);
    let [owner, colleague, rival] =
        ["acme", "acme", "rival"].map(|name| server.with_key(&server.site.key(&["create", name])));
    let keyed = |name| Form::tiny(name).header("idempotency-key", "order-1");
    let job = owner.run(keyed("wing"));

    let never = json!("019b41c2-7a10-7c3e-9d54-6f0b1e8a2c77");
    for (method, path) in routes(&server)
        .iter()
        .filter(|(_, path)| path.contains("{id}"))
    {
        let ask = |id: &Value| rival.send(method, &path.replace("{id}", id.as_str().unwrap()));
        let id = &job[if path.starts_with("/v1/jobs") {
            "id"
        } else {
            "model"
        }];
        let (real, made_up) = (ask(id), ask(&never));
        assert!((400..500).contains(&real.status), "{method} {path}");
        assert_eq!((real.status, real.body), (made_up.status, made_up.body));
    }
    let borrowed = rival.post("/v1/jobs", Form::with_model(&job["model"]));
    borrowed.problem(404, "model_not_found");
    assert_eq!(rival.get("/v1/jobs").json(200)["jobs"], json!([]));
    assert_ne!(rival.submit(keyed("flap"))["id"], job["id"]);
    let secret = |client: &Client| client.get("/v1/webhook-secret").json(200);
    assert_ne!(secret(&rival), secret(&owner));

    assert_eq!(secret(&colleague), secret(&owner));
    assert_eq!(colleague.read(&job), job);
    assert_eq!(colleague.get(&path_of(&job, "/result")).status, 200);
}

#[test]
fn logs_have_ids_and_neither_they_nor_the_kernel_have_secrets() {
    let server = Server::start(&[]);
    let key = server.site.key(&["create", "acme"]);
    let client = server.with_key(&key).with_header("x-request-id", "call-7");
    let job = client.run(Form::tiny("stealthwing"));
    let contradiction = r#"{"keep": ["wheel"], "remove": ["w*"]}"#;
    let failed =
        client.run(Form::with_file("a.step", &step::gearbox()).field("params", contradiction));
    assert!(
        failed["error"]["detail"]
            .as_str()
            .unwrap()
            .contains("wheel")
    );
    client.get(&format!("/v1/jobs/{key}?key={key}"));

    eventually("both ends are logged", || {
        server.log.has("succeeded") && server.log.has("failed")
    });
    let entries = server.log.entries();
    let entry = |message: &str| {
        entries
            .iter()
            .find(|entry| entry["message"] == message)
            .unwrap()
    };
    assert_eq!(entry("queued")["job_id"], job["id"]);
    assert_eq!(entry("queued")["span"]["request_id"], "call-7");
    assert_eq!(entry("queued")["span"]["tenant"], "acme");
    assert_eq!(entry("succeeded")["span"]["job_id"], job["id"]);
    let told = server.log.text() + &server.process.kernel().environment();
    for secret in [
        &key,
        s3::SECRET,
        "postgres://",
        "stealthwing",
        "wheel",
        "ALPHASIM_LEASE",
    ] {
        assert!(!told.contains(secret), "{secret}");
    }
}
