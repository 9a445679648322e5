//! What a job tells its user.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::component::{ComponentReport, MassProperties};
use super::connector::ConnectorReport;
use super::containment::Containment;
use super::features::LodScope;
use super::hidden::HiddenReport;
use super::metrics::Metrics;
use super::source::SourceFile;
use super::warning::Warning;
use crate::params::{Format, Length, Params};

/// What changed, for the whole job and for each component.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct Report {
    /// Null with `output.anonymise`, and in the reports of older releases.
    #[serde(default)]
    pub source: Option<SourceFile>,
    /// Of the result.
    #[serde(default)]
    pub format: Format,
    pub metrics: Metrics,
    /// Null in the reports of older releases.
    #[serde(default)]
    pub containment: Option<Containment>,

    /// One entry for each place where a component stands.
    pub components: Vec<ComponentReport>,
    /// Those that were kept.
    #[serde(default)]
    pub connectors: Vec<ConnectorReport>,
    pub warnings: Vec<Warning>,
    /// For `feature_lod`: each rule that has an LOD of its own, and then the job.
    #[serde(default)]
    pub lod_scopes: Vec<LodScope>,
    /// Null without `hidden`.
    pub hidden: Option<HiddenReport>,
    /// Of the whole original.
    pub mass_properties: Option<MassProperties>,
    /// With `output.anonymise`, every figure of the original is 0 or null.
    #[serde(default)]
    pub anonymised: bool,
    pub stages: StageSeconds,
    /// What the second reader found; null without `output.cross_check`.
    pub cross_check: Option<CrossCheck>,
    /// Null where there is no cache.
    #[serde(default)]
    pub revision: Option<Revision>,
    /// Empty for a job without `levels`, and in the report of a level.
    #[serde(default)]
    pub levels: Vec<Level>,
    /// The whole report of each level.
    #[serde(skip)]
    pub level_reports: Vec<Report>,
}

/// What the cache knew from earlier runs.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct Revision {
    /// The paths of the components that were simplified anew.
    pub changed: Vec<String>,
    /// How many others came from the cache.
    pub reused: u64,
}

/// One of the results of `feature_lod.levels` or `alpha_sim.levels`.
#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
pub struct Level {
    /// Its place in the list that was given, from 0.
    pub level: u32,
    /// What was asked for; `metrics` has what was reached. Null without `feature_lod.levels`.
    pub lod: Option<f64>,
    /// As it was given. Null without `alpha_sim.levels`.
    pub feature_size: Option<Length>,
    pub metrics: Metrics,
    /// Null in the reports of older releases.
    #[serde(default)]
    pub containment: Option<Containment>,

    pub warnings: Vec<Warning>,
}

/// Wall-clock time of each stage.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct StageSeconds {
    pub read: f64,
    pub mesh: f64,
    /// The `hidden` stage, and the sweep of moving parts.
    #[serde(default)]
    pub hidden: f64,
    pub simplify: f64,
    pub write: f64,
    pub check: f64,
}

/// The result as a reader that shares no code with the kernel sees it.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct CrossCheck {
    pub reader: String,
    /// Distinct faces that were written.
    pub faces_written: u64,
    /// Distinct faces that the second reader found.
    pub faces_read: u64,
    pub agrees: bool,
}

impl Report {
    /// Lists `level_reports`.
    pub(crate) fn list_levels(&mut self, params: &Params) {
        let level = |(level, report): (usize, &Self)| Level {
            level: level as u32,
            lod: params.feature_lod.levels.as_ref().map(|lods| lods[level]),
            feature_size: params.alpha_sim.levels.as_ref().map(|sizes| sizes[level]),
            metrics: report.metrics.clone(),
            containment: report.containment.clone(),
            warnings: report.warnings.clone(),
        };
        self.levels = self.level_reports.iter().enumerate().map(level).collect();
    }
}
