//! Levels, feature histories and mid-surfaces, over HTTP and on the command line.

use serde_json::{Value, json};

use crate::support::client::path_of;
use crate::support::http::Form;
use crate::support::server::Server;

/// A plate with four holes, each larger than the last.
fn drilled_plate() -> String {
    let hole = |at: u32| {
        let x = 20 * at;
        json!({"name": format!("hole {at}"), "op": "subtract", "cylinder": {"from": [x, 30, 0], "to": [x, 30, 2], "radius": at}})
    };
    let plate =
        json!({"name": "plate", "op": "add", "box": {"min": [0, 0, 0], "max": [100, 60, 2]}});
    json!({"history": Vec::from_iter([plate].into_iter().chain((1..=4).map(hole)))}).to_string()
}

fn faces(step: &str) -> usize {
    step.matches("ADVANCED_FACE").count()
}

#[test]
fn each_level_has_its_file_and_its_report() {
    let server = Server::start(&[]);
    let params = json!({"method": "feature_lod", "feature_lod": {"levels": [0, 0.5, 0.55, 1]}});
    let job = server
        .run(Form::with_file("plate.json", &drilled_plate()).field("params", &params.to_string()));
    let get = |rest: &str| server.get(&path_of(&job, &format!("/{rest}")));

    let listed = get("levels").json(200);
    let counts = listed["levels"]
        .as_array()
        .unwrap()
        .iter()
        .map(|level| &level["metrics"]["faces_after"]);
    assert_eq!(Value::from_iter(counts.cloned()), json!([6, 8, 8, 10]));
    assert_eq!(
        (
            faces(&get("result").body),
            faces(&get("result?level=1").body)
        ),
        (10, 8)
    );
    assert!(
        get("result?level=1")
            .header("content-disposition")
            .contains("plate-simplified.1.step")
    );
    assert_eq!(
        get("report?level=1").json(200)["components"][0]["features"]["removed"],
        json!(["hole 1", "hole 2"])
    );

    assert_eq!(faces(&get("result?level=0&since=3").body), 6);
    for same in [
        "result?level=2&since=1",
        "result?level=2&since=1&format=glb",
        "result?since=3",
    ] {
        assert_eq!(get(same).status, 204, "{same}");
    }
    for view in [
        "result?level=0&since=1&format=glb",
        "result?level=0&format=iges",
        "preview.png?level=0",
    ] {
        assert_eq!(get(view).status, 200, "{view}");
    }
    for beyond in ["result?level=4", "result?level=0&since=9", "report?level=4"] {
        assert!(
            get(beyond)
                .problem(404, "level_not_found")
                .contains("has 4")
        );
    }
}

#[test]
fn a_centre_line_alone_can_be_fetched_in_every_format() {
    let server = Server::start(&[]);
    let rod = json!({"history": [{"op": "add", "cylinder": {"from": [0, 0, 0], "to": [300, 0, 0], "radius": 4}}]});
    let params = json!({"method": "midsurface", "output": {"format": "stl"}});
    let job = server
        .run(Form::with_file("rod.json", &rod.to_string()).field("params", &params.to_string()));
    let get = |rest: &str| server.get(&path_of(&job, &format!("/{rest}")));

    assert_eq!(get("levels").json(200), json!({"levels": []}));
    assert_eq!(get("report").json(200)["format"], "stl");
    assert_eq!(
        get("result").header("content-length"),
        job["metrics"]["bytes_after"].to_string()
    );
    assert!(
        get("result?format=step")
            .body
            .contains("'centre-line 1: circle 8.000 x 8.000 mm")
    );
    for view in ["result?format=glb", "result?format=iges", "preview.png"] {
        assert_eq!(get(view).status, 200, "{view}");
    }
}

#[test]
fn the_command_line_puts_the_level_before_the_extension() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("plate.json"), drilled_plate()).unwrap();
    for output in ["out.step", "out.obj"] {
        let run = std::process::Command::new(env!("CARGO_BIN_EXE_alphasim"))
            .args([
                "simplify",
                "plate.json",
                "-o",
                output,
                "--method",
                "feature_lod",
            ])
            .args(["--params", r#"{"feature_lod": {"levels": 3}}"#])
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(
            String::from_utf8_lossy(&run.stdout).contains(&output.replace('.', ".1.")),
            "{run:?}"
        );
    }
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(
        ["out.0.step", "out.1.step", "out.2.step", "out.step"].map(|name| faces(&read(name))),
        [6, 8, 10, 10]
    );
    assert!(read("out.0.obj").len() < read("out.2.obj").len());
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 9);
}
