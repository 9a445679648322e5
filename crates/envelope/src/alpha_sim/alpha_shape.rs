//! Closes a silhouette's small holes and gaps.
//!
//! The paper's α-shape is the union of the Delaunay triangles whose circumradius is below α. On its
//! own it does not contain the part, so here it is joined with the exact silhouette:
//!
//! 1. Sample the silhouette's boundary, and triangulate with that boundary as constraints.
//! 2. A triangle outside the silhouette is free if its circumradius is α or more.
//! 3. Fill the free pockets that are too small for the α-disc, or that no cable could reach.
//! 4. Trace what is not free, and put back the inner corners that the disc cut off.

use std::collections::VecDeque;

use glam::DVec2;
use rustc_hash::FxHashMap;
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::corners::{Boundary, Sample};
use super::options::Scales;
use super::silhouette::{Silhouette, without_straight_corners};
use geometry::{flat, hull_2d};

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;
type FaceId = FixedFaceHandle<InnerTag>;

/// A pocket is filled when less than this share of it can be reached from outside the part.
const LEAST_REACHABLE: f64 = 0.2;

/// One connected piece of the closed silhouette. Material lies to the left of each ring.
#[derive(Clone, Debug)]
pub struct Island {
    pub outer: Vec<DVec2>,
    pub holes: Vec<Vec<DVec2>>,
}

#[derive(Clone, Default)]
pub struct Outline {
    pub islands: Vec<Island>,
    /// The paper's S_exp: the silhouette's area, with the holes that should vanish filled.
    pub expected_area: f64,
}

/// `reachable` gives the share of the line of sight through a point that a cable could get to.
pub fn close(
    silhouette: &Silhouette,
    scales: &Scales,
    reachable: &dyn Fn(DVec2) -> f64,
) -> Outline {
    let rings = match &silhouette.rings[..] {
        [] => Vec::new(),
        [only] if is_convex(only) => vec![only.clone()],
        _ => closed_rings(silhouette, scales, reachable)
            .unwrap_or_else(|| vec![hull_2d(silhouette.rings.concat())]),
    };
    let (holes, outers): (Vec<_>, Vec<_>) =
        rings.into_iter().partition(|ring| flat::area(ring) < 0.0);
    let mut islands: Vec<Island> = outers
        .into_iter()
        .map(|outer| Island {
            outer,
            holes: Vec::new(),
        })
        .collect();
    islands.sort_by(|a, b| flat::area(&b.outer).total_cmp(&flat::area(&a.outer)));

    let stays_open = |ring: &&Vec<DVec2>| {
        holes
            .iter()
            .any(|hole| flat::encloses(ring, just_inside_hole(hole)))
    };
    let counted = silhouette
        .rings
        .iter()
        .filter(|ring| flat::area(ring) > 0.0 || stays_open(ring));
    let expected_area = counted.map(|ring| flat::area(ring)).sum();
    for hole in holes {
        let inside = just_inside_hole(&hole);
        if let Some(smallest) = islands.iter_mut().rev().find(|island| {
            flat::area(&island.outer) > -flat::area(&hole) && flat::encloses(&island.outer, inside)
        }) {
            smallest.holes.push(hole);
        }
    }
    Outline {
        islands,
        expected_area,
    }
}

/// A point in a hole, beside its longest edge.
pub fn just_inside_hole(hole: &[DVec2]) -> DVec2 {
    let longest = flat::edges(hole).max_by(|a, b| {
        a.0.distance_squared(a.1)
            .total_cmp(&b.0.distance_squared(b.1))
    });
    longest.map_or(DVec2::ZERO, |(a, b)| a.midpoint(b) - (b - a).perp() * 0.02)
}

fn is_convex(ring: &[DVec2]) -> bool {
    let at = |index: usize| ring[index % ring.len()];
    (0..ring.len())
        .all(|index| (at(index + 1) - at(index)).perp_dot(at(index + 2) - at(index + 1)) >= 0.0)
}

