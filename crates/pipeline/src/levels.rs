//! What a job with several levels says of them, and where their files go.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::params::Length;
use super::{Metrics, Params, Report, Warning};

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
    pub warnings: Vec<Warning>,
}

/// `out.2.step` for level 2 of `out.step`.
pub fn level_path(output: &Path, level: usize) -> PathBuf {
    let mut extension = std::ffi::OsString::from(level.to_string());
    if let Some(own) = output.extension() {
        extension.push(".");
        extension.push(own);
    }
    output.with_extension(extension)
}

impl Report {
    /// Lists `level_reports`.
    pub(super) fn list_levels(&mut self, params: &Params) {
        let level = |(level, report): (usize, &Self)| Level {
            level: level as u32,
            lod: params.feature_lod.levels.as_ref().map(|lods| lods[level]),
            feature_size: params.alpha_sim.levels.as_ref().map(|sizes| sizes[level]),
            metrics: report.metrics.clone(),
            warnings: report.warnings.clone(),
        };
        self.levels = self.level_reports.iter().enumerate().map(level).collect();
    }
}
