//! Meshes whose answers follow from arithmetic. Curved faces are tried in the pipeline, which has a kernel.

use std::sync::Arc;

use geometry::model::Mesh;
use geometry::{Facet, RoughFace, Slab, TrueFace};
use glam::{DAffine3, DVec3, dvec3};
use proptest::prelude::*;
use testing::{cuboid_mesh, motions, seeded};

use super::*;

fn block(min: [f64; 3], max: [f64; 3]) -> Mesh {
    cuboid_mesh(min.into(), max.into())
}

fn verdict_with(original: &Mesh, result: &[Mesh], motion: DAffine3, claim: Claim) -> Verdict {
    verdict_on(
        original,
        &RoughFace::of_patches(original, 0.0),
        result,
        motion,
        claim,
    )
}

fn verdict_on(
    original: &Mesh,
    rough: &[RoughFace],
    result: &[Mesh],
    motion: DAffine3,
    claim: Claim,
) -> Verdict {
    let faces = (0..).zip(result).map(|(solid, mesh)| PlacedFace {
        face: Arc::new(TrueFace {
            facets: Vec::from_iter(
                mesh.triangles
                    .iter()
                    .map(|&each| Facet::flat(mesh.corners(each))),
            ),
            solid: Some(0),
            ..TrueFace::default()
        }),
        placement: motion,
        solid,
    });
    let original = Original {
        mesh: original,
        faces: rough,
        deflection: 0.0,
        true_faces: &|_| Vec::new(),
        plugged_faces: &|_, _| Vec::new(),
        placement: motion,
    };
    prove(&[original], faces.collect(), claim).verdict
}

fn verdict(original: &Mesh, result: &[Mesh], motion: DAffine3) -> Verdict {
    verdict_with(original, result, motion, Claim::plain(TOLERANCE))
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn the_tolerance_is_the_same_for_every_size(exponent in 1.0..4.7f64, motion in motions()) {
        let size = 10f64.powf(exponent);
        let original = block([0.0; 3], [size; 3]);
        let short_by = |lack: f64| verdict(&original, &[block([0.0; 3], [size, size - lack, size])], motion);
        prop_assert!(short_by(0.0).is_proven() && short_by(0.008).is_proven());
        let found = short_by(0.012);
        prop_assert_eq!(found.finding(), Finding::Escapes);
        prop_assert!((found.escape() - 0.012).abs() < 1e-6);
    }

    #[test]
    fn two_solids_hold_a_part_together_unless_there_is_a_gap(at in 5.0..95.0f64, motion in motions()) {
        let original = block([0.0; 3], [100.0, 10.0, 10.0]);
        let with_gap = |gap: f64| {
            let halves = [block([-1.0; 3], [at, 11.0, 11.0]), block([at + gap, -1.0, -1.0], [101.0, 11.0, 11.0])];
            verdict(&original, &halves, motion)
        };
        prop_assert!(with_gap(0.0).is_proven());
        let found = with_gap(0.1);
        prop_assert_eq!(found.finding(), Finding::Escapes);
        let place = motion.inverse().transform_point3(found.at().unwrap());
        prop_assert!((at..at + 0.1).contains(&place.x) && found.escape() <= 0.05 + 1e-9);
    }

    #[test]
    fn a_void_in_the_material_is_found(motion in motions()) {
        let hollow = |min: [f64; 3], max: [f64; 3]| {
            let (mut whole, mut void) = (block([0.0; 3], [20.0, 10.0, 10.0]), block(min, max));
            void.triangles.iter_mut().for_each(|triangle| triangle.swap(0, 1));
            whole.append(&void, DAffine3::IDENTITY);
            verdict(&block([0.0; 3], [10.0; 3]), &[whole], motion).finding()
        };
        prop_assert_eq!(hollow([4.0; 3], [4.2; 3]), Finding::Escapes);
        prop_assert_eq!(hollow([14.0, 4.0, 4.0], [16.0, 6.0, 6.0]), Finding::Proven);
    }

    #[test]
    fn six_plates_hold_the_faces_of_a_cube_but_not_the_cube(motion in motions()) {
        let plates = DVec3::AXES.into_iter().flat_map(|axis| {
            let (low, high) = (DVec3::splat(-1.0), DVec3::splat(11.0));
            [cuboid_mesh(low, high - axis * 10.0), cuboid_mesh(low + axis * 10.0, high)]
        });
        let found = verdict(&block([0.0; 3], [10.0; 3]), &Vec::from_iter(plates), motion);
        prop_assert_eq!(found.finding(), Finding::Escapes);
    }
}

