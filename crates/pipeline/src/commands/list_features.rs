//! The features that an inspection lists.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use features::feature_lod::{Order, PartFeatures, Ranking, Standing, importance};
use geometry::model::MergedSet;

use crate::data::Tree;
use crate::error::Error;
use crate::exec::Executor;
use crate::report::{FeatureInfo, LodLimits, PartFeatureList, Warning};
use crate::tasks::history_features;
use crate::tasks::recognise::features_of;

/// For all the parts of a file together, so that a large one is still inspected promptly.
const TIME: Duration = Duration::from_secs(20);

#[derive(Default)]
pub struct FeatureListing {
    pub parts: Vec<PartFeatureList>,
    /// By product: how many features it has, and how many of them may not come off.
    counts: BTreeMap<usize, [u64; 2]>,
    pub warnings: Vec<Warning>,
}

pub fn list_features(executor: &Executor, tree: &Tree) -> Result<FeatureListing, Error> {
    let mut instances: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    tree.parts(0).for_each(|(node, _)| {
        instances
            .entry(tree.nodes[node].product)
            .or_default()
            .push(node)
    });
    let parts: Vec<_> = instances
        .values()
        .filter_map(|nodes| Some((nodes, tree.part(nodes[0])?)))
        .filter(|(_, part)| !part.brep.is_mesh())
        .collect();
    let end = Instant::now() + TIME.min(executor.limits.component_deadline);
    // The smallest first, so that one huge part cannot use up the time of all the others.
    let found = executor.map(
        &parts,
        |(_, part)| u64::MAX - part.faces,
        drop,
        |(_, part)| {
            if let Some(set) = &part.history {
                return Ok(Some(history_features::features(set, false)));
            }
            end.checked_duration_since(Instant::now())
                .map(|time| features_of(executor, part, false, time))
                .transpose()
        },
    )?;

    let mut listing = FeatureListing::default();
    if let skipped @ 1.. = found.iter().filter(|found| found.is_none()).count() {
        let message =
            format!("there was no time to recognise the features of {skipped} parts; a job will");
        listing
            .warnings
            .push(Warning::new("features_incomplete", None, message));
    }
    for ((nodes, part), found) in parts
        .iter()
        .zip(found)
        .filter_map(|(part, found)| Some((part, found?)))
    {
        let node = &tree.nodes[nodes[0]];
        if let Some(trouble) = &found.trouble {
            let message = format!("not all features were recognised: {trouble}");
            listing.warnings.push(Warning::new(
                "features_incomplete",
                Some(&node.path),
                message,
            ));
        }
        let stubborn = found
            .features
            .iter()
            .filter(|feature| feature.is_stubborn)
            .count();
        listing
            .counts
            .insert(node.product, [found.features.len() as u64, stubborn as u64]);
        if !found.features.is_empty() {
            listing.parts.push(PartFeatureList {
                path: node.path.clone(),
                instances: nodes.len() as u64,
                features: ranked(&found, part.history.as_deref()),
            });
        }
    }
    Ok(listing)
}

impl FeatureListing {
    /// A component's features as placed, and its LOD limits with nothing kept or removed.
    pub fn of(&self, tree: &Tree, node: usize) -> (u64, LodLimits) {
        let counts = tree
            .parts(node)
            .filter_map(|(part, _)| self.counts.get(&tree.nodes[part].product));
        let [all, stubborn] =
            counts.fold([0, 0], |sum, count| [sum[0] + count[0], sum[1] + count[1]]);
        (
            all,
            LodLimits {
                lowest: if all == 0 {
                    1.0
                } else {
                    stubborn as f64 / all as f64
                },
                highest: 1.0,
            },
        )
    }
}

fn ranked(part: &PartFeatures, history: Option<&MergedSet>) -> Vec<FeatureInfo> {
    let (ranking, standings) = (
        Ranking::default(),
        vec![Standing::default(); part.features.len()],
    );
    let importance = importance(part, &ranking, &standings);
    let mut order = match history {
        Some(set) => history_features::order(set, part, false, &ranking, &standings).features,
        None => Order::new(part, &importance).features,
    };
    // What holds a part together never goes.
    order.extend(Vec::from_iter(
        (0..part.features.len()).filter(|index| !order.contains(index)),
    ));
    let describe = |(rank, index): (u64, usize)| {
        let feature = &part.features[index];
        FeatureInfo {
            id: feature.id(),
            kind: feature.kind,
            rank,
            importance: importance[index],
            solid: feature.solid as u64,
            faces: feature.faces.iter().map(|&face| face as u64).collect(),
            volume: feature.volume,
            estimated: feature.is_stubborn,
            dimensions: feature.dimensions,
            centre: if feature.bounds.is_empty() {
                [0.0; 3]
            } else {
                feature.bounds.centre().to_array()
            },
            depends_on: feature
                .depends_on
                .iter()
                .map(|&other| part.features[other].id())
                .collect(),
        }
    };
    (1..).zip(order.into_iter().rev()).map(describe).collect()
}
