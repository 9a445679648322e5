//! The best single body for one cell: an extrusion, a revolve, a loft, or an intersection of them.

mod dome;
mod loft;
mod prism;
mod profile;
mod revolve;
mod side;
mod skin;

use glam::{DAffine3, DVec3};

pub use prism::View;
use side::Form;
pub use side::{Side, shared_cost};

use super::axes::{are_parallel, axis_of, gather};
use super::cell::Cell;
use super::free_space::FreePoint;
use super::options::{AreaError, Choices, Rules, Scales};
use super::own_faces::{OwnFaces, view_frame};
use super::reach::BallReach;
use geometry::Plane;
use geometry::model::{Recipe, Sketch, Surface};

/// What a face on a cut costs. It will mostly be covered by the neighbouring cell.
pub const CUT_FACE: f64 = 0.4;
/// Faces of a second view are cut up by the first, and leave ghosts of features across it.
const SECOND_VIEW: f64 = 1.7;
/// The faces that two views make between them, for each pair of their own.
const CROSSINGS: f64 = 0.12;
const HARD_INTERSECTION: f64 = 8.0;
/// A slanted direction needs this share of the cell's surface behind it.
const SLANT_SHARE: f64 = 0.2;

/// Everything that the bodies of one cell are made from.
pub struct CellData<'a> {
    pub cell: &'a Cell<'a>,
    pub own: &'a OwnFaces,
    /// Of each of the own faces, within the cell.
    pub areas: &'a [f64],
    pub free: &'a [FreePoint],
    pub reach: &'a BallReach,
    pub scales: &'a Scales,
    pub choices: &'a Choices,
    pub rules: Rules,
    /// False while cuts are still being compared, when a loft need only be a draft.
    pub is_final: bool,
}

#[derive(Clone)]
pub struct Body {
    /// United, they are the body.
    pub blocks: Vec<Recipe>,
    pub sides: Vec<Side>,
    /// An estimate, weighted by [`super::fit::cost`].
    pub faces: f64,
    /// For each free point of the cell.
    pub covers: Vec<bool>,
    pub waste: f64,
    pub area_error: AreaError,
    /// Whether it has been held against sections alone, and may not contain all of its cell.
    pub is_draft: bool,
}

impl Body {
    fn new(
        blocks: Vec<Recipe>,
        sides: Vec<Side>,
        area_error: AreaError,
        data: &CellData,
        covers: impl Fn(DVec3) -> bool,
    ) -> Self {
        let free = data.free;
        let covers: Vec<bool> = free
            .iter()
            .map(|point| covers(point.probe(&data.cell.bounds, data.reach.halo())))
            .collect();
        let faces = sides.iter().map(|side| side.cost).sum();
        Self {
            blocks,
            sides,
            faces,
            waste: waste(free, covers.iter().copied()),
            covers,
            area_error,
            is_draft: false,
        }
    }

    pub fn cost(&self, scales: &Scales) -> f64 {
        self.waste + scales.price * self.faces
    }

    /// The faces that are more than the cell's box.
    fn detail(&self) -> impl Iterator<Item = &Side> {
        self.sides.iter().filter(|side| !side.is_on_box)
    }

    /// The intersection, if it costs less than `to_beat`.
    fn trimmed_by(&self, other: &Self, data: &CellData, to_beat: f64) -> Option<Self> {
        let [own, added] =
            [self, other].map(|body| body.detail().map(|side| side.cost).sum::<f64>());
        let faces = self.faces + SECOND_VIEW * added + CROSSINGS * own * added + 0.5;
        // The kernel is slow and unsure where splines or tori cross other curved faces.
        let is_free_form = |body: &Self| {
            body.sides
                .iter()
                .any(|side| matches!(side.form, Form::Free))
        };
        let is_curved = |body: &Self| {
            body.sides
                .iter()
                .any(|side| !matches!(side.form, Form::Flat(_)))
        };
        let is_hard =
            (is_free_form(self) && is_curved(other)) || (is_free_form(other) && is_curved(self));
        let faces = faces + if is_hard { HARD_INTERSECTION } else { 0.0 };
        let both = || self.covers.iter().zip(&other.covers).map(|(a, b)| *a && *b);
        let waste = waste(data.free, both());
        if waste + data.scales.price * faces >= to_beat {
            return None;
        }
        Some(Self {
            blocks: vec![Recipe::Intersect(vec![
                united(self.blocks.clone())?,
                united(other.blocks.clone())?,
            ])],
            sides: self.sides.iter().chain(other.detail()).cloned().collect(),
            faces,
            covers: both().collect(),
            waste,
            area_error: [self.area_error, other.area_error].into_iter().sum(),
            is_draft: false,
        })
    }

    /// Without what lies beyond a cut, where it would cover a neighbour's free space unseen.
    fn cut_back(mut self, cut: Plane, scales: &Scales) -> Self {
        let (reach, frame) = (
            scales.diagonal + 2.0 * scales.clearance,
            view_frame(cut.normal),
        );
        let level = (cut.offset + scales.clearance) * frame.matrix3.z_axis.dot(cut.normal).signum();
        let far = level - 2.0 * reach * frame.matrix3.z_axis.dot(cut.normal).signum();
        let sketch = Sketch::rectangle(glam::DVec2::splat(-reach), glam::DVec2::splat(reach));
        let half_space = Recipe::Extrude {
            frame,
            sketch,
            from: level.min(far),
            to: level.max(far),
        };
        self.blocks = united(self.blocks)
            .map(|whole| Recipe::Intersect(vec![whole, half_space]))
            .into_iter()
            .collect();
        self.faces += 1.5;
        self
    }
}

