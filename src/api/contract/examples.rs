//! The examples of the OpenAPI document. They are built from the real types, so they cannot drift.

use jiff::Timestamp;
use serde_json::{Value, json};
use uuid::Uuid;

use crate::jobs::{Job, JobPage, Model, Status};
use pipeline::{
    ComponentReport, Containment, ContainmentVerdict, Inspection, Metrics, Params, Progress,
    Report, Stage, TreeNode,
};

const JOB: Uuid = Uuid::from_u128(0x019b_41c2_7a10_7c3e_9d54_6f0b_1e8a_2c77);
const MODEL: Uuid = Uuid::from_u128(0x019b_41c2_7a11_70d2_b3a8_45c9_d07e_61f3);

fn at(seconds: i64) -> Timestamp {
    Timestamp::from_second(1_767_225_600 + seconds).unwrap_or_default()
}

fn job() -> Job {
    Job {
        id: JOB,
        model: MODEL,
        name: "bracket.step".into(),
        status: Status::Queued,
        progress: None,
        params: json!(Params::default()),
        created_at: at(0),
        started_at: None,
        finished_at: None,
        metrics: None,
        containment: None,
        warnings: None,
        error: None,
    }
}

fn succeeded() -> Job {
    Job {
        status: Status::Succeeded,
        progress: Some(json!(Progress::new(Stage::Check, 1, 1))),
        started_at: Some(at(0)),
        finished_at: Some(at(1)),
        metrics: Some(json!(metrics())),
        containment: Some(json!(proven())),
        warnings: Some(json!([])),
        ..job()
    }
}

fn proven() -> Containment {
    Containment {
        verdict: ContainmentVerdict::Proven,
        tolerance: 0.01,
        reason: None,
        at: None,
    }
}

fn metrics() -> Metrics {
    Metrics {
        faces_before: 80,
        faces_after: 8,
        face_ratio: 0.1,
        bytes_before: 250_000,
        bytes_after: 20_000,
        size_ratio: 0.08,
        surface_area_before: 13_200.0,
        surface_area_after: 12_900.0,
        volume_before: 17_400.0,
        volume_after: 17_700.0,
        parts_before: 1,
        parts_after: 1,
        contains_original: Some(true),
        seconds: 0.6,
        ..Metrics::default()
    }
}

pub fn queued_job() -> Value {
    json!(job())
}

pub fn succeeded_job() -> Value {
    json!(succeeded())
}

pub fn cancelled_job() -> Value {
    json!(Job {
        status: Status::Cancelled,
        finished_at: Some(at(1)),
        ..job()
    })
}

pub fn job_page() -> Value {
    json!(JobPage {
        jobs: vec![succeeded()],
        next_cursor: None,
    })
}

pub fn report() -> Value {
    let component = ComponentReport {
        path: "bracket".into(),
        method: "alpha_sim".into(),
        feature_size: Some(2.5),
        metrics: metrics(),
        containment: Some(proven()),
        ..ComponentReport::default()
    };
    json!(Report {
        metrics: metrics(),
        containment: Some(proven()),
        components: vec![component],
        ..Report::default()
    })
}

pub fn model() -> Value {
    let tree = TreeNode {
        name: "bracket".into(),
        path: "bracket".into(),
        faces: 80,
        solids: 1,
        submodel: true,
        ..TreeNode::default()
    };
    let inspection = Inspection {
        format: "step".into(),
        schema: "ap214".into(),
        unit: "mm".into(),
        bytes: 250_000,
        faces: 80,
        parts: 1,
        distinct_parts: 1,
        size: [100.0, 40.0, 22.0],
        tree,
        ..Inspection::default()
    };
    json!(Model {
        id: MODEL,
        name: "bracket.step".into(),
        created_at: at(0),
        inspection,
    })
}
