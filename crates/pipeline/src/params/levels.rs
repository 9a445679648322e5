//! Several results from one job. Levels are numbered from 0, in the order that they are given in.

use super::field::{Field, ParamsError};
use super::{Length, Lod, Method, Params};

const MOST_LEVELS: usize = 20;
pub const NOT_IN_A_RULE: &str = "applies to the whole job; move it out of the rule";

pub fn lods(field: &Field) -> Result<Option<Vec<f64>>, ParamsError> {
    if let Some(count) = field
        .value
        .as_u64()
        .filter(|count| (2..=MOST_LEVELS as u64).contains(count))
    {
        return Ok(Some(
            (0..count)
                .map(|level| level as f64 / (count - 1) as f64)
                .collect(),
        ));
    }
    list(field, |entry| match entry.read()? {
        Lod::Share(share) => Ok(share),
        Lod::Auto => Err(entry.expected("the share of features to keep, from 0 to 1")),
    })
}

pub fn feature_sizes(field: &Field) -> Result<Option<Vec<Length>>, ParamsError> {
    list(field, |entry| {
        Length::positive_or_auto(entry)?.ok_or_else(|| entry.expected("a length"))
    })
}

fn list<T>(
    field: &Field,
    read: impl Fn(&Field) -> Result<T, ParamsError>,
) -> Result<Option<Vec<T>>, ParamsError> {
    if field.value.is_null() {
        return Ok(None);
    }
    match &field.entries(MOST_LEVELS)?[..] {
        [] => Err(field.expected("at least one level")),
        entries => entries.iter().map(read).collect::<Result<_, _>>().map(Some),
    }
}

impl Params {
    /// Zero for a job without levels.
    pub fn level_count(&self) -> usize {
        let (lods, sizes) = (
            self.feature_lod.levels.as_ref(),
            self.alpha_sim.levels.as_ref(),
        );
        lods.map(Vec::len).or(sizes.map(Vec::len)).unwrap_or(0)
    }

    /// The settings of each level, and then of the job's own result, unless that is the last level.
    pub fn of_each_result(&self) -> Vec<Self> {
        let at = |level: usize| {
            let mut own = self.clone();
            if let Some(lods) = own.feature_lod.levels.take() {
                own.feature_lod.lod = Lod::Share(lods[level]);
            }
            if let Some(sizes) = own.alpha_sim.levels.take() {
                own.alpha_sim.feature_size = Some(sizes[level]);
            }
            own
        };
        let mut all: Vec<Self> = (0..self.level_count()).map(at).collect();
        let mut own = all.last().unwrap_or(self).clone();
        if self.feature_lod.lod != Lod::Auto {
            own.feature_lod.lod = self.feature_lod.lod;
        }
        own.alpha_sim.feature_size = self.alpha_sim.feature_size.or(own.alpha_sim.feature_size);
        all.extend((all.last() != Some(&own)).then_some(own));
        all
    }

    pub(super) fn check_levels(&self) -> Result<(), String> {
        let idle = |section: &str, methods: &str| {
            Err(format!(
                "`{section}.levels` has no effect without the method {methods}"
            ))
        };
        match (&self.feature_lod.levels, &self.alpha_sim.levels) {
            (Some(_), _) if !self.uses(Method::removes_features) => {
                idle("feature_lod", "`feature_lod` or `midsurface`")
            }
            (_, Some(_)) if !self.uses(|method| method == Method::AlphaSim) => {
                idle("alpha_sim", "`alpha_sim`")
            }
            (Some(lods), Some(sizes)) if lods.len() != sizes.len() => {
                Err("`feature_lod.levels` and `alpha_sim.levels` must have as many entries".into())
            }
            _ => Ok(()),
        }
    }
}
