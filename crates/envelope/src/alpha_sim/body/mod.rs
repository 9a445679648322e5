//! The best single body for one cell: an extrusion, a revolve, a loft, or an intersection of them.
//! Planes in any direction may trim it.

mod choice;
mod dome;
mod loft;
mod overhang;
mod prism;
mod profile;
mod revolve;
mod sampled;
mod sections;
mod side;
mod skin;
mod trim;

use glam::{DVec2, DVec3};

pub use choice::Choice;
use overhang::Overhang;
pub use overhang::penalty;
pub use prism::View;
use sampled::Sampled;
use side::Form;
pub use side::{Side, shared_cost};

use super::axes::are_parallel;
use super::cell::Cell;
use super::free_space::FreePoint;
use super::options::{AreaError, Choices, Rules, Scales};
use super::own_faces::{OwnFaces, view_frame};
use super::surroundings::Surroundings;
use geometry::Plane;
use geometry::model::{Recipe, Sketch, Surface};

/// What a face on a cut costs. It will mostly be covered by the neighbouring cell.
pub const CUT_FACE: f64 = 0.4;
/// Faces of a second view are cut up by the first, and leave ghosts of features across it.
const SECOND_VIEW: f64 = 1.7;
/// The faces that two views make between them, for each pair of their own.
const CROSSINGS: f64 = 0.12;
const HARD_INTERSECTION: f64 = 8.0;
/// In faces: cutting back a body that crosses a cut.
const CUT_BACK: f64 = 1.5;
/// Curves are followed to so many deflections when points are tested.
const ROUGH: f64 = 4.0;

/// Everything that the bodies of one cell are made from.
#[derive(Clone, Copy)]
pub struct CellData<'a> {
    pub cell: &'a Cell<'a>,
    pub own: &'a OwnFaces,
    /// Of each of the own faces, within the cell.
    pub areas: &'a [f64],
    pub free: &'a [FreePoint],
    /// For each free point, where it is tested.
    pub probes: &'a [DVec3],
    pub around: &'a Surroundings,
    pub scales: &'a Scales,
    pub choices: &'a Choices,
    pub rules: Rules,
    /// False while cuts are still being compared, when a loft need only be a draft.
    pub is_final: bool,
    /// Whether overhangs are looked for closely, and cured at any price.
    pub is_strict: bool,
}

#[derive(Clone)]
pub struct Body {
    pub is_loft: bool,
    /// United, they are the body before its planes trim it.
    blocks: Vec<Recipe>,
    sampled: Sampled,
    pub sides: Vec<Side>,
    /// An estimate, weighted by [`super::fit::cost`].
    pub faces: f64,
    /// For each free point of the cell.
    pub covers: Vec<bool>,
    pub waste: f64,
    pub overhang: Overhang,
    pub area_error: AreaError,
    /// Whether it has been held against sections alone, and may not contain all of its cell.
    pub is_draft: bool,
}

impl Body {
    /// It is cut back wherever it crosses a cut, where it would cover a neighbour's free space unseen.
    fn new(blocks: Vec<Recipe>, sides: Vec<Side>, area_error: AreaError, data: &CellData) -> Self {
        Self::within_cuts(&data.own.cuts, blocks, sides, area_error, data)
    }

    /// It ends at its cuts anyway.
    fn loft(blocks: Vec<Recipe>, sides: Vec<Side>, area_error: AreaError, data: &CellData) -> Self {
        Self {
            is_loft: true,
            ..Self::within_cuts(&[], blocks, sides, area_error, data)
        }
    }

    fn within_cuts(
        cuts: &[Plane],
        blocks: Vec<Recipe>,
        sides: Vec<Side>,
        area_error: AreaError,
        data: &CellData,
    ) -> Self {
        let (scales, mut faces) = (data.scales, sides.iter().map(|side| side.cost).sum());
        let mut sampled = Sampled::of(&blocks, ROUGH * scales.deflection);
        for cut in cuts {
            let offset = cut.offset + scales.clearance;
            if sampled.reach(cut.normal) > offset + 2.0 * scales.deflection {
                sampled.planes.push(Plane { offset, ..*cut });
                faces += CUT_BACK;
            }
        }
        let covers = Vec::from_iter(data.probes.iter().map(|&at| sampled.holds(at)));
        Self {
            is_loft: false,
            blocks,
            sides,
            faces,
            waste: waste(data.free, covers.iter().copied()),
            overhang: Overhang::of(&sampled, data),
            sampled,
            covers,
            area_error,
            is_draft: false,
        }
    }

