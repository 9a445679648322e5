//! Decides which features each part is to lose, and afterwards says how near that came.
//!
//! A rule with an LOD of its own is settled first. The job's LOD then counts that rule's
//! components as locked (assembly-lod, section 4).

use std::collections::BTreeMap;

use super::standing::Assessor;
use super::{LodLimits, LodScope, Recognised, Reductions, Shell, history};
use crate::Warning;
use crate::params::{FeatureLodParams, Lod, Method, Params, Rule};
use crate::run::Context;
use crate::select::Fate;
use features::feature_lod::{
    Census, Goal, Order, PartFeatures, Ranking, Share, Standing, importance,
};

/// A part whose features count: one that is reduced, kept or removed, but not wrapped.
pub struct Placed {
    pub node: usize,
    pub fate: Fate,
    pub settings: usize,
    /// Into [`Recognised`].
    pub key: (usize, bool),
}

/// The instances of a part that are treated alike, so that they stay instances.
#[derive(Clone)]
pub struct Unit {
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
    pub units: Vec<Unit>,
    /// By settings, so the job's comes last.
    scopes: BTreeMap<usize, LodScope>,
}

pub fn placed_parts(context: &Context) -> Vec<Placed> {
    let Context {
        tree, selection, ..
    } = context;
    let place = |node: usize| {
        let (fate, settings) = (selection.fates[node], selection.settings_of[node]);
        let key = (
            tree.nodes[node].product,
            selection.settings[settings].feature_lod.enclose,
        );
        (!matches!(fate, Fate::Wrap(_))).then_some(Placed {
            node,
            fate,
            settings,
            key,
        })
    };
    tree.parts(0).filter_map(|(node, _)| place(node)).collect()
}

impl Placed {
    pub fn is_reduced(&self) -> bool {
        matches!(self.fate, Fate::Reduce(_))
    }
}

impl Unit {
    pub fn is_reduced(&self) -> bool {
        matches!(self.fate, Fate::Reduce(_))
    }
}

impl Plan {
    /// For one level. `units` have no goals yet.
    pub fn new(context: &Context, mut units: Vec<Unit>, recognised: &Recognised) -> Self {
        for unit in &mut units {
            // At LOD 1 a part stays exactly as it is.
            let own = &context.selection.settings[unit.settings];
            unit.goal.join_faces =
                !(unit.is_preserved || own.feature_lod.lod == Lod::Share(1.0) || keeps_all(own));
        }
        let mut plan = Self {
            units,
            scopes: BTreeMap::new(),
        };
        let job = context.run.params.rules.len();
        for (scope, settings) in context.selection.settings.iter().enumerate() {
            if scope == job
                || plan
                    .units
                    .iter()
                    .any(|unit| unit.scope == scope && unit.is_reduced())
            {
                let rule = context
                    .run
                    .params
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
        let mut members: Vec<&mut Unit> = self
            .units
            .iter_mut()
            .filter(|unit| rule.is_none() || unit.scope == scope)
            .collect();
        let share = |unit: &&mut Unit| match unit.scope == scope {
            true => unit.share,
            false => Share {
                lost: unit.share.lost + unit.goal.quota,
                optional: 0,
                ..unit.share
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
                    .map(|unit| {
                        unit.order
                            .knee(&recognised[&unit.key])
                            .min(unit.share.optional)
                    })
                    .collect(),
            ),
        };
        for (unit, quota) in members
            .iter_mut()
            .zip(quotas)
            .filter(|(unit, _)| unit.scope == scope)
        {
            unit.goal.quota = (unit.order).with_pattern_finished(&recognised[&unit.key], quota);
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

    /// Fills in the levels that were reached, and warns of what fell short.
    pub fn conclude(self, context: &Context, recognised: &Recognised, reductions: &mut Reductions) {
        let mut warnings = Vec::new();
        for unit in self.units.iter().filter(|unit| unit.is_reduced()) {
            let path = Some(context.tree.nodes[unit.nodes[0]].path.as_str());
            if let Some(trouble) = &recognised[&unit.key].trouble {
                warnings.push(Warning::new(
                    "features_incomplete",
                    path,
                    format!("not all features were recognised: {trouble}"),
                ));
            }
            let Some(changes) = reductions.of(unit.nodes[0]).map(|part| &part.changes) else {
                continue;
            };
            let due = unit.order.unwanted + unit.goal.quota;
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
        let gone = |unit: &Unit| {
            unit.nodes.len()
                * reductions
                    .of(unit.nodes[0])
                    .map_or(unit.share.lost, |part| part.changes.removed.len())
        };
        let mut scopes = Vec::new();
        for (index, mut scope) in self.scopes {
            let members = self
                .units
                .iter()
                .filter(|unit| scope.rule.is_none() || unit.scope == index);
            scope.reached = Census(members.clone().map(|unit| unit.share).collect())
                .lod(members.map(gone).sum());
            warnings.extend(out_of_range(&scope));
            scopes.push(scope);
        }
        reductions.scopes = scopes;
        reductions.warnings.extend(warnings);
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

pub fn units(
    context: &Context,
    placed: &[Placed],
    recognised: &Recognised,
    assessor: &mut Assessor,
) -> Vec<Unit> {
    let (shell, params) = (Shell::of(context.tree), context.run.params);
    let mut alike: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, part) in placed.iter().enumerate() {
        let is_preserved = context.selection.settings[part.settings]
            .feature_lod
            .preserve_outer_parts
            && shell.holds_part(context.tree, part.node);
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
    let unit =
        |((key, settings, is_reduced, is_removed, is_preserved), members): (_, Vec<usize>)| {
            let found: &PartFeatures = &recognised[&key];
            let features = found.features.len();
            let own = &context.selection.settings[placed[members[0]].settings].feature_lod;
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

                let history = context
                    .tree
                    .part(placed[members[0]].node)
                    .and_then(|part| part.history.as_deref());
                order = match history {
                    Some(set) if !found.features.is_empty() => {
                        history::order(set, found, own.enclose, &ranking(own), &standings)
                    }
                    _ => Order::new(found, &importance(found, &ranking(own), &standings)),
                };
            }
            if is_preserved {
                order.features.truncate(order.unwanted);
            }
            let lost = if is_removed { features } else { order.unwanted };
            let method = context.selection.settings[placed[members[0]].settings].method;
            let has_own_lod = params.rules.get(settings).is_some_and(|rule: &Rule| {
                rule.feature_lod.lod.is_some() || method != params.method
            });
            Unit {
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
    alike.into_iter().map(unit).collect()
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
