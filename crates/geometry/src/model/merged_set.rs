//! All the volumes of a history, cut into cells, with the volumes that each cell lies in.

use serde::{Deserialize, Serialize};

use super::{Bounds, Brep};

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct MergedSet {
    /// The cells, as solids that share their faces.
    pub brep: Brep,
    /// In the history's order, each step followed by the details of its sketch.
    pub items: Vec<Item>,
    pub cells: Vec<Cell>,
    /// For each face, the one or two cells that it bounds.
    pub faces: Vec<Vec<usize>>,
    /// For each edge, the faces that it bounds; twice for a seam.
    pub edges: Vec<Vec<usize>>,
}

/// One volume.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Item {
    pub name: String,
    pub role: Role,
    /// Whether the part has more material with it than without.
    pub adds: bool,
    /// The item of its step: itself, unless it is a detail.
    pub step: usize,
    /// The items that can go only after it.
    pub lies_on: Vec<usize>,
    pub bounds: Bounds,
    /// The numbers that it takes to define its surfaces and curves.
    pub data_units: f64,
    /// The faces of the finished part that it gave their shape, rising.
    pub faces: Vec<usize>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub enum Role {
    /// A step or a hole in a sketch, with its radius if it is a cylinder.
    Body(Option<f64>),
    /// A rounded corner of a sketch, with its radius.
    Round(f64),
    /// A cut corner of a sketch, with the area that it takes.
    Chamfer(f64),
    /// A notch in a straight side of a sketch, or a tab on it.
    Notch,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Cell {
    pub volume: f64,
    /// Items, rising.
    pub owners: Vec<usize>,
    /// As the kernel lists them for its solid.
    pub faces: Vec<usize>,
}
