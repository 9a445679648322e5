//! The edges that close a gap: spokes drawn longer or shorter, and new ones between them.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::Refusal;
use super::corners::Filling;
use super::intersect::{self, Course};
use super::rim::{Rim, Side};
use crate::feature_lod::body::Body;
use crate::topology::Coedge;
use geometry::model::Bounds;

#[derive(Default)]
pub struct Skeleton {
    /// Spokes that give way to new edges.
    pub replaced: Vec<usize>,
    pub added: Vec<usize>,
    /// Faces that become one.
    pub merges: Vec<[usize; 2]>,
    /// The new vertices, and the points of edges that owe nothing to a spoke.
    pub fresh_points: Vec<DVec3>,
}

/// A stretch of a future edge, run in one direction. Those at 2n and 2n + 1 are opposites.
struct Leg {
    /// On its left and right.
    faces: [usize; 2],
    /// None where another leg leads into it.
    start: Option<usize>,
    onward: Option<usize>,
    /// The spoke, or the coedge of a bridge, that it runs along.
    guide: Option<Coedge>,
    is_spoke: bool,
}

struct Draft<'a> {
    body: &'a mut Body,
    rim: &'a Rim,
    legs: Vec<Leg>,
    exits: FxHashMap<Coedge, usize>,
    /// The vertices that a corner is welded to, if it falls on one.
    vertices: Vec<usize>,
    skeleton: Skeleton,
}

pub fn draw(
    body: &mut Body,
    rim: &Rim,
    fillings: &[&Filling],
    reach: &Bounds,
) -> Result<Skeleton, Refusal> {
    let spokes = rim.cells.iter().flatten().filter(|side| side.is_spoke);
    let vertices = spokes.flat_map(|side| body.edge(side.exit).ends).collect();
    let mut draft = Draft {
        body,
        rim,
        legs: Vec::new(),
        exits: FxHashMap::default(),
        vertices,
        skeleton: Skeleton::default(),
    };
    for (cell, filling) in rim.cells.iter().zip(fillings) {
        draft.fill(cell, filling)?;
    }
    let mut drawn = vec![false; draft.legs.len() / 2];
    // Edges with ends first; what is left then are rings.
    let (open, closed): (Vec<usize>, Vec<usize>) =
        (0..draft.legs.len()).partition(|&leg| draft.legs[leg].start.is_some());
    for first in open.into_iter().chain(closed) {
        let (mut path, mut next) = (Vec::new(), Some(first));
        while let Some(leg) = next.filter(|leg| !drawn[leg / 2]) {
            drawn[leg / 2] = true;
            path.push(leg);
            next = draft.legs[leg].onward;
        }
        if !path.is_empty() {
            draft.add_edge(&path, reach)?;
        }
    }
    Ok(draft.skeleton)
}

