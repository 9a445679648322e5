//! The `feature_lod` method, which `midsurface` starts with too.
//!
//! ```text
//! recognise each distinct part ─ find contacts ─ weigh ─ share out each target ─ reduce each part ─ thin it
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use features::feature_lod::{Contact, PartFeatures, Reduction};
use geometry::model::Part;

use super::midsurface::midsurfaces_of;
use super::placed::{Placed, Recognised, placed_parts};
use super::plan::{Batch, Plan, gather};
use super::standing::Assessor;
use crate::data::{Fate, Model, ReducedPart, Replacement, Simplified};
use crate::error::Error;
use crate::exec::{Executor, Recalled};
use crate::params::Method;
use crate::report::{Stage, Warning};
use crate::tasks::diagonal::model_diagonal;
use crate::tasks::history_features;
use crate::tasks::recognise::{FindContacts, RECOGNITION_SHARE, features_of};
use crate::tasks::reduce::Reduce;

/// For the kernel's defeaturing: seconds for a whole job, and more for each distinct face.
const KERNEL_SECONDS: (f64, f64) = (0.3, 0.001);

/// One result for each level, with the other groups unchanged. The levels differ in their LODs alone.
pub fn reduce_parts(
    executor: &Executor,
    model: &Model,
    levels: &[Model],
) -> Result<Vec<Simplified>, Error> {
    let Model {
        tree, selection, ..
    } = model;
    let unchanged = || Simplified {
        groups: Replacement::unchanged(selection),
        lod_scopes: Vec::new(),
        warnings: Vec::new(),
        seconds: 0.0,
    };
    if !(selection.groups.iter()).any(|group| matches!(group.fate, Fate::Reduce(_))) {
        return Ok(levels.iter().map(|_| unchanged()).collect());
    }
    let (placed, mut warnings) = (placed_parts(model), Vec::new());
    let counts_features = placed.iter().filter(|part| part.is_reduced()).any(|part| {
        let own = &selection.settings[part.settings];
        own.method == Method::FeatureLod
            || own.feature_lod != Default::default()
            || own.hidden.is_some()
    });
    let (recognised, contacts) = match counts_features {
        true => (
            recognise(executor, model, &placed)?,
            contacts(executor, model, &placed, &mut warnings)?,
        ),
        false => (
            placed
                .iter()
                .map(|part| (part.key, PartFeatures::default()))
                .collect(),
            Vec::new(),
        ),
    };
    let diagonal = model_diagonal(executor, model)?;
    let mut assessor = Assessor::new(model, &placed, &recognised, &contacts, diagonal);
    let batches = gather(model, &placed, &recognised, &mut assessor);
    warnings.extend(assessor.unmatched());
    let plan = |level| Plan::new(level, batches.clone(), &recognised);
    let plans: Vec<Plan> = levels.iter().map(plan).collect();

    let faces = |&batch: &usize| {
        tree.part(batches[batch].nodes[0])
            .map_or(0, |part| part.faces)
    };
    let reduced: Vec<usize> = (0..batches.len())
        .filter(|&batch| batches[batch].is_reduced())
        .collect();
    // Rounded, so that a revision of one part leaves the tasks of the others as they were.
    let all_faces = reduced.iter().map(faces).sum::<u64>().next_power_of_two() as f64;
    let progress = |done| executor.report(Stage::Simplify, reduced.len() + done, 2 * reduced.len());
    let parts = executor.map(&reduced, faces, progress, |index| {
        let (batch, start) = (&batches[*index], Instant::now());
        let goals = BTreeSet::from_iter(plans.iter().map(|plan| plan.batches[*index].goal));
        let reduction = Reduction {
            features: recognised[&batch.key].features.clone(),
            order: batch.order.clone(),
            goals: goals.iter().copied().collect(),
            enclose: batch.key.1,
            kernel_budget: Duration::from_secs_f64(
                faces(index) as f64 * (KERNEL_SECONDS.0 / all_faces + KERNEL_SECONDS.1),
            ),
        };
        let (mut made, own) = (
            reduce(executor, model, batch, reduction)?,
            &selection.settings[batch.settings],
        );
        if own.method == Method::Midsurface {
            let thin = |reduced_part| {
                midsurfaces_of(executor, model, reduced_part, &own.midsurface, diagonal)
            };
            made = made.into_iter().map(thin).collect::<Result<_, _>>()?;
        }
        let seconds = start.elapsed().as_secs_f64() / goals.len() as f64;
        let timed = made.into_iter().map(|reduced_part| {
            Arc::new(ReducedPart {
                seconds,
                ..reduced_part
            })
        });
        Ok(goals.into_iter().zip(timed).collect::<BTreeMap<_, _>>())
    })?;

    let conclude = |plan: Plan| {
        let by_node: BTreeMap<usize, Arc<ReducedPart>> = (parts.iter().zip(&reduced))
            .flat_map(|(made, &batch)| {
                let part = &made[&plan.batches[batch].goal];
                batches[batch]
                    .nodes
                    .iter()
                    .map(move |&node| (node, part.clone()))
            })
            .collect();
        let mut result = unchanged();
        for (group, replacement) in selection.groups.iter().zip(&mut result.groups) {
            if let Some(part) = by_node.get(&group.node) {
                *replacement = Replacement::Reduced(part.clone());
            }
        }
        result.warnings.clone_from(&warnings);
        if counts_features {
            let (scopes, shortfalls) = plan.conclude(model, &recognised, &by_node);
            result.lod_scopes = scopes;
            result.warnings.extend(shortfalls);
        }
        result
    };
    Ok(plans.into_iter().map(conclude).collect())
}

