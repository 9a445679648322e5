//! A bounded curve as a chain of stretches of lines, conics and splines.

use std::f64::consts::TAU;
use std::rc::Rc;

use glam::DVec3;

use crate::step::{Entity, Value};
use crate::step_mesher::Curve;

/// Composite curves may share their segments, and so multiply.
const MOST_LEVELS: usize = 4;
const MOST_STRETCHES: usize = 10_000;

#[derive(Clone)]
pub struct Stretch {
    pub curve: Rc<Curve>,
    /// It runs backwards where `to` is the lower.
    pub from: f64,
    pub to: f64,
    /// How much of the file's own parameter it takes.
    pub span: f64,
}

impl Stretch {
    /// The point at a share of the way, and the direction there.
    pub fn at(&self, share: f64) -> (DVec3, DVec3) {
        let [point, tangent] = self.curve.at(self.from + (self.to - self.from) * share);
        (point, (tangent * (self.to - self.from)).normalize_or_zero())
    }

    /// From one share of the way to another.
    pub fn part(&self, first: f64, last: f64) -> Self {
        let [from, to] = [first, last].map(|share| self.from + (self.to - self.from) * share);
        Self {
            from,
            to,
            span: self.span * (last - first).abs(),
            curve: self.curve.clone(),
        }
    }
}

/// How much of [`Curve`]'s parameter one of the file's is. `angle` is the unit of angles, in radians.
pub fn parameter_unit(curve: Entity, angle: f64) -> Option<f64> {
    match curve.kind() {
        "LINE" => curve
            .follow(2)?
            .field(2)
            .number()
            .filter(|length| *length > 0.0),
        "CIRCLE" | "ELLIPSE" => Some(angle),
        "TRIMMED_CURVE" | "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" => None,
        // The file counts its segments from 0, and so does nothing else here.
        "POLYLINE" => None,
        _ => Some(1.0),
    }
}

/// None for a curve that has no ends, or is not understood.
pub fn path(curve: Entity, angle: f64) -> Option<Vec<Stretch>> {
    let (mut found, mut room) = (Vec::new(), MOST_STRETCHES);
    add(curve, angle, MOST_LEVELS, &mut room, &mut found)?;
    Some(found).filter(|found| !found.is_empty())
}

fn add(
    entity: Entity,
    angle: f64,
    levels: usize,
    room: &mut usize,
    found: &mut Vec<Stretch>,
) -> Option<()> {
    *room = room.checked_sub(1)?;
    let is = |ending: &str| entity.kinds().any(|kind| kind.ends_with(ending));
    if is("COMPOSITE_CURVE") || is("BOUNDARY_CURVE") || is("COMPOSITE_CURVE_ON_SURFACE") {
        let segments = entity
            .fields_as("COMPOSITE_CURVE")
            .items()
            .find(|list| list.items().next().is_some())?;
        for segment in segments.items() {
            let (segment, first) = (segment.entity()?, found.len());
            add(
                segment.follow(2)?,
                angle,
                levels.checked_sub(1)?,
                room,
                found,
            )?;
            if segment.field(1).is("F") {
                found[first..].reverse();
                found[first..]
                    .iter_mut()
                    .for_each(|each| *each = each.part(1.0, 0.0));
            }
        }
        return Some(());
    }
    if is("SURFACE_CURVE") || is("SEAM_CURVE") || is("INTERSECTION_CURVE") {
        let in_space = entity.fields_as("SURFACE_CURVE").entities().next()?;
        return add(in_space, angle, levels.checked_sub(1)?, room, found);
    }
    let is_trimmed = entity.kind() == "TRIMMED_CURVE";
    let basis = if is_trimmed {
        entity.follow(1)?
    } else {
        entity
    };
    let (curve, unit) = (Curve::new(basis, 1.0)?.0, parameter_unit(basis, angle));
    let [from, to] = match is_trimmed {
        true => trimmed_range(entity, &curve, unit)?,
        false => curve
            .stations()
            .and_then(|all| Some([*all.first()?, *all.last()?]))?,
    };
    found.extend(stretches(curve, from, to, unit.unwrap_or(1.0)));
    (found.len() <= MOST_STRETCHES).then_some(())
}

/// One, unless the curve is a polygon.
pub fn stretches(curve: Curve, from: f64, to: f64, unit: f64) -> Vec<Stretch> {
    if !matches!(&curve, Curve::Nurbs(nurbs) if nurbs.definition().0 == 1) {
        let span = (to - from).abs() / unit;
        return vec![Stretch {
            curve: Rc::new(curve),
            from,
            to,
            span,
        }];
    }
    let inner = curve.stations().into_iter().flatten();
    let mut corners: Vec<f64> = inner
        .filter(|t| from.min(to) < *t && *t < from.max(to))
        .collect();
    if to < from {
        corners.reverse();
    }
    let side = |ends: &[f64]| {
        let origin = curve.at(ends[0])[0];
        let (along, to) = (curve.at(ends[1])[0] - origin).normalize_and_length();
        let span = (ends[1] - ends[0]).abs();
        (to > 0.0).then(|| Stretch {
            curve: Rc::new(Curve::Line { origin, along }),
            from: 0.0,
            to,
            span,
        })
    };
    [&[from], &corners[..], &[to]]
        .concat()
        .windows(2)
        .filter_map(side)
        .collect()
}

fn trimmed_range(trimmed: Entity, curve: &Curve, unit: Option<f64>) -> Option<[f64; 2]> {
    let trim = |choices: Value| {
        let by_point = choices
            .entities()
            .find_map(|point| Some(curve.locate(point.coordinates()?)));
        let by_value = choices
            .items()
            .find_map(|value| Some(value.number()? * unit?));
        match trimmed.field(5).is("PARAMETER") {
            true => by_value.or(by_point),
            false => by_point.or(by_value),
        }
    };
    let (from, to) = (trim(trimmed.field(2))?, trim(trimmed.field(3))?);
    let sense = if trimmed.field(4).is("F") { -1.0 } else { 1.0 };
    match curve {
        Curve::Ellipse { .. } => Some([from, from + sense * turn(sense * (to - from))]),
        // It may run across the ends of a closed spline.
        Curve::Nurbs(_) if sense * (to - from) <= 0.0 => None,
        _ => Some([from, to]),
    }
}

/// An angle as a sweep of more than nothing, and at most a turn.
pub fn turn(angle: f64) -> f64 {
    /// Files round 2π to five digits.
    const ROUNDING: f64 = 1e-4;
    let sweep = angle.rem_euclid(TAU);
    let is_whole =
        sweep == 0.0 || TAU - sweep < ROUNDING || (sweep < ROUNDING && angle.abs() > 1.0);
    if is_whole { TAU } else { sweep }
}
