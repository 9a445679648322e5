//! Proposes the guides that a ring might be redrawn with.

use glam::DVec2;

use super::guide::{Guide, Track};
use super::ring::Ring;
use super::{Terms, cost};
use geometry::{Circle, flat, hull_2d};

/// The most guides of each kind, since the search takes time by the square of their number.
const EDGES: usize = 110;
const TANGENTS: usize = 70;
const HULL_EDGES: usize = 12;
const CHORDS: usize = 70;
const OWN_ARCS: usize = 50;
const FITTED_ARCS: usize = 60;

#[derive(Clone, Copy, PartialEq)]
pub enum Arcs {
    All,
    OwnFaces,
    None,
}

/// In the order of their anchors.
pub fn guides(ring: &Ring, terms: &Terms, arcs: Arcs) -> Vec<Guide> {
    let detail = terms
        .price
        .sqrt()
        .min(terms.feature_size)
        .min(ring.length / 24.0);
    let mut guides = edges(ring, terms, detail);
    guides.extend(tangents(ring, terms, detail));
    guides.extend(hull_edges(ring, terms));
    if arcs != Arcs::None {
        guides.extend(own_arcs(ring, terms, detail));
    }
    let closed = [ring.corners, &ring.corners[..1]].concat();
    let coarsened = |tolerance: f64| {
        let doubling =
            (0..).map(|step| flat::douglas_peucker(&closed, tolerance * 2f64.powi(step)));
        doubling
            .take(24)
            .find(|kept| kept.len() <= CHORDS)
            .unwrap_or_default()
    };
    let (fine, coarse) = (coarsened(0.12 * detail), coarsened(0.6 * detail));
    for run in fine
        .windows(2)
        .chain(coarse.windows(2))
        .filter(|run| run[1] > run[0] + 1)
    {
        guides.extend(chord(ring, run[0], run[1], terms));
    }
    if arcs == Arcs::All {
        guides.extend(fitted_arcs(ring, &fine, terms, detail));
    }
    guides.retain(|guide| !terms.revolved || can_revolve(&guide.track));
    guides
        .iter_mut()
        .for_each(|guide| guide.anchor %= ring.lap());
    guides.sort_by_key(|guide| guide.anchor);
    guides.dedup_by(|a, b| a.anchor == b.anchor && a.track == b.track);
    guides
}

/// An arc whose circle crosses the axis would sweep a torus that cuts itself, which readers reject.
fn can_revolve(track: &Track) -> bool {
    match *track {
        Track::Line { .. } => true,
        Track::Circle { centre, radius } => centre.y == 0.0 || centre.y > 1.05 * radius.abs(),
    }
}

fn best<T>(mut scored: Vec<(f64, T)>, count: usize) -> impl Iterator<Item = T> {
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(count).map(|(_, item)| item)
}

fn line(normal: DVec2, offset: f64, anchor: usize, cost: f64) -> Guide {
    Guide {
        track: Track::Line { normal, offset },
        anchor,
        cost,
        is_own: false,
    }
}

/// The line along the chord between two corners, moved out until it clears all between them.
fn chord(ring: &Ring, first: usize, last: usize, terms: &Terms) -> Option<Guide> {
    let (a, b) = (ring.corner(first), ring.corner(last));
    let anchor = ring.nearest(2 * first + 1, 2 * last - 1, a.midpoint(b));
    let reach = |normal: DVec2| {
        (first..=last)
            .map(|corner| normal.dot(ring.corner(corner)))
            .fold(f64::MIN, f64::max)
    };
    let own = terms
        .marks
        .line_through(a, b)
        .filter(|&(normal, offset, _)| reach(normal) <= offset + terms.marks.touch());
    if let Some((normal, offset, depth)) = own {
        return Some(line(normal, offset, anchor, terms.own_cost(depth)));
    }
    let normal = -(b - a).perp().try_normalize()?;
    if (b - a).abs().min_element() < 2.0 * terms.marks.deflection
        && normal.abs().max_element() > 0.995
    {
        return Some(line(
            normal.round(),
            terms
                .marks
                .exact_level(normal.round(), reach(normal.round())),
            anchor,
            cost::PLAIN,
        ));
    }
    // A revolve's slanted edge is the part's own cone, if it is one long edge; its corners lie on the true face.
    let is_cone = terms.revolved && last == first + 1;
    let (slack, cost) = if is_cone {
        (0.0, cost::PLAIN.midpoint(cost::SLANTED))
    } else {
        (terms.marks.deflection, cost::SLANTED)
    };
    Some(line(normal, reach(normal) + slack, anchor, cost))
}

