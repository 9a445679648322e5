//! Cuts each wall's extended mid-surface along the solid's faces, the other mid-surfaces and its
//! own ends, and keeps the pieces that lie between the wall's two sides.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::joints::{Joint, Joints};
use super::knife::{knives, prolongations};
use super::patch;
use super::sampled::{Sample, SampledSolid, samples_on};
use super::walls::Wall;
use geometry::model::{Bounds, Surface};
use geometry::tolerance::{PARALLEL_WALLS, are_parallel_within};
use geometry::{Hit, MeshIndex};
use kernel::{Error, Result, Shape};

/// Mid-surfaces are extended by so many times the thickest of the walls that meet.
const MARGIN: f64 = 2.0;
/// A side is the wall's very outline if this share of both lies opposite the other: flat, and curved.
const CONGRUENT: (f64, f64) = (0.999, 0.9);
/// Samples on a piece: the least, and the most.
const SAMPLES: (f64, f64) = (24.0, 400.0);
/// Shares of a piece's samples: between the wall's sides, and inside the solid.
const KEPT: (f64, f64) = (0.1, 0.8);
/// A piece inside a junction stays if this share of its edge runs along pieces that stay.
const SURROUNDED: f64 = 0.7;
/// The wall's limits count towards that if this share is a stray cut, which parts it from its wall.
const PARTED: f64 = 0.3;
/// In thicknesses: the widest piece that fills a junction, and the widest that juts out beyond one.
const WIDEST: (f64, f64) = (1.5, 0.6);

#[derive(Default)]
pub struct Trimmed {
    pub faces: Vec<Shape>,
    /// The pieces beyond its junctions, which are inside the solid but belong to no wall.
    pub stubs: Vec<Shape>,
}

/// For each wall. One that cannot be cut gets the outline of its near side.
pub fn all(solid: &SampledSolid, walls: &[Wall], joints: &Joints) -> Vec<Result<Trimmed>> {
    let cutters = walls.iter().zip(&joints.of_wall).map(|(wall, joint)| {
        let thickest = joint
            .crossing
            .iter()
            .map(|&other| walls[other].thickness)
            .fold(wall.thickness, f64::max);
        Cutter {
            solid,
            walls,
            wall,
            joint,
            thickest,
        }
    });
    let cutters: Vec<Cutter> = cutters.collect();
    let patches: Vec<Option<Shape>> = cutters.iter().map(Cutter::patch).collect();
    let trimmed = |(cutter, patch): (&Cutter, &Option<Shape>)| {
        let cut = patch
            .as_ref()
            .and_then(|patch| cutter.cut(patch, &patches).ok());
        cut.map_or_else(|| cutter.offset(), Ok)
    };
    cutters.iter().zip(&patches).map(trimmed).collect()
}

struct Cutter<'a> {
    solid: &'a SampledSolid,
    walls: &'a [Wall],
    wall: &'a Wall,
    joint: &'a Joint,
    /// Of the wall, and those that cross it.
    thickest: f64,
}

/// One piece of a cut mid-surface.
struct Piece {
    face: Shape,
    /// The shares of it that lie between the wall's sides, between those of another level, and inside the solid.
    between: f64,
    in_other_level: f64,
    inside: f64,
    edges: Vec<Side>,
    area: f64,
}

/// An edge of a piece.
struct Side {
    number: u32,
    length: f64,
    /// Whether the wall is meant to end here: at a mid-surface that crosses it, or at a knife.
    is_limit: bool,
}

/// Whether a piece fills a gap among those that stay, or between them and where their wall ends.
fn fills_gap(edges: &[Side], kept: &FxHashSet<u32>) -> bool {
    let length = |counts: &dyn Fn(&Side) -> bool| -> f64 {
        edges
            .iter()
            .filter(|side| counts(side))
            .map(|side| side.length)
            .sum()
    };
    let (perimeter, is_shared) = (length(&|_| true), |side: &Side| kept.contains(&side.number));
    let is_parted = length(&|side| is_shared(side) && !side.is_limit) >= PARTED * perimeter;
    length(&|side| is_shared(side) || is_parted && side.is_limit) >= SURROUNDED * perimeter
}

