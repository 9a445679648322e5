//! The material within a convex region of space: clipped triangles, and the faces of the cuts.
//!
//! Without its cut faces, a slice of solid stock would be hollow. They are kept as their edges
//! alone, which is all that a silhouette needs, and which can be cut again exactly.

use glam::{DAffine3, DVec3};

use super::own_faces::{Face, OwnFaces};
use geometry::model::{Bounds, Mesh, Surface};
use geometry::{Plane, flat};

pub type Triangle = [DVec3; 3];

/// A cut face. Its edges run counter-clockwise about the plane's normal, which points outwards.
#[derive(Clone)]
pub struct Cap {
    pub plane: Plane,
    pub edges: Vec<[DVec3; 2]>,
}

pub struct Cell<'a> {
    body: &'a Mesh,
    /// The body's triangles that no cut has touched, each with its patch.
    whole: Vec<(u32, u32)>,
    clipped: Vec<(Triangle, u32)>,
    pub caps: Vec<Cap>,
    /// Tight around the material.
    pub bounds: Bounds,
}

impl<'a> Cell<'a> {
    pub fn whole(body: &'a Mesh) -> Self {
        let patches = (0..).zip(&body.patches);
        let whole = patches.flat_map(|(index, patch)| {
            patch
                .triangles
                .clone()
                .map(move |triangle| (triangle as u32, index))
        });
        Self {
            body,
            whole: whole.collect(),
            clipped: Vec::new(),
            caps: Vec::new(),
            bounds: body.bounds(),
        }
    }

    /// A piece that has been cut from a larger part, with the faces of those cuts.
    pub fn capped(body: &'a Mesh, caps: Vec<Cap>) -> Self {
        let whole = Self {
            caps,
            ..Self::whole(body)
        };
        Self {
            bounds: Bounds::around(whole.points()),
            ..whole
        }
    }

    /// Its triangles and its cut faces, moved.
    pub fn pieces(&self, motion: DAffine3) -> (Mesh, Vec<Cap>) {
        let (mut triangles, mut mesh) = (Vec::from_iter(self.triangles()), Mesh::default());
        triangles.sort_by_key(|(_, patch)| *patch);
        for face in triangles.chunk_by(|a, b| a.1 == b.1) {
            let moved = face
                .iter()
                .map(|(corners, _)| corners.map(|corner| motion.transform_point3(corner)));
            mesh.add_triangles(moved, self.surface(face[0].1).moved(motion), Some(0));
        }
        let moved = |cap: &Cap| Cap {
            plane: cap.plane.moved(motion),
            edges: (cap.edges.iter())
                .map(|edge| edge.map(|end| motion.transform_point3(end)))
                .collect(),
        };
        (mesh, self.caps.iter().map(moved).collect())
    }

    /// Each triangle with the index of its patch.
    pub fn triangles(&self) -> impl Iterator<Item = (Triangle, u32)> {
        let whole = self
            .whole
            .iter()
            .map(|&(triangle, patch)| (self.corners(triangle), patch));
        whole.chain(self.clipped.iter().copied())
    }

    pub fn triangle_count(&self) -> usize {
        self.whole.len() + self.clipped.len()
    }

    pub fn surface(&self, patch: u32) -> Surface {
        self.body.patches[patch as usize].surface
    }

    pub fn cap_edges(&self) -> impl Iterator<Item = [DVec3; 2]> {
        self.caps.iter().flat_map(|cap| cap.edges.iter().copied())
    }

