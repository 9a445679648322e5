//! Why a run failed.

use std::io;

use formats::Unreadable;
use formats::step::Flaw;
use geometry::model::MOST_FACETS;
use kernel::Failure;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Unreadable(#[from] Unreadable),
    #[error(transparent)]
    Structure(#[from] Flaw),
    #[error("the STEP file is damaged ({0}); export it again")]
    Damaged(String),
    #[error("the STEP file holds no faces; export it with its solids or surfaces")]
    NoGeometry,
    #[error(
        "the STEP file keeps its parts in other files, such as {0:?}; send them all in one ZIP, or export the assembly as one file"
    )]
    ExternalParts(String),
    #[error("the assembly places more than {0} components; send a part of it")]
    TooManyComponents(usize),
    #[error(
        "the paths of the assembly's components come to more than {0} MiB; shorten its names, or send a part of it"
    )]
    PathsTooLong(usize),
    #[error("the component {0:?} matches both `keep` and `remove`; narrow one of the patterns")]
    KeptAndRemoved(String),
    #[error(
        "the part {0:?} is in `remove`, but `preserve_outer_parts` keeps it; change one of them"
    )]
    PreservedAndRemoved(String),
    #[error(
        "{0:?} has more than {MOST_FACETS} triangles, too many to keep as faces; simplify it instead"
    )]
    MeshTooLargeToKeep(String),
    #[error("`remove`, `remove_parts_below` and `hidden` leave nothing of the model")]
    NothingLeft,
    #[error(
        "{setting} of {asked} mm would need absurdly many points on {component:?}; use at least {least} mm"
    )]
    TooFine {
        setting: &'static str,
        component: String,
        asked: f64,
        least: f64,
    },
    #[error("{setting} of {asked} mm is absurd for a model that is {diagonal:.0} mm across")]
    TooLarge {
        setting: &'static str,
        asked: f64,
        diagonal: f64,
    },
    /// With the reason, unless that could give something of the original away.
    #[error("`require_containment` is set, and the result is not proven to contain the original: {}", .0.as_deref().unwrap_or("run the job without `output.anonymise` for the reason"))]
    Unproven(Option<String>),
    #[error(
        "the `budget` cannot be met: the least that is possible is {least}; raise it, or keep less"
    )]
    OverBudget { least: String },
    #[error("while {doing}, {failure}")]
    Process {
        doing: &'static str,
        failure: Failure,
    },
    #[error("while {doing}, the kernel failed: {message}")]
    Kernel {
        doing: &'static str,
        message: String,
    },
    #[error("the result could not be stored: {0}")]
    Output(#[from] io::Error),
}

impl Error {
    /// Stable, for programs.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Unreadable(cause) => cause.code(),
            Self::Structure(Flaw::NoData) | Self::Damaged(_) => "malformed_file",
            Self::Structure(Flaw::ContainsItself(_)) => "contains_itself",
            Self::Structure(Flaw::TooDeep | Flaw::DeepBrackets(_)) => "nested_too_deeply",
            Self::Structure(Flaw::LongName(_) | Flaw::LongString(_)) => "text_too_long",
            Self::Structure(Flaw::EndlessPart(_) | Flaw::TooEntangled(_)) => "too_many_components",
            Self::NoGeometry => "no_geometry",
            Self::ExternalParts(_) => "external_parts",
            Self::TooManyComponents(_) | Self::PathsTooLong(_) => "too_many_components",
            Self::KeptAndRemoved(_) | Self::PreservedAndRemoved(_) => "kept_and_removed",
            Self::MeshTooLargeToKeep(_) => "too_many_triangles",
            Self::NothingLeft => "nothing_left",
            Self::TooFine { .. } => "feature_size_too_small",
            Self::TooLarge { .. } => "length_too_large",
            Self::OverBudget { .. } => "budget_too_small",
            Self::Unproven(_) => "containment_unproven",
            Self::Process { failure, .. } => match failure {
                Failure::Cancelled => "cancelled",
                Failure::TimedOut(_) => "kernel_timeout",
                Failure::Crashed(_) | Failure::Killed(_) => "kernel_crashed",
                Failure::NotStarted(_) => "kernel_unavailable",
            },
            Self::Kernel { .. } => "kernel_error",
            Self::Output(_) => "output_failed",
        }
    }

    /// Whether the file or the parameters are at fault.
    pub fn is_bad_input(&self) -> bool {
        !matches!(
            self,
            Self::Process { .. } | Self::Kernel { .. } | Self::Output(_)
        )
    }

    pub fn is_cancelled(&self) -> bool {
        matches!(
            self,
            Self::Process {
                failure: Failure::Cancelled,
                ..
            }
        )
    }
}
