//! A part with a history, in the terms that recognised features are planned and reported in.

use features::feature_lod::{
    Dimensions, Feature, Kind, Order, PartFeatures, Ranking, Reduced, Reduction, Standing,
    importance,
};
use features::history::{self, Arrangement, Extractor, Selection};
use geometry::model::{Item, MergedSet, Part, Role};
use kernel::Result;

/// An importance above this keeps an item.
const STAYS: f64 = 2.0;

/// The item of each feature. The base is none, and with `enclose` neither is what adds material.
fn items(set: &MergedSet, enclose: bool) -> Vec<usize> {
    let base = history::base(set);
    (0..set.items.len())
        .filter(|&item| item != base && !(enclose && set.items[item].adds))
        .collect()
}

pub fn features(set: &MergedSet, enclose: bool) -> PartFeatures {
    let (items, base) = (items(set, enclose), history::base(set));
    let volumes = history::contributions(set, &vec![true; set.items.len()]);
    let feature = |&index: &usize| {
        let item = &set.items[index];
        let (kind, dimensions) = describe(item);
        Feature {
            name: Some(item.name.clone()),
            kind,
            solid: 0,
            faces: item.faces.clone(),
            volume: volumes[index],
            dimensions,
            bounds: item.bounds,
            data_units: item.data_units,
            depends_on: item
                .lies_on
                .iter()
                .filter_map(|below| items.binary_search(below).ok())
                .collect(),
            is_blend: false,
            is_stubborn: false,
        }
    };
    PartFeatures {
        features: items.iter().map(feature).collect(),
        volume: Selection::whole(set).volume(set),
        base_volume: Arrangement::new(set, &[base]).selection().volume(set),
        base_data_units: set.items[base].data_units,
        trouble: None,
    }
}

fn describe(item: &Item) -> (Kind, Dimensions) {
    let none = Dimensions::default();
    match item.role {
        Role::Round(radius) => (
            Kind::Fillet,
            Dimensions {
                radius: Some(radius),
                ..none
            },
        ),
        Role::Chamfer(area) => (
            Kind::Chamfer,
            Dimensions {
                section_area: Some(area),
                ..none
            },
        ),
        Role::Notch if !item.adds => (Kind::Notch, none),
        Role::Body(Some(radius)) => {
            let kind = match (item.adds, item.faces.len()) {
                (true, _) => Kind::Boss,
                (false, 2) => Kind::BlindHole,
                (false, _) => Kind::ThroughHole,
            };
            (
                kind,
                Dimensions {
                    diameter: Some(2.0 * radius),
                    ..none
                },
            )
        }
        _ => (if item.adds { Kind::Boss } else { Kind::Pocket }, none),
    }
}

/// `found` is what [`features`] gave for the same `enclose`.
pub fn order(
    set: &MergedSet,
    found: &PartFeatures,
    enclose: bool,
    ranking: &Ranking,
    standings: &[Standing],
) -> Order {
    let (items, mut now, mut standings) = (items(set, enclose), found.clone(), standings.to_vec());
    // A sketch's details go with it.
    for index in (0..items.len()).rev() {
        let below = &found.features[index].depends_on;
        let step = items.binary_search(&set.items[items[index]].step).ok();
        standings[index].is_unwanted |= below
            .iter()
            .copied()
            .chain(step)
            .any(|other| standings[other].is_unwanted);
    }
    let gone = history::rearrange(set, |volumes| {
        now.features
            .iter_mut()
            .zip(&items)
            .for_each(|(feature, &item)| feature.volume = volumes[item]);
        let mut figures = vec![STAYS; volumes.len()];
        items
            .iter()
            .zip(importance(&now, ranking, &standings))
            .for_each(|(&item, figure)| figures[item] = figure);
        figures
    });
    let features: Vec<usize> = gone
        .iter()
        .filter_map(|item| items.binary_search(item).ok())
        .collect();
    Order {
        unwanted: features
            .iter()
            .take_while(|&&index| standings[index].is_unwanted)
            .count(),
        features,
    }
}

/// One for each goal.
pub fn levels(part: &Part, set: &MergedSet, reduction: &Reduction) -> Result<Vec<Reduced>> {
    let (items, order) = (items(set, reduction.enclose), &reduction.order);
    let extractor = Extractor::new(set)?;
    let going = |count: usize| order.features[..count].iter().map(|&index| items[index]);
    let staying: Vec<usize> = (0..set.items.len())
        .filter(|&item| going(order.features.len()).all(|other| other != item))
        .collect();
    let arranged: Vec<usize> = staying
        .into_iter()
        .chain(going(order.features.len()).rev())
        .collect();
    let level = |due: usize| {
        let mut failed = Vec::new();
        // Cells that make no valid solid cost the level its last feature.
        for count in (1..=due).rev() {
            let selection = Arrangement::new(set, &arranged[..arranged.len() - count]).selection();
            match extractor
                .solid(&selection)
                .and_then(|shape| shape.to_part())
            {
                Ok(part) => {
                    let removed = order.features[..count].to_vec();
                    return Reduced {
                        part,
                        removed,
                        failed,
                        fragile: Vec::new(),
                    };
                }
                Err(error) => failed.insert(0, (order.features[count - 1], error.0)),
            }
        }
        let part = Part {
            history: None,
            ..part.clone()
        };
        Reduced {
            part,
            removed: Vec::new(),
            failed,
            fragile: Vec::new(),
        }
    };
    Ok(reduction
        .goals
        .iter()
        .map(|goal| level((order.unwanted + goal.quota).min(order.features.len())))
        .collect())
}
