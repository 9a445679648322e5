//! A job on very many components stays small in listings, and its report comes whole or in pages.

use serde_json::{Value, json};

use crate::support::http::Form;
use crate::support::server::{Server, path_of};
use crate::support::step;

fn in_pages(server: &Server, job: &Value, query: &str) -> Value {
    let (mut components, mut cursor) = (Vec::new(), json!(0));
    loop {
        let path = path_of(job, &format!("/components?{query}&cursor={cursor}"));
        let page = server.get(&path).json(200);
        components.extend_from_slice(page["components"].as_array().unwrap());
        cursor = page["next_cursor"].clone();
        if cursor.is_null() {
            assert_eq!(page["total"], components.len());
            return components.into();
        }
    }
}

#[test]
fn a_large_report_is_a_file_and_its_warnings_are_grouped() {
    let server = Server::start(&[]);
    let form = Form::with_file("a.step", &step::instances("connector", 1200));
    let job = server.run(form.field("params", r#"{"alpha_sim": {"levels": [5, 8]}}"#));

    let [warning] = &job["warnings"].as_array().unwrap()[..] else {
        panic!("{job}");
    };
    assert_eq!(warning["count"], 1200);
    assert_eq!(warning["components"][9], "panel/connector[10]");
    assert!(server.get("/v1/jobs").body.len() < 10_000);
    assert!(server.site.sql("SELECT report FROM jobs")[0].len() < 10_000);
    for level in ["", "level=0"] {
        let report = server
            .get(&path_of(&job, &format!("/report?{level}")))
            .json(200);
        assert_eq!(report["components"][1199]["path"], "panel/connector[1200]");
        assert_eq!(
            report["revision"]["changed"].as_array().unwrap().len(),
            1200
        );
        assert!(in_pages(&server, &job, &format!("limit=500&{level}")) == report["components"]);
    }
    let beyond = server
        .get(&path_of(&job, "/components?cursor=5000"))
        .json(200);
    assert_eq!(
        beyond,
        json!({"total": 1200, "next_cursor": null, "components": []})
    );
    assert_eq!(
        server.get(&path_of(&job, "/levels")).json(200)["levels"][1]["level"],
        1
    );

    assert_eq!(server.send("DELETE", &path_of(&job, "")).status, 204);
    server.assert_comes_to_hold_files(0);
}

#[test]
fn a_small_report_comes_in_pages_too() {
    let server = Server::start(&[]);
    let job = server.run(Form::gearbox().field("params", r#"{"alpha_sim": {"levels": [5, 8]}}"#));
    for level in ["", "level=0"] {
        let report = server
            .get(&path_of(&job, &format!("/report?{level}")))
            .json(200);
        assert_eq!(
            in_pages(&server, &job, &format!("limit=2&{level}")),
            report["components"]
        );
    }
    let refusal = |query: &str| server.get(&path_of(&job, &format!("/components?{query}")));
    refusal("limit=0").problem(400, "bad_request");
    refusal("level=2").problem(404, "level_not_found");
}
