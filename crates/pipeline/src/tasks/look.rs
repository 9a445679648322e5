//! Looks at a model from outside.

use analysis::visibility::{self, Interest, PartSight, Placed, Subject};
use geometry::model::{Colour, Mesh, Part};
use glam::DVec3;
use kernel::Shape;
use serde::{Deserialize, Serialize};

use crate::data::Scene;
use crate::exec::Task;

/// A colour that is less opaque than this can be seen through.
const OPAQUE: f32 = 0.99;

/// The parts that stay in the model. What `remove` takes out hides nothing.
#[derive(Clone, Deserialize, Serialize)]
pub struct Scenery {
    /// In rising order.
    pub nodes: Vec<usize>,
    pub scene: Scene,
    /// For each of the nodes.
    pub parts: Vec<Placed>,
}

impl Scenery {
    /// The index of a node that is on it.
    pub fn part_at(&self, node: usize) -> usize {
        self.nodes.partition_point(|&other| other < node)
    }
}

pub fn lets_light_through(colour: Colour) -> bool {
    colour.0[3] < OPAQUE
}

/// For each face that has a colour of its own, whether light passes through it.
#[derive(Deserialize, Serialize)]
pub struct FindClearFaces(pub Part);

impl Task for FindClearFaces {
    type Reply = Vec<Option<bool>>;
    const DOING: &'static str = "looking for transparent faces";

    fn run(self) -> kernel::Result<Self::Reply> {
        let colours = Shape::from_brep(&self.0.brep)?.face_colours(&self.0.tints)?;
        let each = colours.into_iter();
        Ok(each.map(|colour| colour.map(lets_light_through)).collect())
    }
}

#[derive(Deserialize, Serialize)]
pub struct Look {
    pub scenery: Scenery,
    pub interests: Vec<Interest>,
}

impl Task for Look {
    type Reply = Vec<PartSight>;
    const DOING: &'static str = "looking for what is hidden";

    fn run(self) -> kernel::Result<Vec<PartSight>> {
        let Scenery { scene, parts, .. } = &self.scenery;
        let (meshes, deflection) = (scene.instanced().0, scene.deflection());
        Ok(visibility::look(
            &meshes,
            parts,
            &self.interests,
            deflection,
        ))
    }
}

/// The exposure of each feature.
#[derive(Deserialize, Serialize)]
pub struct Expose {
    pub scenery: Scenery,
    pub features: Vec<Subject>,
}

impl Task for Expose {
    type Reply = Vec<f64>;
    const DOING: &'static str = "measuring how much of each feature shows";

    fn run(self) -> kernel::Result<Vec<f64>> {
        let Scenery { scene, parts, .. } = &self.scenery;
        let meshes = scene.instanced().0;
        Ok(visibility::exposures(&meshes, parts, &self.features))
    }
}

#[derive(Deserialize, Serialize)]
pub struct Recheck {
    pub scenery: Scenery,
    /// Each new mesh, with the parts that get it.
    pub changed: Vec<(Mesh, Vec<usize>)>,
}

impl Task for Recheck {
    /// For each new mesh, where it shows to differ from the old.
    type Reply = Vec<Vec<DVec3>>;
    const DOING: &'static str = "checking that the model looks the same";

    fn run(self) -> kernel::Result<Self::Reply> {
        let Scenery { scene, parts, .. } = &self.scenery;
        let (mut meshes, mut after) = (scene.instanced().0, parts.clone());
        let first_new = meshes.len();
        for (mesh, users) in &self.changed {
            for &user in users {
                let part = &mut after[user];
                // Its faces have other numbers now.
                part.is_clear = vec![part.is_clear.contains(&true); mesh.patches.len()];
                part.mesh = meshes.len();
            }
            meshes.push(mesh);
        }
        let mut found = vec![Vec::new(); self.changed.len()];
        for (part, point) in visibility::changes(&meshes, parts, &after, scene.deflection()) {
            found[after[part].mesh - first_new].push(point);
        }
        Ok(found)
    }
}
