//! Which features have to stay and which have to go, from a job's settings.

use std::collections::BTreeSet;

use features::feature_lod::{Contact, Feature, Kind, Standing, features_that_hold};
use glam::DVec3;

use super::placed::{Placed, Recognised};
use crate::data::{Model, OuterLayer};
use crate::params::{FeatureLodParams, Glob, Length, Port, Protection};
use crate::report::Warning;

pub struct Assessor<'a> {
    model: &'a Model,
    placed: &'a [Placed],
    diagonal: f64,
    outer_layer: OuterLayer,
    /// Each with its placed part.
    touching_faces: BTreeSet<(usize, usize)>,
    holding_features: BTreeSet<(usize, usize)>,
    /// The patterns and ports that have found a feature, as warnings would name them.
    used: BTreeSet<String>,
}

impl<'a> Assessor<'a> {
    pub fn new(
        model: &'a Model,
        placed: &'a [Placed],
        recognised: &Recognised,
        contacts: &[Contact],
        diagonal: f64,
    ) -> Self {
        let at_risk: Vec<_> = placed
            .iter()
            .map(|part| part.is_reduced().then(|| &recognised[&part.key]))
            .collect();
        Self {
            model,
            placed,
            diagonal,
            outer_layer: OuterLayer::of(&model.tree),
            touching_faces: contacts
                .iter()
                .flat_map(|contact| contact.0.map(|[part, _, face]| (part, face)))
                .collect(),
            holding_features: features_that_hold(contacts, &at_risk).into_iter().collect(),
            used: BTreeSet::new(),
        }
    }

    /// For the features of one placed part.
    pub fn standings(&mut self, part: usize, features: &[Feature]) -> Vec<Standing> {
        let (model, placed) = (self.model, &self.placed[part]);
        let (node, params) = (
            &model.tree.nodes[placed.node],
            &model.selection.settings[placed.settings].feature_lod,
        );
        let to_own = node.world.inverse();
        let mut standings = Vec::new();
        let concealment = model.selection.concealments.get(&placed.node);
        for (index, feature) in features.iter().enumerate() {
            let id = concealment.map_or(feature.id(), |own| own.id_in_file(&feature.id()));
            let mut is_listed = |list: &str, globs: &[Glob]| {
                let matching = globs
                    .iter()
                    .filter(|glob| glob.matches(&id, &format!("{}/{id}", node.path)));
                self.note(matching.map(|glob| pattern_name(list, glob)).collect())
            };
            let (is_kept, is_removed) = (
                is_listed("keep_features", &params.keep_features),
                is_listed("remove_features", &params.remove_features),
            );
            let is_near = |port: &&Port| {
                feature
                    .bounds
                    .grown(port.radius.millimetres(self.diagonal))
                    .contains(to_own.transform_point3(DVec3::from(port.at)))
            };
            let ports = params.ports.iter().filter(is_near).map(port_name).collect();
            let protects = |what| params.protect.contains(&what);
            let reasons = [
                is_kept,
                self.note(ports),
                protects(Protection::OuterBoundary)
                    && feature.is_additive()
                    && self.outer_layer.is_reached_by(feature.bounds, node.world),
                protects(Protection::Contacts)
                    && feature
                        .faces
                        .iter()
                        .any(|&face| self.touching_faces.contains(&(part, face))),
                self.holding_features.contains(&(part, index)),
            ];
            let reasons_to_keep = reasons.into_iter().map(u32::from).sum();
            standings.push(Standing {
                reasons_to_keep,
                is_unwanted: is_removed
                    || self.is_small(feature, params)
                    || concealment.is_some_and(|own| own.hides(feature)),
            });
        }
        standings
    }

    /// Returns whether there were any.
    fn note(&mut self, names: Vec<String>) -> bool {
        let any = !names.is_empty();
        self.used.extend(names);
        any
    }

    /// Assembly-lod, 3.2.4.
    fn is_small(&self, feature: &Feature, params: &FeatureLodParams) -> bool {
        let millimetres =
            |length: Option<Length>| length.map(|length| length.millimetres(self.diagonal));
        let (size, limit) = match feature.kind {
            kind if kind.is_hole() => (
                feature.dimensions.diameter,
                millimetres(params.small.hole_diameter),
            ),
            Kind::Fillet => (
                feature.dimensions.radius,
                millimetres(params.small.fillet_radius),
            ),
            Kind::Chamfer => (feature.dimensions.section_area, params.small.chamfer_area),
            _ => (None, None),
        };
        size.zip(limit).is_some_and(|(size, limit)| size < limit)
    }

    pub fn unmatched(&self) -> Vec<Warning> {
        let mut names = BTreeSet::new();
        for settings in BTreeSet::from_iter(
            self.placed
                .iter()
                .filter(|part| part.is_reduced())
                .map(|part| part.settings),
        ) {
            let params = &self.model.selection.settings[settings].feature_lod;
            names.extend(
                params
                    .keep_features
                    .iter()
                    .map(|glob| pattern_name("keep_features", glob)),
            );
            names.extend(
                params
                    .remove_features
                    .iter()
                    .map(|glob| pattern_name("remove_features", glob)),
            );
            names.extend(params.ports.iter().map(port_name));
        }
        names
            .difference(&self.used)
            .map(|name| {
                Warning::new(
                    "pattern_unmatched",
                    None,
                    format!("{name} matches no feature"),
                )
            })
            .collect()
    }
}

fn pattern_name(list: &str, glob: &Glob) -> String {
    format!("{:?} in `{list}`", glob.as_str())
}

fn port_name(port: &Port) -> String {
    format!("{:?} in `ports`", port.at)
}
