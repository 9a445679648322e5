//! The routes that a user sends, checked once.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

const MOST_POINTS: usize = 500_000;
/// A thousand kilometres.
const LONGEST: f64 = 1e9;

/// Cables to check.
#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Routes {
    #[schema(min_items = 1)]
    pub routes: Vec<Route>,
}

/// One cable. Lengths are millimetres, in the model's axes.
#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Route {
    /// `route 1`, `route 2` and so on if it is left out.
    #[serde(default)]
    pub name: String,
    /// The corners of its axis, each `[x, y, z]`.
    #[schema(min_items = 2)]
    pub points: Vec<[f64; 3]>,
    #[serde(default)]
    #[schema(minimum = 0)]
    pub radius: f64,
    /// The least gap that its skin must keep.
    #[serde(default)]
    #[schema(minimum = 0)]
    pub gap: f64,
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct RoutesError(String);

impl Routes {
    /// The most that [`Routes::from_json`] should be given.
    pub const MOST_BYTES: usize = 16 << 20;

    pub fn too_large() -> RoutesError {
        let mebibytes = Self::MOST_BYTES >> 20;
        RoutesError(format!(
            "the routes take more than {mebibytes} MiB; send fewer at a time"
        ))
    }

    pub fn from_json(json: &[u8]) -> Result<Self, RoutesError> {
        const FORM: &str = r#"{"routes": [{"name": "W1", "points": [[0, 0, 0], [100, 0, 0]], "radius": 3, "gap": 5}]}"#;
        let malformed = |cause: &dyn std::fmt::Display| {
            RoutesError(format!(
                "the routes cannot be read ({cause}); write them as {FORM}"
            ))
        };
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
        let mut reader = serde_json::Deserializer::from_slice(json);
        let mut all: Self =
            serde_path_to_error::deserialize(&mut reader).map_err(|error| malformed(&error))?;
        reader.end().map_err(|error| malformed(&error))?;

        let points: usize = all.routes.iter().map(|route| route.points.len()).sum();
        if all.routes.is_empty() {
            return Err(malformed(&"`routes` is empty"));
        }
        if points > MOST_POINTS {
            return Err(RoutesError(format!(
                "the routes have {points} points; send at most {MOST_POINTS} at a time"
            )));
        }
        for (number, route) in (1..).zip(&mut all.routes) {
            if route.name.is_empty() {
                route.name = format!("route {number}");
            }
            if let Some(fault) = route.fault() {
                return Err(RoutesError(format!("{:?} {fault}", route.name)));
            }
        }
        Ok(all)
    }
}

impl Route {
    fn fault(&self) -> Option<&'static str> {
        let is_length = |length: f64| (0.0..=LONGEST).contains(&length);
        if self.points.len() < 2 {
            Some("needs at least two points")
        } else if !self
            .points
            .as_flattened()
            .iter()
            .all(|x| is_length(x.abs()))
        {
            Some("has a point more than 1,000 km from the origin; points are in millimetres")
        } else if !is_length(self.radius) || !is_length(self.gap) {
            Some("needs a `radius` and a `gap` from 0 to 1,000 km, in millimetres")
        } else {
            None
        }
    }
}
