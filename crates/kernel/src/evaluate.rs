//! Builds the solid that a recipe describes.

use std::time::Duration;

use glam::{DAffine3, DVec2, DVec3};

use super::ffi::{self, CurveKind, Operation, Polygon, SketchCurve, SketchLoop};
use super::shape::as_members;
use super::{Error, Result, Shape, watchdog};
use geometry::model::{Curve, Recipe, Segment, Sketch};
use geometry::tolerance::{CONFUSION, PARALLEL_IN_KERNEL};

/// Seconds of processor time after which a Boolean is given up. One that succeeds takes a small part of this.
pub const PATIENCE: f64 = 20.0;
/// The time for merging faces, and more for each face: some thirty times what it needs.
const UNIFYING: (Duration, Duration) = (Duration::from_secs(2), Duration::from_millis(20));

/// Boolean operations take what is closer than `fuzz` to be the same.
pub fn evaluate(recipe: &Recipe, fuzz: f64) -> Result<Shape> {
    let shape = build(recipe, fuzz)?;
    if !matches!(
        recipe,
        Recipe::Intersect(_) | Recipe::Unite(_) | Recipe::Subtract(_)
    ) {
        return Ok(shape);
    }
    Ok(shape.unified(fuzz).unwrap_or(shape))
}

impl Shape {
    /// The sketch swept up the z axis by `height`, while it turns about that axis by `angle`.
    pub fn twisted(sketch: &Sketch, height: f64, angle: f64) -> Result<Self> {
        // A cubic that spans this angle strays from its helix by 3e-7 of the radius.
        const SPAN: f64 = 0.1;
        let spans = (angle.abs() / SPAN).ceil().max(1.0) as u32;
        Ok(Self(ffi::twist(&loops(sketch), height, angle, spans)?))
    }

    /// What is left when the solid of `tool` is taken away.
    pub fn less(&self, tool: &Recipe, fuzz: f64) -> Result<Self> {
        self.without(&build(tool, fuzz)?, fuzz)
    }

    pub fn without(&self, tool: &Self, fuzz: f64) -> Result<Self> {
        let rest = self.with(tool, false, fuzz)?;
        Ok(rest.unified(fuzz).unwrap_or(rest))
    }

    /// Faces that this leaves side by side stay apart.
    pub fn without_all(&self, tools: &[Self], fuzz: f64, seconds: f64) -> Result<Self> {
        Ok(Self(ffi::boolean(
            Operation::Subtract,
            &self.0,
            &as_members(tools),
            fuzz,
            seconds,
        )?))
    }

    /// United with another solid, or less it. Faces that this leaves side by side stay apart.
    pub fn with(&self, other: &Self, adds: bool, fuzz: f64) -> Result<Self> {
        let operation = if adds {
            Operation::Unite
        } else {
            Operation::Subtract
        };
        self.combined(operation, std::slice::from_ref(other), fuzz)
    }

    /// With the faces that this leaves side by side merged.
    pub fn united(solids: &[Self], fuzz: f64) -> Result<Self> {
        let (first, others) =
            (solids.split_first()).ok_or_else(|| Error("nothing to unite".into()))?;
        let whole = first.combined(Operation::Unite, others, fuzz)?;
        Ok(whole.unified(fuzz).unwrap_or(whole))
    }

    /// The part of this shape that lies in a solid.
    pub fn within(&self, solid: &Self) -> Result<Self> {
        self.combined(Operation::Intersect, std::slice::from_ref(solid), 0.0)
    }

    fn combined(&self, operation: Operation, tools: &[Self], fuzz: f64) -> Result<Self> {
        Ok(Self(ffi::boolean(
            operation,
            &self.0,
            &as_members(tools),
            fuzz,
            PATIENCE,
        )?))
    }

    /// With neighbouring faces on one surface merged, unless that spoils the solid. On cylinders the
    /// kernel may never finish, and then only the flat faces are merged.
    pub fn unified(&self, fuzz: f64) -> Option<Self> {
        let merge = move |shape: &Self, curved: bool| {
            let merged = ffi::unified(&shape.0, fuzz.max(CONFUSION), PARALLEL_IN_KERNEL, curved)
                .ok()
                .map(Self);
            merged.filter(Self::is_valid)
        };
        let limit = UNIFYING.0 + UNIFYING.1 * self.faces().ok()?.len() as u32;
        let bytes = ffi::to_bytes(&self.0).ok()?;
        let all = watchdog::within(limit, move || {
            let merged = merge(&Self(ffi::from_bytes(&bytes).ok()?), true)?;
            ffi::to_bytes(&merged.0).ok()
        });
        all.flatten()
            .and_then(|bytes| ffi::from_bytes(&bytes).ok().map(Self))
            .or_else(|| merge(self, false))
    }
}

fn build(recipe: &Recipe, fuzz: f64) -> Result<Shape> {
    let combine = |operation: Operation, members: &[Recipe]| -> Result<Shape> {
        let shapes: Vec<Shape> = members
            .iter()
            .map(|member| build(member, fuzz))
            .collect::<Result<_>>()?;
        let (first, others) = shapes
            .split_first()
            .ok_or_else(|| Error("an empty recipe".into()))?;
        // The kernel takes its tools as one set, which suits all but an intersection.
        let at_once = if operation == Operation::Intersect {
            1
        } else {
            others.len().max(1)
        };
        others
            .chunks(at_once)
            .try_fold(first.clone(), |so_far, tools| {
                so_far.combined(operation, tools, fuzz)
            })
    };
    match recipe {
        Recipe::Extrude {
            frame,
            sketch,
            from,
            to,
        } => Shape(ffi::extrude(&loops(sketch), to - from)?)
            .moved(*frame * DAffine3::from_translation(DVec3::Z * *from)),
        Recipe::Revolve { frame, sketch } => Shape(ffi::revolve(&loops(sketch))?).moved(*frame),
        Recipe::Loft { frame, rows } => Shape(ffi::loft(&polygons(rows))?).moved(*frame),
        Recipe::Polyhedron(faces) => Ok(Shape(ffi::polyhedron(&polygons(faces))?)),
        Recipe::Intersect(members) => combine(Operation::Intersect, members),
        Recipe::Unite(members) => combine(Operation::Unite, members),
        Recipe::Subtract(members) => combine(Operation::Subtract, members),
    }
}

pub(super) fn polygons(rows: &[Vec<DVec3>]) -> Vec<Polygon> {
    rows.iter()
        .map(|row| Polygon {
            corners: row.iter().map(|&corner| corner.into()).collect(),
        })
        .collect()
}

fn loops(sketch: &Sketch) -> Vec<SketchLoop> {
    sketch
        .loops
        .iter()
        .map(|each| SketchLoop {
            curves: each.0.iter().map(curve).collect(),
        })
        .collect()
}

fn curve(segment: &Segment) -> SketchCurve {
    let flat = |point: &DVec2| point.extend(0.0).into();
    let (kind, points, radius) = match &segment.curve {
        Curve::Line => (CurveKind::Line, Vec::new(), 0.0),
        Curve::Arc { centre, radius } => (CurveKind::Arc, vec![flat(centre)], *radius),
        Curve::Spline(poles) => (CurveKind::Spline, poles.iter().map(flat).collect(), 0.0),
    };
    SketchCurve {
        kind,
        start: flat(&segment.start),
        points,
        radius,
    }
}
