//! One face as triangles, with the area and the moments of the true face.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashSet;

use super::Faceted;
use super::chart::Chart;
use super::edge::{Chord, Edges, Fineness, reversed};
use super::seam::{self, Polygon};
use super::slab::slab_of;
use super::surface::ParametricSurface;
use super::triangulate::{GRID, Triangles, triangulate};
use crate::step::Entity;
use geometry::model::{self, Bounds, Moments, Units};
use geometry::{TrueSurface, flat};

/// Points are one within this share of the deflection, and of the face's size.
const NEAR: (f64, f64) = (0.1, 1e-3);
/// An edge may lie so many deflections off its face, and this share of the face's size more.
const ASTRAY: (f64, f64) = (2.0, 2e-3);
/// Dunavant's rule of degree 4 for a triangle: each weight, with the barycentric coordinate that two corners share.
const QUADRATURE: [(f64, f64); 2] = [
    (0.223_381_589_678_011_47, 0.445_948_490_915_964_9),
    (0.109_951_743_655_321_87, 0.091_576_213_509_770_74),
];
/// The centroid of a parabolic segment, as a share of its height.
const SEGMENT_CENTROID: f64 = 0.4;

pub struct Facets {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub surface: model::Surface,
    pub area: f64,
    /// Of the cone from the anchor to the face, about the anchor.
    pub moments: Moments,
    /// A bound on how far the face lies from the triangles; none for the kernel's.
    pub error: Option<f64>,
    pub slab: Option<geometry::Slab>,
}

/// A face drawn in its surface's parameters, and filled with triangles there.
pub struct LaidOut {
    pub surface: ParametricSurface,
    pub rings: Vec<Vec<Chord>>,
    pub polygons: Vec<Polygon>,
    pub filled: Triangles,
    /// Whether the face looks the way of its surface.
    pub agrees: bool,
    /// The most that its edges lie from their chords.
    pub edge_error: f64,
}

pub fn facet(
    face: Entity,
    edges: &Edges,
    units: Units,
    deflection: f64,
    anchor: DVec3,
) -> Option<Facets> {
    let laid_out = lay_out(face, edges, units, deflection.into())?;
    let (agrees, slab) = (laid_out.agrees, slab_of(face, &laid_out));
    let mut facets = Facets {
        slab,
        ..Facets::new(laid_out, deflection, anchor)?
    };
    if !agrees {
        facets.turn_over();
    }
    Some(facets)
}

pub fn lay_out(face: Entity, edges: &Edges, units: Units, fineness: Fineness) -> Option<LaidOut> {
    lay_out_within(face, rings_of(face, edges)?, units, fineness)
}

pub fn rings_of(face: Entity, edges: &Edges) -> Option<Vec<Vec<Chord>>> {
    let bounds = face.field(1).items();
    bounds.map(|bound| edges.ring(bound.entity()?)).collect()
}

pub fn lay_out_within(
    face: Entity,
    rings: Vec<Vec<Chord>>,
    units: Units,
    fineness: Fineness,
) -> Option<LaidOut> {
    let deflection = fineness.deflection;
    let rings: Vec<_> = rings.into_iter().filter(|ring| !ring.is_empty()).collect();
    let boundary: Vec<DVec3> = rings.iter().flatten().map(|chord| chord.start).collect();
    let size = Bounds::around(boundary.iter().copied()).diagonal();
    let near = (NEAR.0 * deflection).min(if rings.is_empty() {
        f64::INFINITY
    } else {
        NEAR.1 * size
    });
    let surface = ParametricSurface::new(face.follow(2)?, units, &boundary, near)?;
    let chart = Chart {
        surface: &surface,
        most_stray: fineness.stray,
        near,
        astray: ASTRAY.0 * deflection + ASTRAY.1 * size,
    };
    let deflection = if surface.is_developable() {
        fineness.developable
    } else {
        deflection
    };
    let lay_out = |agrees: bool| {
        let turned = |ring: &Vec<Chord>| {
            chart.ring(&if agrees {
                ring.clone()
            } else {
                reversed(ring, ring[0].start)
            })
        };
        let rings = rings.iter().map(turned).collect::<Option<_>>()?;
        Some((seam::lay_out(rings, &surface, GRID * deflection)?, agrees))
    };
    // Where the face's flag and its loops disagree, the loops count, as they must suit the next faces.
    let agrees = !face.field(3).is("F");
    let is_closed = surface.periods.min_element() > 0.0 || surface.poles.len() > 1;
    // The other way round, loops on a closed surface bound all the rest of it, unless they have a seam.
    let may_turn = || !is_closed || rings.iter().any(|ring| has_seam(ring));
    let (polygons, agrees) = lay_out(agrees).or_else(|| may_turn().then(|| lay_out(!agrees))?)?;
    // The triangulation's library panics where it cannot part boundaries that cross.
    let filled = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        triangulate(&polygons, &surface, deflection, fineness.is_for_proof)
    }));
    Some(LaidOut {
        filled: filled.ok()??,
        edge_error: rings
            .iter()
            .flatten()
            .map(|chord| chord.error)
            .fold(0.0, f64::max),
        surface,
        rings,
        polygons,
        agrees,
    })
}

fn has_seam(ring: &[Chord]) -> bool {
    let mut middles = FxHashSet::default();
    !ring
        .iter()
        .all(|chord| middles.insert(chord.middle.to_array().map(f64::to_bits)))
}

