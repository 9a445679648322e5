//! Makes solids of loose faces, so that a wing or a nacelle keeps its own skin.

use kernel::Shape;

use super::site::Site;
use crate::tasks::mesh_part::mesh_shape;

/// Edges that are within so many deflections are sewn.
const SEAM: f64 = 0.1;

/// Each skin is sewn, and its flat openings get lids. It is an error if an opening is not flat,
/// or too wide for a lid.
pub fn closed(shape: &Shape, site: &Site) -> kernel::Result<Vec<Shape>> {
    let (mut loose, tolerance) = (shape.loose_faces()?, SEAM * site.options.deflection);
    let shells = shape.loose_shells()?;
    let are_all = Shape::compound(&shells)?.faces()?.len() == loose.len();
    // A face that has collapsed to a line would be sewn in place of a true neighbour.
    let is_line = |face: &Shape| {
        let width = face.area().and_then(|area| Ok(4.0 * area / face.length()?));
        width.is_ok_and(|width| width <= site.task.settings.tolerance)
    };
    loose.retain(|face| !is_line(face));
    let capped = |skins: &[Shape]| {
        skins
            .iter()
            .map(|skin| with_lids(skin, site))
            .collect::<Option<Vec<_>>>()
    };
    // Sewing joins wires that start on one rim, which the file's own shells keep apart.
    let solids =
        capped(&Shape::sheets(&loose, tolerance)?).or_else(|| capped(&shells).filter(|_| are_all));
    solids.ok_or_else(|| kernel::Error("its skins do not close".into()))
}

fn with_lids(skin: &Shape, site: &Site) -> Option<Shape> {
    let deflection = site.options.deflection;
    let solid = skin.plugged(SEAM * deflection).ok()?;
    (solid.is_valid() && solid.volume().ok()? > SEAM * deflection * solid.area().ok()?)
        .then_some(())?;
    let has_lids = solid.faces().ok()?.len() > skin.faces().ok()?.len();
    let standoff = || {
        site.verifier
            .standoff(&mesh_shape(&solid, Some(4.0 * deflection)).ok()?, None)
    };
    (!has_lids || standoff()?.bound <= site.options.allowed_standoff()).then_some(solid)
}
