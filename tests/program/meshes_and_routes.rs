//! Results as meshes and pictures, and the route check, over HTTP and on the command line.

use std::fs;

use serde_json::{Value, json};
use ureq::http::Request;

use crate::support::http::{self, Form, Reply};
use crate::support::server::{Server, path_of};
use crate::support::{Desk, step};

/// The gearbox's parts are 10 mm high, and its wheel stands on the origin.
fn routes() -> String {
    let routes = [("over", 20.0), ("inside", 5.0)].map(
        |(name, z)| json!({"name": name, "points": [[0, 0, z], [1, 0, z]], "radius": 3, "gap": 5}),
    );
    json!({"routes": routes}).to_string()
}

#[track_caller]
fn assert_answers(reply: &Value, side: &str) {
    let answers = [0, 1].map(|at| {
        let (route, found) = (&reply["routes"][at], &reply["routes"][at][side]);
        json!([
            route["name"],
            found["clear"],
            found["gap"],
            found["component"]
        ])
    });
    let expected = json!([
        ["over", true, 7.0, "gearbox/wheel"],
        ["inside", false, -3.0, "gearbox/wheel"]
    ]);
    assert_eq!(json!(answers), expected, "{side}");
}

fn check(server: &Server, job: &Value, routes: String) -> Reply {
    let url = format!("{}{}", server.url, path_of(job, "/clearance"));
    Reply::to(Request::post(url).body(routes).unwrap())
}

#[track_caller]
fn file(server: &Server, path: &str, media_type: &str) -> Vec<u8> {
    let request = Request::get(format!("{}{path}", server.url));
    let (head, mut body) = http::open(request.body(String::new()).unwrap()).into_parts();
    assert_eq!(
        (head.status.as_u16(), &head.headers["content-type"]),
        (200, &media_type.parse().unwrap())
    );
    body.read_to_vec().unwrap()
}

fn png_width(png: &[u8]) -> u32 {
    assert!(png.starts_with(b"\x89PNG"));
    u32::from_be_bytes(png[16..20].try_into().unwrap())
}

