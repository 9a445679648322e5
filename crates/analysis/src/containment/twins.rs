//! Faces that the result has as they were: on the same surface, within the same edges.

use std::cell::OnceCell;

use geometry::model::Bounds;
use geometry::{BoxTree, TrueFace, distance_to_chord, flat};
use glam::{DAffine3, DVec2, DVec3};

use super::budget::Budget;
use super::container::PlacedFace;
use super::triangles;

/// What reading a surface and writing it again may do to its points, in millimetres.
const SAME_POINT: f64 = 1e-4;
/// Only narrows the search. The areas are those of coarse triangles.
const SAME_AREA: f64 = 0.1;

pub struct Twins<'a> {
    /// By area.
    faces: Vec<&'a PlacedFace>,
    budget: Budget,
}

impl<'a> Twins<'a> {
    pub fn new(faces: &'a [PlacedFace], budget: Budget) -> Self {
        let mut faces: Vec<_> = faces
            .iter()
            .filter(|each| each.face.surface.is_some())
            .collect();
        faces.sort_by(|a, b| a.face.area.total_cmp(&b.face.area));
        Self { faces, budget }
    }

    /// The solid of the result that has this face.
    pub fn solid_with(&self, face: &TrueFace, placement: DAffine3) -> Option<u32> {
        let from = self
            .faces
            .partition_point(|other| other.face.area < face.area * (1.0 - SAME_AREA));
        let alike = self.faces[from..].iter();
        let mut alike = alike
            .take_while(|other| other.face.area <= face.area * (1.0 + SAME_AREA))
            .peekable();
        alike
            .peek()
            .filter(|_| self.budget.depth == 0.0 && !face.is_loose)?;
        let surface = face.surface.as_deref()?;
        let (low, high) = flat::extent(face.facets.iter().flat_map(|each| each.uv));
        let (own_grid, middle) = (OnceCell::new(), low.midpoint(high));
        let largest = face.facets.iter().max_by_key(|each| {
            let [a, b, c] = each.corners;
            (b - a).cross(c - a).length_squared().to_bits()
        })?;
        let inner = triangles::centre(largest.corners);
        let is_twin = |other: &&&PlacedFace| {
            let motion = other.placement.inverse() * placement;
            let Some(theirs) = other.face.surface.as_deref() else {
                return false;
            };
            let agree_at = |uv: DVec2| {
                motion
                    .transform_point3(surface.point(uv))
                    .distance(theirs.point(uv))
                    <= SAME_POINT
            };
            let agree_on = |[us, vs]: &[Vec<f64>; 2]| {
                us.iter()
                    .all(|&u| vs.iter().all(|&v| agree_at(DVec2::new(u, v))))
            };
            agree_at(middle)
                && agree_on(own_grid.get_or_init(|| surface.telling_grid(low, high)))
                && agree_on(&theirs.telling_grid(low, high))
                && self.run_along(&face.edges, motion, &other.face.edges)
                && self.run_along(&other.face.edges, motion.inverse(), &face.edges)
                && is_over(&other.face, motion.transform_point3(inner))
        };
        alike.find(is_twin).map(|twin| twin.solid)
    }

    fn run_along(&self, chords: &[[DVec3; 2]], motion: DAffine3, others: &[[DVec3; 2]]) -> bool {
        let near = 2.0 * self.budget.fine;
        let tree = BoxTree::new(others.iter().map(|&each| Bounds::around(each).grown(near)));
        let points = chords
            .iter()
            .flat_map(|&[from, to]| [from, from.midpoint(to)]);
        points
            .map(|point| motion.transform_point3(point))
            .all(|point| {
                let mut beside = tree.overlapping(Bounds::around([point]));
                beside.any(|at| distance_to_chord(point, others[at]) <= near)
            })
    }
}

/// On a closed surface the same edges bound two faces. This tells them apart.
fn is_over(face: &TrueFace, point: DVec3) -> bool {
    face.facets.iter().any(|facet| {
        let size = Bounds::around(facet.corners).diagonal();
        triangles::distance_to(facet.corners, point) <= 0.1 * size
    })
}
