//! `output.anonymise`: neutral names in the result, and nothing of the original in the report.
//!
//! The writer puts out no text but the assembly's names and a title, so those are all that change.

use std::collections::{BTreeSet, HashMap};

use super::run::Context;
use super::select::Fate;
use super::tree::Tree;
use super::{ComponentReport, Error, Metrics, Report, Warning};
use geometry::model::{Assembly, Content};

/// Stands for the upload's name, without an extension.
pub const NEUTRAL_NAME: &str = "model";
const WITHHELD: &str =
    "the details are withheld; run the job without `output.anonymise` to read them";

/// For each component that is in the result: its path there, by its path in the original.
pub struct Aliases(HashMap<String, String>);

impl Aliases {
    /// Renames the result. Only what is in it is numbered, so no gap tells of a part that went.
    pub fn give(context: &Context, result: &mut Assembly) -> Result<Self, Error> {
        let before = Tree::new(result.clone())?;
        let pairs = counterparts(context, &before);
        let (mut named_products, mut named_instances) = (BTreeSet::new(), BTreeSet::new());
        for &(node, own) in &pairs {
            if context.selection.is_untouched[node] {
                named_products.insert(before.nodes[own].product);
                named_instances.extend(before.nodes[own].parent.map(|parent| {
                    let parent = &before.nodes[parent];
                    (
                        parent.product,
                        parent.children.partition_point(|&at| at < own),
                    )
                }));
            }
        }
        let (mut parts, mut assemblies, mut renamed) = (0, 0, BTreeSet::new());
        for node in &before.nodes {
            if named_products.contains(&node.product) || !renamed.insert(node.product) {
                continue;
            }
            let (word, count) = match node.children.is_empty() {
                true => ("part", &mut parts),
                false => ("assembly", &mut assemblies),
            };
            result.products[node.product].name = match node.parent {
                None => NEUTRAL_NAME.into(),
                Some(_) => {
                    *count += 1;
                    format!("{word} {count}")
                }
            };
        }
        let names: Vec<String> = (result.products.iter())
            .map(|each| each.name.clone())
            .collect();
        for (index, product) in result.products.iter_mut().enumerate() {
            if let Content::Instances(instances) = &mut product.content {
                for (position, instance) in instances.iter_mut().enumerate() {
                    if !named_instances.contains(&(index, position)) {
                        instance.name = names[instance.product].clone();
                    }
                }
            }
        }
        let after = Tree::new(result.clone())?;
        let paths = |(node, own): (usize, usize)| {
            (
                context.tree.nodes[node].path.clone(),
                after.nodes[own].path.clone(),
            )
        };
        Ok(Self(pairs.into_iter().map(paths).collect()))
    }

    /// Lists what may be told, so that a field that is added later is withheld until it is listed.
    pub fn redact(&self, report: Report) -> Report {
        let component = |component: ComponentReport| {
            let path = self.0.get(&component.path)?.clone();
            (component.method != "remove").then(|| ComponentReport {
                path,
                method: component.method,
                why: component.why.map(|_| WITHHELD.into()),
                cached: component.cached,
                feature_size: component.feature_size,
                abstraction: component.abstraction,
                placement: component.placement,
                metrics: of_result(&component.metrics),
                ..ComponentReport::default()
            })
        };
        let warning = |warning: Warning| {
            let path = match &warning.component {
                Some(path) => Some(self.0.get(path)?.as_str()),
                None => None,
            };
            // That code itself tells what a component was called.
            (warning.code != "connector_not_kept")
                .then(|| Warning::new(&warning.code, path, WITHHELD))
        };
        Report {
            metrics: of_result(&report.metrics),
            components: report
                .components
                .into_iter()
                .filter_map(component)
                .collect(),
            warnings: report.warnings.into_iter().filter_map(warning).collect(),
            stages: report.stages,
            cross_check: report.cross_check,
            anonymised: true,
            ..Report::default()
        }
    }
}

fn of_result(metrics: &Metrics) -> Metrics {
    Metrics {
        faces_after: metrics.faces_after,
        bytes_after: metrics.bytes_after,
        surface_area_after: metrics.surface_area_after,
        volume_after: metrics.volume_after,
        parts_after: metrics.parts_after,
        contains_original: metrics.contains_original,
        seconds: metrics.seconds,
        ..Metrics::default()
    }
}

/// Each node that is in the result, with its node there.
fn counterparts(context: &Context, result: &Tree) -> Vec<(usize, usize)> {
    let Context {
        tree, selection, ..
    } = context;
    let mut survives = vec![false; tree.nodes.len()];
    for group in &selection.groups {
        survives[group.node] |= matches!(group.fate, Fate::Wrap(_));
    }
    for (node, placed) in tree.nodes.iter().enumerate().rev() {
        let is_passed_on = matches!(selection.fates[node], Fate::Keep | Fate::Reduce(_));
        survives[node] |= placed.children.iter().any(|&child| survives[child])
            || (placed.children.is_empty() && is_passed_on);
    }
    let (mut pairs, mut pending) = (Vec::new(), vec![(0, 0)]);
    while let Some((node, own)) = pending.pop() {
        pairs.push((node, own));
        // From the end, since an envelope comes before the components that it leaves out.
        let children = tree.nodes[node].children.iter().copied().rev();
        let theirs = result.nodes[own].children.iter().copied().rev();
        pending.extend(children.filter(|&child| survives[child]).zip(theirs));
    }
    pairs
}