impl Cutter<'_> {
    /// None where the offset of the near side is the answer.
    fn patch(&self) -> Option<Shape> {
        let Self {
            solid, wall, joint, ..
        } = self;
        let least = if solid.faces[wall.near[0]].surface.is_plane() {
            CONGRUENT.0
        } else {
            CONGRUENT.1
        };
        let is_congruent = wall.near.iter().all(|face| wall.shares[face] >= least);
        let is_tapered = wall.plane(solid).is_some_and(|(_, normal)| {
            let side = solid.faces[wall.near[0]].samples.first();
            side.is_some_and(|sample| !are_parallel_within(normal, sample.normal, PARALLEL_WALLS))
        });
        let is_plain = joint.crossing.is_empty()
            && joint.only_bends
            && is_congruent
            && !is_tapered
            && wall.eccentric.is_none();
        (!is_plain && !wall.far.is_empty())
            .then(|| patch::extended(solid, wall, joint, MARGIN * self.thickest).ok())?
    }

    fn offset(&self) -> Result<Trimmed> {
        let depth = self.wall.thickness / 2.0;
        let moved = |&face: &usize| match self.solid.faces[face].surface {
            Surface::Plane { normal, .. } => self.solid.faces[face]
                .shape
                .moved(glam::DAffine3::from_translation(-normal * depth)),
            _ => self.solid.faces[face].shape.offset(-depth),
        };
        let faces: Vec<Shape> = self.wall.near.iter().map(moved).collect::<Result<_>>()?;
        match faces.iter().all(Shape::is_valid) {
            true => Ok(Trimmed {
                faces,
                stubs: Vec::new(),
            }),
            false => Err(Error("the offset of a wall is not valid".into())),
        }
    }

    fn cut(&self, patch: &Shape, patches: &[Option<Shape>]) -> Result<Trimmed> {
        let Self {
            solid, wall, joint, ..
        } = self;
        let reach: Bounds = patch.outer_bounds()?.grown(solid.deflection);
        let is_near = |face: &usize| !wall.has(*face) && solid.faces[*face].bounds.overlaps(&reach);
        let is_joined = |face: &usize| {
            joint.links.contains(face)
                || joint
                    .crossing
                    .iter()
                    .any(|&other| self.walls[other].has(*face))
        };
        let (joined, rims): (Vec<usize>, Vec<usize>) =
            (0..solid.faces.len()).filter(is_near).partition(is_joined);
        let together = |faces: Vec<usize>| {
            Shape::compound(&Vec::from_iter(
                faces.iter().map(|&face| solid.faces[face].shape.clone()),
            ))
        };
        let mut edges = patch
            .section(&together(rims)?, solid.time_limit()?)
            .unwrap_or_default();
        let mut tools = knives(solid, self.walls, wall, joint, MARGIN * self.thickest);
        tools.extend(
            joint
                .crossing
                .iter()
                .filter_map(|&other| patches[other].clone()),
        );
        let limits = match tools.is_empty() {
            true => None,
            false => Some(MeshIndex::new(
                &Shape::compound(&tools)?.mesh(solid.deflection)?.0,
            )),
        };
        if !joint.crossing.is_empty() {
            tools.extend(prolongations(
                solid,
                wall,
                &edges,
                2.0 * MARGIN * self.thickest,
            )?);
        }
        tools.push(together(joined)?);
        // One by one, so that the tools need not be intersected with each other.
        for tool in &tools {
            edges.extend(patch.section(tool, solid.time_limit()?).unwrap_or_default());
        }
        let attempt = |fuzz: f64| {
            let faces = patch.cut_along(&edges, fuzz, solid.time_limit()?)?;
            self.chosen(self.pieces(faces, limits.as_ref())?)
        };
        attempt(solid.tolerance).or_else(|_| attempt(solid.deflection))
    }

    fn pieces(&self, faces: Vec<Shape>, limits: Option<&MeshIndex>) -> Result<Vec<Piece>> {
        let whole = Shape::compound(&faces)?;
        let mesh = whole.mesh(self.solid.deflection)?.0;
        let piece = |(face, patch): (Shape, _)| {
            let (area, edges) = (face.area()?, face.edges()?);
            let count = (area / self.wall.thickness.powi(2)).clamp(SAMPLES.0, SAMPLES.1);
            let samples = samples_on(&mesh, mesh.triangles_of(patch), count as usize);
            let exits = |sample: &Sample| {
                Some([
                    self.solid.exit(sample.point, sample.normal)?,
                    self.solid.exit(sample.point, -sample.normal)?,
                ])
            };
            let inside: Vec<_> = samples.iter().filter_map(exits).collect();
            let share_in = |wall: &Wall| {
                let is_between = |hits: &&[Hit; 2]| {
                    hits.iter().all(|hit| wall.has(hit.patch))
                        && hits[0].distance + hits[1].distance < 2.0 * wall.thickness
                };
                inside.iter().filter(is_between).count() as f64 / samples.len().max(1) as f64
            };
            let levels = self
                .walls
                .iter()
                .filter(|other| other.is_level_of(self.wall));
            let side = |(edge, number): (&Shape, u32)| {
                let is_near = |&point: &DVec3| {
                    let nearest = limits.and_then(|limits| limits.nearest(point));
                    nearest.is_some_and(|hit| hit.distance <= 2.0 * self.solid.deflection)
                };
                Ok(Side {
                    number,
                    length: edge.length()?,
                    is_limit: edge.edge_points(2)?.iter().all(is_near),
                })
            };
            Ok(Piece {
                between: share_in(self.wall),
                in_other_level: levels.map(share_in).sum(),
                inside: inside.len() as f64 / samples.len().max(1) as f64,
                edges: edges
                    .iter()
                    .zip(whole.subshape_numbers(&edges)?)
                    .map(side)
                    .collect::<Result<_>>()?,
                face,
                area,
            })
        };
        faces.into_iter().zip(&mesh.patches).map(piece).collect()
    }

    fn chosen(&self, pieces: Vec<Piece>) -> Result<Trimmed> {
        let (mut kept, others): (Vec<Piece>, Vec<Piece>) = pieces
            .into_iter()
            .partition(|piece| piece.between >= KEPT.0.max(piece.in_other_level));
        if kept.is_empty()
            || kept
                .iter()
                .any(|piece| piece.inside < KEPT.1 || !piece.face.is_valid())
        {
            return Err(Error("the cuts do not close".into()));
        }
        let shared: FxHashSet<u32> = kept
            .iter()
            .flat_map(|piece| &piece.edges)
            .map(|side| side.number)
            .collect();
        let mut stubs = Vec::new();
        for piece in others
            .into_iter()
            .filter(|piece| piece.inside >= KEPT.1 && piece.in_other_level < KEPT.0)
        {
            let perimeter: f64 = piece.edges.iter().map(|side| side.length).sum();
            let width = 2.0 * piece.area / perimeter / self.thickest;
            if fills_gap(&piece.edges, &shared) && width <= WIDEST.0 {
                kept.push(piece);
            } else if width <= WIDEST.1 {
                stubs.push(piece.face);
            }
        }
        let mut faces: Vec<Shape> = kept.into_iter().map(|piece| piece.face).collect();
        if faces.len() > 1
            && let Some(joined) = Shape::compound(&faces)?.unified(0.0)
        {
            faces = joined.faces()?;
        }
        Ok(Trimmed { faces, stubs })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A strip 30 by 5, whose first long side is shared with a piece that stays.
    fn fills(limits: [bool; 4]) -> bool {
        let sides = [30.0, 5.0, 30.0, 5.0].into_iter().zip(limits).zip(0..);
        let sides = sides.map(|((length, is_limit), number)| Side {
            number,
            length,
            is_limit,
        });
        fills_gap(&Vec::from_iter(sides), &FxHashSet::from_iter([0]))
    }

    #[test]
    fn a_strip_that_a_stray_cut_parts_from_its_wall_reaches_the_junction() {
        assert!(fills([false, true, true, true]));
        assert!(fills([false, false, true, false]));
    }

    #[test]
    fn a_strip_beyond_a_junction_or_a_free_end_goes() {
        assert!(!fills([true, true, true, true]));
        assert!(!fills([false, true, false, true]));
    }
}
