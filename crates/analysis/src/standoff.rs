//! How far an envelope stands off from its original at most: a bound, not a sample.
//!
//! The distance to one triangle of the original is convex, so over a piece of the envelope it is
//! greatest at a corner. That bounds the piece. The piece with the highest bound is split, until
//! that bound is close to a distance that has been seen.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use geometry::model::{Mesh, Patch};
use geometry::tolerance::CONFUSION;
use geometry::{MeshIndex, Plane, Triangle, flat};
use glam::DVec3;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The bound is close enough within this share of the greatest distance seen.
const CLOSE: f64 = 0.02;
/// The splits that may go into a closer bound: so many, and so many for each triangle.
const SPLITS: (usize, usize) = (3000, 2);
/// The splits that may go into telling whether the limit holds.
const MOST_SPLITS: usize = 400_000;
/// A piece is cut along the edge of a triangle that has at least this share of its area.
const LARGE_TRIANGLE: f64 = 0.1;

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Standoff {
    /// No point of the envelope's surface is farther from the original, in millimetres.
    pub bound: f64,
    /// The farthest point that was found, and its distance between the meshes.
    pub seen: f64,
    pub at: DVec3,
}

/// A mesh whose corners lie on the true faces.
pub struct Rough<'a, M> {
    pub mesh: &'a M,
    /// By patch: how far its triangles may lie from its face.
    pub errors: &'a [f64],
}

struct Piece<'a> {
    corners: [DVec3; 3],
    /// Of the envelope's triangle that it is cut from.
    error: f64,
    /// To its centre.
    nearest: &'a Triangle,
    /// The distance between the meshes at the centre, and the most that the errors add to that.
    seen: f64,
    doubt: f64,
    /// The most that the true distance can be anywhere.
    bound: f64,
}

/// More work is done where that tells whether the stand-off is within `limit`. None if either mesh is empty.
pub fn standoff(
    envelope: &Rough<Mesh>,
    original: &Rough<MeshIndex>,
    limit: f64,
) -> Option<Standoff> {
    let mesh = envelope.mesh;
    let of_patch = |(patch, &error): (&Patch, &f64)| {
        let corners = mesh
            .triangles_of(patch)
            .iter()
            .map(|&each| mesh.corners(each));
        Vec::from_iter(
            corners.map(|corners| Piece::new(corners, error.min(longest(corners)), original)),
        )
    };
    let patches = mesh.patches.par_iter().zip(envelope.errors);
    let pieces: Option<Vec<Piece>> = patches.flat_map_iter(of_patch).collect();
    let mut pieces = BinaryHeap::from(pieces?);
    let farthest = pieces.iter().max_by(|a, b| a.seen.total_cmp(&b.seen))?;
    let (mut seen, mut at) = (farthest.seen, centre(farthest.corners));
    for splits in 0..MOST_SPLITS {
        let worst = pieces.peek()?;
        let (bound, least) = (worst.bound, seen.max(worst.seen + worst.doubt));
        let is_undecided = least <= limit && limit < bound;
        let is_close = bound <= least * (1.0 + CLOSE) + worst.doubt + CONFUSION;
        if !is_undecided && (is_close || splits > SPLITS.0 + SPLITS.1 * mesh.triangles.len()) {
            break;
        }
        let worst = pieces.pop()?;
        for corners in worst.split() {
            let mut piece = Piece::new(corners, worst.error, original)?;
            piece.bound = piece.bound.min(bound);
            if piece.seen > seen {
                (seen, at) = (piece.seen, centre(corners));
            }
            pieces.push(piece);
        }
    }
    let bound = pieces.peek()?.bound;
    Some(Standoff { bound, seen, at })
}

fn longest([a, b, c]: [DVec3; 3]) -> f64 {
    a.distance(b).max(b.distance(c)).max(c.distance(a))
}

fn centre(corners: [DVec3; 3]) -> DVec3 {
    corners.iter().sum::<DVec3>() / 3.0
}

fn twice_area([a, b, c]: [DVec3; 3]) -> f64 {
    (b - a).cross(c - a).length()
}

impl<'a> Piece<'a> {
    fn new(corners: [DVec3; 3], error: f64, original: &Rough<'a, MeshIndex>) -> Option<Self> {
        let (seen, nearest) = original.mesh.nearest_triangle(centre(corners), f64::MAX)?;
        let its_error = original.errors[nearest.patch as usize];
        // To the triangle, with its error, or to one of its corners, which have none.
        let within = |points: &[DVec3]| {
            let farthest = |foot: &dyn Fn(DVec3) -> DVec3| {
                flat::range(points.iter().map(|&at| foot(at).distance(at)))[1]
            };
            let to_corners = nearest.corners.map(|corner| farthest(&|_| corner));
            to_corners
                .into_iter()
                .fold(farthest(&|at| nearest.foot(at)) + its_error, f64::min)
                + error
        };
        Some(Self {
            corners,
            error,
            nearest,
            seen,
            doubt: within(&[centre(corners)]) - seen,
            bound: within(&corners),
        })
    }

