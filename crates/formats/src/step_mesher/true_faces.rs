//! Meshes faces for the proof of containment: with fine edges, and with their surfaces at hand.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::bodies::{self, Body};
use super::edge::{Chord, Edges, Fineness};
use super::face::{self, LaidOut};
use super::surface::ParametricSurface;
use crate::step::{Bodies, Entity};
use geometry::model::Bounds;
use geometry::{Bend, FaceId, Facet, TrueFace, TrueSurface, flat};

/// Whether a face can be laid out may hang on where its points fall, so further tries move them. The
/// coarse ones leave larger errors, which an envelope can make room for.
const TRIES: [f64; 4] = [1.0, 0.61, 3.0, 12.0];

/// A face with fewer is meshed as quickly with them.
const MANY_HOLES: usize = 3;

/// The bodies of one part.
pub struct TrueFaces<'a> {
    bodies: Vec<Body<'a>>,
    fineness: Fineness,
}

struct Placed<S>(S, DAffine3);

impl<'a> TrueFaces<'a> {
    /// Edges come within `edge_error` of their chords, and faces within about `deflection` of their facets.
    pub fn new(representations: &[Bodies<'a>], deflection: f64, edge_error: f64) -> Option<Self> {
        Some(Self {
            bodies: bodies::flatten(representations)?,
            fineness: Fineness::for_proof(deflection, edge_error),
        })
    }

    /// One for each id, which must be in rising order. None for a face that cannot be meshed.
    pub fn some(&self, ids: &[FaceId]) -> Vec<Option<TrueFace>> {
        let of_body = |ids: &[FaceId]| {
            let Some(body) = self.bodies.get(ids[0].0 as usize) else {
                return vec![None; ids.len()];
            };
            let all: Vec<Entity> = body.shells.concat();
            let mut found = vec![None; ids.len()];
            for share in TRIES {
                let (places, wanted): (Vec<usize>, Vec<Entity>) = (0..ids.len())
                    .filter(|&at| found[at].is_none())
                    .filter_map(|at| Some((at, *all.get(ids[at].1 as usize)?)))
                    .unzip();
                let meshed = mesh(body, ids[0].0, &wanted, self.fineness.times(share));
                for (at, face) in places.into_iter().zip(meshed) {
                    found[at] = face;
                }
            }
            for (face, id) in found.iter_mut().zip(ids).filter(|(face, _)| face.is_none()) {
                *face = all
                    .get(id.1 as usize)
                    .and_then(|entity| loose_cover(body, *entity, self.fineness));
            }
            found
        };
        ids.chunk_by(|a, b| a.0 == b.0).flat_map(of_body).collect()
    }

    /// For each id, a flat face without those of its holes that `may_go`. None unless it has many such.
    pub fn plugged(
        &self,
        ids: &[FaceId],
        may_go: &(dyn Fn(FaceId, Bounds) -> bool + Sync),
    ) -> Vec<Option<TrueFace>> {
        let of_body = |ids: &[FaceId]| -> Vec<Option<TrueFace>> {
            let body = self.bodies.get(ids[0].0 as usize);
            let all = body.map_or(Vec::new(), |body| body.shells.concat());
            let one = |&id: &FaceId| {
                plugged(body?, *all.get(id.1 as usize)?, self.fineness, |hole| {
                    may_go(id, hole)
                })
            };
            ids.par_iter().with_min_len(8).map(one).collect()
        };
        ids.chunk_by(|a, b| a.0 == b.0).flat_map(of_body).collect()
    }

    /// Each shell of a solid looks out of its material. None if a face of a solid cannot be meshed.
    pub fn all(&self) -> Option<Vec<TrueFace>> {
        let mut all = Vec::new();
        for (number, body) in (0..).zip(&self.bodies) {
            if !body.is_solid {
                all.extend(
                    mesh(body, number, &body.shells.concat(), self.fineness)
                        .into_iter()
                        .flatten(),
                );
                continue;
            }
            (body.other_faces == 0).then_some(())?;
            for (shell, entities) in body.shells.iter().enumerate() {
                let whole = |share| {
                    let faces = mesh(body, number, entities, self.fineness.times(share));
                    faces.into_iter().collect::<Option<Vec<_>>>()
                };
                let mut faces = TRIES.into_iter().find_map(whole)?;
                if (volume(&faces) < 0.0) == (shell == 0) {
                    let facets = faces.iter_mut().flat_map(|face| &mut face.facets);
                    facets.for_each(turn_over);
                }
                all.extend(faces);
            }
        }
        Some(all)
    }
}

fn mesh(body: &Body, number: u32, faces: &[Entity], fineness: Fineness) -> Vec<Option<TrueFace>> {
    let edges = Edges::of(faces.iter().copied(), body.units.length, fineness);
    let one = |entity: &Entity| {
        let laid_out = face::lay_out(*entity, &edges, body.units, fineness)?;
        Some(TrueFace {
            solid: body.is_solid.then_some(number),
            ..true_face(laid_out, body.placement, fineness.edges)?
        })
    };
    faces.par_iter().with_min_len(8).map(one).collect()
}

fn plugged(
    body: &Body,
    face: Entity,
    fineness: Fineness,
    may_go: impl Fn(Bounds) -> bool,
) -> Option<TrueFace> {
    (face.follow(2)?.kind() == "PLANE" && face.field(1).items().count() > MANY_HOLES)
        .then_some(())?;
    let edges = Edges::of([face].into_iter(), body.units.length, fineness);
    let mut rings = face::rings_of(face, &edges)?;
    let area = |ring: &Vec<Chord>| -> DVec3 {
        flat::edges(ring)
            .map(|(a, b)| (a.start - ring[0].start).cross(b.start - ring[0].start))
            .sum()
    };
    let (count, outline) = (
        rings.len(),
        rings
            .iter()
            .map(area)
            .max_by(|a, b| a.length().total_cmp(&b.length()))?,
    );
    // A ring that runs the way of the outline is no hole, but more of the face.
    rings.retain(|ring| {
        let placed = ring
            .iter()
            .map(|chord| body.placement.transform_point3(chord.start));
        !(area(ring).dot(outline) < 0.0 && may_go(Bounds::around(placed)))
    });
    (count - rings.len() >= MANY_HOLES).then_some(())?;
    let laid_out = face::lay_out_within(face, rings, body.units, fineness)?;
    Some(TrueFace {
        is_loose: true,
        ..true_face(laid_out, body.placement, fineness.edges)?
    })
}

fn true_face(face: LaidOut, placement: DAffine3, deflection: f64) -> Option<TrueFace> {
    face.is_covered(deflection).then_some(())?;
    let (nodes, place) = (&face.filled.nodes, |point| {
        placement.transform_point3(point)
    });
    let on_surface = nodes.iter().map(|node| face.surface.point(node.uv));
    let on_surface: Vec<DVec3> = on_surface.map(place).collect();
    let inner = FxHashSet::from_iter(
        face.filled
            .corners
            .iter()
            .flat_map(|each| flat::edges(each)),
    );
    let facet = |corners: &[u32; 3]| {
        let at = corners.map(|corner| corner as usize);
        let is_edge = |side: usize| !inner.contains(&(corners[(side + 1) % 3], corners[side]));
        let mut facet = Facet {
            uv: at.map(|at| nodes[at].uv),
            corners: at.map(|at| on_surface[at]),
            sewn: at.map(|at| place(nodes[at].point)),
            edges: [0, 1, 2].map(|side| is_edge(side).then_some(face.edge_error)),
        };
        if !face.agrees {
            turn_over(&mut facet);
        }
        facet
    };
    let mut facets: Vec<Facet> = face.filled.corners.iter().map(facet).collect();
    // Where a face is narrower than its edges' error, their chords may have no triangle between them.
    let covered = FxHashSet::from_iter(
        (facets.iter().flat_map(|each| flat::edges(&each.uv))).map(bits_of_side),
    );
    for (from, to) in face.polygons.iter().flat_map(|ring| flat::edges(ring)) {
        let sides = [(from.uv, to.uv), (to.uv, from.uv)].map(bits_of_side);
        if !sides.iter().any(|side| covered.contains(side)) {
            let uv = [from.uv, to.uv, to.uv];
            facets.push(Facet {
                uv,
                corners: uv.map(|uv| place(face.surface.point(uv))),
                sewn: [from.point, to.point, to.point].map(place),
                edges: [Some(face.edge_error); 3],
            });
        }
    }

    let chords = || face.rings.iter().flat_map(|ring| flat::edges(ring));
    let key = |a: DVec3, b: DVec3| [a, b].map(|end| end.to_array().map(f64::to_bits));
    let known = FxHashSet::from_iter(chords().map(|(a, b)| key(a.start, b.start)));
    let edges = chords().filter(|(a, b)| !known.contains(&key(b.start, a.start)));
    Some(TrueFace {
        edges: edges.map(|(a, b)| [a.start, b.start].map(place)).collect(),
        surface: Some(Arc::new(Placed(face.surface, placement))),
        area: facets
            .iter()
            .map(|each| {
                let [a, b, c] = each.corners;
                (b - a).cross(c - a).length() / 2.0
            })
            .sum(),
        facets,
        ..TrueFace::default()
    })
}

/// For a face whose loops cannot be laid out: all of its surface that the face may lie on.
fn loose_cover(body: &Body, face: Entity, fineness: Fineness) -> Option<TrueFace> {
    let edges = Edges::of([face].into_iter(), body.units.length, fineness);
    let boundary: Vec<DVec3> = edges.points().collect();
    (edges.are_all_divided() && !boundary.is_empty()).then_some(())?;
    let surface = ParametricSurface::new(face.follow(2)?, body.units, &boundary, fineness.edges)?;
    let (low, high) = surface.range_around(&boundary);
    let surface = Placed(surface, body.placement);
    let facet = |uv: [DVec2; 3]| Facet {
        uv,
        ..Facet::flat(uv.map(|uv| surface.point(uv)))
    };
    Some(TrueFace {
        facets: [low.with_x(high.x), low.with_y(high.y)]
            .map(|corner| facet([low, corner, high]))
            .into(),
        surface: Some(Arc::new(surface)),
        is_loose: true,
        ..TrueFace::default()
    })
}

fn bits_of_side((from, to): (DVec2, DVec2)) -> [u64; 4] {
    [from.x, from.y, to.x, to.y].map(f64::to_bits)
}

fn turn_over(facet: &mut Facet) {
    facet.uv.swap(1, 2);
    facet.corners.swap(1, 2);
    facet.sewn.swap(1, 2);
    facet.edges.swap(0, 2);
}

/// Six times that of a closed shell.
fn volume(faces: &[TrueFace]) -> f64 {
    let facets = || faces.iter().flat_map(|face| &face.facets);
    let anchor = facets().next().map_or(DVec3::ZERO, |first| first.sewn[0]);
    let cone = |facet: &Facet| {
        let [a, b, c] = facet.sewn.map(|corner| corner - anchor);
        a.dot(b.cross(c))
    };
    facets().map(cone).sum()
}

impl<S: TrueSurface> TrueSurface for Placed<S> {
    fn point(&self, uv: DVec2) -> DVec3 {
        self.1.transform_point3(self.0.point(uv))
    }

    fn bend(&self, low: DVec2, high: DVec2) -> Bend {
        self.0.bend(low, high)
    }

    fn telling_grid(&self, low: DVec2, high: DVec2) -> [Vec<f64>; 2] {
        self.0.telling_grid(low, high)
    }
}
