//! Whether the result still contains the material that the stage took away.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::edition::Edition;
use crate::lod::Reductions;
use crate::run::Context;
use crate::select::Fate;
use crate::survey::Scene;
use crate::task::Task;
use crate::wrap::Wrapped;
use crate::{Engine, Error, Report};
use geometry::{Solid, closed, witnesses};

/// How far a point may seem to stick out, in deflections: both meshes have their error.
const ALLOWANCE: f64 = 2.5;
/// Nearly every loss shows in this many of a part's corners, at a fraction of the full check's cost.
const PROBES: usize = 64;

impl Engine {
    /// Brings a report on the edition into line with the original.
    pub(crate) fn amend(
        &self,
        report: &mut Report,
        edition: &Edition,
        original: &Context,
        (wrapped, reductions): (&Wrapped, &Reductions),
    ) -> Result<(), Error> {
        let (edits, context) = (&edition.edits, edition.model.context(original));
        report.warnings.extend(edits.warnings.iter().cloned());
        report.hidden = edition.report.clone();
        let has_lost = |node: &usize| edits.dropped.contains(node) || edits.thinned.contains(node);
        let (mut losers, mut groups) = (Vec::new(), Vec::new());
        for (index, group) in original.selection.groups.iter().enumerate() {
            let parts: Vec<usize> = group.parts.iter().copied().filter(has_lost).collect();
            if !parts.is_empty() {
                let world = |node: usize| original.tree.nodes[node].world;
                groups.push(original.surveys.scene(original.tree, &parts, world));
                losers.push(index);
            }
        }
        if losers.is_empty() {
            return Ok(());
        }
        let result = known_result(&context, wrapped, reductions);
        let task = StillCovered { result, groups };
        let covered = match self.call(&task, self.limits.component_deadline, context.run.cancel) {
            Err(error) if !error.is_cancelled() => Vec::new(),
            outcome => outcome?,
        };
        for (loser, &index) in losers.iter().enumerate() {
            let (component, group) = (
                &mut report.components[index],
                &context.selection.groups[index],
            );
            let contains = &mut component.metrics.contains_original;
            if group.fate == Fate::Remove {
                component.why = Some("it is hidden".into());
                *contains = covered.get(loser).copied();
            } else if *contains == Some(true) {
                *contains = covered.get(loser).copied();
            }
            let changes = component.features.as_mut();
            if let Some((changes, concealment)) = changes.zip(edits.concealments.get(&group.node)) {
                let failed = changes.failed.iter_mut().map(|failure| &mut failure.id);
                for id in changes.removed.iter_mut().chain(failed) {
                    *id = concealment.id_in_file(id);
                }
            }
        }
        let each = || (report.components.iter()).map(|each| each.metrics.contains_original);
        report.metrics.contains_original = match each().any(|own| own == Some(false)) {
            true => Some(false),
            false => each().all(|own| own.is_some()).then_some(true),
        };
        Ok(())
    }
}

/// The material that is sure to be in the result.
fn known_result(context: &Context, wrapped: &Wrapped, reductions: &Reductions) -> Scene {
    let Context {
        tree,
        selection,
        surveys,
        ..
    } = context;
    let world = |node: usize| tree.nodes[node].world;
    let is_whole = |&node: &usize| match selection.fates[node] {
        Fate::Keep => true,
        Fate::Reduce(_) => {
            (reductions.of(node)).is_some_and(|part| part.contains_original == Some(true))
        }
        Fate::Wrap(_) | Fate::Remove => false,
    };
    let parts = tree.parts(0).map(|(node, _)| node).filter(is_whole);
    let parts = parts.map(|node| (surveys.of(tree, node), world(node)));
    let envelopes = wrapped.iter();
    let envelopes =
        envelopes.map(|(group, envelope)| (&envelope.survey, world(selection.groups[group].node)));
    (parts
        .filter(|(survey, _)| survey.trouble.is_none())
        .chain(envelopes))
    .collect()
}

#[derive(Deserialize, Serialize)]
pub struct StillCovered {
    result: Scene,
    /// The originals of the parts that lost material, group by group.
    groups: Vec<Scene>,
}

impl Task for StillCovered {
    type Reply = Vec<bool>;
    const DOING: &'static str = "checking the hidden material";

    fn run(self) -> kernel::Result<Vec<bool>> {
        let allowance = ALLOWANCE * self.result.deflection();
        let mesh = closed(&self.result.mesh(), self.result.deflection());
        let result = Solid::new(&mesh);
        let probes: Vec<Vec<DVec3>> = self.groups.iter().map(probes).collect();
        let mut are_inside = result.inside(&probes.concat()).into_iter();
        let is_covered = |(group, probes): (&Scene, &Vec<DVec3>)| {
            let own: Vec<bool> = are_inside.by_ref().take(probes.len()).collect();
            let is_held = |(&point, is_inside): (&DVec3, bool)| {
                is_inside || result.distance(point) <= allowance
            };
            probes.iter().zip(own).all(is_held) && {
                let original = group.mesh();
                let points = witnesses(&original, &closed(&original, allowance));
                result.worst_escape(&points, 0.0, allowance).is_none()
            }
        };
        Ok(self.groups.iter().zip(&probes).map(is_covered).collect())
    }
}

fn probes(group: &Scene) -> Vec<DVec3> {
    let (meshes, places) = group.instanced();
    let of_part = places.iter().flat_map(|&(mesh, placement)| {
        let points = &meshes[mesh].points;
        let spread = points.iter().step_by(1 + points.len() / PROBES);
        spread.map(move |&point| placement.transform_point3(point))
    });
    of_part.collect()
}
