//! The published contract, its page, and the probes.

use serde_json::Value;

use crate::support::server::Server;

const PUBLISHED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/openapi");
const CONTRACTS: [(&str, &str); 2] = [
    ("/openapi.json", "openapi.json"),
    ("/v1/history-schema", "history.schema.json"),
];

#[test]
fn the_published_contracts_are_those_that_are_served() {
    let server = Server::idle();
    for (route, name) in CONTRACTS {
        let (served, file) = (
            format!("{:#}\n", server.get(route).json(200)),
            format!("{PUBLISHED}/{name}"),
        );
        if std::env::var_os("UPDATE_OPENAPI").is_some() {
            std::fs::write(&file, &served).unwrap();
        }
        assert!(
            std::fs::read_to_string(file).unwrap() == served,
            "openapi/{name} has drifted; run `UPDATE_OPENAPI=1 cargo test contract`"
        );
    }
}

#[test]
fn every_reference_in_the_contract_resolves() {
    fn check(value: &Value, contract: &Value) {
        if let Some(reference) = value["$ref"].as_str() {
            assert!(contract.pointer(&reference[1..]).is_some(), "{reference}");
        }
        let members = value
            .as_object()
            .into_iter()
            .flat_map(|object| object.values());
        let items = value.as_array().into_iter().flatten();
        members
            .chain(items)
            .for_each(|inner| check(inner, contract));
    }
    let server = Server::idle();
    for contract in CONTRACTS.map(|(route, _)| server.get(route).json(200)) {
        check(&contract, &contract);
    }
}

#[test]
fn the_docs_page_needs_no_other_host() {
    let server = Server::idle();
    let page = server.get("/docs");
    assert!(
        page.body.contains("swagger-ui-bundle.js") && !page.body.contains("://"),
        "{page:?}"
    );
    assert_eq!(server.get("/docs/swagger-ui-bundle.js").status, 200);
    let settings = server.get("/docs/swagger-initializer.js").body;
    assert!(settings.contains(r#""validatorUrl": "none""#), "{settings}");
}

#[test]
fn the_probes_answer_even_while_every_kernel_process_is_busy() {
    let server = Server::start(&[]);
    let _busy = server.submit_and_hang(crate::support::http::Form::gearbox());
    for probe in ["/healthz", "/readyz"] {
        let reply = server.get(probe);
        assert_eq!((reply.status, &*reply.body), (200, "ok\n"));
        assert!(!reply.header("x-request-id").is_empty());
    }
}

#[test]
fn a_server_that_cannot_store_files_is_not_ready() {
    let server = Server::idle();
    let reply = server.site.without_storage(|| server.get("/readyz"));
    assert!(reply.problem(503, "not_ready").contains("storage"));
}
