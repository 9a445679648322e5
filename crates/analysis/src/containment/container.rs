//! The solids of a result as one closed mesh, which knows its error and is refined where it matters.

use std::sync::Arc;

use geometry::model::{Bounds, Mesh, Surface};
use geometry::{BoxTree, Facet, Slab, TrueFace, TrueSurface};
use glam::{DAffine3, DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::triangles::{self, Corners};

/// Each refinement divides a facet's error by so much.
const REFINEMENT: f64 = 8.0;

/// A face of the result, in its part's axes. One that bounds no solid holds only its own twin.
#[derive(Clone)]
pub struct PlacedFace {
    pub face: Arc<TrueFace>,
    pub placement: DAffine3,
    /// Among all the result's solids.
    pub solid: u32,
}

/// One triangle of the closed mesh.
pub struct Wall {
    pub corners: Corners,
    /// Moved out by at most [`Budget::lift`], so that a face of the original that is flush misses it.
    pub lifted: Corners,
    pub normal: DVec3,
    /// How far the true face may lie from `corners`, and they from it.
    pub error: f64,
    pub can_be_refined: bool,
    pub solid: u32,
}

/// A lid's solid and sorted corners.
type LidKey = (u32, [[u64; 3]; 3]);

/// The facets and the lids, which [`Container`] is made of anew after each refinement.
pub struct Boundary {
    pub faces: Vec<PlacedFace>,
    facets: Vec<Piece>,
    /// When the neighbour is cut as well, its lid takes this one away.
    lids: FxHashMap<LidKey, (Corners, f64)>,
}

#[derive(Clone, Copy)]
struct Piece {
    face: u32,
    facet: Facet,
    stray: f64,
}

pub struct Container {
    /// The facets, in the order of the boundary's, and then the lids.
    pub walls: Vec<Wall>,
    /// Of the lifted walls, each grown by what its error exceeds [`Budget::fine`] by.
    pub tree: BoxTree,
    pub lifted: Mesh,
}

fn bits(point: DVec3) -> [u64; 3] {
    (point + DVec3::ZERO).to_array().map(f64::to_bits)
}

impl Boundary {
    /// The error is a place where the faces of a solid do not meet.
    pub fn new(faces: Vec<PlacedFace>, budget: Budget) -> Result<Self, DVec3> {
        let mut facets = Vec::new();
        for (face, placed) in (0..)
            .zip(&faces)
            .filter(|(_, placed)| placed.face.solid.is_some())
        {
            let surface = placed.face.surface.as_deref();
            facets.extend(placed.face.facets.iter().map(|&facet| Piece {
                face,
                facet,
                stray: surface.map_or(0.0, |surface| facet.bend(surface).1),
            }));
        }
        let mut boundary = Self {
            faces,
            facets,
            lids: FxHashMap::default(),
        };
        let (mesh, solids) = boundary.welded(boundary.placed_facets());
        for lid in geometry::lids(&mesh) {
            let corners = mesh.corners(lid);
            let longest = (0..3).map(|at| corners[at].distance(corners[(at + 1) % 3]));
            let width =
                2.0 * mesh.area_vector(lid).length() / longest.fold(f64::MIN_POSITIVE, f64::max);
            if width > budget.widest_crack() {
                return Err(triangles::centre(corners));
            }
            boundary.add_lid(solids[lid[0] as usize], corners, || budget.fine.max(width));
        }
        Ok(boundary)
    }

    pub fn len(&self) -> usize {
        self.facets.len()
    }

    fn placed_facets(&self) -> impl Iterator<Item = (u32, Corners)> {
        self.facets.iter().map(|piece| {
            let face = &self.faces[piece.face as usize];
            let corners = piece.facet.sewn;
            (
                face.solid,
                corners.map(|each| face.placement.transform_point3(each)),
            )
        })
    }

    /// With the solid of each point.
    fn welded(&self, triangles: impl Iterator<Item = (u32, Corners)>) -> (Mesh, Vec<u32>) {
        let (mut points, mut solids, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut number = |solid: u32, point: DVec3| {
            *known.entry((solid, bits(point))).or_insert_with(|| {
                points.push(point);
                solids.push(solid);
                points.len() as u32 - 1
            })
        };
        let triangles: Vec<[u32; 3]> = triangles
            .map(|(solid, corners)| corners.map(|corner| number(solid, corner)))
            .collect();
        let mut mesh = Mesh::default();
        mesh.add_patch(points, triangles, Surface::Free, Some(0));
        (mesh, solids)
    }

    fn add_lid(&mut self, solid: u32, corners: Corners, error: impl FnOnce() -> f64) {
        let turned =
            |first: usize, step: usize| [0, 1, 2].map(|at| bits(corners[(first + step * at) % 3]));
        let first = (0..3).min_by_key(|&at| bits(corners[at])).unwrap_or(0);
        let (own, opposite) = ((solid, turned(first, 1)), (solid, turned(first, 2)));
        if own != opposite && self.lids.remove(&opposite).is_none() {
            self.lids.insert(own, (corners, error()));
        }
    }

    /// `walls` are numbered as in the last container, and must all be facets.
    pub fn refine(&mut self, mut walls: Vec<usize>, budget: Budget) {
        walls.sort_unstable();
        walls.dedup();
        for wall in walls.into_iter().rev() {
            let piece = self.facets.swap_remove(wall);
            match self.faces[piece.face as usize].face.surface.clone() {
                Some(surface) => {
                    let target = (piece.stray / REFINEMENT).max(budget.fine);
                    self.halve(piece, &*surface, target);
                }
                None => self.facets.push(piece),
            }
        }
    }

    fn halve(&mut self, Piece { face, facet, .. }: Piece, surface: &dyn TrueSurface, target: f64) {
        let PlacedFace {
            placement, solid, ..
        } = self.faces[face as usize];
        let mut pending = vec![facet];
        while let Some(facet) = pending.pop() {
            let (bend, stray) = facet.bend(surface);
            if stray <= target.max(2.0 * bend.least) || self.len() > Budget::MOST_WALLS {
                self.facets.push(Piece { face, facet, stray });
                continue;
            }
            let halves = facet.halves(surface, &bend);
            let lid = halves.lid.map(|each| placement.transform_point3(each));
            let of_side = |([from, to], edge): ([DVec2; 2], Option<f64>)| {
                edge.unwrap_or_else(|| {
                    surface
                        .bend(from.min(to), from.max(to))
                        .stray((to - from).abs())
                })
            };
            self.add_lid(solid, lid, || of_side(halves.side) + facet.gap());
            pending.extend(halves.facets);
        }
    }

    pub fn container(&self, budget: Budget) -> Container {
        let lids = || {
            self.lids
                .iter()
                .map(|(key, (corners, _))| (key.0, *corners))
        };
        let (mesh, solids) = self.welded(self.placed_facets().chain(lids()));
        // A lid's normal says nothing about which way is out.
        let lifts = vec![budget.lift; self.facets.len()];
        let mut lifted = mesh.clone();
        lifted.points = geometry::lifted(&mesh, &lifts, 0.1 * budget.lift);
        for (moved, &point) in lifted.points.iter_mut().zip(&mesh.points) {
            *moved = point + (*moved - point).clamp_length_max(budget.lift);
        }
        let of_facets = self.facets.iter().map(|Piece { facet, stray, .. }| {
            (
                stray.max(facet.edge_error()) + facet.gap(),
                *stray > budget.fine,
            )
        });
        let errors = of_facets.chain(self.lids.values().map(|(_, error)| (*error, false)));
        let wall = |(&triangle, (error, can_be_refined)): (&[u32; 3], (f64, bool))| Wall {
            corners: mesh.corners(triangle),
            lifted: lifted.corners(triangle),
            normal: triangles::normal(lifted.corners(triangle)),
            error,
            can_be_refined,
            solid: solids[triangle[0] as usize],
        };
        let walls: Vec<Wall> = mesh.triangles.iter().zip(errors).map(wall).collect();
        let reach =
            |wall: &Wall| Bounds::around(wall.lifted).grown((wall.error - budget.fine).max(0.0));
        Container {
            tree: BoxTree::new(walls.iter().map(reach)),
            walls,
            lifted,
        }
    }
}

impl Wall {
    /// Whether it cannot touch anything in a placed slab.
    #[inline]
    pub fn is_beyond(&self, slab: Option<Slab>, budget: Budget) -> bool {
        slab.is_some_and(|slab| {
            slab.is_apart_from(&self.lifted, budget.margin(0.0, self.error).max(0.0))
        })
    }
}

impl Container {
    /// Whether no wall comes near what lies within `error` of a placed box, and within a placed slab.
    pub fn is_clear_of(
        &self,
        bounds: Bounds,
        placement: DAffine3,
        error: f64,
        slab: Option<Slab>,
        budget: Budget,
    ) -> bool {
        let reach = budget.margin(error, budget.fine).max(0.0);
        let (centre, inwards) = (
            placement.transform_point3(bounds.centre()),
            placement.matrix3.transpose(),
        );
        let is_apart = |wall: &Wall| {
            let extent = (inwards * wall.normal).abs().dot(bounds.size()) / 2.0;
            wall.normal.dot(centre - wall.lifted[0]).abs() - extent
                > budget.margin(error, wall.error).max(budget.fine / 100.0)
        };
        !bounds.is_empty()
            && (self.tree.overlapping(bounds.moved(placement).grown(reach)))
                .map(|at| &self.walls[at])
                .all(|wall| wall.is_beyond(slab, budget) || is_apart(wall))
    }

    /// The wall whose own corners are nearest, with that distance. None beyond the tolerance.
    pub fn nearest(&self, point: DVec3, budget: Budget) -> Option<(f64, &Wall)> {
        let to_box = |Bounds { min, max }| {
            (min - point).max(point - max).max(DVec3::ZERO).length() - budget.lift
        };
        self.tree.nearest(budget.tolerance, to_box, |at, limit| {
            let wall = &self.walls[at];
            (!triangles::is_surely_beyond(wall.corners, point, limit))
                .then(|| (triangles::distance_to(wall.corners, point), wall))
        })
    }

    /// For a point outside: a distance that the true faces are sure to keep from it.
    pub fn least_distance(&self, point: DVec3, budget: Budget) -> f64 {
        let slack = budget.lift + budget.fine;
        let to_box =
            |Bounds { min, max }| (min - point).max(point - max).max(DVec3::ZERO).length() - slack;
        let nearest = self.tree.nearest(f64::MAX, to_box, |at, _| {
            let wall = &self.walls[at];
            Some((
                (triangles::distance_to(wall.corners, point) - wall.error).max(0.0),
                (),
            ))
        });
        nearest.map_or(f64::INFINITY, |(distance, ())| distance)
    }

    /// How many of the lifted solids each point lies in.
    pub fn windings(&self, points: &[DVec3]) -> Vec<i32> {
        if points.is_empty() {
            return Vec::new();
        }
        let lines = geometry::Crossings::of(&self.lifted, points);
        let middle = |point: usize| {
            let mut windings = [0, 1, 2].map(|axis| lines[axis][point].winding);
            windings.sort_unstable();
            windings[1]
        };
        (0..points.len()).map(middle).collect()
    }
}