    /// Every corner, most of them several times.
    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        self.triangles()
            .flat_map(|(corners, _)| corners)
            .chain(self.cap_edges().flatten())
    }

    /// The lowest and highest material along a direction.
    pub fn range(&self, direction: DVec3) -> [f64; 2] {
        if let Some(axis) = DVec3::AXES.iter().position(|&axis| axis == direction) {
            return [self.bounds.min[axis], self.bounds.max[axis]];
        }
        flat::range(self.points().map(|point| direction.dot(point)))
    }

    /// The faces that reach into the cell, and the area of each within it. `faces` is by patch.
    pub fn own(&self, faces: &[Face], deflection: f64) -> (OwnFaces, Vec<f64>) {
        let mut areas = vec![0.0; faces.len()];
        for ([a, b, c], patch) in self.triangles() {
            areas[patch as usize] += (b - a).cross(c - a).length() / 2.0;
        }
        let (faces, areas) = faces
            .iter()
            .zip(areas)
            .filter(|(_, area)| *area > 0.0)
            .map(|(face, area)| (*face, area))
            .unzip();
        (
            OwnFaces {
                faces,
                cuts: self.caps.iter().map(|cap| cap.plane).collect(),
                deflection,
            },
            areas,
        )
    }

    /// The material below a plane; none if there is none. What lies within `touch` of the plane
    /// counts as on it, so that a cut along one of the part's faces leaves no skin of that face.
    pub fn below(&self, plane: Plane, touch: f64) -> Option<Self> {
        let knife = Knife { plane, touch };
        let mut rest = Self {
            body: self.body,
            whole: Vec::new(),
            clipped: Vec::new(),
            caps: Vec::new(),
            bounds: Bounds::EMPTY,
        };
        let mut lid = Vec::new();
        for &(triangle, patch) in &self.whole {
            if knife.cut_triangle(self.corners(triangle), patch, &mut rest.clipped, &mut lid) {
                rest.whole.push((triangle, patch));
            }
        }
        for &(corners, patch) in &self.clipped {
            if knife.cut_triangle(corners, patch, &mut rest.clipped, &mut lid) {
                rest.clipped.push((corners, patch));
            }
        }
        rest.caps = self
            .caps
            .iter()
            .map(|cap| knife.cut_cap(cap, &mut lid))
            .collect();
        rest.caps.push(Cap { plane, edges: lid });
        rest.caps.retain(|cap| !cap.edges.is_empty());
        rest.bounds = Bounds::around(rest.points());
        (rest.bounds.size().min_element() > touch / 8.0).then_some(rest)
    }

    fn corners(&self, triangle: u32) -> Triangle {
        self.body.corners(self.body.triangles[triangle as usize])
    }
}

#[derive(Clone, Copy)]
pub struct Knife {
    pub plane: Plane,
    pub touch: f64,
}

impl Knife {
    pub fn keeps(&self, point: DVec3) -> bool {
        self.plane.height(point) < -self.touch
    }

    /// Where an edge leaves what is kept, moved onto the plane. Both triangles of the edge get the same point.
    pub fn crossing(&self, kept: DVec3, lost: DVec3) -> DVec3 {
        let (from, to) = (self.plane.height(kept), self.plane.height(lost));
        let point = if to <= self.touch {
            lost
        } else {
            kept.lerp(lost, from / (from - to))
        };
        point - self.plane.normal * self.plane.height(point)
    }

    /// True if the triangle stays whole. Otherwise what is left goes to `pieces`, and its new edge to `lid`.
    fn cut_triangle(
        &self,
        corners: Triangle,
        patch: u32,
        pieces: &mut Vec<(Triangle, u32)>,
        lid: &mut Vec<[DVec3; 2]>,
    ) -> bool {
        let kept = corners.map(|corner| self.keeps(corner));
        let Some(first) = (0..3).find(|&corner| kept[corner] && !kept[(corner + 2) % 3]) else {
            return kept[0];
        };
        let [a, b, c] = [0, 1, 2].map(|step| corners[(first + step) % 3]);
        let entry = self.crossing(a, c);
        let exit = if kept[(first + 1) % 3] {
            let exit = self.crossing(b, c);
            pieces.push(([a, b, exit], patch));
            exit
        } else {
            self.crossing(a, b)
        };
        if entry != exit {
            pieces.push(([a, exit, entry], patch));
            lid.push([entry, exit]);
        }
        false
    }

    fn cut_cap(&self, cap: &Cap, lid: &mut Vec<[DVec3; 2]>) -> Cap {
        let (mut edges, mut ends) = (Vec::new(), Vec::new());
        for &[a, b] in &cap.edges {
            match (self.keeps(a), self.keeps(b)) {
                (true, true) => edges.push([a, b]),
                (true, false) => {
                    edges.push([a, self.crossing(a, b)]);
                    ends.push((self.crossing(a, b), 1));
                }
                (false, true) => {
                    edges.push([self.crossing(b, a), b]);
                    ends.push((self.crossing(b, a), -1));
                }
                (false, false) => {}
            }
        }
        // Along the line where the two planes meet, a new edge runs from each exit to the next entry.
        let along = cap.plane.normal.cross(self.plane.normal);
        ends.sort_by(|a, b| along.dot(a.0).total_cmp(&along.dot(b.0)));
        let mut open: i32 = 0;
        for ((from, step), (to, _)) in flat::edges(&ends) {
            open += step;
            let [from, to] = if open > 0 { [from, to] } else { [to, from] };
            for _ in (0..open.abs()).filter(|_| from != to) {
                edges.push([from, to]);
                lid.push([to, from]);
            }
        }
        Cap {
            plane: cap.plane,
            edges,
        }
    }
}
