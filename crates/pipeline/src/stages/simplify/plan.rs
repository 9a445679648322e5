//! Decides which features each part is to lose, and afterwards says how near that came.
//!
//! A rule with an LOD of its own is settled first. The job's LOD then counts that rule's
//! components as locked (assembly-lod, section 4).

use std::collections::BTreeMap;
use std::sync::Arc;

use features::feature_lod::{
    Census, Goal, Order, PartFeatures, Ranking, Share, Standing, importance,
};

use super::placed::{Placed, Recognised};
use super::standing::Assessor;
use crate::data::{Fate, Model, OuterLayer, ReducedPart};
use crate::params::{FeatureLodParams, Lod, Method, Params, Rule};
use crate::report::{LodLimits, LodScope, Warning};
use crate::tasks::history_features;

/// The instances of a part that are treated alike, so that they stay instances.
#[derive(Clone)]
pub struct Batch {
    pub nodes: Vec<usize>,
    pub key: (usize, bool),
    pub order: Order,
    pub goal: Goal,
    /// The index of its own settings.
    pub settings: usize,
    is_preserved: bool,
    fate: Fate,
    /// The settings that give its LOD.
    scope: usize,
    share: Share,
}

pub struct Plan {
    pub batches: Vec<Batch>,
    /// By settings, so the job's comes last.
    scopes: BTreeMap<usize, LodScope>,
}

impl Batch {
    pub fn is_reduced(&self) -> bool {
        matches!(self.fate, Fate::Reduce(_))
    }
}

impl Plan {
    /// For one level. `batches` have no goals yet.
    pub fn new(model: &Model, mut batches: Vec<Batch>, recognised: &Recognised) -> Self {
        for batch in &mut batches {
            // At LOD 1 a part stays exactly as it is.
            let own = &model.selection.settings[batch.settings];
            batch.goal.join_faces =
                !(batch.is_preserved || own.feature_lod.lod == Lod::Share(1.0) || keeps_all(own));
        }
        let mut plan = Self {
            batches,
            scopes: BTreeMap::new(),
        };
        let job = model.selection.params().rules.len();
        for (scope, settings) in model.selection.settings.iter().enumerate() {
            if scope == job
                || plan
                    .batches
                    .iter()
                    .any(|batch| batch.scope == scope && batch.is_reduced())
            {
                let rule = model
                    .selection
                    .params()
                    .rules
                    .get(scope)
                    .map(|rule| rule.pattern.as_str().into());
                plan.share_out(scope, rule, settings, recognised);
            }
        }
        plan
    }

    fn share_out(
        &mut self,
        scope: usize,
        rule: Option<String>,
        settings: &Params,
        recognised: &Recognised,
    ) {
        let mut members: Vec<&mut Batch> = self
            .batches
            .iter_mut()
            .filter(|batch| rule.is_none() || batch.scope == scope)
            .collect();
        let share = |batch: &&mut Batch| match batch.scope == scope {
            true => batch.share,
            false => Share {
                lost: batch.share.lost + batch.goal.quota,
                optional: 0,
                ..batch.share
            },
        };
        let census = Census(members.iter().map(share).collect());
        let (target, quotas) = match settings.feature_lod.lod {
            Lod::Auto if keeps_all(settings) => (None, vec![0; members.len()]),
            Lod::Share(target) => (Some(target), census.quotas(target)),
            Lod::Auto => (
                None,
                members
                    .iter()
                    .map(|batch| {
                        batch
                            .order
                            .knee(&recognised[&batch.key])
                            .min(batch.share.optional)
                    })
                    .collect(),
            ),
        };
        for (batch, quota) in members
            .iter_mut()
            .zip(quotas)
            .filter(|(batch, _)| batch.scope == scope)
        {
            batch.goal.quota = (batch.order).with_pattern_finished(&recognised[&batch.key], quota);
        }
        let features = census
            .0
            .iter()
            .map(|share| (share.instances * share.features) as u64)
            .sum();
        let limits = LodLimits {
            lowest: census.lowest(),
            highest: census.highest(),
        };
        self.scopes.insert(
            scope,
            LodScope {
                rule,
                features,
                target,
                limits,
                reached: 1.0,
            },
        );
    }