impl Draft<'_> {
    fn fill(&mut self, cell: &[Side], filling: &Filling) -> Result<(), Refusal> {
        let mut legs: FxHashMap<[usize; 2], usize> = FxHashMap::default();
        for (at, side) in cell.iter().enumerate() {
            legs.insert([at, (at + 1) % cell.len()], self.exit(side));
        }
        if filling.corners.is_empty() {
            return self.pass_through(&[legs[&[0, 1]], legs[&[1, 0]]]);
        }
        for corner in &filling.corners {
            let [a, b, c] = corner.sides;
            let leaving = [[a, b], [b, c], [c, a]].map(|[left, right]| {
                legs.get(&[left, right]).copied().unwrap_or_else(|| {
                    let leg = self.add_legs([cell[left].face, cell[right].face], [None; 2], false);
                    legs.insert([right, left], leg ^ 1);
                    leg
                })
            });
            match corner.point.map(|point| self.vertex_at(point)) {
                Some(vertex) => leaving
                    .iter()
                    .for_each(|&leg| self.legs[leg].start = Some(vertex)),
                None => self.pass_through(&leaving)?,
            }
        }
        Ok(())
    }

    fn exit(&mut self, side: &Side) -> usize {
        if let Some(&leg) = self.exits.get(&side.exit) {
            return leg;
        }
        let opposite = self
            .rim
            .bridges
            .get(&side.exit)
            .copied()
            .unwrap_or(side.exit.twin());
        let leg = self.add_legs(
            [side.face, self.body.face_of(opposite)],
            [Some(side.exit), Some(opposite)],
            side.is_spoke,
        );
        self.exits.insert(opposite, leg ^ 1);
        leg
    }

    fn add_legs(
        &mut self,
        [left, right]: [usize; 2],
        guides: [Option<Coedge>; 2],
        is_spoke: bool,
    ) -> usize {
        for (faces, guide) in [[left, right], [right, left]].into_iter().zip(guides) {
            let start = guide
                .filter(|_| is_spoke)
                .map(|spoke| self.body.start(spoke));
            self.legs.push(Leg {
                faces,
                start,
                onward: None,
                guide,
                is_spoke,
            });
        }
        self.legs.len() - 2
    }

    fn is_void(&self, leg: usize) -> bool {
        let [left, right] = self.legs[leg].faces;
        self.body.coincide(left, right)
    }

    fn pass_through(&mut self, leaving: &[usize]) -> Result<(), Refusal> {
        match leaving
            .iter()
            .copied()
            .filter(|&leg| !self.is_void(leg))
            .collect::<Vec<_>>()[..]
        {
            [] => {}
            [a, b] => {
                for (from, to) in [(a, b), (b, a)] {
                    self.legs[from ^ 1].onward = Some(to);
                    self.legs[to].start = None;
                }
            }
            _ => return Err(Refusal::Open),
        }
        Ok(())
    }

    fn vertex_at(&mut self, point: DVec3) -> usize {
        let is_there = |vertex: &usize| {
            self.body.vertices[*vertex].distance(point) <= 2.0 * self.body.tolerances.loose
        };
        self.vertices
            .iter()
            .copied()
            .find(is_there)
            .unwrap_or_else(|| {
                self.body.vertices.push(point);
                self.vertices.push(self.body.vertices.len() - 1);
                self.skeleton.fresh_points.push(point);
                self.body.vertices.len() - 1
            })
    }

    fn add_edge(&mut self, path: &[usize], reach: &Bounds) -> Result<(), Refusal> {
        let (first, last) = (path[0], path[path.len() - 1]);
        let faces = self.legs[first].faces;
        let guides: Vec<Coedge> = path
            .iter()
            .filter_map(|&leg| self.legs[leg].guide)
            .collect();
        let spokes: Vec<Coedge> = path
            .iter()
            .filter(|&&leg| self.legs[leg].is_spoke)
            .filter_map(|&leg| self.legs[leg].guide)
            .collect();
        if self.is_void(first) {
            self.skeleton.merges.push(faces);
            return if spokes.is_empty() {
                Ok(())
            } else {
                Err(Refusal::Frozen)
            };
        }
        let ends = match (self.legs[first].start, self.legs[last ^ 1].start) {
            (Some(from), Some(to)) => [from, to],
            _ => [self.vertex_on_ring(faces, spokes.first(), &guides)?; 2],
        };
        if matches!(spokes[..], [spoke] if path.len() == 1 && ends == [self.body.start(spoke), self.body.end(spoke)])
        {
            return Ok(());
        }
        self.skeleton
            .replaced
            .extend(spokes.iter().map(|spoke| spoke.edge));
        let is_ring = self.legs[first].start.is_none() || self.curls_round(&guides);
        if ends[0] == ends[1] && !is_ring {
            return Ok(());
        }
        let course = Course {
            faces,
            ends,
            spokes: &spokes,
            guide: spokes.first().or(guides.first()).copied(),
            reach,
        };
        let edge = intersect::edge(self.body, &course).ok_or(Refusal::Open)?;
        if spokes.is_empty() {
            self.skeleton.fresh_points.extend(edge.points.iter());
        }
        self.skeleton.added.push(self.body.edges.len());
        self.body.edges.push(edge);
        Ok(())
    }

    /// Tells an edge that closes on itself from one that shrinks to a point.
    fn curls_round(&self, guides: &[Coedge]) -> bool {
        let (Some(&first), Some(&last)) = (guides.first(), guides.last()) else {
            return false;
        };
        let chord = self.body.vertices[self.body.start(first)]
            .distance(self.body.vertices[self.body.end(last)]);
        guides
            .iter()
            .map(|&guide| self.body.edge(guide).length)
            .sum::<f64>()
            > 1.5 * chord
    }

    fn vertex_on_ring(
        &mut self,
        faces: [usize; 2],
        spoke: Option<&Coedge>,
        guides: &[Coedge],
    ) -> Result<usize, Refusal> {
        if let Some(&spoke) = spoke {
            return Ok(self.body.start(spoke));
        }
        let near = self.body.vertices[self.body.start(*guides.first().ok_or(Refusal::Open)?)];
        let point = intersect::onto_both(
            faces.map(|face| self.body.surface(face)),
            near,
            self.body.tolerances,
        );
        Ok(self.vertex_at(point.ok_or(Refusal::Open)?.0))
    }
}
