//! Chooses the best single body for one cell.

use glam::DAffine3;

use super::prism::{self, View};
use super::{Body, CellData, loft, revolve, trim};
use crate::alpha_sim::axes::{axis_of, gather};
use crate::alpha_sim::own_faces::view_frame;

/// A slanted direction needs this share of the cell's surface behind it.
const SLANT_SHARE: f64 = 0.2;
/// How far a sketch may lie from its outline, in stand-offs: as a rule, and where two views add up.
const NEAR: (f64, f64) = (0.75, 0.35);
/// No other single body cures an overhang that is worth more faces than this.
const HOPELESS: f64 = 40.0;

pub struct Choice {
    pub best: Body,
    /// The cell's extrusions, which hint at where to cut.
    pub prisms: Vec<Body>,
    /// The bodies that are not intersections.
    singles: Vec<Body>,
}

impl Choice {
    /// `views` are the cell's along the standing directions.
    pub fn new(data: &CellData, views: &[View]) -> Option<Self> {
        let prisms = extrusions(data, views, NEAR.0);
        let singles = singles(data, &prisms);
        Some(Self {
            best: best(data, views, &singles, &prisms)?,
            prisms,
            singles,
        })
    }

    /// For a cell that is not cut further. It stays near if any body does, at any number of faces.
    pub fn nearest(&self, data: &CellData, views: &[View]) -> Body {
        let data = &CellData {
            is_strict: true,
            ..*data
        };
        if self.best.overhang.faces() > HOPELESS {
            return self.best.clone();
        }
        let checked = self.best.clone().checked(data);
        if checked.overhang.spots.is_empty() {
            return checked;
        }
        let all =
            |bodies: &[Body]| Vec::from_iter(bodies.iter().map(|body| body.clone().checked(data)));
        let (mut singles, mut prisms) = (all(&self.singles), all(&self.prisms));
        let mut closer = extrusions(data, views, NEAR.1);
        closer.retain(|body| prisms.iter().all(|known| known.blocks != body.blocks));
        singles.extend(closer.iter().filter(|_| data.choices.extrude).cloned());
        prisms.extend(closer);
        let other = best(data, views, &singles, &prisms);
        other
            .filter(|other| data.cost(other) < data.cost(&checked))
            .unwrap_or(checked)
    }
}

fn extrusions(data: &CellData, views: &[View], near: f64) -> Vec<Body> {
    views
        .iter()
        .filter_map(|view| prism::extrusion(data, view, near))
        .collect()
}

/// A plain body that wastes next to nothing leaves nothing to look for.
fn is_settled(bodies: &[Body], faces: f64, data: &CellData) -> bool {
    cheapest(bodies, data) < faces * data.scales.price
}

fn cheapest(bodies: &[Body], data: &CellData) -> f64 {
    bodies
        .iter()
        .map(|body| data.cost(body))
        .fold(f64::INFINITY, f64::min)
}

fn singles(data: &CellData, prisms: &[Body]) -> Vec<Body> {
    let (choices, rules) = (data.choices, data.rules);
    let mut singles = Vec::from_iter(prisms.iter().filter(|_| choices.extrude).cloned());
    if choices.revolve {
        singles.extend(revolve::revolves(data, prisms));
    }
    if choices.extrude
        && choices.views.is_none()
        && rules.intricate
        && !is_settled(&singles, 7.0, data)
    {
        let slanted =
            slants(data).map(|frame| View::of(data.cell, frame, data.around, data.scales));
        singles.extend(slanted.filter_map(|view| prism::extrusion(data, &view, NEAR.0)));
    }
    if choices.loft && rules.lofts && !is_settled(&singles, 10.0, data) {
        singles.extend(loft::loft(data, cheapest(&singles, data)));
    }
    if singles.is_empty() {
        prisms.to_vec()
    } else {
        singles
    }
}

fn best(data: &CellData, views: &[View], singles: &[Body], prisms: &[Body]) -> Option<Body> {
    // Of equal bodies the first stands, and sampling noise alone does not unseat it.
    let margin = 0.05 * data.scales.price;
    let cheaper = |best, other| {
        if data.cost(other) < data.cost(best) - margin {
            other
        } else {
            best
        }
    };
    let mut best = singles.iter().reduce(cheaper)?.clone();
    if !data.choices.extrude || !data.rules.intricate || views.iter().any(View::is_gear) {
        return Some(best);
    }
    let mut bases: Vec<Body> = Vec::new();
    for single in singles.iter().filter(|body| !body.is_loft) {
        bases.push(single.clone());
        bases.extend(intersected(single, prisms, data));
    }
    bases.sort_by(|a, b| data.cost(a).total_cmp(&data.cost(b)));
    let mut offers = Vec::from_iter(bases.first().filter(|base| base.is_intersection()).cloned());
    if data.choices.views.is_none() && !is_settled(&bases, 6.2, data) {
        // The body of the fewest faces is the stock from which a drafted shape is best cut.
        let plainest = bases
            .iter()
            .skip(1)
            .min_by(|a, b| a.faces.total_cmp(&b.faces));
        let own = trim::own_planes(data);
        let stocks = bases
            .first()
            .into_iter()
            .chain(plainest.filter(|_| !own.is_empty() || data.is_strict));
        offers.extend(stocks.filter_map(|stock| trim::trimmed(stock, &own, data)));
    }
    let lofts = singles.iter().filter(|body| body.is_loft && data.is_strict);
    offers.extend(lofts.filter_map(|loft| trim::scarfed(loft, data)));
    for offer in offers {
        if data.cost(&offer) < data.cost(&best) {
            best = offer;
        }
    }
    Some(best)
}

/// With as many other views as pay; none if none does.
fn intersected(base: &Body, prisms: &[Body], data: &CellData) -> Option<Body> {
    let mut body: Option<Body> = None;
    for _ in 1..prisms.len().clamp(2, 4) {
        let so_far = body.as_ref().unwrap_or(base);
        let offers = prisms.iter().filter_map(|other| so_far.within(other, data));
        let Some(better) = offers.min_by(|a, b| data.cost(a).total_cmp(&data.cost(b))) else {
            break;
        };
        body = Some(better);
    }
    body
}

/// Directions off the part's axes that much of this cell lies along.
fn slants(data: &CellData) -> impl Iterator<Item = DAffine3> {
    let faces = data.own.faces.iter().zip(data.areas);
    let directed = faces.filter_map(|(face, &area)| Some((face.surface.direction()?, area)));
    let least = SLANT_SHARE * data.areas.iter().sum::<f64>();
    let slanted = gather(directed.filter(|(direction, _)| axis_of(*direction).is_none()));
    slanted
        .into_iter()
        .take(1)
        .filter(move |(_, area)| *area >= least)
        .map(|(direction, _)| view_frame(direction))
}