fn closed_rings(
    silhouette: &Silhouette,
    scales: &Scales,
    reachable: &dyn Fn(DVec2) -> f64,
) -> Option<Vec<Vec<DVec2>>> {
    let boundary = Boundary::sampled(silhouette, scales.spacing);
    let triangles = Triangles::new(&boundary, silhouette, scales)?;
    let mut free = triangles.large_and_outside(scales.alpha);
    triangles.fill_pockets(
        &mut free,
        |_| true,
        |pocket| triangles.area(pocket) < 2.0 * scales.alpha.powi(2),
    );
    triangles.fill_pockets(
        &mut free,
        |face| !triangles.touches_frame(face),
        |pocket| triangles.mean_over(pocket, reachable) < LEAST_REACHABLE,
    );
    let traced = triangles.trace(&free)?;
    let rings = boundary.with_corners_restored(&traced, silhouette, scales);
    let tidy = rings
        .into_iter()
        .map(|ring| without_straight_corners(ring, scales.deflection / 12.0));
    Some(tidy.filter(|ring| ring.len() >= 3).collect())
}

struct Triangles {
    mesh: Delaunay,
    /// For each vertex but the frame's four, its place on the boundary.
    samples: Vec<Sample>,
    /// The boundary's edges, as pairs of vertices with material to their left.
    walls: Vec<[usize; 2]>,
}

impl Triangles {
    fn new(boundary: &Boundary, silhouette: &Silhouette, scales: &Scales) -> Option<Self> {
        let (mut points, mut samples, mut walls) = (Vec::new(), Vec::new(), Vec::new());
        let mut numbers: FxHashMap<[u64; 2], usize> = FxHashMap::default();
        for (ring, corners) in boundary.rings.iter().enumerate() {
            let vertices: Vec<usize> = (corners.iter().enumerate())
                .map(|(index, &point)| {
                    *numbers
                        .entry((point + DVec2::ZERO).to_array().map(f64::to_bits))
                        .or_insert_with(|| {
                            points.push(point);
                            samples.push(Sample { ring, index });
                            points.len() - 1
                        })
                })
                .collect();
            walls.extend(
                flat::edges(&vertices)
                    .filter(|(a, b)| a != b)
                    .map(|(a, b)| [a, b]),
            );
        }
        // A frame so far off that its triangles are the outside of the convex hull.
        let (low, high) = silhouette.extent();
        let far = 20.0 * (low.distance(high) + scales.alpha);
        points.extend(
            [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y]
                .map(|side| low.midpoint(high) + side * far),
        );
        let count = points.len();
        let points = points
            .into_iter()
            .map(|point| spade::mitigate_underflow(Point2::new(point.x, point.y)))
            .collect();
        let mesh = Delaunay::try_bulk_load_cdt(points, walls.clone(), |_| ()).ok()?;
        (mesh.num_vertices() == count).then_some(Self {
            mesh,
            samples,
            walls,
        })
    }

    fn corners(&self, face: FaceId) -> [DVec2; 3] {
        self.mesh
            .face(face)
            .positions()
            .map(|point| DVec2::new(point.x, point.y))
    }

    fn touches_frame(&self, face: FaceId) -> bool {
        self.mesh
            .face(face)
            .vertices()
            .iter()
            .any(|vertex| vertex.fix().index() >= self.samples.len())
    }

    fn neighbours(&self, face: FaceId) -> impl Iterator<Item = FaceId> {
        let open = self
            .mesh
            .face(face)
            .adjacent_edges()
            .into_iter()
            .filter(|edge| !edge.is_constraint_edge());
        open.filter_map(|edge| edge.rev().face().as_inner().map(|other| other.fix()))
    }

    fn area(&self, faces: &[FaceId]) -> f64 {
        faces.iter().map(|&face| self.mesh.face(face).area()).sum()
    }

