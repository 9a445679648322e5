//! The border of a gap, as the faces round it see it.

use std::collections::BTreeMap;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bridge, Refusal};
use crate::feature_lod::body::{Body, Outline};
use crate::topology::Coedge;
use geometry::Sets;

pub struct Rim {
    /// Those of the faces that stay.
    pub coedges: Vec<Coedge>,
    /// Where the rim is a whole loop of one face.
    pub whole_loops: Vec<Outline>,
    /// Each is a polygon whose sides are faces.
    pub cells: Vec<Vec<Side>>,
    /// From each coedge of a bridge to the other.
    pub bridges: FxHashMap<Coedge, Coedge>,
    /// How many loops and cells there are.
    pub pieces: usize,
    /// The coedges of each cell.
    borders: Vec<Vec<Coedge>>,
}

/// A side of a cell, and the edge that leaves the cell between it and the next side.
#[derive(Clone, Copy)]
pub struct Side {
    pub face: usize,
    /// A spoke, which is an edge between two faces that stay, or else half of a bridge.
    pub exit: Coedge,
    pub is_spoke: bool,
    /// Where the exit starts.
    pub corner: DVec3,
}

impl Rim {
    pub fn around(body: &Body, faces: &[usize], bridges: &[Bridge]) -> Result<Self, Refusal> {
        let is_gone = |face: usize| faces.binary_search(&face).is_ok();
        let coedges: Vec<Coedge> = body
            .coedges_of(faces)
            .map(Coedge::twin)
            .filter(|&each| !is_gone(body.face_of(each)))
            .collect();
        let bridges: FxHashMap<Coedge, Coedge> = bridges
            .iter()
            .flat_map(|&[a, b]| [(a, b), (b, a)])
            .collect();
        let (mut whole_loops, mut cells, mut borders, mut seen) =
            (Vec::new(), Vec::new(), Vec::new(), FxHashSet::default());
        for &first in &coedges {
            let (mut sides, mut border, mut at) = (Vec::new(), Vec::new(), first);
            while seen.insert(at) {
                border.push(at);
                let mut next = following(body, at)?;
                while !is_gone(body.across(next)) {
                    sides.push(Side {
                        face: body.face_of(next),
                        exit: next,
                        is_spoke: true,
                        corner: body.vertices[body.start(next)],
                    });
                    next = following(body, next.twin())?;
                    if sides.len() > body.edges.len() {
                        return Err(Refusal::Open);
                    }
                }
                at = bridges.get(&next).copied().unwrap_or(next);
                if at != next {
                    let corner =
                        body.vertices[body.start(next)].midpoint(body.vertices[body.end(at)]);
                    sides.push(Side {
                        face: body.face_of(next),
                        exit: next,
                        is_spoke: false,
                        corner,
                    });
                }
            }
            match (border.is_empty(), sides.is_empty()) {
                (true, _) => {}
                _ if at != first => return Err(Refusal::Open),
                (_, true) => whole_loops.push(body.outline(body.face_of(first), border)),
                (_, false) => {
                    cells.push(sides);
                    borders.push(border);
                }
            }
        }
        Ok(Self {
            coedges,
            pieces: whole_loops.len() + cells.len(),
            whole_loops,
            cells,
            bridges,
            borders,
        })
    }

    /// For each piece of the gap that is a ring, such as a groove round a shaft: a bridge where it
    /// is narrowest.
    pub fn bridges_across_rings(&self, body: &Body, faces: &[usize]) -> Vec<Bridge> {
        let place = |face: usize| faces.binary_search(&face).ok();
        let mut pieces = Sets::new(faces.len());
        for (own, &face) in faces.iter().enumerate() {
            for other in body.neighbours(face).filter_map(place) {
                pieces.join(own, other);
            }
        }
        let mut borders: BTreeMap<Option<usize>, Vec<&[Coedge]>> = BTreeMap::new();
        let loops = self.whole_loops.iter().map(|each| &each.coedges);
        for border in self.borders.iter().chain(loops) {
            let piece = place(body.across(border[0])).map(|face| pieces.find(face));
            borders.entry(piece).or_default().push(border);
        }
        let bridge = |borders: &Vec<&[Coedge]>| {
            let [one, other] = borders[..] else {
                return None;
            };
            let longest = *one
                .iter()
                .max_by(|a, b| body.edge(**a).length.total_cmp(&body.edge(**b).length))?;
            let middle = body.edge(longest).middle();
            let gap = |coedge: &Coedge| body.edge(*coedge).nearest(middle).distance(middle);
            Some([
                longest,
                *other.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?,
            ])
        };
        borders.values().filter_map(bridge).collect()
    }
}

fn following(body: &Body, coedge: Coedge) -> Result<Coedge, Refusal> {
    let (vertex, coedges) = (body.end(coedge), &body.faces[body.face_of(coedge)].coedges);
    coedges
        .iter()
        .copied()
        .find(|&other| body.start(other) == vertex)
        .ok_or(Refusal::Open)
}