fn recognise(executor: &Executor, model: &Model, placed: &[Placed]) -> Result<Recognised, Error> {
    let time = executor
        .limits
        .component_deadline
        .mul_f64(RECOGNITION_SHARE);
    let distinct = Vec::from_iter(BTreeSet::from_iter(placed.iter().map(|part| part.key)));
    let part_of = |product: usize| model.tree.assembly.products[product].part();
    let found = executor.map(
        &distinct,
        |&(product, _)| part_of(product).map_or(0, |part| part.faces),
        |done| executor.report(Stage::Simplify, done, 2 * distinct.len()),
        |&(product, enclose)| match part_of(product) {
            Some(Part {
                history: Some(set), ..
            }) => Ok(history_features::features(set, enclose)),
            Some(part) => features_of(executor, part, enclose, time),
            None => Ok(PartFeatures::default()),
        },
    )?;
    Ok(distinct.into_iter().zip(found).collect())
}

fn contacts(
    executor: &Executor,
    model: &Model,
    placed: &[Placed],
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Contact>, Error> {
    let Model { tree, .. } = model;
    let staying: Vec<usize> = (0..placed.len())
        .filter(|&index| placed[index].fate != Fate::Remove)
        .collect();
    let nodes: Vec<usize> = staying.iter().map(|&index| placed[index].node).collect();
    if nodes
        .iter()
        .filter_map(|&node| tree.part(node))
        .map(|part| part.solids)
        .sum::<u64>()
        < 2
    {
        return Ok(Vec::new());
    }
    let task = FindContacts(model.scene(&nodes));
    match executor.call(&task, executor.limits.component_deadline) {
        Ok(contacts) => Ok(contacts
            .into_iter()
            .map(|contact| {
                Contact(
                    contact
                        .0
                        .map(|[part, solid, face]| [staying[part], solid, face]),
                )
            })
            .collect()),
        Err(error) if error.is_cancelled() => Err(error),
        Err(error) => {
            warnings.push(Warning::new(
                "contacts_unknown",
                None,
                format!("parts that touched may no longer do so: {error}"),
            ));
            Ok(Vec::new())
        }
    }
}

/// If the process dies, the kernel's defeaturing is the likeliest cause, so a second try does
/// without it. A part on which that fails too stays as it is.
fn reduce(
    executor: &Executor,
    model: &Model,
    batch: &Batch,
    reduction: Reduction,
) -> Result<Vec<ReducedPart>, Error> {
    let Model { tree, meshes, .. } = model;
    let (node, goals) = (batch.nodes[0], reduction.goals.len());
    let part = tree.part(node).ok_or(Error::NoGeometry)?.unmarked();
    let mut task = Reduce {
        part,
        meshed: meshes.of(tree, node).clone(),
        reduction,
        unit: model.unit,
        tolerance: model.tolerance(&[node]),
    };
    let deadline = executor.limits.component_deadline * goals as u32;
    let call = |task: &Reduce| {
        let Recalled { reply, is_cached } = executor.call_cached(task, deadline)?;
        Ok::<_, Error>(
            reply
                .into_iter()
                .map(|reduced_part| ReducedPart {
                    is_cached,
                    ..reduced_part
                })
                .collect(),
        )
    };
    let mut outcome = call(&task);
    if matches!(&outcome, Err(error) if error.code() == "kernel_crashed") {
        task.reduction.kernel_budget = Duration::ZERO;
        outcome = call(&task);
    }
    match outcome {
        Err(error) if !error.is_cancelled() => Ok(vec![
            ReducedPart {
                why: Some(format!("it was left as it is: {error}")),
                ..task.untouched()
            };
            goals
        ]),
        outcome => outcome,
    }
}
