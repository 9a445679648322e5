//! Unites flat shapes on a grid of integers. Material lies to the left of each ring.

use glam::DVec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::i_float::int::point::IntPoint;

use geometry::{flat, loops_of};

const FEW_EDGES: usize = 1000;
/// So many triangles are united at once.
const BATCH: usize = 500;

pub type GridPoint = [i32; 2];

pub fn united(loops: Vec<Vec<GridPoint>>) -> impl Iterator<Item = Vec<GridPoint>> {
    let edges: usize = loops.iter().map(Vec::len).sum();
    // The library's own choice for middling inputs is slow on long slanted edges.
    let solver = if edges > FEW_EDGES {
        Solver::FRAG
    } else {
        Solver::LIST
    };
    let mut overlay = Overlay::<i32>::new_custom(edges, IntOverlayOptions::default(), solver);
    for ring in loops {
        overlay.add_path_iter(
            ring.into_iter().map(|[x, y]| IntPoint::new(x, y)),
            ShapeType::Subject,
        );
    }
    let shapes = overlay.overlay(OverlayRule::Subject, FillRule::NonZero);
    (shapes.into_iter().flatten()).map(|ring| ring.iter().map(|node| [node.x, node.y]).collect())
}

/// Threads and rough meshes draw one contour many times over, and each copy crosses every other.
/// United half by half, most of them are buried before they meet. Holes of less area than
/// `least_hole` are filled on the way.
pub fn united_in_halves(triangles: &[[GridPoint; 3]], least_hole: f64) -> Vec<Vec<GridPoint>> {
    let loops = if triangles.len() <= BATCH {
        loops_of(sides(triangles))
    } else {
        let (first, second) = triangles.split_at(triangles.len() / 2);
        let half = |triangles| united_in_halves(triangles, least_hole);
        let (first, second) = rayon::join(|| half(first), || half(second));
        [first, second].concat()
    };
    united(loops)
        .filter(|ring| !is_small_hole(area(ring), least_hole))
        .collect()
}

/// By a ring's signed area. Both areas are in one unit.
pub fn is_small_hole(area: f64, least_hole: f64) -> bool {
    (-least_hole..=0.0).contains(&area)
}

pub fn sides(triangles: &[[GridPoint; 3]]) -> impl Iterator<Item = [GridPoint; 2]> {
    (triangles.iter()).flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
}

pub fn points(ring: &[GridPoint]) -> impl Iterator<Item = DVec2> {
    ring.iter().map(|node| DVec2::from(node.map(f64::from)))
}

fn area(ring: &[GridPoint]) -> f64 {
    flat::area(&Vec::from_iter(points(ring)))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, SQRT_2, TAU};

    use proptest::prelude::*;

    use super::*;
    use testing::seeded;

    const RADII: [f64; 2] = [8e4, 1e5];

    /// A thread's flank, seen along its axis.
    fn flank(step: f64, turns: f64) -> Vec<[GridPoint; 3]> {
        let corners = |index: usize| {
            RADII.map(|radius| {
                (DVec2::from_angle(index as f64 * step) * radius)
                    .as_ivec2()
                    .to_array()
            })
        };
        (0..(turns * TAU / step) as usize)
            .map(|index| (corners(index), corners(index + 1)))
            .flat_map(|([a, b], [d, c])| [[a, b, c], [a, c, d]])
            .collect()
    }

    proptest! {
        #![proptest_config(seeded(8))]

        #[test]
        fn the_turns_of_a_thread_unite_into_one_ring(step in 0.02..0.04, turns in 4.0..9.0) {
            let triangles = flank(step, turns);
            prop_assert!(triangles.len() > 2 * BATCH);
            let [bore, disc] = RADII.map(|radius| PI * radius * radius);
            for (least_hole, expected) in [(0.9 * bore, vec![-bore, disc]), (1.1 * bore, vec![disc])] {
                let rings = united_in_halves(&triangles, least_hole);
                let mut areas: Vec<f64> = rings.iter().map(|ring| area(ring)).collect();
                areas.sort_by(f64::total_cmp);
                prop_assert_eq!(areas.len(), expected.len());
                for (found, expected) in areas.into_iter().zip(expected) {
                    // The circle inside the chords is smaller by step² / 4, and the grid moves a corner by up to √2.
                    let allowance = step * step / 4.0 + 2.0 * SQRT_2 / RADII[0];
                    prop_assert!((found / expected - 1.0).abs() < allowance);
                }
            }
        }
    }
}
