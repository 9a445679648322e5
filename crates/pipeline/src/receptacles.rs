//! Keeps kept components within reach, and warns of connectors that are not.

use std::collections::HashMap;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::envelope::Envelope;
use super::run::Context;
use super::select::{Fate, Group};
use super::survey::Scene;
use super::task::Task;
use super::verify::Verifier;
use super::wrap::Wrapped;
use super::{Engine, Error, Warning};
use envelope::alpha_sim::access;
use geometry::model::Bounds;
use geometry::{Solid, closed};
use kernel::Shape;

/// Words that connectors have in their names.
const CONNECTOR_WORDS: [&str; 9] = [
    "receptacle",
    "connector",
    "conn",
    "plug",
    "jack",
    "backshell",
    "d38999",
    "dsub",
    "rj45",
];

impl Engine {
    /// Opens the envelopes that close over a kept component, and names those that stay buried.
    pub(super) fn free_receptacles(
        &self,
        context: &Context,
        wrapped: &mut Wrapped,
    ) -> Result<Vec<Warning>, Error> {
        let Context {
            run,
            tree,
            selection,
            surveys,
            ..
        } = context;
        let mut warnings = unkept_connectors(context);
        let kept: Vec<&Group> = selection
            .groups
            .iter()
            .filter(|group| group.fate == Fate::Keep)
            .collect();
        if kept.is_empty() || wrapped.envelopes.is_empty() {
            return Ok(warnings);
        }
        let in_model =
            |group: &Group| surveys.scene(tree, &group.parts, |node| tree.nodes[node].world);
        let kept_bounds: Vec<Bounds> = kept
            .iter()
            .map(|group| Bounds::around(in_model(group).hull_points()))
            .collect();

        let (mut openings, mut known, mut uses) = (Vec::new(), HashMap::new(), Vec::new());
        for (index, envelope) in wrapped.iter() {
            let group = &selection.groups[index];
            let world = tree.nodes[group.node].world;
            let bounds = Bounds::around(
                envelope
                    .survey
                    .hull
                    .iter()
                    .map(|&point| world.transform_point3(point)),
            );
            let near = kept
                .iter()
                .zip(&kept_bounds)
                .filter(|(_, other)| bounds.overlaps(other));
            let near: Vec<&Group> = near.map(|(group, _)| *group).collect();
            if near.is_empty() || envelope.method != "alpha_sim" {
                continue;
            }
            let seen_from_group: Vec<_> = (near.iter().flat_map(|kept| &kept.parts))
                .map(|&node| {
                    let placement = (world.inverse() * tree.nodes[node].world).to_cols_array();
                    (
                        tree.nodes[node].product,
                        placement.map(|value| (value * 1e6).round() as i64),
                    )
                })
                .collect();
            let opening = *known
                .entry((wrapped.of_group[index], seen_from_group))
                .or_insert_with(|| {
                    openings.push((group, envelope, near));
                    openings.len() - 1
                });
            uses.push((index, opening));
        }
        let opened = self.map(
            &openings,
            |_| 0,
            |_| (),
            |(group, envelope, near)| self.uncover(context, group, envelope, near),
        )?;
        let mut add = |envelope| {
            wrapped.envelopes.push(envelope);
            wrapped.envelopes.len() - 1
        };
        let opened: Vec<Option<usize>> = opened
            .into_iter()
            .map(|envelope| envelope.map(&mut add))
            .collect();
        for (group, opening) in uses {
            wrapped.of_group[group] = opened[opening].or(wrapped.of_group[group]);
        }

        let task = FindBuried {
            envelopes: wrapped.scene(context),
            kept: kept.iter().map(|group| in_model(group)).collect(),
        };
        for (group, is_buried) in kept.iter().zip(self.call_persistently(&task, run.cancel)?) {
            if is_buried {
                let message =
                    "this kept component lies inside an envelope, so no cable can reach it";
                warnings.push(Warning::new(
                    "kept_component_buried",
                    Some(&tree.nodes[group.node].path),
                    message,
                ));
            }
        }
        Ok(warnings)
    }

    /// None where the envelope needs no opening, or none can be made.
    fn uncover(
        &self,
        context: &Context,
        group: &Group,
        envelope: &Envelope,
        kept: &[&Group],
    ) -> Result<Option<Envelope>, Error> {
        let Context {
            run,
            tree,
            selection,
            surveys,
            ..
        } = context;
        let to_own = tree.nodes[group.node].world.inverse();
        let in_own_axes = |group: &Group| {
            surveys.scene(tree, &group.parts, |node| to_own * tree.nodes[node].world)
        };
        let task = Uncover {
            envelope: envelope.clone(),
            original: in_own_axes(group),
            kept: kept.iter().map(|group| in_own_axes(group)).collect(),
            max_faces: match group.fate {
                Fate::Wrap(settings) => selection.settings[settings].alpha_sim.max_faces,
                _ => None,
            },
        };
        match self.call(&task, self.limits.component_deadline, run.cancel) {
            Err(error) if error.is_cancelled() => Err(error),
            Err(error) => Ok(Some(Envelope {
                why: Some(error.to_string()),
                ..task.envelope
            })),
            outcome => outcome,
        }
    }
}

