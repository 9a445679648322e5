//! The verdict of a whole job, also where a task fails.

use glam::DAffine3;
use serde_json::Value;

use super::support::*;
use crate::ContainmentVerdict::{Escapes, Proven, Unknown};
use crate::commands::deliver::deliver;
use crate::exec::{Backend, Executor, Handler, Task};
use crate::registry::HANDLERS;
use crate::tasks::access::FindBuried;
use crate::tasks::covered::Covered;
use crate::tasks::envelope::Wrap;
use crate::tasks::mesh_part::MeshPart;
use crate::{Cancel, Containment, Delivery, Error, Limits, Params, Report, Run};

fn two_blocks() -> Input {
    let apart = cuboid([30.0, 0.0, 0.0], [40.0, 10.0, 10.0]);
    let parts = [
        part("base", &cuboid([0.0; 3], [20.0, 10.0, 10.0])),
        part("secret", &apart),
    ];
    Input::of(&group("unit", parts))
}

/// A job in which every try at one kind of task fails.
fn run(input: &Input, params: Value, failing: &str) -> Result<Report, Error> {
    let handlers: Vec<Handler> = HANDLERS
        .iter()
        .copied()
        .filter(|(doing, _)| *doing != failing)
        .collect();
    let (folder, cancel) = (tempfile::tempdir().unwrap(), &Cancel::default());
    let executor = Executor {
        backend: &Backend::InProcess(handlers.leak()),
        limits: &Limits::default(),
        cancel,
        cache: None,
        progress: &|_| (),
    };
    let (input, output) = (&input.path(), &folder.path().join("out"));
    let params = &Params::from_value(&params).unwrap();
    let run = Run {
        input,
        output,
        name: "in.step",
        params,
        cache: None,
        cancel,
        progress: &|_| (),
    };
    let report = deliver(&executor, &run, Delivery::AsAsked { preview: None });
    assert_eq!(output.exists(), report.is_ok());
    report
}

#[track_caller]
fn containment(report: &Report) -> &Containment {
    let containment = report.containment.as_ref().unwrap();
    assert_eq!(
        report.metrics.contains_original,
        containment.contains_original()
    );
    containment
}

#[test]
fn a_removed_part_escapes_where_it_stood() {
    let report = run(&two_blocks(), json!({"remove": ["secret"]}), "").unwrap();
    let Containment {
        verdict,
        reason,
        at,
        tolerance,
    } = containment(&report).clone();
    assert_eq!((verdict, tolerance, at.unwrap()[0]), (Escapes, 0.01, 40.0));
    assert!(
        reason.unwrap().starts_with(
            "\"unit/secret\": it was removed: the original sticks out by at least 19.9"
        )
    );
    let each = report
        .components
        .iter()
        .map(|each| each.containment.as_ref().unwrap().verdict);
    assert_eq!(Vec::from_iter(each), [Proven, Escapes]);
}

#[test]
fn an_anonymous_report_has_the_verdict_but_no_name_or_place() {
    let params = json!({"remove": ["secret"], "output": {"anonymise": true}});
    let report = run(&two_blocks(), params, "").unwrap();
    assert_eq!(
        (containment(&report).verdict, containment(&report).at),
        (Escapes, None)
    );
    assert!(!json!(report).to_string().contains("secret"));
}

#[test]
fn a_job_that_requires_containment_delivers_nothing_else() {
    let input = two_blocks();
    assert!(run(&input, json!({"require_containment": true}), "").is_ok());
    for anonymise in [false, true] {
        let params = json!({"require_containment": true, "remove": ["secret"], "output": {"anonymise": anonymise}});
        let error = run(&input, params, "").unwrap_err();
        assert_eq!(
            (error.code(), error.to_string().contains("secret")),
            ("containment_unproven", !anonymise)
        );
    }
}

#[test]
fn a_mesh_is_proven_within_the_same_tolerance() {
    let pin = geometry::model::Recipe::cylinder([0.0; 3].into(), [0.0, 0.0, 900.0].into(), 200.0);
    let input = Input::of(&part("pin", &pin.moved(DAffine3::from_rotation_x(0.4))));
    let report = run(&input, json!({"output": {"format": "stl"}}), "").unwrap();
    assert_eq!(
        (containment(&report).verdict, containment(&report).tolerance),
        (Proven, 0.01)
    );
}

#[test]
fn where_wrapping_fails_a_box_is_made_from_bounds_and_is_proven() {
    let report = run(&two_blocks(), json!({"group": "whole"}), Wrap::DOING).unwrap();
    assert_eq!(
        (containment(&report).verdict, &*report.components[0].method),
        (Proven, "box")
    );
    assert_near(report.metrics.volume_after, 40.0 * 10.0 * 10.0, 1e-9);
    assert_eq!(report.warnings[0].code, "stepped_down");
}

#[test]
fn a_box_around_a_part_that_has_no_mesh_promises_nothing() {
    let report = run(&two_blocks(), json!({}), MeshPart::DOING).unwrap();
    assert_eq!(containment(&report).verdict, Unknown);
}

#[test]
fn a_task_that_only_checks_cannot_fail_a_job() {
    let input = two_blocks();
    let report = run(&input, json!({"keep": ["secret"]}), FindBuried::DOING).unwrap();
    assert_eq!(
        (containment(&report).verdict, &*report.warnings[0].code),
        (Proven, "reach_unknown")
    );
    let report = run(&input, json!({"remove": ["secret"]}), Covered::DOING).unwrap();
    assert_eq!(containment(&report).verdict, Unknown);
}