    /// The mean of `value` over a pocket, from a few triangles picked by area.
    fn mean_over(&self, faces: &[FaceId], value: &dyn Fn(DVec2) -> f64) -> f64 {
        const PICKS: f64 = 12.0;
        let (total, mut passed, mut sum) = (self.area(faces), 0.0, 0.0);
        for &face in faces {
            let before = (passed / total * PICKS).round();
            passed += self.mesh.face(face).area();
            let picks = (passed / total * PICKS).round() - before;
            if picks > 0.0 {
                sum += picks * value(self.corners(face).iter().sum::<DVec2>() / 3.0);
            }
        }
        sum / PICKS
    }

    /// By face index. Each face takes the side of the nearest wall, which needs no wall to be unbroken.
    fn large_and_outside(&self, alpha: f64) -> Vec<bool> {
        let mut is_material: Vec<Option<bool>> = vec![None; self.mesh.num_all_faces()];
        let walls = self
            .walls
            .iter()
            .map(|wall| wall.map(FixedVertexHandle::from_index));
        let edges: Vec<_> = walls
            .filter_map(|[a, b]| self.mesh.get_edge_from_neighbors(a, b))
            .collect();
        let sides = edges
            .iter()
            .map(|edge| (*edge, true))
            .chain(edges.iter().map(|edge| (edge.rev(), false)));
        let mut pending: VecDeque<_> = sides
            .filter_map(|(edge, side)| Some((edge.face().as_inner()?.fix(), side)))
            .collect();
        while let Some((face, side)) = pending.pop_front() {
            if is_material[face.index()].is_none() {
                is_material[face.index()] = Some(side);
                pending.extend(self.neighbours(face).map(|other| (other, side)));
            }
        }
        let mut free = vec![false; is_material.len()];
        for face in self.mesh.inner_faces() {
            let is_large = face.circumcircle().1 >= alpha * alpha;
            free[face.fix().index()] = self.touches_frame(face.fix())
                || (is_large && is_material[face.fix().index()] == Some(false));
        }
        free
    }

    /// Looks at each connected set of the free faces that pass `among`.
    fn fill_pockets(
        &self,
        free: &mut [bool],
        among: impl Fn(FaceId) -> bool,
        should_fill: impl Fn(&[FaceId]) -> bool,
    ) {
        let mut seen = vec![false; free.len()];
        for first in self.mesh.fixed_inner_faces() {
            let (mut pocket, mut pending) = (Vec::new(), vec![first]);
            while let Some(face) = pending.pop() {
                if free[face.index()]
                    && among(face)
                    && !std::mem::replace(&mut seen[face.index()], true)
                {
                    pocket.push(face);
                    pending.extend(self.neighbours(face));
                }
            }
            if !pocket.is_empty() && should_fill(&pocket) {
                pocket.iter().for_each(|face| free[face.index()] = false);
            }
        }
    }

    /// The rings between what is free and what is not, with the free side on their right.
    fn trace(&self, free: &[bool]) -> Option<Vec<Vec<Sample>>> {
        let is_free = |edge: &spade::handles::DirectedEdgeHandle<_, _, _, _>| {
            edge.face().is_outer() || free[edge.face().fix().index()]
        };
        let (mut seen, mut rings) = (vec![false; self.mesh.num_directed_edges()], Vec::new());
        for mut edge in self
            .mesh
            .directed_edges()
            .filter(|edge| !is_free(edge) && is_free(&edge.rev()))
        {
            let mut ring = Vec::new();
            while !std::mem::replace(&mut seen[edge.fix().index()], true) {
                ring.push(*self.samples.get(edge.from().fix().index())?);
                // Turning through the material parts two regions that touch in a point.
                edge = edge.next();
                while !is_free(&edge.rev()) {
                    edge = edge.rev().next();
                }
            }
            rings.extend((ring.len() >= 3).then_some(ring));
        }
        Some(rings)
    }
}