#[test]
fn a_job_gives_every_format_a_picture_and_gaps_and_takes_them_along_when_erased() {
    let server = Server::start(&[]);
    let job = server.run(Form::gearbox().field("params", r#"{"output": {"format": "stl"}}"#));
    let result = |query: &str, media_type| {
        file(
            &server,
            &path_of(&job, &format!("/result{query}")),
            media_type,
        )
    };
    assert!(result("", "model/stl").starts_with(b"alphasim, unit mm"));
    assert!(result("?format=glb", "model/gltf-binary").starts_with(b"glTF"));
    assert!(result("?format=obj", "model/obj").starts_with(b"# alphasim"));
    assert!(result("?format=step", "model/step").starts_with(b"ISO-10303-21;"));
    assert_eq!(result("?format=iges", "model/iges")[72], b'S');
    let named = server.get(&path_of(&job, "/result?format=obj"));
    assert!(
        named
            .header("content-disposition")
            .contains("gearbox-simplified.obj")
    );

    let original = format!("/v1/models/{}/mesh.glb", job["model"].as_str().unwrap());
    assert!(file(&server, &original, "model/gltf-binary").starts_with(b"glTF"));
    assert_eq!(
        png_width(&file(&server, &path_of(&job, "/preview.png"), "image/png")),
        1600
    );
    let checked = check(&server, &job, routes()).json(200);
    assert_answers(&checked, "result");
    assert_answers(&checked, "original");
    let detail = check(&server, &job, r#"{"routes": [{"points": []}]}"#.into())
        .problem(422, "invalid_routes");
    assert!(detail.contains("two points"), "{detail}");
    check(&server, &job, " ".repeat(17 << 20)).problem(413, "routes_too_large");

    assert_eq!(server.send("DELETE", &path_of(&job, "")).status, 204);
    server.assert_comes_to_hold_files(0);
    server.get(&original).problem(404, "model_not_found");
    check(&server, &job, routes()).problem(404, "job_not_found");
}

#[test]
fn the_original_is_left_out_once_it_is_erased_or_if_the_job_is_anonymised() {
    let server = Server::start(&[]);
    let anonymised =
        server.run(Form::gearbox().field("params", r#"{"output": {"anonymise": true}}"#));
    let orphan = server.run(Form::gearbox());
    let upload = format!("/v1/models/{}", orphan["model"].as_str().unwrap());
    assert_eq!(server.send("DELETE", &upload).status, 204);
    for (job, status, code) in [
        (&anonymised, 409, "original_withheld"),
        (&orphan, 404, "model_not_found"),
    ] {
        assert_eq!(
            png_width(&file(&server, &path_of(job, "/preview.png"), "image/png")),
            800
        );
        let route = &check(&server, job, routes()).json(200)["routes"][0];
        assert_eq!(
            (&route["result"]["gap"], &route["original"]),
            (&json!(7.0), &Value::Null)
        );
        server
            .get(&path_of(job, "/deviation.glb"))
            .problem(status, code);
    }
    for (format, media_type) in [
        ("glb", "model/gltf-binary"),
        ("obj", "model/obj"),
        ("iges", "model/iges"),
    ] {
        let bytes = file(
            &server,
            &path_of(&anonymised, &format!("/result?format={format}")),
            media_type,
        );
        let text = String::from_utf8_lossy(&bytes);
        assert!(
            !text.contains("gearbox") && !text.contains("wheel"),
            "{format}"
        );
    }
}

#[test]
fn nothing_is_made_of_a_job_that_has_not_ended_or_an_example_that_is_not_there() {
    let server = Server::idle();
    let job = server.submit(Form::gearbox());
    for rest in ["/preview.png", "/deviation.glb", "/result?format=glb"] {
        server
            .get(&path_of(&job, rest))
            .problem(409, "job_not_finished");
    }
    check(&server, &job, routes()).problem(409, "job_not_finished");
    let detail = server
        .get("/v1/examples/boat")
        .problem(404, "example_not_found");
    assert!(detail.contains("wing-section"), "{detail}");
}

#[test]
fn a_mesh_files_triangles_are_measured_as_they_are() {
    let desk = Desk::with("v -9 -9 10\nv 30 -9 10\nv -9 30 10\nf 1 2 3\n");
    desk.write("routes.json", &routes());
    let checked = desk.json("clearance in.step --routes routes.json --json");
    assert_eq!(checked["routes"][0]["model"]["gap"], 7.0);
}

#[test]
fn the_command_line_writes_a_mesh_and_a_picture_and_checks_routes() {
    let desk = Desk::with(&step::gearbox());
    let refused = desk.run("simplify in.step -o out.glb --preview out.jpg");
    assert!(
        refused.status == Some(2) && refused.stderr.contains(".png"),
        "{}",
        refused.stderr
    );
    desk.assert_holds_only_the_input();

    let report = desk.json("simplify in.step -o out.glb --preview out.png --json");
    let read = |name: &str| fs::read(desk.path().join(name)).unwrap();
    assert_eq!(
        (&report["format"], &report["metrics"]["bytes_after"]),
        (&json!("glb"), &json!(read("out.glb").len()))
    );
    assert_eq!(png_width(&read("out.png")), 1600);

    desk.write("routes.json", &routes());
    assert_answers(
        &desk.json("clearance in.step --routes routes.json --json"),
        "model",
    );
    let told = desk.run("clearance in.step --routes routes.json").stdout;
    assert!(
        told.contains("inside: COLLIDES with gearbox/wheel")
            && told.ends_with("1 of 2 routes clear\n"),
        "{told}"
    );
    desk.write("routes.json", "[]");
    assert_eq!(
        desk.run("clearance in.step --routes routes.json").status,
        Some(2)
    );
}