fn unkept_connectors(context: &Context) -> Vec<Warning> {
    let Context {
        tree, selection, ..
    } = context;
    let (mut warnings, mut next) = (Vec::new(), 0);
    for (node, placed) in tree.nodes.iter().enumerate() {
        let is_lost = || {
            let mut fates = placed.subtree.clone().map(|each| selection.fates[each]);
            matches!(selection.fates[node], Fate::Wrap(_)) && !fates.any(|fate| fate == Fate::Keep)
        };
        if node >= next
            && !tree.is_above_submodels(node)
            && is_named_like_a_connector(&placed.name)
            && is_lost()
        {
            let message = "this is named like a connector, but was simplified; name it in `keep` to pass it on untouched";
            warnings.push(Warning::new(
                "connector_not_kept",
                Some(&placed.path),
                message,
            ));
            next = placed.subtree.end;
        }
    }
    warnings
}

fn is_named_like_a_connector(name: &str) -> bool {
    // A short word must stand alone: a "connecting rod" and a "jackscrew" are no connectors.
    const SHORT: usize = 4;
    let name = name.to_lowercase();
    let stands_alone = |word: &str| {
        name.split(|letter: char| !letter.is_alphabetic())
            .any(|piece| piece == word)
    };
    CONNECTOR_WORDS.iter().any(|word| {
        let is_short_word = word.len() <= SHORT && word.chars().all(char::is_alphabetic);
        if is_short_word {
            stands_alone(word)
        } else {
            name.contains(word)
        }
    })
}

/// Cuts a way through an envelope to each kept component that it covers.
#[derive(Deserialize, Serialize)]
pub struct Uncover {
    envelope: Envelope,
    original: Scene,
    kept: Vec<Scene>,
    max_faces: Option<u32>,
}

impl Task for Uncover {
    type Reply = Option<Envelope>;
    const DOING: &'static str = "opening the envelope around a kept component";

    fn run(self) -> kernel::Result<Self::Reply> {
        let (original, deflection) = (self.original.mesh(), self.original.deflection());
        let body = closed(&original, 2.0 * deflection);
        let site = access::Site::new(
            &body,
            &self.envelope.survey.mesh,
            deflection,
            self.envelope.clearance,
        );
        let openings: Vec<_> = self
            .kept
            .iter()
            .map(|kept| site.openings(&kept.mesh()))
            .collect();
        if openings.iter().all(Vec::is_empty) {
            return Ok(None);
        }
        let verifier = Verifier::new(&original, &body, deflection, self.envelope.clearance);
        let mut opened: Option<Envelope> = None;
        for alternatives in openings {
            let so_far = opened.as_ref().unwrap_or(&self.envelope);
            let shape = Shape::from_brep(&so_far.part.brep)?;
            let cut = alternatives.iter().find_map(|opening| {
                let solids = shape
                    .less(opening, 1e-3 * deflection)
                    .and_then(|cut| cut.filled_solids())
                    .ok()?;
                let cut = verifier.check(&solids).ok()?;
                self.max_faces
                    .is_none_or(|most| cut.part.faces <= most.into())
                    .then_some(cut)
            });
            if let Some(cut) = cut {
                let (part, survey) = (cut.part, Arc::new(cut.survey));
                opened = Some(Envelope {
                    part,
                    survey,

                    ..so_far.clone()
                });
            }
        }
        Ok(opened)
    }
}

/// Whether each kept component is out of sight behind the envelopes.
#[derive(Deserialize, Serialize)]
pub struct FindBuried {
    envelopes: Scene,
    kept: Vec<Scene>,
}

impl Task for FindBuried {
    type Reply = Vec<bool>;
    const DOING: &'static str = "looking for buried components";

    fn run(self) -> kernel::Result<Vec<bool>> {
        let mesh = self.envelopes.mesh();
        let envelopes = Solid::new(&mesh);
        Ok(self
            .kept
            .iter()
            .map(|kept| access::is_buried(&kept.mesh(), &envelopes, kept.deflection()))
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use super::is_named_like_a_connector;

    #[test]
    fn connectors_are_known_by_name() {
        for name in [
            "Receptacle J1",
            "USB_Connector",
            "CONN-12",
            "D38999/20WB35PN",
            "plug2",
        ] {
            assert!(is_named_like_a_connector(name), "{name}");
        }
        for name in ["connecting rod", "jackscrew", "rib 2"] {
            assert!(!is_named_like_a_connector(name), "{name}");
        }
    }
}
