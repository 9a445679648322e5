//! What comes out of a job or an inspection, besides its files.

mod component;
mod connector;
mod containment;
mod features;
mod hidden;
mod inspection;
mod job;
mod metrics;
mod midsurface;
mod progress;
mod source;
mod warning;

pub use component::{ComponentReport, Extent, MassProperties, Placement};
pub use connector::ConnectorReport;
pub use containment::{Containment, ContainmentVerdict};
pub use features::{
    FailedFeature, FeatureChanges, FeatureInfo, LodLimits, LodScope, PartFeatureList,
};
pub use hidden::{HiddenReport, SolidVisibility, Verdict};
pub use inspection::{BodyInfo, Inspection, TreeNode};
pub use job::{CrossCheck, Level, Report, Revision, StageSeconds};
pub use metrics::Metrics;
pub use midsurface::{Abstraction, CentreLine, MidSurface};
pub use progress::{Progress, Stage};
pub use source::SourceFile;
pub use warning::Warning;
