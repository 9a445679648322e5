//! Work that is sent to a kernel process.

use std::process::ExitCode;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{
    envelope, example, hidden, iges, load, lod, meshes, read, receptacles, scale, survey, sweep,
    thin, verify, write,
};

pub trait Task: Serialize + DeserializeOwned {
    type Reply: Serialize + DeserializeOwned;
    /// Completes "while …" in an error, and tells the tasks apart on the wire.
    const DOING: &'static str;

    fn run(self) -> kernel::Result<Self::Reply>;

    /// False for a reply that a deadline has shaped, which must not be cached.
    fn is_repeatable(_reply: &Self::Reply) -> bool {
        true
    }
}

type Handler = fn(&[u8]) -> Vec<u8>;

const HANDLERS: &[(&str, Handler)] = &[
    handler::<Ping>(),
    handler::<example::Build>(),
    handler::<load::Load>(),
    handler::<load::Enclose>(),
    handler::<read::ReadMesh>(),
    handler::<read::MergeHistory>(),
    handler::<iges::ReadIges>(),
    handler::<iges::WriteIges>(),
    handler::<survey::SurveyPart>(),
    handler::<survey::SurveyBounds>(),
    handler::<scale::Diagonal>(),
    handler::<hidden::FindClearFaces>(),
    handler::<hidden::Look>(),
    handler::<hidden::Strip>(),
    handler::<hidden::StripMesh>(),
    handler::<hidden::Expose>(),
    handler::<hidden::Prune>(),
    handler::<hidden::Recheck>(),
    handler::<hidden::StillCovered>(),
    handler::<sweep::Sweep>(),
    handler::<envelope::Wrap>(),
    handler::<receptacles::Uncover>(),
    handler::<receptacles::FindBuried>(),
    handler::<verify::Covered>(),
    handler::<lod::Recognise>(),
    handler::<lod::FindContacts>(),
    handler::<lod::Reduce>(),
    handler::<thin::Thin>(),
    handler::<meshes::MeshPart>(),
    handler::<meshes::Make>(),
    handler::<meshes::CheckRoutes>(),
    handler::<write::Transcribe>(),
    handler::<write::CountFaces>(),
];

/// The body of the hidden `kernel-process` subcommand.
pub fn serve_kernel_process() -> ExitCode {
    kernel::serve(answer).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

pub fn request<T: Task>(task: &T) -> Result<Vec<u8>, String> {
    postcard::to_stdvec(&(T::DOING, task)).map_err(|error| error.to_string())
}

pub fn reply<T: Task>(bytes: &[u8]) -> Result<T::Reply, String> {
    postcard::from_bytes(bytes).map_err(|error| error.to_string())?
}

/// A request that makes no sense gets an empty reply, which [`reply`] reports.
pub fn answer(request: &[u8]) -> Vec<u8> {
    let handled = postcard::take_from_bytes::<&str>(request)
        .ok()
        .and_then(|(doing, task)| {
            let (_, handle) = HANDLERS.iter().find(|(known, _)| *known == doing)?;
            Some(handle(task))
        });
    handled.unwrap_or_default()
}

const fn handler<T: Task>() -> (&'static str, Handler) {
    (T::DOING, |bytes| {
        let outcome = postcard::from_bytes::<T>(bytes)
            .map_err(|error| error.to_string())
            .and_then(|task| run_guarded(task));
        postcard::to_stdvec(&outcome).unwrap_or_default()
    })
}

/// A child's standard error goes nowhere, so a panic's message travels in the reply.
fn run_guarded<T: Task>(task: T) -> Result<T::Reply, String> {
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| task.run())) {
        Ok(outcome) => outcome.map_err(|error| error.0),
        Err(panic) => {
            let owned = panic.downcast_ref::<String>().map(String::as_str);
            let message = owned.or(panic.downcast_ref::<&str>().copied());
            Err(format!("internal error: {}", message.unwrap_or("unknown")))
        }
    }
}

#[derive(Deserialize, Serialize)]
pub struct Ping;

impl Task for Ping {
    type Reply = ();
    const DOING: &'static str = "checking the kernel";

    fn run(self) -> kernel::Result<()> {
        let cube = geometry::model::Recipe::cuboid(glam::DVec3::ZERO, glam::DVec3::ONE);
        kernel::evaluate(&cube, 0.0).map(drop)
    }
}
