//! What a portal forwards of an anonymised job does not name the upload.

use crate::support::http::Form;
use crate::support::server::{Server, path_of};

#[test]
fn neither_the_file_nor_its_name_nor_the_report_names_the_upload() {
    let server = Server::start(&[]);
    let params = r#"{"method": "keep", "hidden": {}, "output": {"anonymise": true}}"#;
    let form = Form::gearbox().field("params", params);
    let job = server
        .post("/v1/jobs", form.header("prefer", "wait=150"))
        .json(201);

    let result = server.get(&path_of(&job, "/result"));
    assert_eq!(
        result.header("content-disposition"),
        "attachment; filename=\"model-simplified.step\""
    );
    let report = server.get(&path_of(&job, "/report"));
    assert_eq!(report.json(200)["anonymised"], true);
    for forwarded in [&result.body, &report.body] {
        assert!(!forwarded.to_lowercase().contains("gearbox"));
    }
}
