//! The proof can fail, whatever the model's size; a near miss is mended; and every fallback holds.

use analysis::containment::{Claim, Finding, Verdict};
use envelope::alpha_sim::Designer;
use proptest::prelude::*;
use testing::{motions, seeded};

use super::super::designed::first_sound;
use super::*;
use crate::tasks::proof::Originals;
use crate::tasks::verify::{Flaw, Verifier};

fn verdict(original: &Scene, result: &Recipe) -> Verdict {
    let result = shape(result).to_part().unwrap();
    let originals = Originals::new(original, Claim::plain(TOLERANCE));
    originals
        .inside_part(&result.brep, original.deflection())
        .verdict
}

/// A plate with a post, and a pad beside it. The plate is `size` long.
fn cells(size: f64, post: f64) -> Vec<Recipe> {
    let at = |point: [f64; 3]| point.map(|share| share * size);
    vec![
        block([0.0; 3], at([1.0, 0.6, 0.1])),
        rod(at([0.3, 0.3, 0.1]), at([0.3, 0.3, 0.5]), post * size),
        block(at([0.7, 0.1, 0.1]), at([0.9, 0.5, 0.12])),
    ]
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn a_pinhole_a_shaved_face_and_a_lost_cell_are_found(
        size in prop_oneof![Just(10.0), Just(50_000.0), (1.0..4.7).prop_map(|power| 10f64.powf(power))],
        post in 0.05..0.2f64,
        (x, y) in (0.55..0.65f64, 0.1..0.5f64),
        motion in motions(),
    ) {
        let whole = Recipe::Unite(cells(size, post));
        let tapped = less(whole.clone(), [rod([0.1 * size, 0.05 * size, -1.0], [0.1 * size, 0.05 * size, size], 0.02 * size)]);
        let original = scene(&shape(&tapped.moved(motion)));
        let finding = |result: Recipe| verdict(&original, &result.moved(motion)).finding();
        prop_assert_eq!(finding(whole.clone()), Finding::Proven);

        let pinhole = rod([x * size, y * size, -1.0], [x * size, y * size, 1.0], 0.05);
        prop_assert_eq!(finding(less(whole.clone(), [pinhole])), Finding::Escapes);
        let shaving = block([-1.0; 3], [0.05, size, size]);
        prop_assert_eq!(finding(less(whole, [shaving])), Finding::Escapes);
        prop_assert_eq!(finding(Recipe::Unite(cells(size, post - 0.05 / size))), Finding::Escapes);
        prop_assert_eq!(finding(Recipe::Unite(cells(size, post)[..2].to_vec())), Finding::Escapes);
    }
}

#[test]
fn a_face_that_is_tried_without_its_rivet_holes_hides_no_escape() {
    let plate = |thickness| {
        prism(
            &[[0.0, 0.0], [200.0, 0.0], [170.0, 40.0], [10.0, 30.0]],
            0.0,
            thickness,
        )
    };
    let hole = |x: f64, radius| rod([x, 15.0, -1.0], [x, 15.0, 4.0], radius);
    let riveted = less(
        plate(3.0),
        [30.0, 50.0, 70.0, 90.0, 110.0, 130.0].map(|x| hole(x, 2.0)),
    );
    let original = scene(&shape(&riveted.moved(askew())));
    let finding = |result: Recipe| verdict(&original, &result.moved(askew())).finding();

    for holds in [
        plate(3.0),
        less(plate(3.0), [hole(70.0, 2.0)]),
        less(plate(3.0), [hole(70.0, 0.5)]),
    ] {
        assert_eq!(finding(holds), Finding::Proven);
    }
    let dent = block([58.0, 13.0, 2.95], [62.0, 17.0, 4.0]);
    for misses in [
        plate(2.95),
        less(plate(3.0), [hole(70.0, 2.05)]),
        less(plate(3.0), [dent]),
    ] {
        assert_eq!(finding(misses), Finding::Escapes);
    }
}

fn ring(minor: f64) -> Recipe {
    let sketch = Sketch::disc(DVec2::Y * 30.0, minor);
    Recipe::Revolve {
        frame: askew(),
        sketch,
    }
}

#[test]
fn a_doubly_curved_face_is_held_to_the_tolerance_between_the_points_of_its_mesh() {
    let original = scene(&shape(&ring(4.0)));
    let findings = [4.0, 4.001, 3.98].map(|minor| verdict(&original, &ring(minor)).finding());
    assert_eq!(
        findings,
        [Finding::Proven, Finding::Proven, Finding::Escapes]
    );
}

#[test]
fn a_low_boss_on_a_large_panel_is_not_cut_off() {
    let panel = block([0.0; 3], [6000.0, 3000.0, 20.0]);
    let boss = rod([900.0, 700.0, 20.0], [900.0, 700.0, 20.3], 15.0);
    let envelope = envelope(&Recipe::Unite(vec![panel, boss]), 100.0);
    assert!(covers(&envelope, [900.0, 700.0, 20.29]) && envelope.why.is_none());
}

#[test]
fn a_near_miss_is_mended_and_the_opening_stays() {
    let frame = |bore: f64| {
        less(
            block([0.0; 3], [60.0, 60.0, 2.0]),
            [rod([30.0, 30.0, -1.0], [30.0, 30.0, 3.0], bore)],
        )
    };
    let original = scene(&shape(&frame(20.0)));
    let mut sketch = Sketch::rectangle(DVec2::ZERO, DVec2::splat(60.0));
    sketch
        .loops
        .push(geometry::model::Loop::circle(DVec2::splat(30.0), -20.055));
    let too_wide = Recipe::Extrude {
        frame: DAffine3::IDENTITY,
        sketch,
        from: 0.0,
        to: 2.0,
    };

    let mended = Verifier::new(&original, TOLERANCE, 0.0)
        .build(&too_wide)
        .unwrap();

    assert!(mended.verdict.is_proven() && mended.part.faces == 7);
    let bore = ((7200.0 - mended.meshed.volume) / (2.0 * std::f64::consts::PI)).sqrt();
    assert!((19.97..20.01).contains(&bore), "{bore}");
}

#[test]
fn every_step_down_is_proven_and_says_why() {
    let task = task(&shape(&geared_motor()), 3.0, Choices::default(), false);
    let site = task.site();
    let designer = Designer::new(&site.body, &site.options);
    let with_spoilt = |spoilt: usize| {
        let designs = designer
            .designs(None)
            .enumerate()
            .map(|(step, mut design)| {
                if step < spoilt {
                    design.recipe = design
                        .recipe
                        .moved(DAffine3::from_translation(DVec3::X * 30.0));
                }
                design
            });
        first_sound(designs, &site).map(|(envelope, _)| envelope)
    };
    let steps = designer.designs(None).count();
    assert!(steps >= 2);
    for spoilt in 0..steps {
        let envelope = with_spoilt(spoilt).ok().unwrap();
        assert!(envelope.verdict.is_proven());
        assert_eq!(
            envelope
                .why
                .is_some_and(|why| why.contains("missed the original")),
            spoilt > 0
        );
    }
    assert!(matches!(with_spoilt(steps), Err(Flaw::Escape(..))));
}

#[test]
fn with_no_design_left_a_box_is_proven() {
    let choices = Choices {
        max_faces: Some(2),
        ..Choices::default()
    };
    let envelope = wrap(&shape(&geared_motor()), 3.0, choices, false);
    assert_eq!(
        (envelope.method.as_str(), envelope.why.is_some()),
        ("box", true)
    );
    assert!((envelope.meshed.volume - 40.0 * 40.0 * 125.0).abs() < 1e-3);
}
