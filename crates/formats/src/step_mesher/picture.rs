//! Tells triangles that only show exact bodies from a body of their own.

use glam::DVec3;

use crate::step::Bodies;
use crate::tessellated::tessellation;
use geometry::MeshIndex;

/// As shares of the triangles' diagonal: how far their corners may lie from the faces, and their middles.
const OFF_THE_FACES: (f64, f64) = (1e-3, 2e-2);

/// In doubt they are a body, which at worst is wrapped twice.
pub fn is_picture(meshed: &Bodies, exact: &[Bodies]) -> bool {
    let soup = tessellation(std::slice::from_ref(meshed)).soup;
    let corners = || {
        soup.triangles
            .iter()
            .map(|each| each.map(|corner| soup.points[corner as usize]))
    };
    let size = geometry::model::Bounds::around(corners().flatten()).diagonal();
    let deflection = OFF_THE_FACES.0 * size / 2.0;
    let Some(faces) = (size > 0.0)
        .then(|| super::facet(exact, deflection, |_| None))
        .flatten()
    else {
        return false;
    };
    let faces = MeshIndex::new(&faces.mesh);
    let is_near = |point: DVec3, share: f64| faces.nearest_within(point, share * size).is_some();
    corners().all(|[a, b, c]| {
        [a, b, c]
            .into_iter()
            .all(|corner| is_near(corner, OFF_THE_FACES.0))
            && is_near((a + b + c) / 3.0, OFF_THE_FACES.1)
    })
}