#[test]
fn a_clearance_is_held_to_the_same_tolerance() {
    let (original, result) = (block([0.0; 3], [10.0; 3]), [block([-2.0; 3], [12.0; 3])]);
    let deep = |depth| {
        verdict_with(
            &original,
            &result,
            DAffine3::IDENTITY,
            Claim {
                depth,
                ..Claim::plain(TOLERANCE)
            },
        )
    };
    assert!(deep(2.0).is_proven() && !deep(2.02).is_proven());
}

#[test]
fn a_rough_face_may_be_flush_only_where_its_slab_ends() {
    let original = block([0.0; 3], [10.0; 3]);
    let slab = Some(Slab {
        up: DVec3::Z,
        low: 0.0,
        high: 10.0,
    });
    let is_proven = |slab, min, max| {
        let rough = RoughFace::of_patches(&original, 0.5).into_iter();
        let faces = Vec::from_iter(rough.map(|face| RoughFace { slab, ..face }));
        let motion = DAffine3::from_translation(DVec3::splat(7.0)) * DAffine3::from_rotation_x(1.0);
        verdict_on(
            &original,
            &faces,
            &[block(min, max)],
            motion,
            Claim::plain(TOLERANCE),
        )
        .is_proven()
    };
    assert!(is_proven(slab, [-1.0, -1.0, 0.0], [11.0, 11.0, 10.0]));
    assert!(!is_proven(None, [-1.0, -1.0, 0.0], [11.0, 11.0, 10.0]));
    assert!(!is_proven(slab, [-1.0, -1.0, 0.0], [11.0, 11.0, 9.98]));
    assert!(!is_proven(slab, [-1.0, -1.0, 0.0], [10.4, 11.0, 10.0]));
}

#[test]
fn a_part_that_touches_no_wall_may_still_be_outside() {
    let result = [block([0.0; 3], [10.0; 3])];
    let finding = |low: f64| {
        verdict(
            &block([low; 3], [low + 1.0; 3]),
            &result,
            DAffine3::IDENTITY,
        )
        .finding()
    };
    assert_eq!(
        [finding(4.0), finding(14.0)],
        [Finding::Proven, Finding::Escapes]
    );
}

#[test]
fn a_result_with_a_hole_or_no_solid_proves_nothing() {
    let (original, mut open) = (block([1.0; 3], [2.0; 3]), block([0.0; 3], [10.0; 3]));
    open.triangles.pop();
    let finding = |result: &[Mesh]| verdict(&original, result, DAffine3::IDENTITY).finding();
    assert_eq!(
        [finding(&[open]), finding(&[])],
        [Finding::Unknown, Finding::Escapes]
    );
}

#[test]
fn a_box_is_proven_only_with_room_for_the_error() {
    let bounds = block([0.0; 3], [10.0; 3]).bounds();
    let is_proven =
        |error, room| prove_in_box(bounds, error, bounds.grown(room), TOLERANCE).is_proven();
    assert!(is_proven(Some(0.5), 0.5) && !is_proven(Some(0.5), 0.4) && !is_proven(None, 5.0));
}

#[test]
fn the_worse_verdict_counts() {
    let [proven, unknown] = [
        Verdict::proven(0.1),
        Verdict::unknown(0.01, "a face is lost", None),
    ];
    let both = proven.and(unknown);
    assert_eq!(
        (both.reason(), both.tolerance()),
        (Some("a face is lost"), 0.1)
    );
    let escape = Verdict::escapes(0.01, 2.0, dvec3(1.0, 2.0, 3.0));
    assert_eq!(both.and(escape).at(), Some(dvec3(1.0, 2.0, 3.0)));
}
