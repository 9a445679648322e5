//! A working copy of a solid's [`Topology`], which is quick to edit.
//!
//! It has no seams and no poles, and neighbours on one surface are one face, so a hole looks the
//! same whichever system exported it. The kernel is asked only about free-form surfaces.

mod chart;
mod export;
mod free_form;
mod import;
mod integrals;
mod surface;

use std::cell::RefCell;
use std::rc::Rc;

use glam::DVec3;
use rustc_hash::FxHashMap;

pub use chart::{Chart, Outline};
pub use integrals::Moments;
pub use surface::FaceSurface;

use crate::topology::{Coedge, Edge, Topology};
use geometry::model::Bounds;
use geometry::tolerance::Tolerances;

#[derive(Clone)]
pub struct Face {
    pub surface: Rc<FaceSurface>,
    pub coedges: Vec<Coedge>,
    /// The faces of the original that it stands for; none once it is gone.
    pub originals: Vec<usize>,
    pub moments: Moments,
    /// Around its edges.
    pub bounds: Bounds,
    pub shell: usize,
    /// The number of the edit that last changed it.
    pub stamp: usize,
    /// The kernel cannot build it in any other shape than its own.
    pub frozen: bool,
    /// It has an edge that does not join exactly two faces, so it is frozen and cannot go.
    pub pinned: bool,
}

/// Faces keep their numbers through all edits, and edges and vertices are only ever added.
#[derive(Clone)]
pub struct Body {
    pub vertices: Vec<DVec3>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
    /// Of the original.
    pub bounds: Bounds,
    pub tolerances: Tolerances,
    pub edits: usize,
    original: Rc<Topology>,
    /// By face and edge.
    traces: RefCell<FxHashMap<(usize, usize), Rc<chart::Trace>>>,
}

impl Face {
    pub fn is_live(&self) -> bool {
        !self.originals.is_empty()
    }

    pub fn area(&self) -> f64 {
        self.moments.area.abs()
    }
}

impl Body {
    pub fn live_faces(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.faces.len()).filter(|&face| self.faces[face].is_live())
    }

    pub fn edge(&self, coedge: Coedge) -> &Edge {
        &self.edges[coedge.edge]
    }

    pub fn surface(&self, face: usize) -> &FaceSurface {
        &self.faces[face].surface
    }

    pub fn face_of(&self, coedge: Coedge) -> usize {
        self.edge(coedge).faces[coedge.side()]
    }

    pub fn across(&self, coedge: Coedge) -> usize {
        self.face_of(coedge.twin())
    }

    pub fn start(&self, coedge: Coedge) -> usize {
        self.edge(coedge).ends[coedge.side()]
    }

    pub fn end(&self, coedge: Coedge) -> usize {
        self.start(coedge.twin())
    }

    /// Halfway along.
    pub fn direction(&self, coedge: Coedge) -> DVec3 {
        self.edge(coedge).tangent() * if coedge.forward { 1.0 } else { -1.0 }
    }

    /// Of its face, halfway along.
    pub fn normal(&self, coedge: Coedge) -> DVec3 {
        self.edge(coedge).normals[coedge.side()]
    }

    /// One for each coedge, so a face may come up more than once.
    pub fn neighbours(&self, face: usize) -> impl Iterator<Item = usize> + Clone {
        self.faces[face]
            .coedges
            .iter()
            .map(|&coedge| self.across(coedge))
    }

    pub fn coedges_of(&self, faces: &[usize]) -> impl Iterator<Item = Coedge> + Clone {
        faces
            .iter()
            .flat_map(|&face| self.faces[face].coedges.iter().copied())
    }

    pub fn area_of(&self, faces: &[usize]) -> f64 {
        faces.iter().map(|&face| self.faces[face].area()).sum()
    }

    pub fn bounds_of(&self, coedges: impl IntoIterator<Item = Coedge>) -> Bounds {
        let each = coedges.into_iter().map(|coedge| self.edge(coedge).bounds);
        Bounds::around(each.flat_map(|bounds| [bounds.min, bounds.max]))
    }

    /// Whether two faces could be one.
    pub fn coincide(&self, a: usize, b: usize) -> bool {
        a == b
            || self
                .surface(a)
                .coincides(self.surface(b), self.tolerances.exact)
    }

    /// Chains coedges end to start; none if they do not close.
    pub fn loops(&self, coedges: &[Coedge]) -> Option<Vec<Vec<Coedge>>> {
        let mut leaving: Vec<(usize, Coedge)> = coedges
            .iter()
            .map(|&coedge| (self.start(coedge), coedge))
            .collect();
        leaving.sort_unstable();
        let (mut used, mut loops) = (vec![false; leaving.len()], Vec::new());
        for first in 0..leaving.len() {
            if used[first] {
                continue;
            }
            let (mut chain, mut at) = (Vec::new(), first);
            loop {
                used[at] = true;
                chain.push(leaving[at].1);
                let vertex = self.end(leaving[at].1);
                if vertex == leaving[first].0 {
                    break;
                }
                let onward = leaving.partition_point(|other| other.0 < vertex)..leaving.len();
                at = onward
                    .take_while(|&other| leaving[other].0 == vertex)
                    .find(|&other| !used[other])?;
            }
            loops.push(chain);
        }
        Some(loops)
    }

    /// Takes over, unused, the edges and vertices that edits of a copy have added.
    pub fn take_spares_of(&mut self, copy: Self) {
        let spares = copy.edges.into_iter().skip(self.edges.len());
        self.edges.extend(spares.map(|edge| Edge {
            live: false,
            ..edge
        }));
        self.vertices = copy.vertices;
    }

    /// Gives a face its coedges, and tells their edges so.
    pub fn set_coedges(&mut self, face: usize, coedges: Vec<Coedge>) {
        for &coedge in &coedges {
            let edge = &mut self.edges[coedge.edge];
            edge.faces[coedge.side()] = face;
            edge.live = true;
        }
        self.faces[face].bounds = self.bounds_of(coedges.iter().copied());
        self.faces[face].coedges = coedges;
    }
}
