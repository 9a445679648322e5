use glam::{DAffine3, dvec2, dvec3};
use proptest::prelude::*;
use testing::{motions, seeded, vectors};

use super::*;

const GROWTH: Growth = Growth {
    slack: 0.005,
    spare: 0.0,
    most: f64::INFINITY,
    clears_buried_faces: false,
};

fn grown(mut recipe: Recipe, centre: DVec3) -> Recipe {
    grow(
        &mut recipe,
        &[Ball {
            centre,
            radius: 0.0,
        }],
        GROWTH,
    );
    recipe
}

#[test]
fn only_the_face_that_is_missed_moves() {
    let block = |x: f64, z: f64| Recipe::cuboid(DVec3::ZERO, dvec3(x, 20.0, z));
    assert_eq!(
        grown(block(10.0, 30.0), dvec3(10.25, 5.0, 5.0)),
        block(10.25, 30.0)
    );
    assert_eq!(
        grown(block(10.0, 30.0), dvec3(5.0, 5.0, 30.5)),
        block(10.0, 30.5)
    );
    assert_eq!(
        grown(block(10.0, 30.0), dvec3(10.004, 5.0, 5.0)),
        block(10.0, 30.0)
    );
}

#[test]
fn a_hole_shrinks_and_stays_round() {
    let plate = |radius: f64| {
        let mut sketch = Sketch::rectangle(dvec2(-20.0, -20.0), dvec2(20.0, 20.0));
        sketch.loops.push(Loop::circle(DVec2::ZERO, -radius));
        Recipe::Extrude {
            frame: DAffine3::IDENTITY,
            sketch,
            from: 0.0,
            to: 2.0,
        }
    };
    assert_eq!(grown(plate(8.0), dvec3(0.0, 7.75, 1.0)), plate(7.75));
}

#[test]
fn of_a_union_only_the_nearest_member_grows() {
    let pair = |top: f64| {
        let low = Recipe::cuboid(DVec3::ZERO, dvec3(10.0, 10.0, top));
        Recipe::Unite(vec![
            low,
            Recipe::cuboid(DVec3::X * 10.0, DVec3::splat(20.0)),
        ])
    };
    assert_eq!(grown(pair(5.0), dvec3(3.0, 3.0, 5.125)), pair(5.125));
}

fn shapes() -> [Recipe; 4] {
    let mut dome = Sketch::polygon([DVec2::ZERO, DVec2::X * 10.0, DVec2::Y * 10.0]);
    dome.loops[0].0[1].curve = Curve::Arc {
        centre: DVec2::ZERO,
        radius: 10.0,
    };
    let ring = |size: f64, z: f64| {
        let corners = [[1, 0], [1, 1], [-1, 1], [-1, -1], [1, -1], [1, 0]];
        Vec::from_iter(corners.map(|[x, y]| dvec3(size * f64::from(x), size * f64::from(y), z)))
    };
    let [a, b, c, d] = [
        DVec3::splat(-5.0),
        DVec3::X * 12.0,
        DVec3::Y * 12.0,
        DVec3::Z * 12.0,
    ];
    let frame = DAffine3::IDENTITY;
    [
        Recipe::cylinder(DVec3::NEG_Z * 8.0, DVec3::Z * 8.0, 9.0),
        Recipe::Revolve {
            frame,
            sketch: dome,
        },
        Recipe::Loft {
            frame,
            rows: vec![ring(8.0, -9.0), ring(10.0, 0.0), ring(7.0, 9.0)],
        },
        Recipe::Polyhedron(vec![
            vec![a, c, b],
            vec![a, b, d],
            vec![a, d, c],
            vec![b, c, d],
        ]),
    ]
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_ball_on_the_surface_ends_up_inside(way in vectors(-1.0..1.0), motion in motions(), radius in 0.02..0.2) {
        for shape in shapes() {
            let mut recipe = shape.moved(motion);
            let ball = |reach: f64, radius| Ball { centre: motion.transform_point3(DVec3::ONE + way.normalize() * reach), radius };
            let mut range = [0.0, 40.0];
            for _ in 0..30 {
                let middle = f64::midpoint(range[0], range[1]);
                range[usize::from(excesses(&recipe, &[ball(middle, 0.0)])[0] > 0.0)] = middle;
            }
            let balls = [ball(range[0], radius)];
            grow(&mut recipe, &balls, GROWTH);
            let left = excesses(&recipe, &balls)[0];
            prop_assert!((-0.5 * radius..=0.1 * radius).contains(&left), "{left} of {radius}");
        }
    }
}

#[test]
fn no_face_moves_farther_than_it_may() {
    let mut block = Recipe::cuboid(DVec3::ZERO, DVec3::splat(10.0));
    let far = Ball {
        centre: DVec3::new(5.0, 5.0, 40.0),
        radius: 0.0,
    };
    let growth = Growth {
        slack: 0.0,
        spare: 0.0,
        most: 2.0,
        clears_buried_faces: false,
    };
    grow(&mut block, &[far], growth);
    assert_eq!(excesses(&block, &[far]), [28.0]);
}