fn waste(free: &[FreePoint], covered: impl Iterator<Item = bool>) -> f64 {
    free.iter()
        .zip(covered)
        .map(|(point, is_covered)| if is_covered { point.worth } else { 0.0 })
        .sum()
}

pub fn united(mut blocks: Vec<Recipe>) -> Option<Recipe> {
    if blocks.len() > 1 {
        Some(Recipe::Unite(blocks))
    } else {
        blocks.pop()
    }
}

/// `views` are the cell's along the standing directions. Also returns their extrusions, which hint at where to cut.
pub fn best(data: &CellData, views: &[View]) -> (Option<Body>, Vec<Body>) {
    let prisms: Vec<Body> = views
        .iter()
        .filter_map(|view| prism::extrusion(data, view))
        .collect();
    let cost = |body: &Body| body.cost(data.scales);
    let cheapest = |bodies: &[Body]| bodies.iter().map(cost).fold(f64::INFINITY, f64::min);
    let mut singles = if data.choices.extrude {
        prisms.clone()
    } else {
        Vec::new()
    };
    if data.choices.revolve {
        singles.extend(revolve::revolves(data, &prisms));
    }
    // A plain body that wastes next to nothing leaves nothing to look for.
    let is_settled = |bodies: &[Body], faces: f64| cheapest(bodies) < faces * data.scales.price;
    if data.choices.extrude
        && data.choices.views.is_none()
        && data.rules.intricate
        && !is_settled(&singles, 7.0)
    {
        let slanted = slants(data).map(|frame| View::of(data.cell, frame, data.reach, data.scales));
        singles.extend(slanted.filter_map(|view| prism::extrusion(data, &view)));
    }
    if data.choices.loft && data.rules.lofts && !is_settled(&singles, 10.0) {
        singles.extend(loft::loft(data, cheapest(&singles)));
    }
    if singles.is_empty() {
        singles.clone_from(&prisms);
    }

    // Of equal bodies the first stands, and sampling noise alone does not unseat it.
    let margin = 0.05 * data.scales.price;
    let mut best = singles
        .iter()
        .reduce(|best, other| {
            if cost(other) < cost(best) - margin {
                other
            } else {
                best
            }
        })
        .cloned();
    let may_intersect =
        data.choices.extrude && data.rules.intricate && !views.iter().any(View::is_gear);
    let bases = singles
        .iter()
        .filter(|body| may_intersect && !matches!(body.blocks[..], [Recipe::Loft { .. }]));
    for base in bases {
        let mut body: Option<Body> = None;
        for _ in 1..prisms.len().max(2) {
            let so_far = body.as_ref().unwrap_or(base);
            let trimmed = prisms
                .iter()
                .filter_map(|other| so_far.trimmed_by(other, data, cost(so_far)));
            let Some(better) = trimmed.min_by(|a, b| cost(a).total_cmp(&cost(b))) else {
                break;
            };
            body = Some(better);
        }
        if let Some(body) =
            body.filter(|body| best.as_ref().is_none_or(|best| cost(body) < cost(best)))
        {
            best = Some(body);
        }
    }
    let slanted_cuts = data
        .own
        .cuts
        .iter()
        .filter(|cut| axis_of(cut.normal).is_none());
    (
        best.map(|body| slanted_cuts.fold(body, |body, cut| body.cut_back(*cut, data.scales))),
        prisms,
    )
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

impl CellData<'_> {
    /// The share of the cell's surface that passes a test.
    fn share(&self, counts: impl Fn(&Surface) -> bool) -> f64 {
        let counted = self
            .own
            .faces
            .iter()
            .zip(self.areas)
            .filter(|(face, _)| counts(&face.surface));
        counted.map(|(_, area)| area).sum::<f64>()
            / self.areas.iter().sum::<f64>().max(f64::MIN_POSITIVE)
    }

    /// Where a body ends along a direction, given the material's range along it.
    fn ends(&self, direction: DVec3, [low, high]: [f64; 2]) -> [f64; 2] {
        let clearance = self.scales.clearance;
        [
            -self.own.exact_level(-direction, -low) - clearance,
            self.own.exact_level(direction, high) + clearance,
        ]
    }

    fn is_cut(&self, plane: Plane) -> bool {
        let is_at = |cut: &Plane| {
            (cut.offset + self.scales.clearance - plane.offset).abs() < self.scales.touch()
        };
        self.own.cuts.iter().any(|cut| {
            are_parallel(cut.normal, plane.normal)
                && cut.normal.dot(plane.normal) > 0.0
                && is_at(cut)
        })
    }

    /// Cuts the body back wherever `reach`, its farthest extent along a direction, crosses a cut.
    fn within_cuts(&self, body: Body, reach: impl Fn(DVec3) -> f64) -> Body {
        let crossed = |cut: &&Plane| {
            reach(cut.normal) > cut.offset + self.scales.clearance + 2.0 * self.scales.deflection
        };
        let square = self
            .own
            .cuts
            .iter()
            .filter(|cut| axis_of(cut.normal).is_some());
        square
            .filter(crossed)
            .fold(body, |body, cut| body.cut_back(*cut, self.scales))
    }
}
