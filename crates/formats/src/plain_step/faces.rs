//! Oriented faces, and faces on degenerate tori.

use std::f64::consts::PI;

use glam::DVec3;

use super::writer::{ARC_KNOTS, KnotVector, unit_arc};
use crate::step::{Edits, Entity, Id, List, Logical, axes};

/// An `ORIENTED_FACE` becomes the face itself, turned over if it says so.
pub fn unorient(oriented: Entity, edits: &mut Edits) -> Option<()> {
    let (face, is_turned) = (oriented.follow(2)?, oriented.field(3).is("F"));
    matches!(face.kind(), "ADVANCED_FACE" | "FACE_SURFACE").then_some(())?;
    let sense =
        |entity: Entity, position: usize| Logical(entity.field(position).is("F") == is_turned);
    let turned =
        |bound: Option<Entity>| Some(edits.add(bound?.with_fields(&[(2, &sense(bound?, 2))])));
    let bounds: Vec<Id> = face
        .field(1)
        .items()
        .map(|bound| bound.entity())
        .map(turned)
        .collect::<Option<_>>()?;
    edits.replace(
        oriented,
        face.with_fields(&[(1, &List(&bounds)), (3, &sense(face, 3))]),
    );
    edits.inherit(oriented.into(), face);
    Some(())
}

/// A torus whose tube is thicker than its ring has two sheets, an apple around a lemon. The kernel
/// takes no notice of which one is meant, so it becomes the arc of that sheet, revolved.
pub fn revolve_torus(torus: Entity, edits: &mut Edits) -> Option<()> {
    let (frame, major, minor) = (
        axes(torus.follow(1)?, 1.0)?,
        torus.field(2).number()?,
        torus.field(3).number()?,
    );
    (0.0..minor).contains(&major).then_some(())?;
    let (centre, half) = match torus.field(4).is("F") {
        true => (-major, (major / minor).acos()),
        false => (major, PI - (major / minor).acos()),
    };
    let poles = unit_arc(-half, 2.0 * half).map(|(spoke, weight)| {
        let point = DVec3::new(centre + minor * spoke.x, 0.0, minor * spoke.y);
        frame.transform_point3(point).extend(weight)
    });
    let (arc, axis) = (
        edits.spline(KnotVector(2, &ARC_KNOTS), &poles),
        edits.axis(frame),
    );
    edits.replace(
        torus,
        format_args!("SURFACE_OF_REVOLUTION('',{arc},{axis})"),
    );
    Some(())
}
