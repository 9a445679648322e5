//! Judges each placed solid, and gathers the instances of a part that are to lose the same.
//!
//! A solid goes only where it is hidden. A feature goes only if it is hidden in every instance, since
//! a part for each would make the file larger than it was.

use std::collections::BTreeMap;

use analysis::visibility::{PartSight, Sight, SolidSight};
use geometry::model::Bounds;

use crate::data::{Concealment, Fate, Model, Occupant};
use crate::params::{HiddenParams, HiddenTest};
use crate::report::{SolidVisibility, Verdict};

pub struct Sorting {
    /// By node.
    pub solids: BTreeMap<usize, Vec<SolidVisibility>>,
    /// The parts of which nothing stays.
    pub dropped: Vec<usize>,
    /// Those that may lose something.
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub nodes: Vec<usize>,
    /// The solids that go; none stands for the loose faces.
    pub gone: Vec<Option<u32>>,
    pub concealment: Concealment,
    /// A feature that shows less than this counts as hidden.
    pub least_exposure: Option<f64>,
    /// Whether its features are left to `feature_lod`, which ranks the hidden ones last.
    pub is_ranked: bool,
}

/// A hidden solid that stays.
struct HiddenSolid<'a> {
    node: usize,
    solid: &'a SolidSight,
    /// In its part's axes, and a little short of its faces, so that it overlaps nothing that it only touches.
    bounds: Bounds,
}

impl Sorting {
    pub fn new(model: &Model, nodes: &[usize], sights: &[PartSight]) -> Self {
        let Model {
            tree, selection, ..
        } = model;
        let (mut solids, mut dropped, mut staying_hidden) =
            (BTreeMap::new(), Vec::new(), Vec::new());
        let mut alike: BTreeMap<_, Variant> = BTreeMap::new();
        for (&node, sight) in nodes.iter().zip(sights) {
            let is_meshed = model.meshed(node).trouble.is_none();
            let settings = selection.hidden(node).filter(|_| is_meshed);
            let path = &tree.nodes[node].path;
            let judged = sight
                .solids
                .iter()
                .map(|solid| judge(path, solid, settings));
            let judged: &Vec<_> = solids.entry(node).or_insert(judged.collect());
            let staying = sight.solids.iter().zip(judged);
            let unseen =
                staying.filter(|(solid, own)| solid.sight == Sight::Nothing && !own.removed);
            staying_hidden.extend(unseen.map(|(solid, _)| HiddenSolid::new(model, node, solid)));

            let removed = judged.iter().filter(|solid| solid.removed);
            let gone: Vec<Option<u32>> = removed.map(|solid| solid.solid).collect();
            let Some(settings) = settings else { continue };
            if gone.len() == judged.len() {
                dropped.push(node);
                continue;
            }
            let key = (tree.nodes[node].product, selection.settings_of[node]);
            let variant = alike.entry((key, gone.clone())).or_insert_with(|| Variant {
                nodes: Vec::new(),
                gone,
                concealment: Concealment {
                    is_hidden: vec![true; sight.is_face_seen.len()],
                    ..Concealment::default()
                },
                least_exposure: settings.visible.filter(|_| !sight.is_face_seen.is_empty()),
                is_ranked: matches!(selection.fates[node], Fate::Reduce(_)),
            });
            variant.nodes.push(node);
            let faces = variant.concealment.is_hidden.iter_mut();
            (faces.zip(&sight.is_face_seen))
                .for_each(|(is_hidden, is_seen)| *is_hidden &= !is_seen);
        }
        let mut variants: Vec<Variant> = alike.into_values().collect();
        variants.retain(|variant| !variant.gone.is_empty() || variant.may_lose_features());
        for variant in &mut variants {
            let around = |&node: &usize| {
                let each = staying_hidden.iter();
                each.filter_map(move |hidden| hidden.seen_from(model, node))
            };
            variant.concealment.occupants = variant.nodes.iter().flat_map(around).collect();
        }
        Self {
            solids,
            dropped,
            variants,
        }
    }
}

impl Variant {
    fn may_lose_features(&self) -> bool {
        self.least_exposure.is_some() || self.concealment.hides_any()
    }
}

/// The paper's condition 4. Without settings, the solid stays whatever shows of it.
fn judge(path: &str, solid: &SolidSight, settings: Option<&HiddenParams>) -> SolidVisibility {
    let verdict = settings.map_or(Verdict::Kept, |settings| {
        match (settings.test, solid.sight) {
            (HiddenTest::Rays, _) if solid.is_enclosed => Verdict::Enclosed,
            (HiddenTest::Views, Sight::Nothing) => Verdict::Unseen,
            _ if solid.indices.are_below(&settings.thresholds()) => Verdict::BelowThresholds,
            (HiddenTest::Views, Sight::Rays) => Verdict::SeenByRays,
            _ => Verdict::Seen,
        }
    });
    SolidVisibility {
        path: path.into(),
        solid: solid.solid,
        visible: solid.indices.visible,
        occupied: solid.indices.occupied,
        depth: solid.indices.depth,
        verdict,
        removed: verdict.is_hidden() && settings.is_some_and(|settings| settings.parts),
        features_removed: Vec::new(),
        cavities_filled: 0,
    }
}

impl<'a> HiddenSolid<'a> {
    fn new(model: &Model, node: usize, solid: &'a SolidSight) -> Self {
        let meshed = model.meshed(node);
        let mesh = &meshed.mesh;
        let patches = mesh.patches[solid.faces.clone()].iter();
        let triangles = patches.flat_map(|patch| mesh.triangles_of(patch));
        let bounds = Bounds::around(triangles.flat_map(|&each| mesh.corners(each)));
        let margin = meshed.deflection.min(bounds.size().min_element() / 2.0);
        Self {
            node,
            solid,
            bounds: bounds.grown(-margin),
        }
    }

    /// None if it is nowhere near that part.
    fn seen_from(&self, model: &Model, node: usize) -> Option<Occupant> {
        let tree = &model.tree;
        let motion = tree.nodes[node].world.inverse() * tree.nodes[self.node].world;
        let corners = self.bounds.corners();
        let bounds = Bounds::around(corners.map(|corner| motion.transform_point3(corner)));
        let hull = model.meshed(node).hull.iter().copied();
        let faces = match node == self.node {
            true => self.solid.faces.clone(),
            false => 0..0,
        };
        (bounds.overlaps(&Bounds::around(hull))).then_some(Occupant { bounds, faces })
    }
}
