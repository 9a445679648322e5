//! What became of one component.

use geometry::model::Bounds;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::containment::Containment;
use super::features::FeatureChanges;
use super::metrics::Metrics;
use super::midsurface::Abstraction;

/// What became of one placed component.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct ComponentReport {
    pub path: String,
    /// Null where the file gives none, as are the next two.
    pub part_number: Option<String>,
    pub revision: Option<String>,
    /// The name of this one instance, such as the reference designator `J1`.
    pub instance_name: Option<String>,
    /// The method that was used in the end, or `remove`.
    pub method: String,
    /// Why the component did not get what was asked for.
    pub why: Option<String>,
    /// Whether the result of another instance, or of an earlier run, was used again.
    pub cached: bool,
    /// In millimetres; null where the method has no feature size.
    pub feature_size: Option<f64>,
    /// Null for methods that do not count features.
    pub features: Option<FeatureChanges>,
    /// Null unless the method is `midsurface`.
    #[serde(default)]
    pub abstraction: Option<Abstraction>,
    /// Where it stands; null unless it was kept.
    pub placement: Option<Placement>,
    /// Of the original; null if it has no solid.
    pub mass_properties: Option<MassProperties>,
    pub metrics: Metrics,
    /// Null in the reports of older releases.
    #[serde(default)]
    pub containment: Option<Containment>,
}

/// Where a component stands. Lengths are millimetres.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Placement {
    /// Its origin, in the model's axes.
    pub position: [f64; 3],
    /// Its x, y and z directions, in the model's axes.
    pub axes: [[f64; 3]; 3],
    /// Around it, in the model's axes.
    pub r#box: Extent,
    /// Around it, in its own axes.
    pub own_box: Extent,
}

/// Two opposite corners of a box.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Extent {
    pub min: [f64; 3],
    pub max: [f64; 3],
}

impl From<Bounds> for Extent {
    fn from(Bounds { min, max }: Bounds) -> Self {
        let (min, max) = (min.to_array(), max.to_array());
        Self { min, max }
    }
}

/// Of the original's solids, in the model's axes. Solids that overlap count twice.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct MassProperties {
    /// In mm³.
    pub volume: f64,
    /// In millimetres. Without `mass`, that of an even density.
    pub centre_of_gravity: [f64; 3],
    /// The inertia tensor of the volume about its own centre, in mm⁵.
    pub inertia: [[f64; 3]; 3],
    /// In kilograms; null unless every part has a `density`.
    pub mass: Option<f64>,
    /// The inertia tensor of the mass about the centre of gravity, in kg·mm².
    pub mass_inertia: Option<[[f64; 3]; 3]>,
}
