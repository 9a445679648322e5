//! The test for internal parts of Yu et al. (assembly-lod, 3.2.3).

use glam::DVec3;

use super::caster::Caster;
use super::scene::Subject;
use geometry::Ray;

/// Whether a ray from the middle of each side of the subject's box meets something else. The rays
/// start `lift` clear of the box.
pub fn are_all_stopped(caster: &Caster, subject: &Subject, lift: f64) -> bool {
    let bounds = caster.scene.bounds_of(subject);
    let mut directions = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
    !bounds.is_empty()
        && directions.all(|towards| {
            let from = bounds.centre() + towards * (bounds.size() / 2.0 + lift);
            caster.cast(Ray { from, towards }).is_some()
        })
}
