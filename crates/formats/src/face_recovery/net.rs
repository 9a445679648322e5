//! Triangles that know their neighbours.

use glam::DVec3;

use geometry::model::Bounds;

/// Mesh files round their numbers. A point is on a surface within the larger of these shares: of
/// the part's diagonal, and of the distance from the origin, for single precision.
const ROUNDING: (f64, f64) = (1.5e-5, 2e-7);

pub struct Net<'a> {
    pub points: &'a [DVec3],
    triangles: &'a [[u32; 3]],
    /// Across each side; none unless exactly two triangles share it.
    neighbours: Vec<[Option<u32>; 3]>,
    pub tolerance: f64,
}

pub fn sides([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// The same whichever way the edge runs.
pub fn undirected([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl<'a> Net<'a> {
    pub fn new(points: &'a [DVec3], triangles: &'a [[u32; 3]]) -> Self {
        let mut uses: Vec<([u32; 2], u32)> = (0..)
            .zip(triangles.iter().flat_map(|&triangle| sides(triangle)))
            .map(|(place, side)| (undirected(side), place))
            .collect();
        uses.sort_unstable();
        let mut neighbours = vec![[None; 3]; triangles.len()];
        for sharers in uses.chunk_by(|a, b| a.0 == b.0) {
            if let &[(_, one), (_, other)] = sharers {
                neighbours[one as usize / 3][one as usize % 3] = Some(other / 3);
                neighbours[other as usize / 3][other as usize % 3] = Some(one / 3);
            }
        }
        let bounds = Bounds::around(points.iter().copied());
        let farthest = bounds.min.abs().max(bounds.max.abs()).max_element();
        Self {
            points,
            triangles,
            neighbours,
            tolerance: (ROUNDING.0 * bounds.diagonal()).max(ROUNDING.1 * farthest),
        }
    }

    pub fn all(&self) -> std::ops::Range<u32> {
        0..self.triangles.len() as u32
    }

    pub fn corners(&self, triangle: u32) -> [u32; 3] {
        self.triangles[triangle as usize]
    }

    pub fn point(&self, corner: u32) -> DVec3 {
        self.points[corner as usize]
    }

    pub fn points_of(&self, triangle: u32) -> [DVec3; 3] {
        self.corners(triangle).map(|corner| self.point(corner))
    }

    /// The normal, as long as the triangle's area.
    pub fn area_vector(&self, triangle: u32) -> DVec3 {
        let [a, b, c] = self.points_of(triangle);
        (b - a).cross(c - a) / 2.0
    }

    pub fn normal(&self, triangle: u32) -> DVec3 {
        self.area_vector(triangle).normalize_or_zero()
    }

    pub fn area_of(&self, triangles: &[u32]) -> f64 {
        let areas = triangles
            .iter()
            .map(|&each| self.area_vector(each).length());
        areas.sum()
    }

    /// Each side, and the triangle across it.
    pub fn borders(&self, triangle: u32) -> impl Iterator<Item = ([u32; 2], Option<u32>)> + use<> {
        (sides(self.corners(triangle)).into_iter()).zip(self.neighbours[triangle as usize])
    }

    /// The triangles that can be reached from `seeds` through those that `take` accepts. It must
    /// accept none twice.
    pub fn grow(&self, seeds: &[u32], mut take: impl FnMut(u32) -> bool) -> Vec<u32> {
        let mut taken: Vec<u32> = seeds.iter().copied().filter(|&seed| take(seed)).collect();
        let mut next = 0;
        while let Some(&triangle) = taken.get(next) {
            let around = self.neighbours[triangle as usize].into_iter().flatten();
            taken.extend(around.filter(|&neighbour| take(neighbour)));
            next += 1;
        }
        taken
    }
}