    /// With an estimate of what its overhang would take to cure.
    pub fn cost(&self, scales: &Scales) -> f64 {
        self.waste + scales.price * (self.faces + self.overhang.faces())
    }

    /// Its farthest place, as a share of the stand-off; 0 if it stays near.
    pub fn worst(&self) -> f64 {
        self.overhang.worst().map_or(0.0, |spot| spot.share)
    }

    /// United, they are the body.
    pub fn into_blocks(self, scales: &Scales) -> Vec<Recipe> {
        let trimmed = |block: Recipe| {
            let alone = Sampled::of(std::slice::from_ref(&block), scales.deflection);
            let is_crossed = |plane: &&Plane| {
                matches!(block, Recipe::Intersect(_))
                    || alone.reach(plane.normal) > plane.offset - scales.deflection
            };
            let planes = self.sampled.planes.iter().filter(is_crossed);
            let below = Vec::from_iter(planes.map(|&plane| half_space(plane, scales)));
            match below.is_empty() {
                true => block,
                false => Recipe::Intersect([vec![block], below].concat()),
            }
        };
        self.blocks.into_iter().map(trimmed).collect()
    }

    /// Of a loft: the plane across it through its farthest place.
    pub fn across_overhang(&self) -> Option<Plane> {
        let outer = match self.blocks.first()? {
            Recipe::Subtract(skins) => skins.first()?,
            block => block,
        };
        let Recipe::Loft { frame, .. } = outer else {
            return None;
        };
        Some(Plane::through(
            self.overhang.worst()?.at,
            frame.matrix3.z_axis,
        ))
    }

    fn is_intersection(&self) -> bool {
        matches!(self.blocks[..], [Recipe::Intersect(_)])
    }

    fn checked(self, data: &CellData) -> Self {
        Self {
            overhang: Overhang::of(&self.sampled, data),
            ..self
        }
    }

    /// The faces that are more than the cell's box.
    fn detail(&self) -> impl Iterator<Item = &Side> {
        self.sides.iter().filter(|side| !side.is_on_box)
    }

    /// The intersection, if it costs less.
    fn within(&self, other: &Self, data: &CellData) -> Option<Self> {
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
        let (waste, to_beat) = (waste(data.free, both()), data.cost(self));
        if waste + data.scales.price * faces >= to_beat || self.blocks == other.blocks {
            return None;
        }
        let mut overhang = self.overhang.only(|at| other.sampled.holds(at));
        (overhang.spots).extend(other.overhang.only(|at| self.sampled.holds(at)).spots);
        let common = Self {
            is_loft: false,
            blocks: vec![Recipe::Intersect(vec![
                united(self.blocks.clone())?,
                united(other.blocks.clone())?,
            ])],
            sampled: self.sampled.within(&other.sampled),
            sides: self.sides.iter().chain(other.detail()).cloned().collect(),
            faces,
            covers: both().collect(),
            waste,
            overhang,
            area_error: [self.area_error, other.area_error].into_iter().sum(),
            is_draft: false,
        };
        (data.cost(&common) < to_beat).then_some(common)
    }

    /// Without what lies above a plane. The new face is not counted.
    fn below(mut self, plane: Plane, data: &CellData) -> Self {
        self.sampled.planes.push(plane);
        for (is_covered, &at) in self.covers.iter_mut().zip(data.probes) {
            *is_covered &= plane.height(at) <= 0.0;
        }
        self.waste = waste(data.free, self.covers.iter().copied());
        self.overhang = self.overhang.only(|at| plane.height(at) <= 0.0);
        self.overhang.add_plane(plane, &self.sampled, data);
        self
    }
}

/// A block that holds all of the part's surroundings below a plane.
fn half_space(plane: Plane, scales: &Scales) -> Recipe {
    let (reach, frame) = (
        scales.diagonal + 2.0 * scales.clearance,
        view_frame(plane.normal),
    );
    let sense = frame.matrix3.z_axis.dot(plane.normal).signum();
    let [level, far] = [plane.offset, plane.offset - 2.0 * reach].map(|height| height * sense);
    Recipe::Extrude {
        frame,
        sketch: Sketch::rectangle(DVec2::splat(-reach), DVec2::splat(reach)),
        from: level.min(far),
        to: level.max(far),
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

impl CellData<'_> {
    fn cost(&self, body: &Body) -> f64 {
        let left = if self.is_strict {
            penalty(body.worst())
        } else {
            0.0
        };
        body.cost(self.scales) + self.scales.price * left
    }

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
}
