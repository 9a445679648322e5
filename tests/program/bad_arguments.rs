//! Bad arguments or input give exit status 2, name the cause, and leave no file.

use crate::support::{Desk, step};

#[track_caller]
fn assert_refused(desk: &Desk, line: &str, cause: &str) {
    let outcome = desk.run(line);
    assert_eq!(
        (outcome.status, &*outcome.stdout),
        (Some(2), ""),
        "{line}: {}",
        outcome.stderr
    );
    assert!(outcome.stderr.contains(cause), "{line}: {}", outcome.stderr);
    desk.assert_holds_only_the_input();
}

#[test]
fn a_vertex_so_damaged_that_the_kernel_crashes_costs_one_part() {
    let desk = Desk::with("");
    assert_eq!(desk.run("example actuator -o in.step").status, Some(0));
    let text = std::fs::read_to_string(desk.path().join("in.step")).unwrap();
    let (before, vertex) = text.split_once("VERTEX_POINT(").unwrap();
    let (_, after) = vertex.split_once(';').unwrap();
    desk.write("in.step", &format!("{before}VERTEX_POINT((;{after}"));
    let warnings =
        desk.json("simplify in.step -o out.step --method keep --json")["warnings"].to_string();
    assert!(
        warnings.contains("damaged_file") && warnings.contains("unreadable_part"),
        "{warnings}"
    );
}

#[test]
fn bad_files() {
    for (content, cause) in step::unreadable()
        .into_iter()
        .chain([(step::no_geometry(), "no faces")])
    {
        let desk = Desk::with(&content);
        assert_refused(&desk, "simplify in.step -o out.step --json", cause);
        assert_refused(&desk, "inspect in.step", cause);
    }
}

#[test]
fn bad_parameters() {
    let desk = Desk::with(&step::gearbox());
    let cases = [
        ("--method boxx", "did you mean `box`"),
        ("--feature-size -1", "not negative"),
        ("--feature-size 0.000001", "points"),
        ("--keep nut --remove n*", "nut"),
        ("--params {", "not valid JSON"),
        ("--params @absent.json", "absent.json"),
        ("--params in.step", "@in.step"),
        ("--kernel-processes 0", "--kernel-processes"),
    ];
    for (flags, cause) in cases {
        assert_refused(
            &desk,
            &format!("simplify in.step -o out.step {flags}"),
            cause,
        );
    }
}

#[test]
fn bad_paths() {
    let desk = Desk::with(&step::gearbox());
    let cases = [
        ("simplify absent.step -o out.step", "absent.step"),
        ("simplify . -o out.step", "not a regular file"),
        ("simplify in.step -o out.sat", "one of .step, .stp"),
        (
            "simplify in.step -o absent/out.step",
            "folder does not exist",
        ),
        ("simplify in.step -o ./in.step", "it is the input"),
        ("example teapot -o out.step", "wing-section"),
        ("serve --listen nonsense", "--listen"),
    ];
    for (line, cause) in cases {
        assert_refused(&desk, line, cause);
    }
}
