//! Every task that a kernel process can run.

use std::process::ExitCode;

use crate::exec::{Handler, answer, handler};
use crate::tasks::access::{FindBuried, Uncover};
use crate::tasks::bounding_box::BuildBox;
use crate::tasks::covered::Covered;
use crate::tasks::cut::Cut;
use crate::tasks::diagonal::Diagonal;
use crate::tasks::envelope::Wrap;
use crate::tasks::example::Build;
use crate::tasks::extent::Extent;
use crate::tasks::iges::{ReadIges, TidyIges, WriteIges};
use crate::tasks::load::{BoxPart, Load};
use crate::tasks::locate::Locate;
use crate::tasks::look::{Expose, FindClearFaces, Look, Recheck};
use crate::tasks::merge_history::MergeHistory;
use crate::tasks::mesh_part::{MeshBox, MeshPart};
use crate::tasks::mesh_products::{CheckRoutes, Make};
use crate::tasks::midsurface::FindMidsurfaces;
use crate::tasks::paint::Paint;
use crate::tasks::ping::Ping;
use crate::tasks::ports::{FindPorts, FindSockets, MeasureFreedom};
use crate::tasks::read_mesh::ReadMesh;
use crate::tasks::read_step::ReadStep;
use crate::tasks::recognise::{FindContacts, Recognise};
use crate::tasks::reduce::Reduce;
use crate::tasks::remove_hidden_features::RemoveHiddenFeatures;
use crate::tasks::skin::MeshSkin;
use crate::tasks::strip::Strip;
use crate::tasks::strip_mesh::StripMesh;
use crate::tasks::sweep::Sweep;
use crate::tasks::write_step::{CountFaces, WritePart};

pub const HANDLERS: &[Handler] = &[
    handler::<Ping>(),
    handler::<Build>(),
    handler::<ReadStep>(),
    handler::<Extent>(),
    handler::<Load>(),
    handler::<BoxPart>(),
    handler::<ReadMesh>(),
    handler::<MergeHistory>(),
    handler::<TidyIges>(),
    handler::<ReadIges>(),
    handler::<WriteIges>(),
    handler::<MeshPart>(),
    handler::<MeshBox>(),
    handler::<Diagonal>(),
    handler::<FindClearFaces>(),
    handler::<Look>(),
    handler::<Strip>(),
    handler::<StripMesh>(),
    handler::<Expose>(),
    handler::<RemoveHiddenFeatures>(),
    handler::<Recheck>(),
    handler::<BuildBox>(),
    handler::<Sweep>(),
    handler::<Wrap>(),
    handler::<Uncover>(),
    handler::<FindBuried>(),
    handler::<Cut>(),
    handler::<Paint>(),
    handler::<Locate>(),
    handler::<FindSockets>(),
    handler::<FindPorts>(),
    handler::<MeasureFreedom>(),
    handler::<Covered>(),
    handler::<Recognise>(),
    handler::<FindContacts>(),
    handler::<Reduce>(),
    handler::<FindMidsurfaces>(),
    handler::<MeshSkin>(),
    handler::<Make>(),
    handler::<CheckRoutes>(),
    handler::<WritePart>(),
    handler::<CountFaces>(),
];

/// The body of the hidden `kernel-process` subcommand.
pub fn serve_kernel_process() -> ExitCode {
    kernel::serve(use_threads, |request| answer(HANDLERS, request))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// From now on this thread's parallel work is done by so many threads, of which it is one.
fn use_threads(count: usize) {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(count);
    // Dropping the pool would end its threads. Without one, the work goes to rayon's own.
    std::mem::forget(threads.use_current_thread().build());
}
