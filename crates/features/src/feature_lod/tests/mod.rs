//! Recognition and removal on generated solids whose features follow from arithmetic.

mod blends;
mod kinds;
mod levels;
mod random_blocks;
mod soundness;
mod threads;

use std::time::{Duration, Instant};

use glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};

use super::reduce::Reduced;
use super::{Goal, Kind, Order, PartFeatures, Ranking, Reduction, Standing, importance, recognise};
use geometry::model::{Curve, Loop, Recipe, Segment, Sketch};
use kernel::Shape;

const DEFLECTION: f64 = 0.02;

struct Specimen {
    shape: Shape,
    found: PartFeatures,
    enclose: bool,
}

impl Specimen {
    fn of(recipe: &Recipe) -> Self {
        Self::new(recipe, false)
    }

    fn new(recipe: &Recipe, enclose: bool) -> Self {
        Self::from(kernel::evaluate(recipe, 0.0).unwrap(), enclose)
    }

    fn from(shape: Shape, enclose: bool) -> Self {
        let shape = Shape::compound(&shape.solids().unwrap()).unwrap();
        let found = recognise(&shape, enclose, Instant::now() + Duration::from_secs(3600)).unwrap();
        assert_eq!(found.trouble, None);
        Self {
            shape,
            found,
            enclose,
        }
    }

    /// Exactly these features, with their volumes to 1%.
    #[track_caller]
    fn assert_has(&self, expected: &[(Kind, f64)]) {
        let sorted = |mut features: Vec<(Kind, f64)>| {
            features.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            features
        };
        let found = sorted(
            self.found
                .features
                .iter()
                .map(|feature| (feature.kind, feature.volume))
                .collect(),
        );
        let expected = sorted(expected.to_vec());
        let agree =
            |(a, b): (&(Kind, f64), &(Kind, f64))| a.0 == b.0 && (a.1 / b.1 - 1.0).abs() < 0.01;
        assert!(
            found.len() == expected.len() && found.iter().zip(&expected).all(agree),
            "found {found:?}, expected {expected:?}"
        );
    }

    fn order(&self) -> Order {
        let standings = vec![Standing::default(); self.found.features.len()];
        Order::new(
            &self.found,
            &importance(&self.found, &Ranking::default(), &standings),
        )
    }

    fn without(&self, quota: usize) -> Reduced {
        self.reduced(self.order(), quota)
    }

    fn reduced(&self, order: Order, quota: usize) -> Reduced {
        self.apply(self.reduction(order, quota))
    }

    fn reduction(&self, order: Order, quota: usize) -> Reduction {
        Reduction {
            features: self.found.features.clone(),
            order,
            goals: vec![Goal {
                quota,
                join_faces: false,
            }],
            enclose: self.enclose,
            kernel_budget: Duration::from_secs(3600),
        }
    }

    fn apply(&self, reduction: Reduction) -> Reduced {
        reduction
            .apply(&self.shape.to_part().unwrap(), DEFLECTION, &corners_outside)
            .unwrap()
            .remove(0)
    }

    /// Without any feature it is one valid solid of so many faces and of this volume.
    #[track_caller]
    fn assert_base(&self, faces: u64, volume: f64) {
        let reduced = self.without(self.found.features.len());
        assert_eq!(
            (reduced.failed.clone(), reduced.part.faces),
            (Vec::new(), faces)
        );
        assert!(
            (volume_of(&reduced) / volume - 1.0).abs() < 1e-6,
            "{} is not {volume}",
            volume_of(&reduced)
        );
    }
}

#[track_caller]
fn volume_of(reduced: &Reduced) -> f64 {
    let shape = Shape::from_brep(&reduced.part.brep).unwrap();
    assert!(shape.is_valid() && reduced.part.solids == 1);
    shape.volume().unwrap()
}

fn cuboid(min: [f64; 3], max: [f64; 3]) -> Recipe {
    Recipe::cuboid(min.into(), max.into())
}

/// 100 × 60 × 20.
fn block() -> Recipe {
    cuboid([0.0; 3], [100.0, 60.0, 20.0])
}

fn upright(x: f64, y: f64, radius: f64, from: f64, to: f64) -> Recipe {
    Recipe::cylinder(dvec3(x, y, from), dvec3(x, y, to), radius)
}

fn extruded(outline: Loop, from: f64, to: f64) -> Recipe {
    Recipe::Extrude {
        frame: DAffine3::IDENTITY,
        sketch: Sketch {
            loops: vec![outline],
        },
        from,
        to,
    }
}

/// About the upright through (x, y). The outline's points are (height, radius).
fn turned(x: f64, y: f64, outline: Loop) -> Recipe {
    let frame = DAffine3::from_cols(DVec3::Z, DVec3::X, DVec3::Y, dvec3(x, y, 0.0));
    Recipe::Revolve {
        frame,
        sketch: Sketch {
            loops: vec![outline],
        },
    }
}

fn polygon(corners: &[[f64; 2]]) -> Loop {
    Loop::polygon(corners.iter().copied().map(DVec2::from))
}

/// With the side that starts at one corner bent into an arc.
fn with_arc(mut outline: Loop, corner: usize, centre: [f64; 2], radius: f64) -> Loop {
    let curve = Curve::Arc {
        centre: dvec2(centre[0], centre[1]),
        radius,
    };
    outline.0[corner] = Segment {
        curve,
        ..outline.0[corner]
    };
    outline
}

fn cut(stock: Recipe, tools: impl IntoIterator<Item = Recipe>) -> Recipe {
    Recipe::Subtract([stock].into_iter().chain(tools).collect())
}

/// Enough for these specimens; jobs use the proof of containment.
fn corners_outside(solid: &Shape, result: &Shape) -> Vec<DVec3> {
    let [corners, result] = [solid, result].map(|shape| shape.mesh(DEFLECTION).unwrap().0);
    let result = geometry::Solid::new(&result);
    let sides = corners.points.iter().zip(result.inside(&corners.points));
    sides
        .filter(|&(&point, is_inside)| !is_inside && result.distance(point) > 2.0 * DEFLECTION)
        .map(|(point, _)| *point)
        .collect()
}
