//! Envelopes of solids whose answers are known, and of random ones.

mod any_direction;
mod budgets;
mod known_answers;
mod own_faces;
mod proof;
mod random_solids;
mod regressions;
mod standoff;

use glam::{DAffine3, DQuat, DVec2, DVec3};

use super::{Settings, Wrap};
use crate::data::{Envelope, Scene};
use crate::exec::Task;
use crate::tasks::mesh_part::mesh_shape;
use analysis::containment::TOLERANCE;
use envelope::alpha_sim::Choices;
use geometry::Solid;
use geometry::model::{Recipe, Sketch, Surface};
use kernel::Shape;

fn block(min: [f64; 3], max: [f64; 3]) -> Recipe {
    Recipe::cuboid(min.into(), max.into())
}

fn rod(from: [f64; 3], to: [f64; 3], radius: f64) -> Recipe {
    Recipe::cylinder(from.into(), to.into(), radius)
}

/// Extruded along z.
fn prism(corners: &[[f64; 2]], from: f64, to: f64) -> Recipe {
    let sketch = Sketch::polygon(corners.iter().copied().map(DVec2::from));
    Recipe::Extrude {
        frame: DAffine3::IDENTITY,
        sketch,
        from,
        to,
    }
}

/// Revolved about x.
fn turned(corners: &[[f64; 2]]) -> Recipe {
    Recipe::Revolve {
        frame: DAffine3::IDENTITY,
        sketch: Sketch::polygon(corners.iter().copied().map(DVec2::from)),
    }
}

fn less(stock: Recipe, tools: impl IntoIterator<Item = Recipe>) -> Recipe {
    Recipe::Subtract([stock].into_iter().chain(tools).collect())
}

/// A pyramid on a rectangle, cut off: half its length and width at two heights.
fn frustum([low, high]: [[f64; 3]; 2]) -> Recipe {
    let ring = |[x, y, z]: [f64; 3]| {
        [[x, y], [-x, y], [-x, -y], [x, -y]].map(|[x, y]| DVec3::new(x, y, z))
    };
    let (below, above) = (ring(low), ring(high));
    let wall = |at: usize| {
        vec![
            below[at],
            below[(at + 1) % 4],
            above[(at + 1) % 4],
            above[at],
        ]
    };
    Recipe::Polyhedron(
        (0..4)
            .map(wall)
            .chain([below.to_vec(), above.to_vec()])
            .collect(),
    )
}

/// By the prismoidal formula.
fn frustum_volume([[a, b, low], [c, d, high]]: [[f64; 3]; 2]) -> f64 {
    (high - low) / 6.0 * 4.0 * (a * b + (a + c) * (b + d) + c * d)
}

/// Of radius 0.4, through the xy plane.
fn pinholes() -> impl Iterator<Item = Recipe> {
    [-4.0, 0.0, 4.0]
        .into_iter()
        .map(|x| rod([x, 0.0, -1.0], [x, 0.0, 3.5], 0.4))
}

fn askew() -> DAffine3 {
    DAffine3::from_rotation_translation(
        DQuat::from_scaled_axis(DVec3::new(0.4, -1.1, 0.7)),
        DVec3::new(300.0, -40.0, 7.0),
    )
}

fn shape(recipe: &Recipe) -> Shape {
    kernel::evaluate(recipe, 0.0).unwrap()
}

/// The designed envelope. The original is withheld, so that it cannot be copied instead.
fn envelope(recipe: &Recipe, feature_size: f64) -> Envelope {
    wrap(&shape(recipe), feature_size, Choices::default(), false)
}

fn wrap(shape: &Shape, feature_size: f64, choices: Choices, may_be_copied: bool) -> Envelope {
    let envelope = task(shape, feature_size, choices, may_be_copied)
        .run()
        .unwrap();
    assert_eq!(envelope.verdict.reason(), None);
    envelope
}

fn task(shape: &Shape, feature_size: f64, choices: Choices, may_be_copied: bool) -> Wrap {
    Wrap {
        scene: scene(shape),
        may_be_copied,
        shapely: Vec::new(),
        settings: Settings {
            primitive: None,
            feature_size: Some(feature_size),
            model_diagonal: shape.to_part().unwrap().bounds.diagonal(),
            tolerance: TOLERANCE,
            choices,
        },
    }
}

fn scene(shape: &Shape) -> Scene {
    let part = shape.to_part().unwrap();
    let meshed = mesh_shape(shape, Some(1.5e-4 * part.bounds.diagonal())).unwrap();
    Scene::from_iter([(&meshed.into(), &part.brep, DAffine3::IDENTITY)])
}

/// The first design was built, with this many faces and this volume to 0.01%.
#[track_caller]
fn assert_is(envelope: &Envelope, faces: u64, volume: f64) {
    assert_eq!(
        (
            envelope.why.as_deref(),
            envelope.part.faces,
            envelope.part.solids
        ),
        (None, faces, 1)
    );
    assert!(
        (envelope.meshed.volume / volume - 1.0).abs() < 1e-4,
        "volume {}, not {volume}",
        envelope.meshed.volume
    );
}

/// In rising order, to a micrometre.
fn cylinder_radii(envelope: &Envelope) -> Vec<f64> {
    let radii = envelope
        .meshed
        .mesh
        .patches
        .iter()
        .filter_map(|patch| match patch.surface {
            Surface::Cylinder { radius, .. } => Some((radius * 1e3).round() / 1e3),
            _ => None,
        });
    let mut radii: Vec<f64> = radii.collect();
    radii.sort_by(f64::total_cmp);
    radii
}

fn covers(envelope: &Envelope, point: [f64; 3]) -> bool {
    Solid::new(&envelope.meshed.mesh).inside(&[point.into()])[0]
}

/// A 40 mm cube with a round motor and its thin shaft on top.
fn geared_motor() -> Recipe {
    Recipe::Unite(vec![
        block([-20.0, -20.0, 0.0], [20.0, 20.0, 40.0]),
        rod([0.0, 0.0, -50.0], [0.0, 0.0, 0.0], 16.0),
        rod([0.0, 0.0, 40.0], [0.0, 0.0, 75.0], 3.0),
    ])
}
