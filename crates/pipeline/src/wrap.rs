//! Gets an envelope for every group, making each distinct one once.

use std::collections::{BTreeSet, HashMap};
use std::time::Instant;

use glam::{DAffine3, DVec3};

use super::cache::{Digest, Recalled};
use super::envelope::{Envelope, Settings, StandIn, Wrap, is_cable};
use super::params::{Method, Params, ShapeKind, Splits};
use super::run::Context;
use super::scale::{Diagonal, rounded_diagonal};
use super::select::{Fate, Group};
use super::survey::Scene;
use super::{Engine, Error, Run, Stage};
use envelope::alpha_sim::{self, Choices};
use geometry::Plane;

/// The envelopes of a run.
pub struct Wrapped {
    pub envelopes: Vec<Envelope>,
    /// For each group, the index of its envelope; none if it is kept or removed.
    pub of_group: Vec<Option<usize>>,
    /// The envelopes that an earlier run made.
    pub cached: BTreeSet<usize>,
}

impl Wrapped {
    /// Each wrapped group, by its index, with its envelope.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Envelope)> {
        let indexed = self.of_group.iter().enumerate();
        indexed.filter_map(|(group, envelope)| Some((group, &self.envelopes[(*envelope)?])))
    }

    /// All the envelopes, in the model's axes.
    pub fn scene(&self, context: &Context) -> Scene {
        let world = |group: usize| context.tree.nodes[context.selection.groups[group].node].world;
        self.iter()
            .map(|(group, envelope)| (&envelope.survey, world(group)))
            .collect()
    }
}

impl Engine {
    pub(super) fn wrap_groups(&self, context: &Context) -> Result<Wrapped, Error> {
        let Context {
            run,
            tree,
            selection,
            surveys,
            ..
        } = context;
        let mut wrapped = Wrapped {
            envelopes: Vec::new(),
            of_group: vec![None; selection.groups.len()],
            cached: BTreeSet::new(),
        };
        if !selection
            .groups
            .iter()
            .any(|group| matches!(group.fate, Fate::Wrap(_)))
        {
            return Ok(wrapped);
        }
        let parts: Vec<usize> = tree.parts(0).map(|(node, _)| node).collect();
        let corners = surveys
            .scene(tree, &parts, |node| tree.nodes[node].world)
            .hull_points();
        let diagonal = self.call_persistently(&Diagonal(corners), run.cancel)?;

        // Instances are known by their product, and copies by their digest.
        let (mut tasks, mut instances, mut copies) = (Vec::new(), HashMap::new(), HashMap::new());
        for (group, slot) in selection.groups.iter().zip(&mut wrapped.of_group) {
            let Fate::Wrap(index) = group.fate else {
                continue;
            };
            let node = &tree.nodes[group.node];
            let settings = settings(&selection.settings[index], diagonal, node.world.inverse());
            let members: Vec<usize> = group.parts.iter().map(|part| part - group.node).collect();
            let likeness = (node.product, members, format!("{settings:?}"));
            *slot = Some(*instances.entry(likeness).or_insert_with(|| {
                let task = task(context, group, settings);
                *copies.entry(Digest::of(&task)).or_insert_with(|| {
                    tasks.push(task);
                    tasks.len() - 1
                })
            }));
        }
        let made = self.map(
            &tasks,
            |task| task.scene.faces(),
            |done| run.report(Stage::Simplify, done, tasks.len()),
            |task| self.wrap(task, run),
        )?;
        for (index, Recalled { reply, is_cached }) in made.into_iter().enumerate() {
            wrapped.cached.extend(is_cached.then_some(index));
            wrapped.envelopes.push(reply);
        }
        Ok(wrapped)
    }

    /// A process that dies or hangs costs the group its detail, and nothing more.
    fn wrap(&self, task: &Wrap, run: &Run) -> Result<Recalled<Envelope>, Error> {
        let start = Instant::now();
        let mut made =
            match self.call_cached(task, self.limits.component_deadline, run.cache, run.cancel) {
                Err(error) if !error.is_cancelled() => {
                    let mut boxed = task.clone();
                    boxed.settings.stand_in = Some(StandIn::Box);
                    let reply = Envelope {
                        why: Some(error.to_string()),
                        ..self.call_persistently(&boxed, run.cancel)?
                    };
                    Recalled {
                        reply,
                        is_cached: false,
                    }
                }
                outcome => outcome?,
            };
        if let Some(trouble) = task.scene.trouble() {
            made.reply.why = Some(format!("a part was taken as its box: {trouble}"));
        }
        made.reply.seconds = start.elapsed().as_secs_f64();
        Ok(made)
    }
}

fn task(context: &Context, group: &Group, settings: Settings) -> Wrap {
    let Context { tree, surveys, .. } = context;
    let placement = |node| tree.placement_in(group.node, node);
    let parts = group
        .parts
        .iter()
        .filter_map(|&node| Some((tree.part(node)?, placement(node))));
    let cables = group.parts.iter().enumerate().filter_map(|(place, &node)| {
        let part = tree.part(node)?;
        is_cable(part, surveys.of(tree, node)).then(|| (place, part.brep.clone()))
    });
    Wrap {
        cables: cables.collect(),
        scene: surveys.scene(tree, &group.parts, placement),
        parts: Wrap::worth_passing_on(parts),
        settings,
    }
}

/// In millimetres and in the component's own axes, into which `to_own` turns the model's.
fn settings(params: &Params, diagonal: f64, to_own: DAffine3) -> Settings {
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
        stand_in: match params.method {
            Method::Box => Some(StandIn::Box),
            Method::Cylinder => Some(StandIn::Cylinder),
            Method::Hull => Some(StandIn::Hull),
            _ => None,
        },
        feature_size: given.feature_size.map(|size| size.millimetres(diagonal)),
        model_diagonal: rounded_diagonal(diagonal),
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
            max_faces: given.max_faces.map(|faces| faces as usize),
        },
    }
}
