//! Gives each group, and the job, its verdict. Only this stage makes an [`Outcome`].
//!
//! Two things must hold: everything in the file was read, and everything that was read is inside.

mod shortfalls;

use std::collections::BTreeMap;

use analysis::containment::{Verdict, prove_unchanged};

use self::shortfalls::shortfalls;
use crate::data::{Fate, Model, Outcome, Outcomes, Pruned, Replacement, Scene, Simplified, Source};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;
use crate::tasks::covered::Covered;

pub fn prove(
    executor: &Executor,
    source: &Source,
    pruned: &Pruned,
    simplified: Simplified,
) -> Result<Outcomes, Error> {
    let (model, replacements) = (&pruned.model, simplified.groups);
    let mut of_losses = verdicts_on_losses(executor, pruned, &replacements)?;
    let outcome = |(index, replacement): (usize, Replacement)| {
        let group = model.selection.groups[index].node;
        let node = &model.tree.nodes[group];
        let own = own_verdict(pruned, index, &replacement).map(|verdict| verdict.moved(node.world));
        let verdicts = doubts(pruned, index)
            .chain(of_losses.remove(&index))
            .chain(own);
        let unchecked =
            || Verdict::unknown(model.tolerance(&[]), "nothing was held against it", None);
        let verdict = verdicts.reduce(Verdict::and).unwrap_or_else(unchecked);
        let (why, abstraction) = match &replacement {
            Replacement::Envelope(envelope) => (envelope.why.clone(), None),
            Replacement::Reduced(part) => (part.why.clone(), part.abstraction.as_ref()),
            Replacement::Kept | Replacement::Removed => (None, None),
        };
        let stepped_down = why
            .iter()
            .map(|why| Warning::new("stepped_down", Some(&node.path), why));
        let warnings = stepped_down
            .chain(replacement.envelope().into_iter().flat_map(|envelope| {
                let params = &model.selection.settings[model.selection.settings_of[group]];
                shortfalls(envelope, params, node)
            }))
            .chain(abstraction.and_then(|own| own.warning(&node.path)))
            .collect();
        let is_hidden =
            matches!(replacement, Replacement::Removed) && !pruned.losses(index).is_empty();
        Outcome {
            why: is_hidden.then(|| "it is hidden".into()).or(why),
            replacement,
            verdict,
            warnings,
        }
    };
    let groups: Vec<Outcome> = replacements.into_iter().enumerate().map(outcome).collect();
    let verdict = verdict_on_job(source, &pruned.original, &groups)?;
    if let Some(reason) = verdict
        .reason()
        .filter(|_| model.selection.params().require_containment)
    {
        let is_anonymous = model.selection.params().output.anonymise;
        return Err(Error::Unproven((!is_anonymous).then(|| reason.into())));
    }
    Ok(Outcomes {
        groups,
        verdict,
        lod_scopes: simplified.lod_scopes,
        warnings: simplified.warnings,
        seconds: simplified.seconds,
    })
}

/// On the parts that the group's method worked on, in the group's axes. None if there were none.
fn own_verdict(pruned: &Pruned, index: usize, replacement: &Replacement) -> Option<Verdict> {
    let (original, model) = (&pruned.original, &pruned.model);
    let unchanged = |&node: &usize| {
        let (before, after) = original.tree.part(node).zip(model.tree.part(node))?;
        Some(prove_unchanged(
            &before.brep,
            &after.brep,
            model.tolerance(&[node]),
        ))
    };
    match replacement {
        Replacement::Kept => (model.selection.groups[index].parts.iter())
            .filter(|node| !pruned.lost_material.contains(node))
            .filter_map(unchanged)
            .reduce(Verdict::and),
        Replacement::Removed => None,
        Replacement::Envelope(envelope) => Some(envelope.verdict.clone()),
        Replacement::Reduced(part) => Some(part.verdict.clone()),
    }
}

