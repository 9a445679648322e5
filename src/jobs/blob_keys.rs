//! The names of files in the storage. Each holds the id of the job or model that owns it, so a
//! listing is enough to find those whose owner is gone.

use uuid::Uuid;

/// Holds the id of the database that the storage belongs to.
pub const MARKER: &str = "alphasim.db.id";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Upload,
    Result,
    /// A level, or something made from an upload or a result, such as a picture. No row names it.
    Derived,
}

pub fn upload(model: Uuid) -> String {
    format!("models/{model}")
}

/// Named after the lease, so that a worker that lost it cannot touch its successor's file.
pub fn result(job: Uuid, lease: Uuid) -> String {
    format!("results/{job}-{lease}")
}

/// Named after the job's own result, and so after its lease. It goes with the derived files.
pub fn level(job: Uuid, result: &str, level: usize) -> String {
    let name = result.rsplit('/').next().unwrap_or(result);
    format!("{}/{name}.{level}", derived(job))
}

pub fn report_beside(level: &str) -> String {
    format!("{level}.json")
}

/// A job's own report, where that is too large for its row.
pub fn report(job: Uuid, lease: Uuid) -> String {
    format!("{}/report-{lease}.json", derived(job))
}

/// Where the components of a large report are in it.
pub fn index_beside(report: &str) -> String {
    format!("{report}.index")
}

/// Stands for all derived files of a job or a model, when they are erased.
pub fn all_derived(owner: Uuid) -> String {
    format!("{}/", derived(owner))
}

/// What a job or a model leaves behind when its row goes. `blob` is its upload or its result.
pub fn litter(owner: Uuid, blob: Option<String>) -> Vec<String> {
    blob.into_iter().chain([all_derived(owner)]).collect()
}

/// The prefix of a job's or a model's derived files.
pub fn derived(owner: Uuid) -> String {
    format!("derived/{owner}")
}

/// `None` for a file that is not one of ours.
pub fn owner_of(key: &str) -> Option<(Kind, Uuid)> {
    let (folder, name) = key.split_once('/')?;
    let kind = match folder {
        "models" => Kind::Upload,
        "results" => Kind::Result,
        "derived" => Kind::Derived,
        _ => return None,
    };
    let id = name.get(..uuid::fmt::Hyphenated::LENGTH)?;
    Some((kind, id.parse().ok()?))
}
