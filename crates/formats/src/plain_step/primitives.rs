//! Constructive solids as B-reps: blocks, cylinders, balls, swept disks, and unions of them.

use glam::{DAffine3, DVec3};

use super::path::stretches;
use super::tube::{ball, swept_disk, tubes};
use super::writer::frame;
use crate::step::{Edits, Entity, Id, axes};
use crate::step_mesher::Curve;

/// Unions may share their operands, and so multiply.
const MOST_OPERANDS: usize = 1000;

/// Those of a union stay apart, and may overlap.
pub fn solids(item: Entity, angle: f64, edits: &mut Edits) -> Option<Vec<Id>> {
    let (mut pending, mut solids, first) = (vec![item], Vec::new(), edits.lines.text.len());
    for _ in 0..MOST_OPERANDS {
        let Some(next) = pending.pop() else {
            return Some(solids);
        };
        let found = match next.kind() {
            "CSG_SOLID" => next.follow(1).map(|root| pending.push(root)),
            "BOOLEAN_RESULT" if next.field(1).is("UNION") => next
                .follow(2)
                .zip(next.follow(3))
                .map(|(a, b)| pending.extend([b, a])),
            _ => primitive(next, angle, edits).map(|own| solids.extend(own)),
        };
        if found.is_none() {
            break;
        }
    }
    edits.lines.text.truncate(first);
    None
}

fn primitive(entity: Entity, angle: f64, edits: &mut Edits) -> Option<Vec<Id>> {
    let length = |position: usize| {
        entity
            .field(position)
            .number()
            .filter(|length| *length > 0.0)
    };
    match entity.kind() {
        "BLOCK" => {
            let size = DVec3::new(length(2)?, length(3)?, length(4)?);
            Some(vec![block(axes(entity.follow(1)?, 1.0)?, size, edits)])
        }
        "RIGHT_CIRCULAR_CYLINDER" => {
            let frame = axes(entity.follow(1)?, 1.0)?;
            let axis = Curve::Line {
                origin: frame.translation,
                along: frame.matrix3.z_axis,
            };
            tubes(
                stretches(axis, 0.0, length(2)?, 1.0),
                length(3)?,
                None,
                edits,
            )
        }
        "SPHERE" => Some(vec![ball(
            entity.follow(2)?.coordinates()?,
            length(1)?,
            edits,
        )]),
        "SWEPT_DISK_SOLID" => swept_disk(entity, angle, edits),
        _ => None,
    }
}

fn block(placement: DAffine3, size: DVec3, edits: &mut Edits) -> Id {
    // Each bit of a corner's number is one coordinate.
    let corner = |bits: usize| {
        let shares = DVec3::from([0, 1, 2].map(|axis| (bits >> axis & 1) as f64));
        placement.transform_point3(size * shares)
    };
    let vertices: [Id; 8] = std::array::from_fn(|bits| edits.vertex(corner(bits)));
    let (mut edges, mut faces) = (rustc_hash::FxHashMap::default(), Vec::new());
    for ring in [
        [0, 2, 3, 1],
        [4, 5, 7, 6],
        [0, 1, 5, 4],
        [2, 6, 7, 3],
        [0, 4, 6, 2],
        [1, 3, 7, 5],
    ] {
        let side = |(a, b): (usize, usize)| {
            let (low, high) = (a.min(b), a.max(b));
            let edge = edges.entry((low, high)).or_insert_with(|| {
                let line = edits.line(corner(low), corner(high) - corner(low));
                edits.edge([vertices[low], vertices[high]], line, true)
            });
            (*edge, a < b)
        };
        let uses = geometry::flat::edges(&ring).map(side).collect();
        let [x, y] =
            [ring[1], ring[3]].map(|next| (corner(next) - corner(ring[0])).normalize_or_zero());
        let plane = edits.placed("PLANE", frame(corner(ring[0]), x.cross(y), x), &[]);
        faces.push(edits.face(&[uses], plane, true));
    }
    edits.solid(&faces)
}