fn edges(ring: &Ring, terms: &Terms, detail: f64) -> Vec<Guide> {
    let scored = flat::edges(ring.corners)
        .enumerate()
        .map(|(index, (a, b))| {
            // A short edge along an axis is a step, and a short slanted one just a piece of a curve.
            let is_square = (b - a).abs().min_element() < terms.marks.touch();
            (a.distance(b) * if is_square { 8.0 } else { 1.0 }, index)
        });
    let long = scored.filter(|(score, _)| *score > 0.7 * detail).collect();
    best(long, EDGES)
        .filter_map(|index| chord(ring, index, index + 1, terms))
        .collect()
}

/// Lines along the axes through the corners that stick out farthest in their neighbourhood.
fn tangents(ring: &Ring, terms: &Terms, detail: f64) -> Vec<Guide> {
    let (count, touch) = (ring.corners.len(), terms.marks.touch());
    let mut scored = Vec::new();
    for normal in [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y] {
        for index in 0..count {
            let (before, corner, after) = (
                ring.corner(index + count - 1),
                ring.corner(index),
                ring.corner(index + 1),
            );
            let reach = normal.dot(corner);
            if normal.dot(before) > reach
                || normal.dot(after) > reach
                || (corner - before).perp_dot(after - corner) <= 0.0
            {
                continue;
            }
            // How far along the line the ring stays behind it, either way.
            let covered = |step: usize, sense: f64| {
                let behind = (1..count)
                    .map(|steps| ring.corner(index + steps * step))
                    .take_while(|point| normal.dot(*point) <= reach + touch);
                behind
                    .take(200)
                    .map(|point| sense * normal.perp_dot(point - corner))
                    .fold(0.0, f64::max)
            };
            let length = covered(1, 1.0) + covered(count - 1, -1.0);
            let is_on_edge = normal.dot(before).max(normal.dot(after)) > reach - touch;
            if length > 0.3 * detail {
                scored.push((
                    length * if is_on_edge { 0.5 } else { 1.0 },
                    (normal, reach, index),
                ));
            }
        }
    }
    let guide = |(normal, reach, index): (DVec2, f64, usize)| {
        line(
            normal,
            terms.marks.exact_level(normal, reach),
            2 * index,
            cost::PLAIN,
        )
    };
    best(scored, TANGENTS).map(guide).collect()
}

/// Lines across the ring's widest bays.
fn hull_edges(ring: &Ring, terms: &Terms) -> Vec<Guide> {
    if ring.area < 0.0 {
        return Vec::new();
    }
    let hull = hull_2d(ring.corners.to_vec());
    let count = ring.corners.len();
    let index = |point: DVec2| ring.corners.iter().position(|&corner| corner == point);
    let longest = best(
        flat::edges(&hull)
            .map(|(a, b)| (a.distance(b), (a, b)))
            .collect(),
        HULL_EDGES,
    );
    let bays = longest
        .filter_map(|(a, b)| Some((index(a)?, index(b)?)))
        .map(|(a, b)| (a, if b > a { b } else { b + count }));
    bays.filter(|(first, last)| *last > first + 1)
        .filter_map(|(first, last)| chord(ring, first, last, terms))
        .collect()
}

/// The part's own circles, wherever a run of the ring lies on one.
fn own_arcs(ring: &Ring, terms: &Terms, detail: f64) -> Vec<Guide> {
    let (count, (low, high)) = (ring.corners.len(), ring.extent);
    let mut scored = Vec::new();
    for sense in [1.0, -1.0] {
        let near = |(circle, _): &(Circle, f64)| {
            circle.centre.clamp(low, high).distance(circle.centre) <= circle.radius
        };
        for (circle, depth) in terms
            .marks
            .circles(sense)
            .take_while(|(circle, _)| circle.radius > 0.3 * detail)
            .filter(near)
        {
            let follows = |edge: &usize| {
                let (a, b) = (ring.corners[*edge], ring.corner(edge + 1));
                [a, b, a.midpoint(b)]
                    .iter()
                    .all(|&point| terms.marks.is_on(&circle, point))
                    && sense * (a - circle.centre).perp_dot(b - a) > 0.0
            };
            let on: Vec<usize> = (0..count).filter(follows).collect();
            for run in on.chunk_by(|a, b| a + 1 == *b) {
                let length: f64 = run
                    .iter()
                    .map(|&edge| ring.corner(edge).distance(ring.corner(edge + 1)))
                    .sum();
                // A long arc is anchored at several places, so that no stretch between two is ambiguous.
                let places = (length / circle.radius / 1.6) as usize + 1;
                let track = Track::Circle {
                    centre: circle.centre,
                    radius: sense * circle.radius,
                };
                for place in (0..places).filter(|_| length > 0.3 * detail) {
                    let anchor = 2 * run[0] + (2 * place + 1) * run.len() / places;
                    scored.push((
                        length,
                        Guide {
                            track,
                            anchor,
                            cost: terms.own_cost(depth),
                            is_own: true,
                        },
                    ));
                }
            }
        }
    }
    best(scored, OWN_ARCS).collect()
}

