//! Limits on the size of the whole result.

use serde::Serialize;
use utoipa::ToSchema;

use super::field::{Field, FromField, ParamsError};

/// Whole numbers are exact up to here.
const MOST: f64 = 9e15;
const BYTES: [(&str, f64); 7] = [
    ("b", 1.0),
    ("kb", 1e3),
    ("mb", 1e6),
    ("gb", 1e9),
    ("kib", 1024.0),
    ("mib", 1_048_576.0),
    ("gib", 1_073_741_824.0),
];

/// The most that the result may have, kept parts included. It needs at least one of the two.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Budget {
    /// As placed.
    #[schema(minimum = 1)]
    pub faces: Option<u64>,
    /// Of a STEP or IGES file.
    #[schema(minimum = 1)]
    pub bytes: Option<u64>,
}

impl FromField for Budget {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let mut keys = field.object()?;
        let budget = Self {
            faces: keys
                .with("faces", |own| {
                    count(own, &[], "a number of faces, 1 or more")
                })?
                .flatten(),
            bytes: keys
                .with("bytes", |own| {
                    count(own, &BYTES, r#"a number of bytes, or such as "2 MB""#)
                })?
                .flatten(),
        };
        keys.finish()?;
        (budget.faces.or(budget.bytes).map(|_| budget))
            .ok_or_else(|| field.error("a budget needs `faces`, `bytes` or both"))
    }
}

fn count(field: &Field, units: &[(&str, f64)], what: &str) -> Result<Option<u64>, ParamsError> {
    match field.number(units)? {
        None if field.value.is_null() => Ok(None),
        Some(count) if (1.0..=MOST).contains(&count) => Ok(Some(count as u64)),
        _ => Err(field.expected(what)),
    }
}