/// What a group's parts may have that no proof has seen.
fn doubts(pruned: &Pruned, index: usize) -> impl Iterator<Item = Verdict> {
    let (original, group) = (&pruned.original, &pruned.original.selection.groups[index]);
    group.parts.iter().filter_map(move |&node| {
        let (placed, meshed) = (&original.tree.nodes[node], original.meshed(node));
        // A part that is copied needs no mesh to be whole.
        let is_copied = group.fate == Fate::Keep && !pruned.lost_material.contains(&node);
        let of_mesh = meshed
            .missing
            .as_ref()
            .or(meshed.trouble.as_ref())
            .filter(|_| !is_copied);
        let doubt = Verdict::unknown(
            original.tolerance(&[node]),
            original.tree.part(node)?.missing.as_ref().or(of_mesh)?,
            None,
        );
        Some(if node == group.node {
            doubt
        } else {
            doubt.about(&format!("in {:?}", placed.name))
        })
    })
}

/// By group: whether the result still holds the parts that were removed, or lost what was hidden.
fn verdicts_on_losses(
    executor: &Executor,
    pruned: &Pruned,
    replacements: &[Replacement],
) -> Result<BTreeMap<usize, Verdict>, Error> {
    let original = &pruned.original;
    let losses = |(index, group): (usize, &crate::data::Group)| match group.fate {
        Fate::Remove => (index, group.parts.clone()),
        _ => (index, pruned.losses(index)),
    };
    let losses = original.selection.groups.iter().enumerate().map(losses);
    let losses: Vec<(usize, Vec<usize>)> = losses.filter(|(_, parts)| !parts.is_empty()).collect();
    if losses.is_empty() {
        return Ok(BTreeMap::new());
    }
    let tolerance = original.tolerance(&Vec::from_iter(
        losses.iter().flat_map(|(_, parts)| parts).copied(),
    ));
    let task = Covered {
        result: known_result(&pruned.model, replacements),
        groups: losses
            .iter()
            .map(|(_, parts)| original.exact_scene(parts, |node| original.tree.nodes[node].world))
            .collect(),
        tolerance,
    };
    let verdicts = match executor.call(&task, executor.limits.component_deadline) {
        Err(error) if !error.is_cancelled() => {
            vec![Verdict::unknown(tolerance, error.to_string(), None); losses.len()]
        }
        outcome => outcome?,
    };
    let explained = |((index, _), verdict): ((usize, _), Verdict)| match original.selection.groups
        [index]
        .fate
    {
        Fate::Remove => (index, verdict.about("it was removed")),
        _ => (index, verdict.about("what was hidden was removed")),
    };
    Ok(losses.into_iter().zip(verdicts).map(explained).collect())
}

/// Every part of the result, in the model's axes.
fn known_result(model: &Model, replacements: &[Replacement]) -> Scene {
    let mut parts = Vec::new();
    for (group, replacement) in model.selection.groups.iter().zip(replacements) {
        let world = |node: usize| model.tree.nodes[node].world;
        match replacement {
            Replacement::Kept => parts.extend(group.parts.iter().filter_map(|&node| {
                let (meshed, part) = (model.meshed(node), model.tree.part(node)?);
                meshed
                    .trouble
                    .is_none()
                    .then(|| (meshed, part.as_written(), world(node)))
            })),
            Replacement::Envelope(made) => {
                parts.push((&made.meshed, made.part.as_written(), world(group.node)))
            }
            Replacement::Reduced(made) => {
                parts.push((&made.meshed, made.part.as_written(), world(group.node)))
            }
            Replacement::Removed => {}
        }
    }
    parts.into_iter().collect()
}

/// The worst of the groups', unless the file holds more than they do.
fn verdict_on_job(
    source: &Source,
    original: &Model,
    outcomes: &[Outcome],
) -> Result<Verdict, Error> {
    let Model {
        tree, selection, ..
    } = original;
    let unknown = |reason: &String| Verdict::unknown(original.tolerance(&[]), reason, None);
    let about =
        |node: usize, verdict: Verdict| verdict.about(&format!("{:?}", tree.nodes[node].path));
    let faceless = (0..tree.nodes.len()).filter_map(|node| {
        let part = tree.product(node).part().filter(|part| part.faces == 0)?;
        let is_left_out = matches!(selection.fates[node], Fate::Wrap(_) | Fate::Remove);
        Some(about(
            node,
            unknown(part.missing.as_ref().filter(|_| is_left_out)?),
        ))
    });
    let groups = selection.groups.iter().zip(outcomes);
    (source.missing.iter().map(unknown))
        .chain(faceless)
        .chain(groups.map(|(group, outcome)| about(group.node, outcome.verdict.clone())))
        .reduce(Verdict::and)
        .ok_or(Error::NothingLeft)
}
