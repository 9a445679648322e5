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
use super::own_faces::SHORTFALL;
use super::teeth;
use geometry::flat::Region;
use geometry::model::{Loop, Sketch};
use geometry::{Circle, flat, hull_2d};
use proposals::Arcs;
use ring::Ring;

/// What each kind of curve counts for, in faces. What an engineer would not draw costs more.
pub mod cost {
    pub const PLAIN: f64 = 1.0;
    pub const SLANTED: f64 = 1.7;
    pub const FITTED_ARC: f64 = 2.5;
    /// An arc that the outline follows exactly, though no face of the part is known to be round there.
    pub const TRUE_ARC: f64 = 1.3;
    pub const OWN_CIRCLE: f64 = 2.0;
    /// As much as a rectangle, so that it is chosen only where it is the tighter.
    pub const FITTED_CIRCLE: f64 = 4.0;
    /// A window that has been made round misleads.
    pub const FITTED_HOLE: f64 = 7.0;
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
    /// How far the sketch will be swept.
    pub depth: f64,
    pub feature_size: f64,
    /// How far a curve may lie from the outline.
    pub near: f64,
    pub splines: bool,
    /// Whether the sketch will be swept round the x axis, which rules out some arcs.
    pub revolved: bool,
}

impl Terms<'_> {
    /// What one of the part's own faces costs here. One that runs on into other cells is shared
    /// with them, so that they all keep it or all drop it, and no ledge is left between them.
    fn own_cost(&self, face_depth: f64) -> f64 {
        cost::PLAIN * (self.depth / face_depth).clamp(0.02, 1.0)
    }
}

/// A loop, and what each of its segments costs.
#[derive(Clone)]
pub struct FittedLoop {
    pub figure: Loop,
    pub costs: Vec<f64>,
}

impl FittedLoop {
    pub fn cost(&self) -> f64 {
        self.costs.iter().sum()
    }

    fn total(&self, price: f64) -> f64 {
        flat::loop_area(&self.figure) + price * self.cost()
    }
}

