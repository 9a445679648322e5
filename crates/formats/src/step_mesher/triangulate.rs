//! Fills a face's polygons with triangles that stay near its surface.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashSet;
use spade::handles::{FixedFaceHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation as _};

use super::seam::{Polygon, sides, winding};
use super::surface::ParametricSurface;
use geometry::flat;

/// Of the deflection: the share for each direction of the grid, and that beyond which a triangle is divided.
pub const GRID: f64 = 0.5;
const REFINED: f64 = 0.95;
const MOST_ROUNDS: usize = 12;
const MOST_POINTS: usize = 200_000;
/// Grid points keep this share of a cell away from the boundary.
const MARGIN: f64 = 0.3;

/// In points.
const LONG_BOUNDARY: usize = 200;

/// The chords of the boundary for each point of a layer.
const LAYERS: [usize; 3] = [5, 25, 125];

/// Counter-clockwise in the parameters.
pub struct Triangles {
    pub nodes: Vec<Node>,
    pub corners: Vec<[u32; 3]>,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub uv: DVec2,
    pub point: DVec3,
    /// In cells of the grid, in which a triangle that looks good is also near the surface.
    at: Point2<f64>,
}

impl HasPosition for Node {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.at
    }
}

struct Filling<'a> {
    mesh: ConstrainedDelaunayTriangulation<Node>,
    polygons: &'a [Polygon],
    surface: &'a ParametricSurface,
    low: DVec2,
    cell: DVec2,
}

/// For the proof, curved faces are not refined, but graded from their fine edges to the grid.
pub fn triangulate(
    polygons: &[Polygon],
    surface: &ParametricSurface,
    deflection: f64,
    is_for_proof: bool,
) -> Option<Triangles> {
    let (low, high) = flat::extent(polygons.iter().flatten().map(|corner| corner.uv));
    let grid = surface.grid(low, high, GRID * deflection);
    let cells = DVec2::from(grid.each_ref().map(|lines| lines.len().max(2) as f64 - 1.0));
    let cell = if surface.is_plane() {
        DVec2::ONE
    } else {
        (high - low) / cells
    };
    let mut filling = Filling {
        mesh: ConstrainedDelaunayTriangulation::new(),
        polygons,
        surface,
        low,
        cell: cell.max(DVec2::splat(f64::EPSILON)),
    };
    (cells.element_product() < MOST_POINTS as f64).then_some(())?;
    if is_for_proof {
        filling.add_outline()?;
    }
    filling.add_boundary()?;
    filling.add_grid(&grid)?;
    if is_for_proof && cells.min_element() > 1.0 {
        filling.add_layers()?;
    }
    let (mut inside, mut checked) = (filling.inside(), FxHashSet::default());
    for round in
        (0..).take_while(|_| !surface.is_plane() && (!is_for_proof || surface.is_developable()))
    {
        let wanted = filling.too_far(&inside, REFINED * deflection, &mut checked);
        if wanted.is_empty() || (is_for_proof && round == MOST_ROUNDS) {
            break;
        }
        (round < MOST_ROUNDS && filling.mesh.num_vertices() < MOST_POINTS).then_some(())?;
        for uv in wanted {
            filling.add(uv)?;
        }
        inside = filling.inside();
    }
    let corners = |&face| {
        filling
            .mesh
            .face(face)
            .vertices()
            .map(|vertex| vertex.index() as u32)
    };
    Some(Triangles {
        corners: inside.iter().map(corners).collect(),
        nodes: filling
            .mesh
            .vertices()
            .map(|vertex| *vertex.data())
            .collect(),
    })
}

