//! Gets an envelope for every group, making each distinct one once.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use envelope::alpha_sim::{self, Choices};
use geometry::Plane;
use glam::{DAffine3, DVec3};

use crate::data::scale::rounded_diagonal;
use crate::data::{Envelope, Fate, Group, Model, Replacement};
use crate::error::Error;
use crate::exec::{Digest, Executor, Recalled};
use crate::params::{Method, Params, ShapeKind, Splits};
use crate::report::Stage;
use crate::tasks::bounding_box::bounding_box;
use crate::tasks::diagonal::model_diagonal;
use crate::tasks::envelope::{MOST_FACES_COPIED, Primitive, Settings, Wrap, has_own_shape};

/// The other groups are left unchanged.
pub fn wrap_groups(executor: &Executor, model: &Model) -> Result<Vec<Replacement>, Error> {
    let Model {
        tree, selection, ..
    } = model;
    let mut replacements = Replacement::unchanged(selection);
    if !selection
        .groups
        .iter()
        .any(|group| matches!(group.fate, Fate::Wrap(_)))
    {
        return Ok(replacements);
    }
    let diagonal = model_diagonal(executor, model)?;

    // Instances are known by their product, and copies by their digest.
    let (mut tasks, mut instances, mut copies) = (Vec::new(), HashMap::new(), HashMap::new());
    let mut uses = Vec::new();
    for (number, group) in selection.groups.iter().enumerate() {
        let Fate::Wrap(index) = group.fate else {
            continue;
        };
        let node = &tree.nodes[group.node];
        let settings = settings(
            &selection.settings[index],
            diagonal,
            model.tolerance(&group.parts),
            node.world.inverse(),
        );
        let members: Vec<usize> = group.parts.iter().map(|part| part - group.node).collect();
        let likeness = (node.product, members, format!("{settings:?}"));
        let task = *instances.entry(likeness).or_insert_with(|| {
            let task = task(model, group, settings);
            *copies.entry(Digest::of(&task)).or_insert_with(|| {
                tasks.push(task);
                tasks.len() - 1
            })
        });
        uses.push((number, task));
    }
    let made = executor.map(
        &tasks,
        |task| task.scene.faces(),
        |done| executor.report(Stage::Simplify, done, tasks.len()),
        |task| wrap(executor, task).map(Arc::new),
    )?;
    for (group, task) in uses {
        replacements[group] = Replacement::Envelope(made[task].clone());
    }
    Ok(replacements)
}

/// A process that dies or hangs costs the group its detail, and nothing more.
fn wrap(executor: &Executor, task: &Wrap) -> Result<Envelope, Error> {
    let start = Instant::now();
    let mut made = match executor.call_cached(task, executor.limits.component_deadline) {
        Err(error) if !error.is_cancelled() => Envelope {
            why: Some(error.to_string()),
            ..bounding_box(executor, &task.scene, &task.settings)?
        },
        outcome => {
            let Recalled { reply, is_cached } = outcome?;
            Envelope { is_cached, ..reply }
        }
    };
    if let Some(trouble) = task.scene.trouble() {
        made.why = Some(format!("a part was taken as its box: {trouble}"));
    }
    made.seconds = start.elapsed().as_secs_f64();
    Ok(made)
}

fn task(model: &Model, group: &Group, settings: Settings) -> Wrap {
    let Model { tree, meshes, .. } = model;
    let placement = |node| tree.placement_in(group.node, node);
    let faces = group
        .parts
        .iter()
        .filter_map(|&node| Some(tree.part(node)?.faces));
    let shapely = group.parts.iter().enumerate().filter_map(|(place, &node)| {
        let part = tree.part(node)?;
        has_own_shape(part, meshes.of(tree, node)).then_some(place)
    });
    Wrap {
        shapely: shapely.collect(),
        scene: model.exact_scene(&group.parts, placement),
        may_be_copied: faces.sum::<u64>() <= MOST_FACES_COPIED,
        settings,
    }
}

/// In millimetres and in the component's own axes, into which `to_own` turns the model's.
fn settings(params: &Params, diagonal: f64, tolerance: f64, to_own: DAffine3) -> Settings {
    // Rounded, so that instances which are turned alike are seen to be the same.
    let tidy = |vector: DVec3| (vector * 1e12).round() / 1e12 + DVec3::ZERO;
    let direction = |normal: [f64; 3]| {
        tidy(to_own.transform_vector3(DVec3::from(normal).normalize_or(DVec3::Z)))
    };
    let given = &params.alpha_sim;
    let splits = match &given.splits {
        Splits::Auto => alpha_sim::Splits::Auto,
        Splits::None => alpha_sim::Splits::Given(Vec::new()),
        Splits::Planes(planes) => alpha_sim::Splits::Given(
            planes
                .iter()
                .map(|plane| {
                    Plane::through(
                        tidy(to_own.transform_point3(plane.origin.into())),
                        direction(plane.normal),
                    )
                })
                .collect(),
        ),
    };
    Settings {
        primitive: match params.method {
            Method::Box => Some(Primitive::Box),
            Method::Cylinder => Some(Primitive::Cylinder),
            Method::Hull => Some(Primitive::Hull),
            _ => None,
        },
        feature_size: given.feature_size.map(|size| size.millimetres(diagonal)),
        model_diagonal: rounded_diagonal(diagonal),
        tolerance,
        choices: Choices {
            alpha: given.alpha.map(|alpha| alpha.millimetres(diagonal)),
            spacing: given.spacing.map(|spacing| spacing.millimetres(diagonal)),
            views: given
                .planes
                .as_ref()
                .map(|normals| normals.iter().copied().map(direction).collect()),
            splits,
            extrude: given.shapes.contains(&ShapeKind::Extrude),
            revolve: given.shapes.contains(&ShapeKind::Revolve),
            loft: given.shapes.contains(&ShapeKind::Loft),
            clearance: given.clearance.millimetres(diagonal),
            max_standoff: given.max_standoff.map(|most| most.millimetres(diagonal)),
            max_faces: given.max_faces.map(|faces| faces as usize),
        },
    }
}