/// Arcs over runs of a coarsened ring that keep turning the same way. `kept` ends with its first corner.
fn fitted_arcs(ring: &Ring, kept: &[usize], terms: &Terms, detail: f64) -> Vec<Guide> {
    const SHARPEST: f64 = 0.95;
    let sides = kept.len().saturating_sub(1);
    let corner = |index: usize| kept[index % sides] + index / sides * ring.corners.len();
    let turn = |index: usize| {
        flat::turn(
            ring.corner(corner(index - 1)),
            ring.corner(corner(index)),
            ring.corner(corner(index + 1)),
        )
    };
    let turns: Vec<f64> = (1..=sides).map(turn).collect();
    let mut scored = Vec::new();
    for first in 0..sides {
        let bends = |steps: &usize| {
            let turn = turns[(first + steps - 1) % sides];
            turn.abs() < SHARPEST && turn * turns[first] > 0.0
        };
        let longest = (1..sides)
            .take_while(bends)
            .last()
            .map_or(0, |steps| steps + 1);
        let spans = (2..=longest)
            .filter(|&span| span == longest || (span.is_power_of_two() && first % (span / 2) == 0));
        scored.extend(
            spans.filter_map(|span| arc(ring, corner(first), corner(first + span), terms, detail)),
        );
    }
    best(scored, FITTED_ARCS).collect()
}

/// The arc through a run's ends and middle, moved out until it clears the run, with its length.
fn arc(ring: &Ring, first: usize, last: usize, terms: &Terms, detail: f64) -> Option<(f64, Guide)> {
    let (a, b) = (ring.corner(first), ring.corner(last));
    let lopsided = |corner: &usize| {
        (ring.corner(*corner).distance(a) - ring.corner(*corner).distance(b)).abs()
    };
    let middle = (first + 1..last).min_by(|p, q| lopsided(p).total_cmp(&lopsided(q)))?;
    let Circle { centre, radius } = Circle::through(a, ring.corner(middle), b)?;
    // About one of the part's axes if it nearly is, so that neighbouring cells agree on it.
    let centre = terms
        .marks
        .centres()
        .find(|own| own.distance(centre) < 0.02 * radius.min(10.0 * detail))
        .unwrap_or(centre);
    let sense = flat::turn(a, ring.corner(middle), b).signum();
    let through = Track::Circle {
        centre,
        radius: sense * radius,
    };
    let heights = (2 * first..=2 * last).map(|station| through.height(ring.at(station)));
    let [lowest, highest] = flat::range(heights);
    let length = through.run(a, b);
    let is_true_arc = highest - lowest < 2.0 * terms.marks.deflection;
    // Chords of a concave arc already lie on its free side.
    let slack = if sense > 0.0 && !is_true_arc {
        terms.marks.deflection
    } else {
        0.0
    };
    let reach = Circle {
        centre,
        radius: radius + sense * highest,
    };
    let radius = terms
        .marks
        .own_radius(reach, sense)
        .unwrap_or(reach.radius + sense * slack);
    let track = Track::Circle {
        centre,
        radius: sense * radius,
    };
    let is_useful = highest - lowest < 0.5 * detail
        && radius < 2.0 * ring.length
        && radius > 0.3 * detail
        && length > detail;
    let cost = if is_true_arc {
        cost::TRUE_ARC
    } else {
        cost::FITTED_ARC
    };
    is_useful.then_some((
        length,
        Guide {
            track,
            anchor: 2 * middle,
            cost,
            is_own: false,
        },
    ))
}
