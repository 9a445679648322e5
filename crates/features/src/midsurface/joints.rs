//! How each wall ends: at a free rim, in a bend, at another wall, at a step, or in bulk material.

use std::collections::BTreeSet;

use super::sampled::{Border, Face, Sample, SampledSolid};
use super::walls::Wall;
use geometry::MeshIndex;

/// A face is bulk if this share of it lies farther from every wall than that wall is thick.
const FAR_SHARE: f64 = 0.25;
/// A fillet at the foot of a wall may reach so many thicknesses instead.
const FILLET_REACH: f64 = 2.5;
/// An edge that turns outwards by more than this, in radians, is a rim and no chamfered corner.
const RIM: f64 = 1.05;

pub struct Joints {
    /// For each face: whether it bounds material that no wall stands for.
    pub is_bulk: Vec<bool>,
    pub of_wall: Vec<Joint>,
}

#[derive(Default)]
pub struct Joint {
    /// The walls whose mid-surfaces cross this one's when both are extended.
    pub crossing: BTreeSet<usize>,
    /// The fillets and chamfers between it and those walls.
    pub links: BTreeSet<usize>,
    /// Where it ends although no face or mid-surface cuts it.
    pub ends: Vec<End>,
    /// Whether all of those lead smoothly into other walls.
    pub only_bends: bool,
}

/// An edge, with a wall and its face there, which say which way is across.
pub struct End {
    pub edge: usize,
    pub wall: usize,
    pub face: usize,
    /// Whether bulk material lies beyond it.
    pub is_at_bulk: bool,
}

impl End {
    fn new(edge: usize, wall: usize, face: usize) -> Self {
        Self {
            edge,
            wall,
            face,
            is_at_bulk: false,
        }
    }
}

impl Joints {
    pub fn new(solid: &SampledSolid, walls: &[Wall]) -> Self {
        let mut at_face = vec![Vec::new(); solid.faces.len()];
        for (index, wall) in walls.iter().enumerate() {
            wall.faces().for_each(|face| at_face[face].push(index));
        }
        let is_bulk = bulk(solid, walls, &at_face);
        let finder = JointFinder {
            solid,
            walls,
            at_face,
            is_bulk,
        };
        Self {
            of_wall: (0..walls.len()).map(|wall| finder.joint(wall)).collect(),
            is_bulk: finder.is_bulk,
        }
    }
}

fn bulk(solid: &SampledSolid, walls: &[Wall], at_face: &[Vec<usize>]) -> Vec<bool> {
    let sides = MeshIndex::of_patches(&solid.mesh, |face| !at_face[face].is_empty());
    let is_bulk = |(face, own): (usize, &Face)| {
        let reach = if is_fillet(solid, at_face, face) {
            FILLET_REACH
        } else {
            1.0
        };
        let is_far = |sample: &&Sample| {
            sides.nearest(sample.point).is_none_or(|hit| {
                at_face[hit.patch]
                    .iter()
                    .all(|&wall| hit.distance > reach * walls[wall].thickness)
            })
        };
        at_face[face].is_empty()
            && own.samples.iter().filter(is_far).count() as f64
                > FAR_SHARE * own.samples.len() as f64
    };
    let far: Vec<bool> = solid.faces.iter().enumerate().map(is_bulk).collect();
    // The fillet at the foot of a boss belongs to the boss.
    let is_foot = |face: usize| {
        let mut borders = solid.faces[face].borders.iter();
        is_fillet(solid, at_face, face)
            && borders.any(|border| {
                border.is_smooth() && far[border.other] && !is_fillet(solid, at_face, border.other)
            })
    };
    (0..far.len())
        .map(|face| far[face] || is_foot(face))
        .collect()
}

fn is_fillet(solid: &SampledSolid, at_face: &[Vec<usize>], face: usize) -> bool {
    let own = &solid.faces[face];
    at_face[face].is_empty()
        && own.round().is_some_and(|round| round.sense < 0.0)
        && own
            .borders
            .iter()
            .any(|border| border.is_smooth() && !at_face[border.other].is_empty())
}

struct JointFinder<'a> {
    solid: &'a SampledSolid,
    walls: &'a [Wall],
    at_face: Vec<Vec<usize>>,
    is_bulk: Vec<bool>,
}

