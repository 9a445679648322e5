//! Several results from one job. Levels are numbered from 0, in the order that they are given in.

use super::field::{Field, ParamsError};
use super::length::Length;
use super::lod_values::Lod;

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
