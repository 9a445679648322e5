//! The end of a run, once for each result: wrap, assemble, write, check and report.

use std::time::Instant;

use super::anonymise::Aliases;
use super::assemble::assemble;
use super::edition::Edition;
use super::lod::Reductions;
use super::metrics::Tally;
use super::params::Format;
use super::read::Source;
use super::run::Context;
use super::wrap::Wrapped;
use super::write::{Style, Written};
use super::{Engine, Error, Report, Warning};

/// What all the results of a run have in common.
pub struct Shared<'a> {
    pub source: &'a Source,
    /// Before the `hidden` stage.
    pub original: &'a Context<'a>,
    pub edition: &'a Edition,
    pub format: Format,
}

/// The envelopes of one result.
pub struct Envelopes {
    wrapped: Wrapped,
    warnings: Vec<Warning>,
    /// For each group.
    removed_are_covered: Vec<bool>,
}

impl Engine {
    pub(super) fn envelopes(&self, context: &Context) -> Result<Envelopes, Error> {
        let mut wrapped = self.wrap_groups(context)?;
        let warnings = self.free_receptacles(context, &mut wrapped)?;
        Ok(Envelopes {
            removed_are_covered: self.removed_are_covered(context, &wrapped)?,
            wrapped,
            warnings,
        })
    }

    /// The report has the seconds of these two stages alone.
    pub(super) fn finish(
        &self,
        shared: &Shared,
        context: &Context,
        envelopes: &Envelopes,
        reductions: &Reductions,
    ) -> Result<(Written, Report), Error> {
        let Shared {
            source,
            original,
            edition,
            format,
        } = *shared;
        let Envelopes {
            wrapped,
            removed_are_covered,
            ..
        } = envelopes;
        let (run, start) = (context.run, Instant::now());
        let output = &run.params.output;
        let mut result = assemble(context, wrapped, reductions);
        let aliases = output
            .anonymise
            .then(|| Aliases::give(context, &mut result))
            .transpose()?;
        let style = Style {
            schema: output.schema.unwrap_or(source.schema),
            unit: context.unit,
            converts: output.unit.is_some(),
            title: run.name,
        };
        let (written, of_writing) =
            self.write_as(format, result, style, context.scratch, run.cancel)?;
        let write = start.elapsed().as_secs_f64();

        let check = || match format {
            Format::Iges => super::iges::cross_check(&written),
            _ => self.cross_check(&written, run.cancel),
        };
        let cross_check = output.cross_check.then(check).transpose()?;
        let warnings = [
            &source.warnings[..],
            &original.selection.warnings,
            &reductions.warnings,
            &envelopes.warnings,
            &of_writing,
        ]
        .concat();
        let tally = Tally {
            context,
            original,
            wrapped,
            reductions,
            removed_are_covered,
        };
        let mut report = tally.report(source.bytes, &written, warnings, cross_check);
        self.amend(&mut report, edition, original, (wrapped, reductions))?;
        if let Some(aliases) = aliases {
            report = aliases.redact(report);
        }
        report.format = format;
        (report.stages.write, report.stages.check) = (write, start.elapsed().as_secs_f64() - write);
        Ok((written, report))
    }
}
