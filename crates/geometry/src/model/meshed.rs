//! A whole model as triangles, with its tree, names, colours and instances.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

use super::{Bounds, Colour, Identity, Mesh, Usage};

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Meshed {
    /// The root first, and every node before its children.
    pub nodes: Vec<MeshedNode>,
    pub skins: Vec<Skin>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct MeshedNode {
    pub name: String,
    pub path: String,
    pub children: Vec<usize>,
    /// Into the parent's axes.
    pub placement: DAffine3,
    /// Into the model's axes.
    pub world: DAffine3,
    /// None for a sub-assembly.
    pub skin: Option<usize>,
    /// Of the faces that have none of their own.
    pub colour: Colour,
    pub identity: Arc<Identity>,
    pub instance_name: Option<String>,
    pub usage: Option<Arc<Usage>>,
}

/// The mesh of one distinct part. Each of its solids is closed, and shares its corners.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Skin {
    /// Its points lie on the true faces.
    pub mesh: Mesh,
    /// For each patch.
    pub colours: Vec<Option<Colour>>,
    /// How far a triangle may lie from its face.
    pub deflection: f64,
    /// For a part of a result: the points, moved out until no triangle cuts into the part.
    pub outer: Option<Vec<DVec3>>,
}

/// The surface of one placed part, in its own axes, with a length measured at every point.
#[derive(Clone, Default)]
pub struct Measured {
    pub points: Vec<DVec3>,
    pub normals: Vec<DVec3>,
    pub distances: Vec<f64>,
    pub triangles: Vec<[u32; 3]>,
}

impl Meshed {
    /// Of a part that the file gives no colour.
    pub const PLAIN: Colour = Colour([0.48, 0.52, 0.57, 1.0]);

    /// Each placed part.
    pub fn parts(&self) -> impl Iterator<Item = (&MeshedNode, &Skin)> {
        let nodes = self.nodes.iter();
        nodes.filter_map(|node| Some((node, &self.skins[node.skin?])))
    }

    /// As placed.
    pub fn triangles(&self) -> u64 {
        self.parts()
            .map(|(_, skin)| skin.mesh.triangles.len() as u64)
            .sum()
    }

    /// The points of every placed part, in the model's axes.
    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        self.parts().flat_map(|(node, skin)| {
            let points = skin.shown().iter();
            points.map(|&point| node.world.transform_point3(point))
        })
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.points())
    }
}

impl Skin {
    /// The points as files and pictures have them.
    pub fn shown(&self) -> &[DVec3] {
        self.outer.as_deref().unwrap_or(&self.mesh.points)
    }
}