    fn split(&self) -> Vec<[DVec3; 3]> {
        self.cut_at_edge().unwrap_or_else(|| {
            let [a, b, c] = self.corners;
            let length = |[from, to, _]: &[DVec3; 3]| from.distance_squared(*to);
            let longer = |best, other| {
                if length(&other) > length(&best) {
                    other
                } else {
                    best
                }
            };
            let [a, b, c] = [[b, c, a], [c, a, b]].into_iter().fold([a, b, c], longer);
            vec![[a, a.midpoint(b), c], [a.midpoint(b), b, c]]
        })
    }

    /// Where faces are flush, halving would creep up on the original's edges without end.
    fn cut_at_edge(&self) -> Option<Vec<[DVec3; 3]>> {
        let (other, normal) = (self.nearest.corners, self.nearest.normal());
        (twice_area(other) >= LARGE_TRIANGLE * twice_area(self.corners)).then_some(())?;
        let walls = flat::edges(&other)
            .filter_map(|(a, b)| Some(Plane::through(a, (b - a).cross(normal).try_normalize()?)));
        let heights = |wall: Plane| (wall, self.corners.map(|corner| wall.height(corner)));
        let highest = |(_, heights): &(Plane, [f64; 3])| DVec3::from(*heights).max_element();
        let (wall, heights) = walls
            .map(heights)
            .max_by(|a, b| highest(a).total_cmp(&highest(b)))?;
        let [low, high] = flat::range(heights.into_iter());
        (high > (self.bound - self.doubt) / 2.0 && -low > high / 20.0).then_some(())?;
        let side = |wall: Plane| {
            let mut ring = Vec::new();
            for (a, b) in flat::edges(&self.corners) {
                let (from, to) = (wall.height(a), wall.height(b));
                ring.extend((from <= 0.0).then_some(a));
                ring.extend((from * to < 0.0).then(|| a.lerp(b, from / (from - to))));
            }
            (2..ring.len()).map(move |last| [ring[0], ring[last - 1], ring[last]])
        };
        Some(side(wall).chain(side(wall.flipped())).collect())
    }
}

impl Ord for Piece<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound)
    }
}

impl PartialOrd for Piece<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Piece<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Piece<'_> {}

#[cfg(test)]
mod tests {
    use glam::{DAffine3, dvec3};
    use proptest::prelude::*;
    use testing::{box_mesh, seeded};

    use super::*;

    fn placed(size: DVec3, low: DVec3) -> Mesh {
        let mesh = box_mesh(size);
        mesh.moved(DAffine3::from_translation(low - mesh.bounds().min))
    }

    /// Each mesh has the error.
    fn measured(envelope: &Mesh, original: &Mesh, error: f64) -> Standoff {
        let (errors, index) = (&[error; 24], MeshIndex::new(original));
        standoff(
            &Rough {
                mesh: envelope,
                errors,
            },
            &Rough {
                mesh: &index,
                errors,
            },
            100.0,
        )
        .unwrap()
    }

    #[test]
    fn a_block_stands_off_from_itself_by_the_errors_alone() {
        let block = box_mesh(dvec3(40.0, 30.0, 10.0));
        let found = measured(&block, &block, 0.01);
        assert!((0.02..0.045).contains(&found.bound), "{found:?}");
    }

    proptest! {
        #![proptest_config(seeded(16))]

        /// No corner of either mesh lies in the middle of the gap.
        #[test]
        fn a_lid_over_a_gap_stands_off_by_half_the_gap(gap in 1.0..30.0_f64, left in 1.0..50.0_f64) {
            let mut posts = placed(dvec3(left, 20.0, 10.0), DVec3::ZERO);
            let right = placed(dvec3(7.0, 20.0, 10.0), DVec3::X * (left + gap));
            posts.append(&right, DAffine3::IDENTITY);
            let around = placed(dvec3(left + gap + 7.0, 20.0, 10.0), DVec3::ZERO);
            let found = measured(&around, &posts, 0.0);
            prop_assert!((gap / 2.0 - 1e-9..1.1 * gap / 2.0).contains(&found.bound), "{found:?}");
            prop_assert!((found.at.x - left - gap / 2.0).abs() < 0.1 * gap);
        }

        #[test]
        fn a_grown_block_stands_off_most_at_its_corners(margin in 0.1..5.0_f64) {
            let size = dvec3(40.0, 30.0, 10.0);
            let grown = placed(size + 2.0 * margin, DVec3::splat(-margin));
            let found = measured(&grown, &placed(size, DVec3::ZERO), 0.0);
            prop_assert!((found.bound / margin - 3f64.sqrt()).abs() < 1e-9);
        }
    }
}
