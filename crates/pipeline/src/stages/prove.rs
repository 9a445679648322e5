//! Says of each group whether the result contains it. Only this stage makes an [`Outcome`].

use std::collections::{BTreeMap, BTreeSet};

use crate::data::{Fate, Model, Outcome, Pruned, Replacement, Scene, Simplified};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;
use crate::tasks::covered::{Covered, StillCovered};

pub fn prove(
    executor: &Executor,
    pruned: &Pruned,
    simplified: Simplified,
) -> Result<Simplified<Outcome>, Error> {
    let (model, replacements) = (&pruned.model, simplified.groups);
    let removed = removed_in_envelopes(executor, model, &replacements)?;
    let hidden = hidden_in_result(executor, pruned, &replacements)?;
    let outcome = |(group, replacement): (usize, Replacement)| {
        let path = &model.tree.nodes[model.selection.groups[group].node].path;
        let (own, why, abstraction) = match &replacement {
            Replacement::Kept => (Some(true), None, None),
            Replacement::Removed => (Some(removed.contains(&group)), None, None),
            // An envelope exists only once it has passed the check.
            Replacement::Envelope(envelope) => (Some(true), envelope.why.clone(), None),
            Replacement::Reduced(part) => (
                part.contains_original,
                part.why.clone(),
                part.abstraction.as_ref(),
            ),
        };
        let stepped_down = why
            .iter()
            .map(|why| Warning::new("stepped_down", Some(path), why));
        let warnings = stepped_down
            .chain(abstraction.and_then(|own| own.warning(path)))
            .collect();
        let (contains_original, why) = match (hidden.get(&group), &replacement) {
            (Some(&is_covered), Replacement::Removed) => (is_covered, Some("it is hidden".into())),
            (Some(&is_covered), _) if own == Some(true) => (is_covered, why),
            _ => (own, why),
        };
        let is_incomplete = |&node: &usize| {
            let (original, meshed) = (&pruned.original, pruned.original.meshed(node));
            let lacks_some = original
                .tree
                .part(node)
                .is_some_and(|part| part.missing.is_some());
            lacks_some || meshed.missing.is_some() || meshed.trouble.is_some()
        };
        let is_unknown = pruned.original.selection.groups[group]
            .parts
            .iter()
            .any(is_incomplete);
        Outcome {
            replacement,
            contains_original: contains_original.filter(|contains| !(*contains && is_unknown)),
            why,
            warnings,
        }
    };
    Ok(Simplified {
        groups: replacements.into_iter().enumerate().map(outcome).collect(),
        lod_scopes: simplified.lod_scopes,
        warnings: simplified.warnings,
        seconds: simplified.seconds,
    })
}

/// The groups that were removed, and yet lie inside the envelopes of others.
fn removed_in_envelopes(
    executor: &Executor,
    model: &Model,
    replacements: &[Replacement],
) -> Result<BTreeSet<usize>, Error> {
    let groups = &model.selection.groups;
    let removed: Vec<usize> = (0..groups.len())
        .filter(|&group| groups[group].fate == Fate::Remove)
        .collect();
    if removed.is_empty() || replacements.iter().all(|each| each.envelope().is_none()) {
        return Ok(BTreeSet::new());
    }
    let task = Covered {
        envelopes: Replacement::placed_envelopes(replacements, model).collect(),
        groups: removed
            .iter()
            .map(|&group| model.scene(&groups[group].parts))
            .collect(),
    };
    let answers = removed.into_iter().zip(executor.call_persistently(&task)?);
    Ok(answers
        .filter_map(|(group, is_covered)| is_covered.then_some(group))
        .collect())
}

/// For each group that lost hidden material: whether the result contains that, if it can be told.
fn hidden_in_result(
    executor: &Executor,
    pruned: &Pruned,
    replacements: &[Replacement],
) -> Result<BTreeMap<usize, Option<bool>>, Error> {
    let (losers, groups): (Vec<usize>, Vec<Scene>) = (0..replacements.len())
        .map(|group| (group, pruned.losses(group)))
        .filter(|(_, parts)| !parts.is_empty())
        .map(|(group, parts)| (group, pruned.original.scene(&parts)))
        .unzip();
    if losers.is_empty() {
        return Ok(BTreeMap::new());
    }
    let result = known_result(&pruned.model, replacements);
    let task = StillCovered { result, groups };
    let covered = match executor.call(&task, executor.limits.component_deadline) {
        Err(error) if !error.is_cancelled() => Vec::new(),
        outcome => outcome?,
    };
    let answers = losers.into_iter().enumerate();
    Ok(answers
        .map(|(index, group)| (group, covered.get(index).copied()))
        .collect())
}

/// The material that is sure to be in the result.
fn known_result(model: &Model, replacements: &[Replacement]) -> Scene {
    let is_whole = |replacement: &Replacement| match replacement {
        Replacement::Kept => true,
        Replacement::Reduced(part) => part.contains_original == Some(true),
        Replacement::Removed | Replacement::Envelope(_) => false,
    };
    (model.selection.groups.iter().zip(replacements))
        .filter(|(_, replacement)| is_whole(replacement))
        .flat_map(|(group, _)| &group.parts)
        .map(|&node| (model.meshed(node), model.tree.nodes[node].world))
        .filter(|(meshed, _)| meshed.trouble.is_none())
        .chain(Replacement::placed_envelopes(replacements, model))
        .collect()
}
