//! Gzip and ZIP as people make them, and as attackers do.

use super::files::*;
use crate::tests::support::*;

fn cube(name: &str) -> Vec<u8> {
    step_of(&block(name, [1.0; 3])).into()
}

#[track_caller]
fn read(archive: &[u8], root: Option<&str>) -> Outcome {
    Input::holding(archive).simplify(json!({"method": "keep", "input": {"root": root}}))
}

#[track_caller]
fn refusal(archive: &[u8]) -> (&'static str, String) {
    let error = Input::holding(archive).refusal(json!({}));
    (error.code(), error.to_string())
}

#[test]
fn a_packed_model_is_read_as_if_it_were_not() {
    let step = cube("cube");
    let (front, back) = step.split_at(1000);
    let packings = [
        gzip(&step),
        [gzip(front), gzip(back), vec![0; 512]].concat(),
        zip(&[("cube.stp", &step)]),
        zip(&[("cube.stpZ", &gzip(&step))]),
        zip(&[("inner.zip", &zip(&[("cube.txt", &step)]))]),
    ];
    for packed in packings {
        let result = read(&packed, None);
        assert_eq!(
            (result.parts(), result.warnings()),
            (vec![("cube", 6)], vec![])
        );
        assert_eq!(result.report.metrics.bytes_before, step.len() as u64);
    }
}

#[test]
fn what_else_a_zip_holds_is_passed_over() {
    let archive = zip(&[
        ("__MACOSX/CAD/._cube.stp", &cube("resource fork")),
        ("CAD/", b""),
        ("CAD/.DS_Store", b"\0\0\0\x01Bud1"),
        ("CAD\\rev B\\cube.STP", &cube("cube")),
        ("CAD/cube.stl", &binary_stl("", &brick([1.0; 3]))),
        ("README.txt", b"solid advice: open it in\nany viewer\n"),
        ("drawing.pdf", b"%PDF-1.7"),
    ]);
    let result = read(&archive, None);
    assert_eq!(
        (result.parts(), result.warnings()),
        (vec![("cube", 6)], vec![])
    );
}

#[test]
fn of_several_models_the_root_names_one() {
    let archive = zip(&[
        ("a/left.stp", &cube("left")),
        ("b\\Right.stp", &cube("right")),
    ]);
    let (code, message) = refusal(&archive);
    assert_eq!(code, "ambiguous_root");
    assert!(
        message.contains(r#""a/left.stp", "b/Right.stp""#),
        "{message}"
    );
    for root in ["b/Right.stp", "RIGHT.STP", ".\\b\\right.stp"] {
        assert_eq!(read(&archive, Some(root)).parts(), [("right", 6)]);
    }
    let error = Input::holding(&archive).refusal(json!({"input": {"root": "ight.stp"}}));
    assert_eq!(error.code(), "root_not_found");
}

#[test]
fn entry_names_in_dos_code_pages_are_decoded() {
    let names: [(&str, &[u8]); 3] = [
        ("Gehäuse", b"Geh\x84use"),
        ("电机支架", b"\xb5\xe7\xbb\xfa\xd6\xa7\xbc\xdc"),
        ("ソケット", b"\x83\x5c\x83\x50\x83\x62\x83\x67"),
    ];
    for (name, raw) in names {
        let blank = "Q".repeat(raw.len());
        let archive = zip(&[(&format!("{blank}.stl"), &binary_stl("", &brick([1.0; 3])))]);
        let result = read(
            &swapped(&archive, blank.as_bytes(), raw),
            Some(&format!("{name}.stl")),
        );
        assert_eq!(result.parts(), [(name, 12)]);
    }
}

#[test]
fn a_model_that_cannot_be_read_is_never_passed_over_in_silence() {
    let cut_off = &cube("top")[..2000];
    let (code, message) = refusal(&zip(&[("top.stp", cut_off)]));
    assert!(
        code == "truncated_file" && message.contains("top.stp"),
        "{message}"
    );
    let result = read(
        &zip(&[("top.stp", cut_off), ("nut.stp", &cube("nut"))]),
        None,
    );
    assert_eq!(result.warnings(), [("entry_skipped", "")]);
    assert_eq!(refusal(&zip(&[("notes.txt", b"hello")])).0, "no_geometry");
}

#[test]
fn a_path_that_leaves_the_archive_is_refused() {
    for path in [
        "../cube.stp",
        "a/../../cube.stp",
        "..\\cube.stp",
        "/tmp/cube.stp",
        "C:\\cube.stp",
    ] {
        assert_eq!(refusal(&zip(&[(path, b"x")])).0, "unsafe_archive", "{path}");
    }
}

#[test]
fn each_limit_is_named() {
    let filler = gzip(vec![b' '; 1 << 20]).repeat(65);
    let names: Vec<String> = (0..10_001).map(|number| number.to_string()).collect();
    let crowd: Vec<(&str, &[u8])> = names.iter().map(|name| (name.as_str(), &b""[..])).collect();
    let onion = (0..4).fold(cube("cube"), |inner, _| gzip(inner));
    for (archive, limit) in [
        (filler.clone(), "64 MiB"),
        (zip(&[("inner.gz", &filler)]), "64 MiB"),
        (zip(&crowd), "10000 entries"),
        (onion, "3 deep"),
    ] {
        let (code, message) = refusal(&archive);
        assert!(
            code == "archive_too_large" && message.contains(limit),
            "{message}"
        );
    }
}

#[test]
fn a_broken_archive_says_how() {
    let (gz, zipped) = (gzip(cube("cube")), zip(&[("cube.stp", &cube("cube"))]));
    assert_eq!(refusal(&gz[..gz.len() / 2]).0, "truncated_file");
    assert_eq!(refusal(&zipped[..zipped.len() / 2]).0, "truncated_file");
    let mut wrong_sum = gz.clone();
    wrong_sum[gz.len() - 6] ^= 1;
    assert_eq!(refusal(&wrong_sum).0, "malformed_file");

    // The lowest bit of an entry's flags says that it is encrypted.
    let mut locked = zipped.clone();
    locked[6] |= 1;
    locked[memchr::memmem::rfind(&zipped, b"PK\x01\x02").unwrap() + 8] |= 1;
    assert_eq!(refusal(&locked).0, "encrypted_archive");
}
