//! Sets the model up to be looked at, and has a kernel process look.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::poses::Poses;
use crate::run::Context;
use crate::select::Fate;
use crate::survey::Scene;
use crate::task::Task;
use crate::tree::Tree;
use crate::{Engine, Error};
use analysis::visibility::{self, Interest, PartSight, Placed, Subject};
use geometry::model::{Colour, Part};
use kernel::Shape;

/// A colour that is less opaque than this can be seen through.
const OPAQUE: f32 = 0.99;

/// The parts that stay in the model. What `remove` takes out hides nothing.
#[derive(Clone, Deserialize, Serialize)]
pub struct Stage {
    /// In rising order.
    pub nodes: Vec<usize>,
    pub scene: Scene,
    /// For each of the nodes.
    pub parts: Vec<Placed>,
}

impl Stage {
    /// The index of a node that is on it.
    pub fn part_at(&self, node: usize) -> usize {
        self.nodes.partition_point(|&other| other < node)
    }
}

impl Engine {
    pub(super) fn set_stage(&self, context: &Context, poses: &Poses) -> Result<Stage, Error> {
        let Context {
            tree,
            selection,
            surveys,
            ..
        } = context;
        let nodes: Vec<usize> = (tree.parts(0).map(|(node, _)| node))
            .filter(|&node| selection.fates[node] != Fate::Remove)
            .collect();
        let own_colours = self.clear_faces(context, &nodes)?;
        let scene = surveys.scene(tree, &nodes, |node| tree.nodes[node].world);
        let place = |(&node, &(mesh, world)): (&usize, &(usize, glam::DAffine3))| {
            let survey = surveys.of(tree, node);
            let (faces, by_default) = (survey.mesh.patches.len(), is_clear(tree, node));
            let is_clear = match own_colours.get(&tree.nodes[node].product) {
                // Its mesh is only a box, which must hide nothing.
                _ if survey.trouble.is_some() => vec![true; faces],
                _ if is_unread(tree, node) && is_mixed(tree, node) => vec![true; faces],
                Some(own) => own.iter().map(|own| own.unwrap_or(by_default)).collect(),
                None if by_default => vec![true; faces],
                None => Vec::new(),
            };
            Placed {
                mesh,
                placements: poses.motions(node).map(|motion| motion * world).collect(),
                is_clear,
            }
        };
        let parts = nodes.iter().zip(scene.instanced().1).map(place).collect();
        Ok(Stage {
            nodes,
            scene,
            parts,
        })
    }

    /// By product, for those whose faces may differ in this.
    fn clear_faces(
        &self,
        context: &Context,
        nodes: &[usize],
    ) -> Result<BTreeMap<usize, Vec<Option<bool>>>, Error> {
        let Context { run, tree, .. } = context;
        let products =
            (nodes.iter()).filter(|&&node| is_mixed(tree, node) && !is_unread(tree, node));
        let products = BTreeSet::from_iter(products.map(|&node| tree.nodes[node].product));
        let parts: Vec<(usize, &Part)> = products
            .into_iter()
            .filter_map(|product| Some((product, tree.assembly.products[product].part()?)))
            .collect();
        let found = self.map(
            &parts,
            |(_, part)| part.faces,
            |_| (),
            |&(product, part)| {
                let faces = self.call_persistently(&FindClearFaces(part.clone()), run.cancel)?;
                Ok((product, faces))
            },
        )?;
        Ok(found.into_iter().collect())
    }

    /// A failure fails the job: going on would give away what was to be removed.
    pub(super) fn look(
        &self,
        context: &Context,
        stage: &Stage,
        most: Interest,
    ) -> Result<Vec<PartSight>, Error> {
        let has_features = |node: usize| {
            !context
                .tree
                .part(node)
                .is_some_and(|part| part.brep.is_mesh())
        };
        let interest = |&node: &usize| match context.selection.hidden(node) {
            Some(settings) if settings.features && has_features(node) => most,
            _ => Interest::Solids,
        };
        let task = Look {
            stage: stage.clone(),
            interests: stage.nodes.iter().map(interest).collect(),
        };
        self.call(&task, self.limits.read_deadline, context.run.cancel)
    }
}

/// Whether the part is still STEP text. Its mesh then numbers the faces in its own way.
pub fn is_unread(tree: &Tree, node: usize) -> bool {
    tree.part(node).is_some_and(|part| part.brep.is_step())
}

/// Whether some of its faces let light through, and others may not. Until the kernel has read such
/// a part, it hides nothing.
pub fn is_mixed(tree: &Tree, node: usize) -> bool {
    let Some(part) = tree.part(node) else {
        return false;
    };
    let in_text = part.excerpt.iter().flat_map(|excerpt| &excerpt.colours);
    let mut colours =
        (in_text.map(|(_, colour)| *colour)).chain(part.tints.iter().map(|tint| tint.colour));
    let by_default = is_clear(tree, node);
    colours.any(|colour| lets_light_through(colour) != by_default)
}

fn lets_light_through(colour: Colour) -> bool {
    colour.0[3] < OPAQUE
}

/// For the faces that have no colour of their own. The nearest colour up the tree counts.
fn is_clear(tree: &Tree, node: usize) -> bool {
    std::iter::successors(Some(node), |&node| tree.nodes[node].parent)
        .find_map(|node| {
            tree.nodes[node]
                .instance
                .colour
                .or(tree.product(node).colour)
        })
        .is_some_and(lets_light_through)
}

/// For each face that has a colour of its own, whether light passes through it.
#[derive(Deserialize, Serialize)]
pub struct FindClearFaces(Part);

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
    stage: Stage,
    interests: Vec<Interest>,
}

impl Task for Look {
    type Reply = Vec<PartSight>;
    const DOING: &'static str = "looking for what is hidden";

    fn run(self) -> kernel::Result<Vec<PartSight>> {
        let Stage { scene, parts, .. } = &self.stage;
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
    pub stage: Stage,
    pub features: Vec<Subject>,
}

impl Task for Expose {
    type Reply = Vec<f64>;
    const DOING: &'static str = "measuring how much of each feature shows";

    fn run(self) -> kernel::Result<Vec<f64>> {
        let Stage { scene, parts, .. } = &self.stage;
        let meshes = scene.instanced().0;
        Ok(visibility::exposures(&meshes, parts, &self.features))
    }
}