/// The outer loop, then the holes.
pub fn fit(island: &Island, terms: &Terms) -> Vec<FittedLoop> {
    let tip_circle = (!terms.revolved && teeth::tip_circle(&island.outer).is_some())
        .then(|| circle(&island.outer, flat::area(&island.outer), terms))
        .flatten()
        .filter(|tips| stays_near(&tips.figure, &island.outer, terms.near));
    let outer = tip_circle
        .or_else(|| draw(&island.outer, terms))
        .or_else(|| draw(&hull_2d(island.outer.clone()), terms));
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

pub fn sketch(loops: &[FittedLoop]) -> Sketch {
    Sketch {
        loops: loops.iter().map(|drawn| drawn.figure.clone()).collect(),
    }
}

/// A path may run into a distant stretch of itself, or cut a corner where two arcs meet. It is
/// then drawn again at a lower price, which keeps it closer to the outline, and with plainer curves.
fn draw(corners: &[DVec2], terms: &Terms) -> Option<FittedLoop> {
    let ring = Ring::new(corners);
    let is_near = |drawn: &FittedLoop| stays_near(&drawn.figure, corners, terms.near);
    let is_sound = |drawn: &FittedLoop| holds(&drawn.figure, corners, &ring, terms.marks);
    // However high the price, a hole that is kept is drawn as a hole and not as a speck.
    let price = if ring.area < 0.0 {
        terms.price.min(-ring.area / 10.0)
    } else {
        terms.price
    };
    let tries = [
        (1.0, Arcs::All, terms.near),
        (0.5, Arcs::OwnFaces, terms.near),
        (0.5, Arcs::None, terms.near),
        (0.1, Arcs::None, f64::INFINITY),
    ];
    let drawn = tries.into_iter().find_map(|(share, arcs, near)| {
        let terms = Terms {
            price: share * price,
            near,
            ..*terms
        };
        let drawn = path::cheapest(&ring, &proposals::guides(&ring, &terms, arcs), &terms)
            .filter(is_sound)?;
        Some(
            smooth::smoothed(&drawn, &ring, &terms)
                .filter(|smooth| is_sound(smooth) && is_near(smooth))
                .unwrap_or(drawn),
        )
    });
    let plain = [
        circle(corners, ring.area, terms),
        (ring.area > 0.0).then(|| rectangle(corners, terms.marks)),
    ];
    let to_beat = drawn
        .as_ref()
        .map(|drawn| drawn.total(price) + 1e-6 * price);
    let may_win = |plain: &FittedLoop| {
        to_beat.is_none_or(|most| plain.total(price) <= most && is_near(plain))
    };
    let all = plain.into_iter().flatten().filter(may_win).chain(drawn);
    all.reduce(|best, other| {
        if other.total(price) < best.total(price) - 1e-6 * price {
            other
        } else {
            best
        }
    })
}

fn stays_near(figure: &Loop, corners: &[DVec2], near: f64) -> bool {
    let edge = |index: usize| [index, index + 1].map(|corner| corners[corner % corners.len()]);
    // The edge that served one point mostly serves the next.
    let mut last = 0;
    near.is_infinite()
        || flat::divided(&flat::flatten(figure, near / 20.0), near / 2.0).all(|point| {
            let mut edges = last..last + corners.len();
            let found = edges.find(|&index| is_within(edge(index), point, near));
            last = found.unwrap_or(0) % corners.len();
            found.is_some()
        })
}

fn is_within([a, b]: [DVec2; 2], point: DVec2, near: f64) -> bool {
    flat::nearest_on_segment(a, b, point).distance_squared(point) <= near * near
}

/// Whether a loop is simple, and has the whole ring of `corners` on its material side.
fn holds(figure: &Loop, corners: &[DVec2], ring: &Ring, marks: &Marks) -> bool {
    let rings = [flat::flatten(figure, marks.touch())];
    let (region, is_outer) = (Region::new(&rings), ring.area > 0.0);
    let is_close = |point: DVec2, to: &[DVec2]| {
        let allowed = (SHORTFALL * marks.deflection + 2.0 * marks.touch()).powi(2);
        flat::edges(to)
            .any(|(a, b)| flat::nearest_on_segment(a, b, point).distance_squared(point) <= allowed)
    };
    let mut stations = (0..ring.lap()).map(|station| ring.at(station));
    // A notch of the loop can cut into the ring between two stations.
    let mut junctions = figure.0.iter().map(|segment| segment.start);
    !flat::rings_cross(&rings)
        && stations.all(|point| region.contains(point) == is_outer || is_close(point, &rings[0]))
        && junctions
            .all(|point| is_close(point, corners) || flat::encloses(corners, point) != is_outer)
}

fn rectangle(corners: &[DVec2], marks: &Marks) -> FittedLoop {
    let (low, high) = marks.exact_extent(flat::extent(corners.iter().copied()));
    FittedLoop {
        figure: Sketch::rectangle(low, high).loops.remove(0),
        costs: vec![cost::PLAIN; 4],
    }
}

/// The smallest circle around an outer ring, or the largest within a hole.
fn circle(corners: &[DVec2], area: f64, terms: &Terms) -> Option<FittedLoop> {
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
    (radius > marks.deflection && fits).then(|| FittedLoop {
        figure: Loop::circle(best.centre, sense * radius),
        costs: vec![match (is_round, sense > 0.0) {
            (true, _) => cost::OWN_CIRCLE,
            (false, true) => cost::FITTED_CIRCLE,
            (false, false) => cost::FITTED_HOLE,
        }],
    })
}

#[cfg(test)]
mod tests {
    use glam::{DAffine3, dvec2};

    use super::*;
    use crate::alpha_sim::own_faces::OwnFaces;
    use geometry::model::Mesh;

    #[test]
    fn a_loop_that_undercuts_a_post_does_not_hold_it() {
        let polygon = |corners: &[[f64; 2]]| corners.iter().copied().map(DVec2::from).collect();
        // A post 2 wide and 4 high, on a base.
        let base = [[0.0, 1.0], [0.0, 0.0], [10.0, 0.0], [10.0, 1.0]];
        let post = [[6.0, 1.0], [6.0, 5.0], [4.0, 5.0], [4.0, 1.0]];
        let corners: Vec<DVec2> = polygon(&[base, post].concat());
        let own = OwnFaces::new(&Mesh::default(), 0.001);
        let marks = Marks::in_view(&own, &DAffine3::IDENTITY, 0.0);
        let holds_with_foot_at = |x: f64| {
            let mut figure = corners[..7].to_vec();
            figure.extend([dvec2(3.0, 5.0), dvec2(3.0, 2.0), dvec2(x, 1.0)]);
            holds(
                &Loop::polygon(figure),
                &corners,
                &Ring::new(&corners),
                &marks,
            )
        };
        assert!(holds_with_foot_at(4.0));
        assert!(!holds_with_foot_at(4.8));
    }
}
