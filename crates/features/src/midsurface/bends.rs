//! Bends whose inside is no offset of their outside, which rays therefore do not pair.

use std::collections::BTreeSet;

use super::round::Round;
use super::sampled::SampledSolid;
use super::walls::Wall;

/// Between walls of one thickness, a round is a bend if its radius is above this share of it.
const WIDE_ROUND: f64 = 0.75;

/// The rounds outside corners, where the walls beside them would meet outside the material, or nearly so.
pub fn find(solid: &SampledSolid, walls: &[Wall]) -> Vec<Wall> {
    let is_free = |face: &usize| !walls.iter().any(|wall| wall.has(*face));
    let round = |face: usize| {
        Some((
            face,
            solid.faces[face].round()?,
            touched(solid, walls, face),
        ))
    };
    let rounds = (0..solid.faces.len()).filter(is_free).filter_map(round);
    let rounds: Vec<_> = rounds
        .filter(|(_, _, touched)| touched.len() >= 2)
        .collect();
    let bend = |(face, round, touched): &(usize, Round, BTreeSet<usize>)| {
        let beside: Vec<&Wall> = touched.iter().map(|&wall| &walls[wall]).collect();
        let is_even = beside.iter().all(|wall| wall.is_alike(beside[0]));
        let is_needed = match is_even {
            true => round.radius() > WIDE_ROUND * beside[0].thickness,
            false => would_meet_outside(solid, round, &beside),
        };
        let bounds = solid.faces[*face].bounds.grown(beside[0].thickness);
        let inside = rounds.iter().find(|(other, its, theirs)| {
            its.sense < 0.0
                && theirs == touched
                && round.halfway_to(its).is_some()
                && solid.faces[*other].bounds.overlaps(&bounds)
        });
        match inside {
            _ if round.sense < 0.0 || !is_needed => None,
            Some((other, its, _)) => {
                let samples = &solid.faces[*face].samples;
                let depths = samples.iter().map(|sample| {
                    sample
                        .normal
                        .dot(sample.point - round.counterpart(sample.point, its))
                });
                let thickness = depths.sum::<f64>() / samples.len() as f64;
                (thickness > 0.0).then(|| Wall::bend(solid, *face, Some(*other), thickness))
            }
            None => is_even.then(|| Wall::bend(solid, *face, None, beside[0].thickness)),
        }
    };
    rounds.iter().filter_map(bend).collect()
}

/// The walls that a face runs into smoothly.
fn touched(solid: &SampledSolid, walls: &[Wall], face: usize) -> BTreeSet<usize> {
    let smooth = solid.faces[face]
        .borders
        .iter()
        .filter(|border| border.is_smooth());
    smooth
        .filter_map(|border| walls.iter().position(|wall| wall.has(border.other)))
        .collect()
}

fn would_meet_outside(solid: &SampledSolid, round: &Round, beside: &[&Wall]) -> bool {
    let [Some((a, first)), Some((b, second))] =
        [beside[0], beside[1]].map(|wall| wall.plane(solid))
    else {
        return false;
    };
    let (origin, _) = round.surface.placement();
    // The corner's distance from the round's axis, by the law of cosines.
    let (u, v, cosine) = (
        first.dot(a - origin),
        second.dot(b - origin),
        first.dot(second),
    );
    let reach = ((u * u + v * v - 2.0 * u * v * cosine) / (1.0 - cosine * cosine)).sqrt();
    let thinnest = beside[0].thickness.min(beside[1].thickness);
    round.is_cylinder() && (reach.is_nan() || reach > round.radius() - thinnest / 4.0)
}
