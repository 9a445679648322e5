use glam::{DVec3, dvec3};
use proptest::prelude::*;

use super::{box_mesh, enclosed_volume, motions, seeded, vectors};
use alphasim_geometry::model::Mesh;
use alphasim_geometry::{closed, loops_of};

fn is_watertight(mesh: &Mesh) -> bool {
    let edges = || {
        mesh.triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
    };
    edges().all(|[a, b]| {
        edges().filter(|&edge| edge == [a, b]).count()
            == edges().filter(|&edge| edge == [b, a]).count()
    })
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_box_is_whole_again_without_a_face_or_inside_out(
        size in vectors(1.0..100.0), motion in motions(), lost in 0..7usize, inverted: bool,
    ) {
        let mut mesh = box_mesh(size).moved(motion);
        if lost < 6 {
            mesh.patches.remove(lost);
        }
        if inverted {
            mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(0, 1));
        }
        let mut body = closed(&mesh, 0.1);
        prop_assert!(is_watertight(&body));
        // The faces beside a wide hole follow as slabs of their own.
        body.patches.retain(|patch| patch.solid == Some(0));
        body.triangles.truncate(body.patches.last().unwrap().triangles.end);
        prop_assert!((enclosed_volume(&body) / size.element_product() - 1.0).abs() < 1e-6);
    }

    #[test]
    fn a_loose_face_becomes_a_slab(size in vectors(1.0..100.0), motion in motions(), thickness in 0.01..1.0) {
        let mut mesh = box_mesh(size).moved(motion);
        mesh.patches.truncate(1);
        mesh.patches[0].solid = None;
        let body = closed(&mesh, thickness);
        prop_assert!(is_watertight(&body));
        prop_assert!((enclosed_volume(&body) / (size.y * size.z * thickness) - 1.0).abs() < 1e-6);
    }
}

#[test]
fn solids_that_touch_stay_apart() {
    let mut mesh = box_mesh(DVec3::ONE);
    mesh.append(
        &box_mesh(DVec3::ONE),
        glam::DAffine3::from_translation(dvec3(1.0, 0.0, 0.0)),
    );
    let body = closed(&mesh, 0.1);
    assert_eq!(body.points.len(), 16);
    assert_eq!(
        body.patches
            .iter()
            .map(|patch| patch.solid.unwrap())
            .collect::<Vec<_>>(),
        [[0; 6], [1; 6]].concat()
    );
}

#[test]
fn shared_edges_cancel_and_the_rest_form_loops() {
    let square = [[0, 1], [1, 2], [2, 0], [0, 2], [2, 3], [3, 0]];
    let apart = [[9, 7], [7, 8], [8, 9]];
    assert_eq!(
        loops_of(square.into_iter().chain(apart)),
        [vec![0, 1, 2, 3], vec![7, 8, 9]]
    );
}
