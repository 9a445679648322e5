//! What recognition finds, as plain data.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use geometry::model::Bounds;

/// What a feature is.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = FeatureType)]
pub enum Kind {
    ThroughHole,
    BlindHole,
    CounterboredHole,
    CountersunkHole,
    Pocket,
    Slot,
    Groove,
    Step,
    Notch,
    Boss,
    Rib,
    Fillet,
    Chamfer,
    Thread,
    Text,
    Void,
}

/// In millimetres; null where it does not apply to the feature's type.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Dimensions {
    /// Of a hole's narrowest bore, a round boss or a thread.
    pub diameter: Option<f64>,
    /// Of a fillet.
    pub radius: Option<f64>,
    /// Of a fillet or a chamfer, in mm².
    pub section_area: Option<f64>,
    pub length: Option<f64>,
    pub width: Option<f64>,
    /// Or height.
    pub depth: Option<f64>,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Feature {
    /// Only a history names its features.
    pub name: Option<String>,
    pub kind: Kind,
    /// Its number in the part.
    pub solid: usize,
    /// By their numbers in the part, rising. No face belongs to two features.
    pub faces: Vec<usize>,
    /// Positive if the feature adds material.
    pub volume: f64,
    pub dimensions: Dimensions,
    pub bounds: Bounds,
    /// What its surfaces and curves take to define: C_S + C_C of the shape-complexity paper.
    pub data_units: f64,
    /// The features that it lies on, which can go only after it. They come later in the list.
    pub depends_on: Vec<usize>,
    /// Whether it is a chain of strips, each of which closes to an edge.
    pub is_blend: bool,
    /// Recognition could not take it away, so its volume is an estimate.
    pub is_stubborn: bool,
}

/// All the features of a part.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct PartFeatures {
    pub features: Vec<Feature>,
    /// Of all its solids, as they are and without their features.
    pub volume: f64,
    pub base_volume: f64,
    pub base_data_units: f64,
    /// Why the list is not complete.
    pub trouble: Option<String>,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::ThroughHole => "through_hole",
            Self::BlindHole => "blind_hole",
            Self::CounterboredHole => "counterbored_hole",
            Self::CountersunkHole => "countersunk_hole",
            Self::Pocket => "pocket",
            Self::Slot => "slot",
            Self::Groove => "groove",
            Self::Step => "step",
            Self::Notch => "notch",
            Self::Boss => "boss",
            Self::Rib => "rib",
            Self::Fillet => "fillet",
            Self::Chamfer => "chamfer",
            Self::Thread => "thread",
            Self::Text => "text",
            Self::Void => "void",
        }
    }

    pub fn is_hole(self) -> bool {
        matches!(
            self,
            Self::ThroughHole | Self::BlindHole | Self::CounterboredHole | Self::CountersunkHole
        )
    }
}

impl Feature {
    /// Its name, or else its type and its first face, which owe nothing to what else was found.
    pub fn id(&self) -> String {
        (self.name.clone()).unwrap_or_else(|| format!("{}-{}", self.kind.name(), self.faces[0]))
    }

    pub fn is_additive(&self) -> bool {
        self.volume > 0.0
    }

    /// Whether the two belong to one pattern, or are both letters.
    pub fn is_like(&self, other: &Self) -> bool {
        const SAME_VOLUME: f64 = 0.01;
        self.kind == other.kind
            && (self.kind == Kind::Text
                || (self.volume - other.volume).abs() <= SAME_VOLUME * self.volume.abs())
    }
}