impl JointFinder<'_> {
    fn joint(&self, index: usize) -> Joint {
        let (wall, mut smooth) = (&self.walls[index], BTreeSet::<usize>::new());
        let mut joint = Joint {
            only_bends: true,
            ..Joint::default()
        };
        for (face, border) in self.outline(index) {
            let (beyond, edge) = (
                self.walls_at(border.other, border).collect::<Vec<_>>(),
                border.edge,
            );
            if !beyond.is_empty() && border.is_smooth() {
                smooth.extend(&beyond);
                // Both sides may have such an edge. The other wall's mid-surface ends at that of its near side.
                match beyond
                    .iter()
                    .find(|&&other| self.walls[other].near.contains(&border.other))
                {
                    Some(&other) if self.walls[other].eccentric.is_some() => {
                        joint.ends.push(End::new(edge, other, border.other))
                    }
                    Some(_) => joint.ends.push(End::new(edge, index, face)),
                    None => {}
                }
            } else if !beyond.is_empty() {
                joint.crossing.extend(beyond);
            } else if border.bend < RIM && self.is_bulk[border.other] {
                joint.ends.push(End {
                    is_at_bulk: true,
                    ..End::new(edge, index, face)
                });
                joint.only_bends = false;
            } else if border.bend < RIM {
                let linked: Vec<usize> = self
                    .linked(border.other)
                    .filter(|&other| !wall.overlaps(&self.walls[other]))
                    .collect();
                joint
                    .links
                    .extend((!linked.is_empty()).then_some(border.other));
                joint.crossing.extend(linked);
            }
        }
        for other in (0..self.walls.len()).filter(|&other| self.walls[other].is_level_of(wall)) {
            joint.ends.extend(self.step(index, other));
            joint.only_bends = false;
        }
        joint.ends.sort_by_key(|end| end.edge);
        joint.ends.dedup_by_key(|end| end.edge);
        joint
            .crossing
            .retain(|other| !smooth.contains(other) && !wall.overlaps(&self.walls[*other]));
        joint
    }

    /// A wall's edges, each with its own face there.
    fn outline(&self, index: usize) -> impl Iterator<Item = (usize, Border)> {
        let wall = &self.walls[index];
        let all = wall.faces().flat_map(|face| {
            self.solid.faces[face]
                .borders
                .iter()
                .map(move |&border| (face, border))
        });
        all.filter(move |&(_, border)| !wall.has(border.other) && self.reaches(index, border))
    }

    /// One level of a plate covers only part of the face that all levels share.
    fn reaches(&self, wall: usize, border: Border) -> bool {
        let around = self.solid.topology.edges[border.edge].bounds;
        self.walls[wall]
            .bounds
            .grown(FILLET_REACH * self.walls[wall].thickness)
            .overlaps(&around)
    }

    fn walls_at(&self, face: usize, border: Border) -> impl Iterator<Item = usize> {
        self.at_face[face]
            .iter()
            .copied()
            .filter(move |&wall| self.reaches(wall, border))
    }

    /// Two levels of a plate both end at the foot of the step between them.
    fn step(&self, a: usize, b: usize) -> impl Iterator<Item = End> {
        let [thin, thick] = if self.walls[a].thickness < self.walls[b].thickness {
            [a, b]
        } else {
            [b, a]
        };
        let is_foot = move |&(face, border): &(usize, Border)| {
            let leads_to_wall = !self.at_face[border.other].is_empty()
                || self
                    .linked(border.other)
                    .any(|other| !self.walls[other].overlaps(&self.walls[thin]));
            !self.walls[thick].has(face)
                && border.bend < RIM
                && !leads_to_wall
                && self.reaches(thick, border)
        };
        self.outline(thin)
            .filter(is_foot)
            .map(move |(face, border)| End::new(border.edge, thin, face))
    }

    /// The walls that a fillet or a chamfer runs into.
    fn linked(&self, face: usize) -> impl Iterator<Item = usize> {
        let gentle = self.solid.faces[face]
            .borders
            .iter()
            .filter(|border| border.bend < RIM);
        gentle.flat_map(|&border| self.walls_at(border.other, border))
    }
}
