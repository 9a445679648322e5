//! From a body back to the kernel's solid. What no edit touched is passed on as it was.

use std::collections::BTreeMap;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Body;
use crate::topology::{Coedge, Conic, Curve, Edge};
use geometry::model::Surface;
use kernel::boundary::{
    EdgeData, EdgeForm, EdgeUse, FaceData, FaceForm, FacePlan, Rebuilt, SolidPlan, Span,
};
use kernel::{Error, Result};

impl Body {
    /// The result is not checked.
    pub fn build(&self) -> Result<Rebuilt> {
        let first_new = self.original.edges.len();
        let new_edges: Vec<usize> = (first_new..self.edges.len())
            .filter(|&edge| self.edges[edge].live)
            .collect();
        let numbers: FxHashMap<usize, usize> = new_edges.iter().copied().zip(first_new..).collect();
        let mut faces: Vec<usize> = self.live_faces().collect();
        faces.sort_by_key(|&face| self.faces[face].shell);
        self.original.atlas.rebuild(&SolidPlan {
            vertices: self.vertices[self.original.vertices.len()..]
                .iter()
                .map(|&point| point.into())
                .collect(),
            edges: new_edges
                .iter()
                .map(|&edge| edge_data(&self.edges[edge]))
                .collect(),
            faces: faces
                .into_iter()
                .map(|face| self.face_plan(face, &numbers))
                .collect::<Result<_>>()?,
            tolerance: self.tolerances.exact,
        })
    }

    /// Whether the kernel has to give the face new loops.
    pub fn is_redrawn(&self, face: usize) -> bool {
        !self.keeps_its_wires(face, &self.faces[face].coedges)
    }

    /// Whether those coedges are whole wires of the original face. An inner loop is no wire of its
    /// own where a seam runs through it.
    pub fn keeps_its_wires(&self, face: usize, coedges: &[Coedge]) -> bool {
        self.intact_wires(face, coedges).is_some()
    }

    /// The original's wires that make up the face, if it has no other edges.
    fn intact_wires(&self, face: usize, coedges: &[Coedge]) -> Option<Vec<usize>> {
        let own: FxHashSet<usize> = coedges.iter().map(|coedge| coedge.edge).collect();
        // For each wire: how many edges it had, and how many of them are left.
        let mut wires: BTreeMap<usize, (usize, usize)> = BTreeMap::new();
        for used in &self.original.faces[face].uses {
            let counts = wires.entry(used.wire).or_default();
            counts.0 += usize::from(self.original.edges[used.edge].live);
            counts.1 += usize::from(own.contains(&used.edge));
        }
        wires.retain(|_, (had, left)| had == left);
        let covered: usize = wires.values().map(|counts| counts.1).sum();
        (covered == own.len() && self.faces[face].originals.len() == 1)
            .then(|| wires.into_keys().collect())
    }

    fn face_plan(&self, face: usize, numbers: &FxHashMap<usize, usize>) -> Result<FacePlan> {
        let surface = self.surface(face);
        let wires = self.intact_wires(face, &self.faces[face].coedges);
        let mut uses = Vec::new();
        if wires.is_none() {
            let loops = self
                .loops(&self.faces[face].coedges)
                .ok_or_else(|| Error("a face's edges do not close".into()))?;
            for (wire, coedge) in loops
                .iter()
                .enumerate()
                .flat_map(|(wire, each)| each.iter().map(move |coedge| (wire, coedge)))
            {
                let edge = numbers.get(&coedge.edge).copied().unwrap_or(coedge.edge);
                uses.push(EdgeUse {
                    edge,
                    forward: coedge.forward,
                    wire,
                    normal: DVec3::ZERO.into(),
                });
            }
        }
        let (form, radius, reversed) = match surface.form {
            Surface::Plane { .. } => (FaceForm::Plane, 0.0, surface.sense < 0.0),
            Surface::Cylinder { radius, .. } => (FaceForm::Cylinder, radius, surface.sense < 0.0),
            _ => (FaceForm::Free, 0.0, self.original.faces[face].reversed),
        };
        let (origin, axis, shell) = (
            surface.origin().into(),
            surface.axis().into(),
            self.faces[face].shell,
        );
        let data = FaceData {
            form,
            origin,
            axis,
            radius,
            second: 0.0,
            poles: 0,
            shell,
            reversed,
            uses,
        };
        Ok(FacePlan {
            source: face,
            wires: wires.unwrap_or_default(),
            data,
        })
    }
}

fn edge_data(edge: &Edge) -> EdgeData {
    let none = Conic {
        centre: DVec3::ZERO,
        x: DVec3::ZERO,
        y: DVec3::ZERO,
    };
    let (form, conic, from, to) = match edge.curve {
        Curve::Line => (EdgeForm::Line, none, 0.0, 0.0),
        Curve::Arc { conic, from, to } => (EdgeForm::Conic, conic, from, to),
        Curve::Free { .. } => (EdgeForm::Free, none, 0.0, 0.0),
    };
    EdgeData {
        form,
        from: edge.ends[0],
        to: edge.ends[1],
        centre: conic.centre.into(),
        x: conic.x.into(),
        y: conic.y.into(),
        span: Span { from, to },
        poles: 0,
        points: edge.points.iter().map(|&point| point.into()).collect(),
    }
}
