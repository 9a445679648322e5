//! Looks straight down every bore, which hardly any view or random ray does.

use rayon::prelude::*;

use super::caster::Caster;
use super::views::Glimpse;
use geometry::Ray;
use geometry::model::Bounds;

/// Gives a line of sight to each face that lies on the axis of a round face that the views show,
/// where that axis leads outside.
pub fn look_down(caster: &Caster, glimpses: &mut [Glimpse]) {
    let scene = caster.scene;
    let along_axis = |part: usize, face: usize| {
        let (mesh, placement) = (scene.mesh(part), scene.placement(part));
        let patch = &mesh.patches[face];
        let (origin, axis) = patch.surface.axis()?;
        (glimpses[scene.number(part, face)].pixels > 0).then_some(())?;
        let triangles = mesh.triangles_of(patch).iter();
        let middle = Bounds::around(triangles.flat_map(|&each| mesh.corners(each))).centre();
        let from = placement.transform_point3(origin + axis * axis.dot(middle - origin));
        let axis = placement.transform_vector3(axis);
        let cast = |towards| caster.cast(Ray { from, towards });
        let (hit, towards) = match (cast(axis), cast(-axis)) {
            (None, Some(hit)) => (hit, axis),
            (Some(hit), None) => (hit, -axis),
            _ => return None,
        };
        let from = from - towards * hit.distance;
        Some((scene.number(hit.part, hit.face), Ray { from, towards }))
    };
    let of_part = |part: usize| {
        let faces = 0..scene.mesh(part).patches.len();
        faces.filter_map(move |face| along_axis(part, face))
    };
    let parts = (0..scene.parts.len()).into_par_iter();
    let found: Vec<(usize, Ray)> = parts.flat_map_iter(of_part).collect();
    for (face, ray) in found {
        glimpses[face].line_of_sight = Some(ray);
    }
}