    /// The levels that were reached, and warnings of what fell short. `parts` are by node.
    pub fn conclude(
        self,
        model: &Model,
        recognised: &Recognised,
        parts: &BTreeMap<usize, Arc<ReducedPart>>,
    ) -> (Vec<LodScope>, Vec<Warning>) {
        let mut warnings = Vec::new();
        for batch in self.batches.iter().filter(|batch| batch.is_reduced()) {
            let path = Some(model.tree.nodes[batch.nodes[0]].path.as_str());
            if let Some(trouble) = &recognised[&batch.key].trouble {
                warnings.push(Warning::new(
                    "features_incomplete",
                    path,
                    format!("not all features were recognised: {trouble}"),
                ));
            }
            let Some(changes) = parts.get(&batch.nodes[0]).map(|part| &part.changes) else {
                continue;
            };
            let due = batch.order.unwanted + batch.goal.quota;
            if let Some(first) = changes
                .failed
                .first()
                .filter(|_| changes.removed.len() < due)
            {
                let (count, id, reason) = (due - changes.removed.len(), &first.id, &first.reason);
                let message = format!(
                    "{count} of the {due} features that were due to go are still there; {id}: {reason}"
                );
                warnings.push(Warning::new("features_not_removed", path, message));
            }
        }
        let gone = |batch: &Batch| {
            batch.nodes.len()
                * parts
                    .get(&batch.nodes[0])
                    .map_or(batch.share.lost, |part| part.changes.removed.len())
        };
        let mut scopes = Vec::new();
        for (index, mut scope) in self.scopes {
            let members = self
                .batches
                .iter()
                .filter(|batch| scope.rule.is_none() || batch.scope == index);
            scope.reached = Census(members.clone().map(|batch| batch.share).collect())
                .lod(members.map(gone).sum());
            warnings.extend(out_of_range(&scope));
            scopes.push(scope);
        }
        (scopes, warnings)
    }
}

/// Thinning takes no feature away unless it is asked to.
fn keeps_all(settings: &Params) -> bool {
    settings.method == Method::Midsurface && settings.feature_lod.lod == Lod::Auto
}

fn out_of_range(scope: &LodScope) -> Option<Warning> {
    let LodLimits { lowest, highest } = scope.limits;
    let half_a_feature = 0.5 / scope.features as f64;
    let target = scope
        .target
        .filter(|target| !(lowest - half_a_feature..=highest + half_a_feature).contains(target))?;
    let whose = scope
        .rule
        .as_ref()
        .map_or(String::new(), |rule| format!(" for {rule:?}"));
    let message = format!(
        "the LOD {target}{whose} is outside the permitted range, {lowest:.3} to {highest:.3}; the nearer end was taken"
    );
    Some(Warning::new("lod_out_of_range", None, message))
}

pub fn gather(
    model: &Model,
    placed: &[Placed],
    recognised: &Recognised,
    assessor: &mut Assessor,
) -> Vec<Batch> {
    let (outer_layer, params) = (OuterLayer::of(&model.tree), model.selection.params());
    let mut alike: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, part) in placed.iter().enumerate() {
        let is_preserved = model.selection.settings[part.settings]
            .feature_lod
            .preserve_outer_parts
            && outer_layer.holds_part(&model.tree, part.node);
        alike
            .entry((
                part.key,
                part.settings,
                part.is_reduced(),
                part.fate == Fate::Remove,
                is_preserved,
            ))
            .or_default()
            .push(index);
    }
    let batch =
        |((key, settings, is_reduced, is_removed, is_preserved), members): (_, Vec<usize>)| {
            let found: &PartFeatures = &recognised[&key];
            let features = found.features.len();
            let own = &model.selection.settings[placed[members[0]].settings].feature_lod;
            let mut order = Order::default();
            if is_reduced {
                // What one instance needs, all of them keep.
                let mut standings = vec![Standing::default(); features];
                for (all, own) in members.iter().flat_map(|&member| {
                    assessor
                        .standings(member, &found.features)
                        .into_iter()
                        .enumerate()
                }) {
                    standings[all].reasons_to_keep =
                        standings[all].reasons_to_keep.max(own.reasons_to_keep);
                    standings[all].is_unwanted |= own.is_unwanted;
                }

                let history = model
                    .tree
                    .part(placed[members[0]].node)
                    .and_then(|part| part.history.as_deref());
                order = match history {
                    Some(set) if !found.features.is_empty() => {
                        history_features::order(set, found, own.enclose, &ranking(own), &standings)
                    }
                    _ => Order::new(found, &importance(found, &ranking(own), &standings)),
                };
            }
            if is_preserved {
                order.features.truncate(order.unwanted);
            }
            let lost = if is_removed { features } else { order.unwanted };
            let method = model.selection.settings[placed[members[0]].settings].method;
            let has_own_lod = params.rules.get(settings).is_some_and(|rule: &Rule| {
                rule.feature_lod.lod.is_some() || method != params.method
            });
            Batch {
                nodes: members.iter().map(|&member| placed[member].node).collect(),
                key,
                goal: Goal {
                    quota: 0,
                    join_faces: false,
                },
                settings,
                is_preserved,
                fate: placed[members[0]].fate,
                scope: if has_own_lod {
                    settings
                } else {
                    params.rules.len()
                },
                share: Share {
                    instances: members.len(),
                    features,
                    lost,
                    optional: order.optional().len(),
                },
                order,
            }
        };
    alike.into_iter().map(batch).collect()
}

fn ranking(params: &FeatureLodParams) -> Ranking {
    let mix = params.ranking.mix();
    Ranking {
        volume: mix.volume,
        additive_first: mix.additive_first,
        shape_complexity: mix.shape_complexity,
        additive_weight: params.weights.additive,
        subtractive_weight: params.weights.subtractive,
    }
}
