//! Redraws an outline as a sketch of few lines, arcs and splines that contains it.
//!
//! Candidate curves ([`guide`]) are proposed along each ring ([`proposals`]): the part's own planes
//! and cylinders, tangents along the axes, and fitted lines and arcs. The cheapest closed path over
//! them ([`path`]) weighs the area that it adds against a price for each curve. Runs of many fitted
//! curves then give way to a spline ([`smooth`]) where that is cheaper still.

mod guide;
mod marks;
mod path;
mod proposals;
mod ring;
mod smooth;

use glam::DVec2;

pub use marks::Marks;
pub use smooth::signed_distance;

use super::alpha_shape::Island;
use crate::geometry::{Circle, flat, hull_2d};
use crate::model::{Loop, Sketch};
use ring::Ring;

/// What each kind of curve counts for, in faces. What an engineer would not draw costs more.
pub mod cost {
    pub const PLAIN: f64 = 1.0;
    pub const SLANTED: f64 = 1.7;
    pub const FITTED_ARC: f64 = 1.9;
    pub const OWN_CIRCLE: f64 = 2.0;
    /// As much as a rectangle, so that it is chosen only where it is the tighter.
    pub const FITTED_CIRCLE: f64 = 4.0;
    pub const SPLINE: f64 = 2.5;
    pub const SPLINE_POLE: f64 = 0.25;
}

pub struct Terms<'a> {
    pub marks: &'a Marks,
    /// The area that one face is worth.
    pub price: f64,
    /// The price at and below which every hole is kept.
    pub base_price: f64,
    /// The sketch stays within these, where they are finite.
    pub limits: (DVec2, DVec2),
    pub splines: bool,
    /// Whether the sketch will be swept round the x axis, which rules out some arcs.
    pub revolved: bool,
}

/// A loop, and what each of its segments costs.
#[derive(Clone)]
pub struct Drawn {
    pub figure: Loop,
    pub costs: Vec<f64>,
}

impl Drawn {
    pub fn cost(&self) -> f64 {
        self.costs.iter().sum()
    }

    fn total(&self, price: f64) -> f64 {
        flat::loop_area(&self.figure) + price * self.cost()
    }
}

/// The outer loop, then the holes.
pub fn fit(island: &Island, terms: &Terms) -> Vec<Drawn> {
    let outer = draw(&island.outer, terms).or_else(|| draw(&hull_2d(island.outer.clone()), terms));
    let holes = island
        .holes
        .iter()
        .filter_map(|hole| draw(hole, terms))
        .filter(|hole| {
            let area = -flat::loop_area(&hole.figure);
            area > 0.0 && area + terms.base_price * hole.cost() >= terms.price * hole.cost()
        });
    std::iter::once(outer.unwrap_or_else(|| rectangle(&island.outer, terms.marks)))
        .chain(holes)
        .collect()
}

pub fn sketch(loops: &[Drawn]) -> Sketch {
    Sketch {
        loops: loops.iter().map(|drawn| drawn.figure.clone()).collect(),
    }
}

/// A path may run into a distant stretch of itself. A lower price keeps it closer to the outline.
fn draw(corners: &[DVec2], terms: &Terms) -> Option<Drawn> {
    let ring = Ring::new(corners);
    let is_simple =
        |drawn: &Drawn| !flat::rings_cross(&[flat::flatten(&drawn.figure, terms.marks.deflection)]);
    // However high the price, a hole that is kept is drawn as a hole and not as a speck.
    let price = if ring.area < 0.0 {
        terms.price.min(-ring.area / 10.0)
    } else {
        terms.price
    };
    let drawn = [1.0, 0.2].into_iter().find_map(|share| {
        let terms = Terms {
            price: share * price,
            ..*terms
        };
        let drawn =
            path::cheapest(&ring, &proposals::guides(&ring, &terms), &terms).filter(is_simple)?;
        Some(
            smooth::smoothed(&drawn, &ring, &terms)
                .filter(is_simple)
                .unwrap_or(drawn),
        )
    });
    let plain = [
        circle(corners, ring.area, terms),
        (ring.area > 0.0).then(|| rectangle(corners, terms.marks)),
    ];
    let all = plain.into_iter().flatten().chain(drawn);
    all.reduce(|best, other| {
        if other.total(price) < best.total(price) - 1e-6 * price {
            other
        } else {
            best
        }
    })
}

fn rectangle(corners: &[DVec2], marks: &Marks) -> Drawn {
    let (low, high) = marks.exact_extent(flat::extent(corners.iter().copied()));
    Drawn {
        figure: Sketch::rectangle(low, high).loops.remove(0),
        costs: vec![cost::PLAIN; 4],
    }
}

/// The smallest circle around an outer ring, or the largest within a hole.
fn circle(corners: &[DVec2], area: f64, terms: &Terms) -> Option<Drawn> {
    // A centre on one of the part's axes is worth this much more radius.
    const ON_AXIS: f64 = 1.02;
    let (marks, sense) = (terms.marks, area.signum());
    let about = |centre: DVec2| match sense > 0.0 {
        true => Circle::around(centre, corners).radius,
        false if !flat::encloses(corners, centre) => 0.0,
        false => flat::edges(corners)
            .map(|(a, b)| flat::nearest_on_segment(a, b, centre).distance(centre))
            .fold(f64::INFINITY, f64::min),
    };
    let guess = Circle::enclosing(corners);
    let centres = marks
        .centres()
        .filter(|centre| centre.distance(guess.centre) < 0.25 * guess.radius);
    let on_axis = centres.take(8).map(|centre| Circle {
        centre,
        radius: about(centre),
    });
    let free = Circle {
        radius: about(guess.centre),
        ..guess
    };
    let best = on_axis.min_by(|a, b| (sense * a.radius).total_cmp(&(sense * b.radius)));
    let best = best
        .filter(|best| sense * best.radius <= sense * free.radius * ON_AXIS.powf(sense))
        .unwrap_or(free);

    let radius = marks.exact_radius(best, sense);
    let is_round = (std::f64::consts::PI * radius * radius / area.abs() - 1.0).abs() < 0.1;
    let fits = (best.centre - radius + marks.touch())
        .cmpge(terms.limits.0)
        .all()
        && (best.centre + radius - marks.touch())
            .cmple(terms.limits.1)
            .all();
    (radius > marks.deflection && fits).then(|| Drawn {
        figure: Loop::circle(best.centre, sense * radius),
        costs: vec![if is_round {
            cost::OWN_CIRCLE
        } else {
            cost::FITTED_CIRCLE
        }],
    })
}