impl Filling<'_> {
    fn node(&self, uv: DVec2, point: DVec3) -> Node {
        let DVec2 { x, y } = (uv - self.low) / self.cell;
        Node {
            uv,
            point,
            at: spade::mitigate_underflow(Point2::new(x, y)),
        }
    }

    fn add(&mut self, uv: DVec2) -> Option<()> {
        self.mesh
            .insert(self.node(uv, self.surface.at(uv)[0]))
            .ok()
            .map(drop)
    }

    /// Some of a long boundary's points, from few to many. Inserted in their order, each would
    /// flip the triangles of all before it.
    fn add_outline(&mut self) -> Option<()> {
        for stride in [4096, 1024, 256, 64, 16, 4] {
            let long = (self.polygons.iter()).filter(|polygon| polygon.len() > LONG_BOUNDARY);
            for corner in long.flat_map(|polygon| polygon.iter().step_by(stride)) {
                self.mesh.insert(self.node(corner.uv, corner.point)).ok()?;
            }
        }
        Some(())
    }

    fn add_boundary(&mut self) -> Option<()> {
        let mut rings = Vec::new();
        for polygon in self.polygons {
            let inserted = polygon
                .iter()
                .map(|corner| self.mesh.insert(self.node(corner.uv, corner.point)).ok());
            rings.push(inserted.collect::<Option<Vec<_>>>()?);
        }
        let (surface, low, cell) = (self.surface, self.low, self.cell);
        for (from, to) in rings
            .iter()
            .flat_map(|ring| flat::edges(ring))
            .filter(|(from, to)| from != to)
        {
            if self.mesh.try_add_constraint(from, to).is_empty() {
                // The chords of edges that nearly touch may cross.
                self.mesh.add_constraint_and_split(from, to, |at| {
                    let uv = low + DVec2::new(at.x, at.y) * cell;
                    let point = surface.at(uv)[0];
                    Node { uv, point, at }
                });
            }
        }
        Some(())
    }

    /// Ever fewer points along the boundary, ever further in. Without them, each short chord
    /// would be the end of a triangle as long as a cell.
    fn add_layers(&mut self) -> Option<()> {
        for (polygon, stride) in self
            .polygons
            .iter()
            .flat_map(|polygon| LAYERS.map(|stride| (polygon, stride)))
        {
            let corners: Vec<DVec2> = polygon
                .iter()
                .step_by(stride)
                .map(|corner| corner.uv)
                .collect();
            for (from, to) in flat::edges(&corners).filter(|_| corners.len() > 3) {
                let side = (to - from) / self.cell;
                if side.length() < 2.0 * MARGIN {
                    self.add(from.midpoint(to) + side.perp() * 0.7 * self.cell)?;
                }
            }
        }
        Some(())
    }

    fn add_grid(&mut self, [us, vs]: &[Vec<f64>; 2]) -> Option<()> {
        for rows in vs.windows(3).filter(|_| us.len() > 2) {
            let levels = [
                rows[1] - MARGIN * (rows[1] - rows[0]),
                rows[1],
                rows[1] + MARGIN * (rows[2] - rows[1]),
            ];
            let crossings = levels.map(|v| {
                let crossing = self
                    .polygons
                    .iter()
                    .flat_map(|polygon| sides(polygon))
                    .filter(|(a, b)| (a.y <= v) != (b.y <= v));
                let mut found: Vec<f64> = crossing
                    .map(|(a, b)| a.x + (b.x - a.x) * (v - a.y) / (b.y - a.y))
                    .collect();
                found.sort_by(f64::total_cmp);
                found
            });
            for columns in us.windows(3) {
                let ends =
                    [columns[0], columns[2]].map(|next| columns[1] + MARGIN * (next - columns[1]));
                let is_inside = |crossings: &Vec<f64>| {
                    let [left, right] =
                        ends.map(|u| crossings.partition_point(|&crossing| crossing < u));
                    left == right && left % 2 == 1
                };
                if crossings.iter().all(is_inside) {
                    self.add(DVec2::new(columns[1], rows[1]))?;
                }
            }
        }
        Some(())
    }

    /// The boundary parts the triangles into regions, and the largest triangle of each speaks for it.
    fn inside(&self) -> Vec<FixedFaceHandle<InnerTag>> {
        let (mut seen, mut inside) = (vec![false; self.mesh.num_all_faces()], Vec::new());
        let extent = |polygon: &Polygon| flat::extent(polygon.iter().map(|corner| corner.uv));
        let extents = Vec::from_iter(self.polygons.iter().map(extent));
        for first in self.mesh.inner_faces() {
            if std::mem::replace(&mut seen[first.index()], true) {
                continue;
            }
            let (mut region, mut next, mut is_open) = (vec![first], 0, false);
            while let Some(face) = region.get(next).copied() {
                next += 1;
                for edge in face
                    .adjacent_edges()
                    .into_iter()
                    .filter(|edge| !edge.is_constraint_edge())
                {
                    match edge.rev().face().as_inner() {
                        Some(other) if !std::mem::replace(&mut seen[other.index()], true) => {
                            region.push(other)
                        }
                        Some(_) => {}
                        None => is_open = true,
                    }
                }
            }
            let largest = region
                .iter()
                .max_by(|a, b| a.area().total_cmp(&b.area()))
                .unwrap_or(&first);
            let middle = largest
                .vertices()
                .iter()
                .map(|vertex| vertex.data().uv)
                .sum::<DVec2>()
                / 3.0;
            // Each hole is a region, so going round every polygon for each would take their square.
            let around = (self.polygons.iter().zip(&extents))
                .filter(|(_, (low, high))| (middle.cmpge(*low) & middle.cmple(*high)).all());
            if !is_open
                && around
                    .map(|(polygon, _)| winding(polygon, middle))
                    .sum::<i32>()
                    > 0
            {
                inside.extend(region.iter().map(|face| face.fix()));
            }
        }
        inside
    }

    /// The middles of the edges and triangles that lie too far from the surface.
    fn too_far(
        &self,
        inside: &[FixedFaceHandle<InnerTag>],
        tolerance: f64,
        checked: &mut FxHashSet<[usize; 3]>,
    ) -> Vec<DVec2> {
        // Edges may lie off their faces, so chords are drawn between points of the surface itself.
        let on_surface: Vec<DVec3> = self
            .mesh
            .vertices()
            .map(|vertex| self.surface.at(vertex.data().uv)[0])
            .collect();
        let middle_if_far = |corners: &[usize]| {
            let uv_of = |&corner: &usize| {
                self.mesh
                    .vertex(spade::handles::FixedVertexHandle::from_index(corner))
                    .data()
                    .uv
            };
            let uv = corners.iter().map(uv_of).sum::<DVec2>() / corners.len() as f64;
            let flat = corners
                .iter()
                .map(|&corner| on_surface[corner])
                .sum::<DVec3>()
                / corners.len() as f64;
            let [point, du, dv] = self.surface.at(uv);
            (du.cross(dv).normalize_or_zero().dot(point - flat).abs() > tolerance).then_some(uv)
        };
        let mut wanted = Vec::new();
        for face in inside.iter().map(|&face| self.mesh.face(face)) {
            let mut corners = face.vertices().map(|vertex| vertex.index());
            corners.sort_unstable();
            if !checked.insert(corners) {
                continue;
            }
            let inner = face
                .adjacent_edges()
                .into_iter()
                .filter(|edge| !edge.is_constraint_edge());
            let mut middles = inner
                .filter_map(|edge| middle_if_far(&edge.vertices().map(|vertex| vertex.index())));
            let centre = || middle_if_far(&corners).filter(|_| !self.surface.is_developable());
            if let Some(uv) = middles.next().or_else(centre) {
                wanted.push(uv);
                checked.remove(&corners);
            }
        }
        wanted
    }
}
