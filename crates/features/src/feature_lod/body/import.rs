//! From the kernel's solid to a body.

use std::rc::Rc;

use glam::DVec3;

use super::free_form::FreeForm;
use super::{Body, Coedge, Conic, Curve, Edge, Face, Form, Moments, Original, Surface};
use crate::feature_lod::limits::Tolerances;
use geometry::Sets;
use geometry::model::Bounds;
use kernel::boundary::{Atlas, BoundaryData, EdgeForm, FaceData, FaceForm};
use kernel::{Result, Shape};

/// Pairs of chords on a free-form edge: one for each pole, within these limits.
const CHORD_PAIRS: (usize, usize) = (6, 200);

impl Body {
    /// Each face is still by itself; see [`Body::merged`].
    pub fn of(solid: &Shape) -> Result<Self> {
        let atlas = Atlas::new(solid)?;
        let data = atlas.boundary()?;
        let vertices: Vec<DVec3> = data.vertices.iter().map(|&point| point.into()).collect();
        let samples = (0..data.edges.len())
            .map(|edge| sample(&atlas, &data, edge))
            .collect::<Result<Vec<_>>>()?;
        let bounds = Bounds::around(
            samples
                .iter()
                .flat_map(|(_, points)| points.iter().copied()),
        );
        let tolerances = Tolerances::new(bounds.diagonal(), data.tolerance);

        let mut uses = vec![Vec::new(); data.edges.len()];
        for (face, each) in data.faces.iter().enumerate() {
            for used in &each.uses {
                uses[used.edge].push((
                    !used.forward,
                    face,
                    DVec3::from(used.normal).normalize_or_zero(),
                ));
            }
        }
        let (mut edges, mut proper, mut irregular) = (Vec::new(), Vec::new(), Vec::new());
        for (((curve, points), each), mut uses) in samples.into_iter().zip(&data.edges).zip(uses) {
            uses.sort_by_key(|used| used.0);
            let sides = match uses[..] {
                _ if each.form == EdgeForm::Point => Some(Default::default()),
                [(false, left, a), (true, right, b)] => Some(([left, right], [a, b])),
                _ => None,
            };
            irregular.push(sides.is_none());
            let (faces, normals) = sides.unwrap_or_default();
            let plain = matches!(curve, Curve::Free { .. })
                .then(|| Curve::plain(&points, tolerances.exact))
                .flatten();
            proper.push(faces[0] != faces[1]);
            edges.push(Edge::new(
                plain.unwrap_or(curve),
                [each.from, each.to],
                faces,
                points,
                normals,
            ));
        }

        let original = Rc::new(Original {
            atlas,
            faces: data.faces,
            proper,
            irregular,
            vertices: vertices.len(),
        });
        let (faces, traces) = (Vec::new(), Default::default());
        let mut body = Self {
            vertices,
            edges,
            faces,
            bounds,
            tolerances,
            edits: 0,
            original,
            traces,
        };
        (0..body.original.faces.len()).try_for_each(|face| body.add_face(face))?;
        Ok(body)
    }

    fn add_face(&mut self, face: usize) -> Result<()> {
        let original = self.original.clone();
        let data = &original.faces[face];
        let mut coedges: Vec<Coedge> = (data.uses.iter())
            .filter(|used| original.proper[used.edge] || original.irregular[used.edge])
            .map(|used| Coedge {
                edge: used.edge,
                forward: used.forward,
            })
            .collect();
        let pinned = coedges.iter().any(|each| original.irregular[each.edge]);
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
        self.faces[face].moments = if matches!(surface.form, Form::Plane | Form::Cylinder { .. }) {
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
        coedges.retain(|each| original.proper[each.edge]);
        self.set_coedges(face, coedges);
        Ok(())
    }

    fn surface_from(&self, face: usize, data: &FaceData) -> Result<Surface> {
        let (radius, origin, axis) = (data.radius, data.origin.into(), data.axis.into());
        let form = match data.form {
            FaceForm::Plane => Some(Form::Plane),
            FaceForm::Cylinder => Some(Form::Cylinder { radius }),
            FaceForm::Cone => Some(Form::Cone {
                radius,
                slope: data.second.tan(),
            }),
            FaceForm::Sphere => Some(Form::Sphere { radius }),
            FaceForm::Torus => Some(Form::Torus {
                major: radius,
                minor: data.second,
            }),
            _ => None,
        };
        if let Some(surface) = form.and_then(|form| self.oriented(data, form, origin, axis)) {
            return Ok(surface);
        }
        let free = FreeForm::new(&self.original.atlas, face, data.poles)?;
        let plain = free.plain(self.tolerances.exact);
        Ok(plain
            .and_then(|(form, origin, axis)| self.oriented(data, form, origin, axis))
            .unwrap_or_else(|| {
                let (anchor, sense) = (
                    free.middle(),
                    if data.reversed == free.swapped {
                        1.0
                    } else {
                        -1.0
                    },
                );
                let middle_v = free.locate(anchor).y;
                Surface {
                    form: Form::Free(Box::new(free)),
                    origin: anchor,
                    axis: DVec3::Z,
                    sense,
                    anchor,
                    middle_v,
                }
            }))
    }

    /// None if the face is not on the usual sheet of that form, as on the inner part of a spindle torus.
    fn oriented(&self, data: &FaceData, form: Form, origin: DVec3, axis: DVec3) -> Option<Surface> {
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
        let mut surface = Surface {
            form,
            origin,
            axis,
            sense: 1.0,
            anchor: point,
            middle_v: 0.0,
        };
        let foot = surface.foot(point);
        surface.sense = foot.normal.dot(longest.normal.into()).signum();
        surface.anchor = point - foot.normal * foot.height;
        match surface.form {
            Form::Plane => surface.origin = surface.anchor,
            Form::Cylinder { .. } => surface.origin += axis * axis.dot(point - origin),
            _ => {}
        }
        surface.middle_v = surface.locate(point).y;
        if matches!(surface.form, Form::Torus { .. }) {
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
        (foot.distance <= FAR_OFF * self.tolerances.loose).then_some(surface)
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

fn sample(atlas: &Atlas, data: &BoundaryData, edge: usize) -> Result<(Curve, Vec<DVec3>)> {
    let each = &data.edges[edge];
    let [from, to] = [each.from, each.to].map(|vertex| DVec3::from(data.vertices[vertex]));
    let (curve, mut points) = match each.form {
        EdgeForm::Conic => {
            let conic = Conic {
                centre: each.centre.into(),
                x: each.x.into(),
                y: each.y.into(),
            };
            (
                Curve::Arc {
                    conic,
                    from: each.span.from,
                    to: each.span.to,
                },
                conic.points(each.span.from, each.span.to),
            )
        }
        EdgeForm::Free => {
            let pairs = each.poles.clamp(CHORD_PAIRS.0, CHORD_PAIRS.1);
            (
                Curve::Free { poles: each.poles },
                atlas.edge_samples(edge, 2 * pairs)?,
            )
        }
        _ => (Curve::Line, Curve::line_points(from, to)),
    };
    // Loops must close exactly, however loosely the file's curves meet.
    let last = points.len() - 1;
    (points[0], points[last]) = (from, to);
    Ok((curve, points))
}
