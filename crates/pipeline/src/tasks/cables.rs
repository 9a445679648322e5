//! Cables and pipes, which are their own best envelope.
//!
//! Views of a wire that bends in space meet where there is no wire, and the wire itself has few
//! faces. So a group's cables may stay as they are, beside an envelope of the rest.

use envelope::alpha_sim::Options;
use geometry::model::{Bounds, Brep, Part, Surface};
use glam::DAffine3;
use kernel::Shape;

use super::verify::Verifier;
use crate::data::{Envelope, MeshedPart, Scene};

const MOST_FACES: u64 = 60;

/// In squares of its diagonal: a single strand is at least ten times as long as it is thick.
const MOST_AREA: f64 = 0.5;

/// The least length that is worth it: in feature sizes, and as a share of the group's diagonal.
const LEAST_LENGTH: (f64, f64) = (10.0, 0.25);

/// Its ends, as a share of its surface.
const MOST_FLAT: f64 = 0.05;

/// Whether a part is thin, round and bent.
pub fn is_cable(part: &Part, meshed: &MeshedPart) -> bool {
    let mesh = &meshed.mesh;
    let share = |counts: fn(Surface) -> bool| {
        let counted = mesh.patches.iter().filter(|patch| counts(patch.surface));
        counted
            .map(|patch| mesh.area_of(mesh.triangles_of(patch)))
            .sum::<f64>()
            / meshed.area
    };
    part.faces <= MOST_FACES
        && !meshed.is_swept
        && meshed.area <= MOST_AREA * mesh.bounds().diagonal().powi(2)
        && share(|surface| matches!(surface, Surface::Plane { .. })) <= MOST_FLAT
        && share(|surface| {
            !matches!(
                surface,
                Surface::Plane { .. } | Surface::Cylinder { .. } | Surface::Sphere { .. }
            )
        }) > 0.0
}

/// None without cables, or if one is faulty.
pub fn around_cables(
    scene: &Scene,
    cables: &[usize],
    options: &Options,
    verifier: &Verifier,
    wrap_others: impl FnOnce(Scene) -> kernel::Result<Envelope>,
) -> Option<Envelope> {
    let diagonal = |scene: &Scene| Bounds::around(scene.hull_points()).diagonal();
    if cables.is_empty() || options.choices.clearance > 0.0 {
        return None;
    }
    let least = (LEAST_LENGTH.0 * options.feature_size).max(LEAST_LENGTH.1 * diagonal(scene));
    let (mut solids, mut taken) = (Vec::new(), Vec::new());
    for place in cables {
        let alone = scene.only(|each| each == *place);
        if diagonal(&alone) >= least {
            let (_, brep, placement) = alone.placed().next()?;
            solids.extend(solids_of(brep, placement, options.deflection).ok()?);
            taken.push(*place);
        }
    }
    if taken.is_empty() {
        return None;
    }
    let mut volume = scene.only(|place| taken.contains(&place)).volume();
    let others = scene.only(|place| !taken.contains(&place));
    let rest = match others.faces() {
        0 => None,
        _ => Some(wrap_others(others).ok()?),
    };
    if let Some(rest) = &rest {
        solids.extend(Shape::from_brep(&rest.part.brep).ok()?.solids().ok()?);
        volume += rest.meshed.volume;
    }
    let whole = verifier
        .check_original(&solids, volume)
        .ok()?
        .into_envelope("alpha_sim", options);
    let fits = (options.choices.max_faces).is_none_or(|most| whole.part.faces <= most as u64);
    fits.then_some(match rest {
        Some(rest) => Envelope {
            part: whole.part,
            meshed: whole.meshed,
            verdict: whole.verdict,
            ..rest
        },
        None => whole,
    })
}

/// Exporters often write a cable as a bare tube, which gets its ends here.
fn solids_of(brep: &Brep, placement: DAffine3, deflection: f64) -> kernel::Result<Vec<Shape>> {
    let (shape, tolerance) = (Shape::from_brep(brep)?, 0.1 * deflection);
    let (mut solids, loose) = (shape.filled_solids()?, shape.loose_faces()?);
    let plugged = |tubes: Vec<Shape>| -> kernel::Result<Vec<Shape>> {
        tubes.iter().map(|tube| tube.plugged(tolerance)).collect()
    };
    if !loose.is_empty() {
        // The file's own shells go first, since sewing would join wires that start on one rim.
        let shells = shape.loose_shells()?;
        let are_all = Shape::compound(&shells)?.faces()?.len() == loose.len();
        solids.extend(match plugged(shells) {
            Ok(tubes) if are_all => tubes,
            _ => plugged(Shape::sheets(&loose, tolerance)?)?,
        });
    }
    solids.iter().map(|solid| solid.moved(placement)).collect()
}
