//! Formats other than STEP, and parameters as editors save them, through the program's two doors.

use crate::support::http::Form;
use crate::support::server::{Server, path_of};
use crate::support::{Desk, step};

const TETRAHEDRON: &str =
    "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";

#[test]
fn the_extension_gives_the_format_and_nothing_may_contradict_it() {
    let desk = Desk::with(&step::one_part("nut"));
    assert_eq!(
        desk.json("simplify in.step -o out.IGS --json")["format"],
        "iges"
    );
    let read_back = desk.json("inspect out.IGS --json");
    assert_eq!(
        (&read_back["format"], &read_back["tree"]["solids"]),
        (&"iges".into(), &1.into())
    );
    for output in [r#"{"format":"step"}"#, r#"{"schema":"ap242"}"#] {
        let outcome = desk.run(&format!(
            r#"simplify in.step -o other.igs --params {{"output":{output}}}"#
        ));
        assert_eq!(outcome.status, Some(2), "{}", outcome.stderr);
    }
}

#[test]
fn a_mesh_takes_its_unit_from_a_flag_or_from_a_file_in_utf16() {
    let desk = Desk::with(TETRAHEDRON);
    let seen = desk.json("inspect in.step --input-unit inch --json");
    assert_eq!(
        (&seen["format"], &seen["size"][0]),
        (&"obj".into(), &25.4.into())
    );

    let params = "\u{feff}{\"method\": \"Hull\", \"input\": {\"unit\": \"CM\"}}\r\n";
    let bytes: Vec<u8> = params.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(desk.path().join("p.json"), bytes).unwrap();
    let report = desk.json("simplify in.step -o out.step --params @p.json --json");
    assert!((report["metrics"]["volume_before"].as_f64().unwrap() - 1000.0 / 6.0).abs() < 1e-9);
}

#[test]
fn an_iges_upload_is_downloaded_as_iges() {
    let desk = Desk::with(&step::one_part("nut"));
    desk.json("simplify in.step -o nut.igs --method keep --json");
    let iges = std::fs::read_to_string(desk.path().join("nut.igs")).unwrap();

    let server = Server::start(&[]);
    let params =
        "\u{feff}{\"method\": \"Alpha-SIM\", \"alpha_sim\": {\"feature_size\": \"2,5 mm\"}}";
    let job = server.run(Form::with_file("nut.dat", &iges).field("params", params));
    assert_eq!(job["params"]["alpha_sim"]["feature_size"], 2.5);
    let result = server.get(&path_of(&job, "/result"));
    assert_eq!(result.header("content-type"), "model/iges");
    assert_eq!(
        result.header("content-disposition"),
        "attachment; filename=\"nut-simplified.igs\""
    );
    assert_eq!(
        Desk::with(&result.body).json("inspect in.step --json")["format"],
        "iges"
    );

    let native = server.post("/v1/jobs", Form::with_file("nut.step", "V5_CFV2"));
    assert!(native.problem(422, "native_format").contains("CATIA"));
}
