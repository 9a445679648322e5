//! Where the axis-parallel lines through many points cross a mesh.
//!
//! The points are sorted into a grid, and each triangle visits only the cells that it covers. That
//! needs no tree over the triangles, which would take longer to build than this takes to run.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use crate::model::Mesh;

/// What the line through one point meets.
#[derive(Clone, Copy, Debug)]
pub struct Crossings {
    /// The coordinates of the nearest surfaces below and above the point; infinite if there is none.
    pub below: f64,
    pub above: f64,
    /// How many solids the point lies in.
    pub winding: i32,
}

impl Crossings {
    /// For each axis, the crossings of each point's line.
    pub fn of(mesh: &Mesh, points: &[DVec3]) -> Vec<Vec<Self>> {
        (0..3)
            .into_par_iter()
            .map(|axis| along(mesh, points, axis))
            .collect()
    }

    /// Two of the three lines must agree, since one may slip through a crack.
    pub fn agree_on_inside(crossings: &[Vec<Self>], point: usize) -> bool {
        crossings
            .iter()
            .filter(|axis| axis[point].winding > 0)
            .count()
            >= 2
    }
}

/// Whether each point lies in a solid of a closed mesh.
pub fn inside(mesh: &Mesh, points: &[DVec3]) -> Vec<bool> {
    let crossings = Crossings::of(mesh, points);
    (0..points.len())
        .map(|point| Crossings::agree_on_inside(&crossings, point))
        .collect()
}

fn along(mesh: &Mesh, points: &[DVec3], axis: usize) -> Vec<Crossings> {
    let flat = |point: DVec3| super::flat::across(point, axis);
    let grid = Grid::new(points.iter().map(|&point| flat(point)).collect());
    let open = Crossings {
        below: f64::NEG_INFINITY,
        above: f64::INFINITY,
        winding: 0,
    };
    let mut found = vec![open; points.len()];
    for &triangle in &mesh.triangles {
        let corners = mesh.corners(triangle);
        let [a, b, c] = corners.map(flat);
        let area = (b - a).perp_dot(c - a);
        if area == 0.0 {
            continue;
        }
        grid.visit([a, b, c], |index, at| {
            let sides = [side(b, c, at), side(c, a, at), side(a, b, at)];
            if sides.iter().any(|(_, is_left)| *is_left != (area > 0.0)) {
                return;
            }
            let depth = (0..3)
                .map(|corner| sides[corner].0 * corners[corner][axis])
                .sum::<f64>()
                / area;
            let crossings = &mut found[index];
            if depth > points[index][axis] {
                crossings.above = crossings.above.min(depth);
                crossings.winding += if area > 0.0 { 1 } else { -1 };
            } else {
                crossings.below = crossings.below.max(depth);
            }
        });
    }
    found
}

/// Twice the area of (from, to, point), and whether the point is left of the edge. The two
/// triangles of an edge get exactly opposite answers, so a line never meets both or neither.
fn side(from: DVec2, to: DVec2, point: DVec2) -> (f64, bool) {
    if (from.x, from.y) < (to.x, to.y) {
        let area = (to - from).perp_dot(point - from);
        (area, area >= 0.0)
    } else {
        let area = (from - to).perp_dot(point - to);
        (-area, area < 0.0)
    }
}

struct Grid {
    low: DVec2,
    high: DVec2,
    cells_per_length: DVec2,
    side: usize,
    /// Where each cell's points start in `sorted`, row by row.
    starts: Vec<u32>,
    sorted: Vec<(u32, DVec2)>,
}

impl Grid {
    fn new(points: Vec<DVec2>) -> Self {
        let (low, high) = super::flat::extent(points.iter().copied());
        let side = ((points.len() / 2).isqrt()).max(1);
        let cells_per_length = side as f64 / (high - low).max(DVec2::splat(1e-12));
        let mut grid = Self {
            low,
            high,
            cells_per_length,
            side,
            starts: vec![0; side * side + 1],
            sorted: Vec::new(),
        };
        let cells: Vec<usize> = points
            .iter()
            .map(|point| grid.index(point.y, 1) * side + grid.index(point.x, 0))
            .collect();
        for &cell in &cells {
            grid.starts[cell] += 1;
        }
        for cell in 1..grid.starts.len() {
            grid.starts[cell] += grid.starts[cell - 1];
        }
        grid.sorted = vec![(0, DVec2::ZERO); points.len()];
        for ((index, point), cell) in (0..).zip(points).zip(cells) {
            grid.starts[cell] -= 1;
            grid.sorted[grid.starts[cell] as usize] = (index, point);
        }
        grid
    }

    fn index(&self, value: f64, axis: usize) -> usize {
        (((value - self.low[axis]) * self.cells_per_length[axis]) as usize).min(self.side - 1)
    }

    /// Calls `each` for the points in the cells that the triangle touches.
    fn visit(&self, triangle: [DVec2; 3], mut each: impl FnMut(usize, DVec2)) {
        let (low, high) = super::flat::extent(triangle);
        if (high.cmplt(self.low) | low.cmpgt(self.high)).any() {
            return;
        }
        let (first, last) = (self.index(low.y, 1), self.index(high.y, 1));
        for row in first..=last {
            let (left, right) = if last - first < 3 {
                (low.x, high.x)
            } else {
                self.span(triangle, row)
            };
            if left > right {
                continue;
            }
            let cells = (
                row * self.side + self.index(left, 0),
                row * self.side + self.index(right, 0),
            );
            for &(index, point) in
                &self.sorted[self.starts[cells.0] as usize..self.starts[cells.1 + 1] as usize]
            {
                if (point.cmpge(low) & point.cmple(high)).all() {
                    each(index as usize, point);
                }
            }
        }
    }

    /// The triangle's extent in x within a row, and a little beyond it for rounding.
    fn span(&self, triangle: [DVec2; 3], row: usize) -> (f64, f64) {
        let [bottom, top] =
            [-0.01, 1.01].map(|share| self.low.y + (row as f64 + share) / self.cells_per_length.y);
        let (mut left, mut right) = (f64::INFINITY, f64::NEG_INFINITY);
        for (a, b) in [(0, 1), (1, 2), (2, 0)].map(|(a, b)| (triangle[a], triangle[b])) {
            if a.y.max(b.y) < bottom || a.y.min(b.y) > top {
                continue;
            }
            for end in [a, b] {
                let y = end.y.clamp(bottom, top);
                let x = if y == end.y {
                    end.x
                } else {
                    a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y)
                };
                (left, right) = (left.min(x), right.max(x));
            }
        }
        (left, right)
    }
}
