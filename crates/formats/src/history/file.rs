//! A feature history as it is written. The schema is made from these types.

use serde::Deserialize;
use utoipa::ToSchema;

pub type Point = [f64; 3];

/// One part, as the solids that were added and taken away. Lengths are in `input.unit`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = History)]
pub struct HistoryFile {
    /// For editors; it is not read.
    #[serde(rename = "$schema")]
    #[expect(dead_code, reason = "it is only allowed")]
    schema: Option<String>,
    /// The part's; the file's name if left out.
    pub name: Option<String>,
    /// The earliest first.
    #[schema(min_items = 1, max_items = 2000)]
    pub history: Vec<Feature>,
}

/// It has exactly one of `box`, `cylinder`, `extrude`, `revolve` and `step`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = HistoryFeature)]
pub struct Feature {
    /// Its id in settings and reports; `feature-N` if left out, counted from 0.
    pub name: Option<String>,
    #[schema(inline)]
    pub op: Operation,
    #[serde(rename = "box")]
    pub cuboid: Option<Cuboid>,
    pub cylinder: Option<Cylinder>,
    pub extrude: Option<Extrude>,
    pub revolve: Option<Revolve>,
    pub step: Option<StepSolid>,
}

#[derive(Clone, Copy, Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Operation {
    #[serde(alias = "Add", alias = "ADD")]
    Add,
    #[serde(alias = "Subtract", alias = "SUBTRACT")]
    Subtract,
}

/// Along the part's axes.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = HistoryBox)]
pub struct Cuboid {
    pub min: [f64; 3],
    pub max: [f64; 3],
}

/// Between the centres of its two ends.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = HistoryCylinder)]
pub struct Cylinder {
    pub from: [f64; 3],
    pub to: [f64; 3],
    #[schema(exclusive_minimum = 0)]
    pub radius: f64,
}

/// The sketch has its origin at `from`, and is swept at right angles to itself as far as `to`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = HistoryExtrude)]
pub struct Extrude {
    pub sketch: SketchFile,
    pub from: [f64; 3],
    pub to: [f64; 3],
    /// The direction of the sketch's x. By default the part's x, or its y for a sweep along x.
    pub x: Option<[f64; 3]>,
}

/// The sketch has its origin at `from` and its x towards `to`, and turns about that line.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = HistoryRevolve)]
pub struct Revolve {
    pub sketch: SketchFile,
    pub from: [f64; 3],
    pub to: [f64; 3],
    /// The direction of the sketch's y, where the turn starts. By default the part's x, or its y
    /// for a turn about x.
    pub y: Option<[f64; 3]>,
    /// Counter-clockwise as seen from `to`; 360 if left out.
    #[schema(exclusive_minimum = 0, maximum = 360)]
    pub degrees: Option<f64>,
}

/// All the solids of a STEP file in the same ZIP: first turned, then shifted.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = HistoryStep)]
pub struct StepSolid {
    pub file: String,
    pub rotate: Option<Turn>,
    pub translate: Option<[f64; 3]>,
}

/// Counter-clockwise as seen from where `axis` points to.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = HistoryTurn)]
pub struct Turn {
    pub origin: Option<[f64; 3]>,
    pub axis: [f64; 3],
    pub degrees: f64,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = HistorySketch)]
pub struct SketchFile {
    pub outline: Figure,
    #[serde(default)]
    pub holes: Vec<Figure>,
}

/// A closed path in either direction, or a circle.
#[derive(Deserialize, ToSchema)]
#[serde(untagged, deny_unknown_fields)]
#[serde(
    expecting = r#"expected a list of corners [x, y] and arcs {"through": [x, y]}, or a circle {"centre": [x, y], "radius": r}"#
)]
#[schema(as = HistoryFigure)]
pub enum Figure {
    Path(Vec<Stop>),
    Circle {
        #[serde(alias = "center")]
        centre: [f64; 2],
        radius: f64,
    },
}

/// A corner, or a point on an arc from the corner before it to the corner after it.
#[derive(Deserialize, ToSchema)]
#[serde(untagged, deny_unknown_fields)]
#[schema(as = HistoryStop)]
pub enum Stop {
    Corner([f64; 2]),
    Arc { through: [f64; 2] },
}
