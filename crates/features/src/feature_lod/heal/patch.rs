//! One removal, ready to be checked and applied.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Refusal;
use super::rim::Rim;
use super::skeleton::Skeleton;
use crate::feature_lod::body::{Body, Moments};
use crate::topology::Coedge;
use geometry::Sets;
use geometry::model::Bounds;

#[derive(Clone)]
pub struct Patch {
    /// In rising order.
    pub removed: Vec<usize>,
    /// Those of the faces that stay.
    pub rim: Vec<Coedge>,
    pub reshaped: Vec<Reshaped>,
    pub deleted_edges: FxHashSet<usize>,
    /// In rising order.
    pub added_edges: Vec<usize>,
    /// Of the feature: positive if the patch takes material away.
    pub volume: f64,
    /// Around all that changes.
    pub zone: Bounds,
}

/// A neighbour in its new shape.
#[derive(Clone)]
pub struct Reshaped {
    pub face: usize,
    /// Other faces that become part of it.
    pub absorbed: Vec<usize>,
    pub coedges: Vec<Coedge>,
    /// Whether more happens to it than the loss of some inner loops.
    pub is_redrawn: bool,
    gain: Moments,
}

/// The faces that make up a neighbour, the coedges that it loses, and those that it wins.
type Change = (Vec<usize>, Vec<Coedge>, Vec<Coedge>);

impl Patch {
    pub(super) fn new(
        body: &Body,
        removed: &[usize],
        rim: &Rim,
        skeleton: Skeleton,
    ) -> Result<Self, Refusal> {
        let both = |&edge: &usize| [true, false].map(|forward| Coedge { edge, forward });
        let lost: Vec<Coedge> = rim
            .coedges
            .iter()
            .copied()
            .chain(skeleton.replaced.iter().flat_map(both))
            .collect();
        let deleted_edges: FxHashSet<usize> = body
            .coedges_of(removed)
            .chain(lost.iter().copied())
            .map(|coedge| coedge.edge)
            .collect();
        let won: Vec<Coedge> = skeleton.added.iter().flat_map(both).collect();
        let dropped: FxHashSet<Coedge> = rim
            .whole_loops
            .iter()
            .flat_map(|each| each.coedges.iter().copied())
            .collect();

        let mut sets = Sets::new(if skeleton.merges.is_empty() {
            0
        } else {
            body.faces.len()
        });
        for &[a, b] in &skeleton.merges {
            sets.join(a, b);
        }
        // By surviving face.
        let mut changes: BTreeMap<usize, Change> = BTreeMap::new();
        for (coedge, is_won) in lost
            .iter()
            .map(|&each| (each, false))
            .chain(won.iter().map(|&each| (each, true)))
        {
            let face = body.face_of(coedge);
            let (members, lost, won) = changes
                .entry(if skeleton.merges.is_empty() {
                    face
                } else {
                    sets.find(face)
                })
                .or_default();
            if !members.contains(&face) {
                members.push(face);
            }
            if is_won { won } else { lost }.push(coedge);
        }

        let gap = body.bounds_of(body.coedges_of(removed));
        let zone = Bounds::around(gap.corners().chain(skeleton.fresh_points));
        let apex = if gap.is_empty() {
            body.surface(removed[0]).anchor
        } else {
            gap.centre()
        };
        let cone =
            |face: usize, moments: Moments| moments.seen_from(body.surface(face).anchor, apex).cone;
        let mut volume: f64 = removed
            .iter()
            .map(|&face| cone(face, body.faces[face].moments))
            .sum();
        let mut reshaped = Vec::new();
        for (face, (mut members, lost, won)) in changes {
            let is_redrawn = !won.is_empty() || lost.iter().any(|coedge| !dropped.contains(coedge));
            if is_redrawn && members.iter().any(|&member| body.faces[member].frozen) {
                return Err(Refusal::Frozen);
            }
            let gain = body.enclosed(
                face,
                lost.iter()
                    .map(|coedge| coedge.twin())
                    .chain(won.iter().copied()),
            );
            volume -= cone(face, gain);
            let coedges: Vec<Coedge> = body
                .coedges_of(&members)
                .filter(|coedge| !deleted_edges.contains(&coedge.edge))
                .chain(won)
                .collect();
            if body.faces[face].frozen && !body.keeps_its_wires(face, &coedges) {
                return Err(Refusal::Frozen);
            }
            members.retain(|&member| member != face);
            reshaped.push(Reshaped {
                face,
                absorbed: members,
                coedges,
                is_redrawn,
                gain,
            });
        }
        let (removed, rim) = (removed.to_vec(), rim.coedges.clone());
        Ok(Self {
            removed,
            rim,
            reshaped,
            deleted_edges,
            added_edges: skeleton.added,
            volume,
            zone,
        })
    }

    /// Whether a small flat would grow to slice through its curved neighbours. Flat ones do not
    /// count: the sides of a thin plate rightly change by far more than its rim. Nor do those that
    /// only lose a loop, as the wall of a thin tube does.
    pub fn slices_through(&self, body: &Body) -> bool {
        /// In areas of the removed faces.
        const LARGEST_CHANGE: f64 = 3.0;
        let curved = (self.reshaped.iter())
            .filter(|each| each.is_redrawn && !body.surface(each.face).is_plane());
        curved.map(|each| each.gain.area.abs()).sum::<f64>()
            > LARGEST_CHANGE * body.area_of(&self.removed)
    }

    pub fn apply(self, body: &mut Body) {
        body.edits += 1;
        self.deleted_edges
            .iter()
            .for_each(|&edge| body.edges[edge].live = false);
        for &face in &self.removed {
            body.faces[face].originals.clear();
            body.faces[face].coedges.clear();
        }
        for Reshaped {
            face,
            absorbed,
            coedges,
            gain,
            ..
        } in self.reshaped
        {
            body.absorb(face, &absorbed);
            body.set_coedges(face, coedges);
            body.faces[face].moments = body.faces[face].moments + gain;
            body.faces[face].stamp = body.edits;
        }
    }
}
