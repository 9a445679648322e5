//! A run, followed by the mesh and the picture that were asked for with it.

use std::fs;
use std::path::Path;
use std::time::Instant;

use super::{MeshProduct, MeshSource, Side};
use crate::pipeline::write::scratch_beside;
use crate::pipeline::{Engine, Error, Report, Run};

impl Engine {
    /// As [`Engine::simplify`], but in any format. Files appear only once all of them are whole.
    pub fn deliver(&self, run: &Run, preview: Option<&Path>) -> Result<Report, Error> {
        let asked = &run.params.output;
        let product = (asked.format).and_then(|format| MeshProduct::of(format, asked.unit));
        if product.is_none() && preview.is_none() {
            return self.simplify(run);
        }
        let scratch = scratch_beside(run.output)?;
        let file = |name: &str| scratch.path().join(name);
        let exact = file("exact");
        let mut report = self.simplify(&Run {
            output: &exact,
            ..*run
        })?;

        let (start, as_written) = (Instant::now(), Default::default());
        let mesh = |source: &Path, side: Side| {
            let (meshed, name) = (file(&format!("{side:?}")), run.name);
            let source = MeshSource {
                file: source,
                name,
                input: if side == Side::Original {
                    &run.params.input
                } else {
                    &as_written
                },
                side,
            };
            self.mesh_file(&source, &meshed, run.cancel)
                .map(|()| meshed)
        };
        let mut meshed = vec![mesh(&exact, Side::Result)?];
        let mut result = exact.clone();
        if let Some((product, format)) = product.zip(asked.format) {
            result = file("mesh");
            self.make(product, &meshed, &result, run.cancel)?;
            report.format = format;
            report.resize(result.metadata()?.len(), start.elapsed().as_secs_f64());
        }
        if let Some(preview) = preview {
            if !asked.anonymise {
                meshed.insert(0, mesh(run.input, Side::Original)?);
            }
            // It may be on another disk than the result.
            let beside = scratch_beside(preview)?;
            let picture = beside.path().join("picture");
            self.make(MeshProduct::Preview, &meshed, &picture, run.cancel)?;
            fs::rename(picture, preview)?;
        }
        fs::rename(result, run.output)?;
        Ok(report)
    }
}

impl Report {
    /// For a result that was written again, in `bytes` and `seconds` more. Components keep their shares.
    fn resize(&mut self, bytes: u64, seconds: f64) {
        let factor = bytes as f64 / self.metrics.bytes_after.max(1) as f64;
        let components = self.components.iter_mut().map(|each| &mut each.metrics);
        for metrics in components.chain([&mut self.metrics]) {
            metrics.bytes_after = (metrics.bytes_after as f64 * factor).round() as u64;
            metrics.size_ratio *= factor;
        }
        self.stages.write += seconds;
        self.metrics.seconds += seconds;
    }
}
