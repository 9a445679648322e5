//! From the kernel's solid to a body.

use std::rc::Rc;

use glam::DVec3;

use super::free_form::FreeForm;
use super::{Body, Face, FaceSurface, Moments};
use crate::topology::{Coedge, Curve, Topology};
use geometry::Sets;
use geometry::model::{Bounds, Surface};
use geometry::tolerance::Tolerances;
use kernel::boundary::FaceData;
use kernel::{Result, Shape};

impl Body {
    /// Each face is still by itself; see [`Body::merged`].
    pub fn of(solid: &Shape) -> Result<Self> {
        let original = Rc::new(Topology::of(solid, None)?);
        let mut edges = original.edges.clone();
        let bounds = Bounds::around(edges.iter().flat_map(|edge| edge.points.iter().copied()));
        let tolerances = Tolerances::new(bounds.diagonal(), original.tolerance);
        for edge in &mut edges {
            if matches!(edge.curve, Curve::Free { .. }) {
                edge.curve = Curve::analytic(&edge.points, tolerances.exact).unwrap_or(edge.curve);
            }
        }
        let mut body = Self {
            vertices: original.vertices.clone(),
            edges,
            faces: Vec::new(),
            bounds,
            tolerances,
            edits: 0,
            original,
            traces: Default::default(),
        };
        (0..body.original.faces.len()).try_for_each(|face| body.add_face(face))?;
        Ok(body)
    }

    fn add_face(&mut self, face: usize) -> Result<()> {
        let original = self.original.clone();
        let data = &original.faces[face];
        let mut coedges: Vec<Coedge> = (data.uses.iter())
            .filter(|used| original.edges[used.edge].live || original.is_irregular[used.edge])
            .map(|used| Coedge {
                edge: used.edge,
                forward: used.forward,
            })
            .collect();
        let pinned = coedges.iter().any(|each| original.is_irregular[each.edge]);
        let surface = Rc::new(self.surface_from(face, data)?);
        self.faces.push(Face {
            surface: surface.clone(),
            coedges: Vec::new(),
            originals: vec![face],
            moments: Moments::default(),
            bounds: Bounds::EMPTY,
            shell: data.shell,
            stamp: 0,
            frozen: pinned,
            pinned,
        });
        self.faces[face].moments = if matches!(
            surface.form,
            Surface::Plane { .. } | Surface::Cylinder { .. }
        ) {
            self.enclosed(face, coedges.iter().copied())
        } else {
            // These may cover a pole, of which their edges know nothing.
            let (area, cone) = (
                original.atlas.face_area(face)?,
                original.atlas.cone_volume(face, surface.anchor)?,
            );
            Moments {
                area,
                cone,
                facing: self.facing(surface.anchor, &coedges),
            }
        };
        coedges.retain(|each| original.edges[each.edge].live);
        self.set_coedges(face, coedges);
        Ok(())
    }

    fn surface_from(&self, face: usize, data: &FaceData) -> Result<FaceSurface> {
        if let Some(surface) = self.oriented(data, data.surface()) {
            return Ok(surface);
        }
        let free = FreeForm::new(&self.original.atlas, face, data.poles)?;
        let in_disguise = free.analytic(self.tolerances.exact);
        if let Some(surface) = in_disguise.and_then(|form| self.oriented(data, form)) {
            return Ok(surface);
        }
        let anchor = free.middle();
        Ok(FaceSurface {
            form: Surface::Free,
            sense: if data.reversed == free.swapped {
                1.0
            } else {
                -1.0
            },
            anchor,
            middle_v: free.locate(anchor).y,
            free: Some(Box::new(free)),
        })
    }

    /// None if the face is not on the usual sheet of an analytic form, as on the inner part of a spindle torus.
    fn oriented(&self, data: &FaceData, form: Surface) -> Option<FaceSurface> {
        const FAR_OFF: f64 = 100.0;
        let beside = data
            .uses
            .iter()
            .filter(|used| self.edges[used.edge].length > 0.0);
        let longest = beside.clone().max_by(|a, b| {
            self.edges[a.edge]
                .length
                .total_cmp(&self.edges[b.edge].length)
        })?;
        let point = self.edges[longest.edge].middle();
        let (foot, (origin, axis)) = (form.project(point)?, form.placement());
        let mut surface = FaceSurface {
            form: match form {
                Surface::Plane { .. } => form.placed(foot.point, axis),
                Surface::Cylinder { .. } => {
                    form.placed(origin + axis * axis.dot(point - origin), axis)
                }
                _ => form,
            },
            free: None,
            sense: foot.normal.dot(longest.normal.into()).signum(),
            anchor: foot.point,
            middle_v: 0.0,
        };
        surface.middle_v = surface.locate(point).y;
        if matches!(surface.form, Surface::Torus { .. }) {
            // Its v jumps opposite the middle, which must therefore be on the face.
            let (sum, count) = beside.fold((0.0, 0.0), |(sum, count), used| {
                (
                    sum + surface.locate(self.edges[used.edge].middle()).y,
                    count + 1.0,
                )
            });
            let inward = DVec3::from(longest.normal).cross(self.direction(Coedge {
                edge: longest.edge,
                forward: longest.forward,
            }));
            let rises = inward.dot(surface.at(surface.locate(point))[2]).signum();
            surface.middle_v += rises * (sum / count - surface.middle_v).abs();
        }
        (foot.height.abs() <= FAR_OFF * self.tolerances.loose).then_some(surface)
    }

    /// With neighbours on one surface made one face, but for the `frozen` ones.
    pub fn merged(&self, frozen: &[usize]) -> Self {
        let mut body = self.clone();
        frozen
            .iter()
            .for_each(|&face| body.faces[face].frozen = true);
        let mut sets = Sets::new(body.faces.len());
        for edge in body.edges.iter().filter(|edge| edge.live) {
            let [a, b] = edge.faces;
            if !body.faces[a].frozen && !body.faces[b].frozen && body.coincide(a, b) {
                sets.join(a, b);
            }
        }
        for faces in sets
            .groups(0..body.faces.len())
            .into_iter()
            .filter(|faces| faces.len() > 1)
        {
            let (inner, outer): (Vec<Coedge>, Vec<Coedge>) = body
                .coedges_of(&faces)
                .partition(|&coedge| faces.binary_search(&body.across(coedge)).is_ok());
            // The halves of a whole sphere or torus stay apart: a face needs an edge.
            if outer.is_empty() {
                continue;
            }
            inner
                .iter()
                .for_each(|coedge| body.edges[coedge.edge].live = false);
            body.absorb(faces[0], &faces[1..]);
            body.set_coedges(faces[0], outer);
        }
        body
    }

    /// Lets one face stand for others too. The caller sees to the edges.
    pub fn absorb(&mut self, face: usize, others: &[usize]) {
        for &other in others {
            let moments = self.faces[other]
                .moments
                .seen_from(self.surface(other).anchor, self.surface(face).anchor);
            let originals = std::mem::take(&mut self.faces[other].originals);
            self.faces[other].coedges.clear();
            self.faces[face].originals.extend(originals);
            self.faces[face].moments = self.faces[face].moments + moments;
        }
    }
}
