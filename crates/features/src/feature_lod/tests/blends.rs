//! Fillets and chamfers, which heal only by extending their neighbours.

use std::f64::consts::PI;

use super::*;

/// By Pappus: a section's area times the path of its centroid.
fn ring_fillet(fillet: f64, edge_radius: f64, outwards: f64) -> f64 {
    let centroid = fillet * (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI);
    fillet * fillet * (1.0 - PI / 4.0) * 2.0 * PI * (edge_radius + outwards * centroid)
}

#[test]
fn rings_on_a_shaft() {
    let outline = polygon(&[
        [0.0, 0.0],
        [50.0, 0.0],
        [50.0, 17.0],
        [47.0, 20.0],
        [2.0, 20.0],
        [0.0, 18.0],
    ]);
    let specimen = Specimen::of(&turned(0.0, 0.0, with_arc(outline, 2, [47.0, 17.0], 3.0)));
    specimen.assert_has(&[
        (Kind::Fillet, -ring_fillet(3.0, 20.0, -1.0)),
        (Kind::Chamfer, -2.0 * 2.0 * PI * (20.0 - 2.0 / 3.0)),
    ]);
    specimen.assert_base(3, PI * 400.0 * 50.0);
}

#[test]
fn the_fillet_at_the_foot_of_a_boss_adds_material() {
    let outline = polygon(&[
        [19.0, 0.0],
        [30.0, 0.0],
        [30.0, 6.0],
        [22.0, 6.0],
        [20.0, 8.0],
        [19.0, 8.0],
    ]);
    let specimen = Specimen::of(&Recipe::Unite(vec![
        block(),
        turned(50.0, 30.0, with_arc(outline, 3, [22.0, 8.0], -2.0)),
    ]));
    specimen.assert_has(&[
        (Kind::Fillet, ring_fillet(2.0, 6.0, 1.0)),
        (Kind::Boss, PI * 36.0 * 10.0),
    ]);
    specimen.assert_base(6, 120_000.0);
}

#[test]
fn four_mitred_chamfers_are_one_chain() {
    let profile = |length: f64| {
        polygon(&[
            [0.0, 0.0],
            [length, 0.0],
            [length, 18.0],
            [length - 2.0, 20.0],
            [2.0, 20.0],
            [0.0, 18.0],
        ])
    };
    let along_y = extruded(profile(100.0), -60.0, 0.0).moved(DAffine3::from_cols(
        DVec3::X,
        DVec3::Z,
        -DVec3::Y,
        DVec3::ZERO,
    ));
    let along_x = extruded(profile(60.0), 0.0, 100.0).moved(DAffine3::from_cols(
        DVec3::Y,
        DVec3::Z,
        DVec3::X,
        DVec3::ZERO,
    ));
    let specimen = Specimen::of(&Recipe::Intersect(vec![along_x, along_y]));
    // Each corner is counted twice, and is a pyramid of 2³ / 3.
    specimen.assert_has(&[(Kind::Chamfer, -(2.0 * 320.0 - 4.0 * 8.0 / 3.0))]);
    specimen.assert_base(6, 120_000.0);
}

#[test]
fn the_kernel_is_the_last_resort_and_is_held_to_the_volume_too() {
    let outline = polygon(&[
        [0.0, 0.0],
        [100.0, 0.0],
        [100.0, 56.0],
        [96.0, 60.0],
        [0.0, 60.0],
    ]);
    let mut specimen = Specimen::of(&extruded(
        with_arc(outline, 2, [96.0, 56.0], 4.0),
        0.0,
        20.0,
    ));
    let body = crate::feature_lod::body::Body::of(&specimen.shape).unwrap();
    let faces = &specimen.found.features[0].faces;
    let mut frozen = body.merged(&body.live_faces().collect::<Vec<_>>());
    assert!(crate::feature_lod::find::removal(&mut frozen, faces, true).is_err());
    let rebuilt = specimen
        .shape
        .defeatured(faces, Duration::from_secs(3600))
        .unwrap();
    assert_eq!(rebuilt.sources.len(), 6);
    assert!(!rebuilt.sources.contains(&faces[0]));

    // Neither way may count a removal that changes the volume by a fifth less than expected.
    specimen.found.features[0].volume *= 1.25;
    let reduced = specimen.without(1);
    assert!(reduced.removed.is_empty() && reduced.part.faces == 7);
    assert!(
        reduced.failed[0]
            .1
            .ends_with("defeaturing failed: the volume did not change as expected"),
        "{:?}",
        reduced.failed
    );
}