impl LaidOut {
    /// The true face's area, its moments about `anchor`, and its perimeter. None if the triangles do not
    /// cover what the polygons enclose, as when those cross themselves.
    pub fn measured(&self, deflection: f64, anchor: DVec3) -> Option<(f64, Moments, f64)> {
        let Self {
            polygons,
            filled,
            surface,
            ..
        } = self;
        let (mut area, mut moments, mut covered) = (0.0, Moments::default(), 0.0);
        let mut add = |uv: DVec2, weight: f64| {
            let [point, du, dv] = surface.at(uv);
            area += du.cross(dv).length() * weight;
            moments += Moments::of_cone(point - anchor, du.cross(dv) * weight);
        };
        for corners in &filled.corners {
            let [a, b, c] = corners.map(|corner| filled.nodes[corner as usize].uv);
            let size = (b - a).perp_dot(c - a) / 2.0;
            covered += size;
            for (weight, shared) in QUADRATURE {
                for corner in [a, b, c] {
                    add(
                        (a + b + c) * shared + corner * (1.0 - 3.0 * shared),
                        weight * size,
                    );
                }
            }
        }
        let mut perimeter = 0.0;
        for (from, to) in polygons.iter().flat_map(|polygon| flat::edges(polygon)) {
            perimeter += from.point.distance(to.point);
            let sliver = from.fullness * from.sag.perp_dot(to.uv - from.uv) / 2.0;
            add(
                from.uv.midpoint(to.uv) + from.sag * SEGMENT_CENTROID,
                sliver,
            );
        }
        let enclosed: f64 = polygons.iter().map(|polygon| seam::area(polygon)).sum();
        ((covered - enclosed).abs() * area.abs() <= perimeter * deflection * covered
            && area.is_finite())
        .then_some((area, moments, perimeter))
    }

    /// As [`Self::measured`] demands, but by the triangles' own areas, which costs far less.
    pub fn is_covered(&self, deflection: f64) -> bool {
        let (mut area, mut covered) = (0.0, 0.0);
        for corners in &self.filled.corners {
            let [a, b, c] = corners.map(|corner| self.filled.nodes[corner as usize]);
            covered += (b.uv - a.uv).perp_dot(c.uv - a.uv) / 2.0;
            area += (b.point - a.point).cross(c.point - a.point).length() / 2.0;
        }
        let sides = self
            .polygons
            .iter()
            .flat_map(|polygon| flat::edges(polygon));
        let perimeter: f64 = sides.map(|(from, to)| from.point.distance(to.point)).sum();
        let enclosed: f64 = self
            .polygons
            .iter()
            .map(|polygon| seam::area(polygon))
            .sum();
        (covered - enclosed).abs() * area <= perimeter * deflection * covered
    }

    /// No point of the face is farther from the triangles.
    fn error(&self) -> f64 {
        let nodes = &self.filled.nodes;
        let strays = self.filled.corners.iter().map(|corners| {
            let (low, high) = flat::extent(corners.map(|corner| nodes[corner as usize].uv));
            self.surface.bend(low, high).stray(high - low)
        });
        let gaps = self.polygons.iter().flatten();
        let gaps = gaps.map(|corner| self.surface.point(corner.uv).distance(corner.point));
        strays.fold(self.edge_error, f64::max) + gaps.fold(0.0, f64::max)
    }
}

impl Facets {
    fn new(face: LaidOut, deflection: f64, anchor: DVec3) -> Option<Self> {
        let (area, moments, perimeter) = face.measured(deflection, anchor)?;
        let error = face.error();
        let LaidOut {
            filled, surface, ..
        } = face;
        let points: Vec<DVec3> = filled.nodes.iter().map(|node| node.point).collect();
        let is_proper = |corners: &[u32; 3]| {
            let [a, b, c] = corners.map(|corner| points[corner as usize]);
            a != b && b != c && c != a
        };
        let triangles: Vec<_> = filled.corners.into_iter().filter(is_proper).collect();
        // Only a face that is narrower than the deflection may come to nothing.
        (!triangles.is_empty() || area <= perimeter * deflection).then_some(())?;
        let surface = match surface.form {
            model::Surface::Free => model::Surface::flat_or_free(&points, &triangles, deflection),
            known => known,
        };
        Some(Self {
            error: Some(error).filter(|error| error.is_finite() && !triangles.is_empty()),
            slab: None,
            points,
            triangles,
            surface,
            area,
            moments,
        })
    }

    /// From the kernel's mesh of one face.
    pub fn of_mesh(Faceted { mesh, area, .. }: Faceted, anchor: DVec3) -> Self {
        let mut moments = Moments::default();
        for &triangle in &mesh.triangles {
            for (a, b) in flat::edges(&mesh.corners(triangle)) {
                moments +=
                    Moments::of_cone(a.midpoint(b) - anchor, mesh.area_vector(triangle) / 3.0);
            }
        }
        Self {
            surface: mesh
                .patches
                .first()
                .map_or(model::Surface::Free, |patch| patch.surface),
            error: None,
            slab: None,
            points: mesh.points,
            triangles: mesh.triangles,
            area,
            moments,
        }
    }

    pub fn turn_over(&mut self) {
        self.triangles
            .iter_mut()
            .for_each(|triangle| triangle.swap(1, 2));
        self.surface = self.surface.reversed();
        self.moments = self.moments.negated();
    }
}
