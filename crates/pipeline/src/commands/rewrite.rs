//! A result written again: in another format, or with only the parts that differ from another level's.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use geometry::model::{Assembly, Content, Instance, Product};

use crate::data::{Source, Tree, scratch_beside};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::Format;
use crate::stages::{self, Reading, Style};

pub struct Rewrite<'a> {
    /// A file that a run wrote.
    pub result: &'a Path,
    /// Another level of the same run, whose parts are left out.
    pub since: Option<&'a Path>,
    /// STEP or IGES.
    pub format: Format,
    pub title: &'a str,
    pub output: &'a Path,
}

/// False, with nothing written, if no part differs.
pub fn rewrite(executor: &Executor, rewrite: &Rewrite) -> Result<bool, Error> {
    let scratch = scratch_beside(rewrite.output)?;
    let open = |input| {
        let params = &Default::default();
        stages::read(
            executor,
            &Reading {
                input,
                name: rewrite.title,
                params,
                is_result: true,
                scratch: scratch.path(),
            },
        )
    };
    let mut source: Source = open(rewrite.result)?;
    if let Some(since) = rewrite.since {
        let Some(changed) = difference(&source.tree, &open(since)?.tree) else {
            return Ok(false);
        };
        source.tree = Arc::new(Tree::new(changed)?);
    }
    let source = stages::load(executor, source, |_| rewrite.format != Format::Step)?;
    let style = Style {
        format: rewrite.format,
        schema: source.schema,
        unit: source.unit,
        converts: false,
        title: rewrite.title,
    };
    let assembly = Arc::unwrap_or_clone(source.tree).assembly;
    let written = stages::write(executor, assembly, &style, scratch.path())?;
    written.publish(rewrite.output)?;
    Ok(true)
}

/// The parts that are not in `known` as they are here, each at its old path.
fn difference(tree: &Tree, known: &Tree) -> Option<Assembly> {
    let geometry =
        |tree: &Tree, node: usize| tree.product(node).part().map(|part| part.brep.0.clone());
    let before: HashMap<&str, _> = (0..known.nodes.len())
        .map(|node| (&*known.nodes[node].path, geometry(known, node)))
        .collect();
    let (mut assembly, mut made) = (Assembly::default(), HashMap::new());
    let mut products: Vec<Option<usize>> = vec![None; tree.nodes.len()];
    // Backwards, so that children come before their parents.
    for (node, placed) in tree.nodes.iter().enumerate().rev() {
        let sent = placed
            .children
            .iter()
            .filter(|&&child| products[child].is_some());
        let names: BTreeSet<&str> = sent.map(|&child| &*tree.nodes[child].name).collect();
        let own = geometry(tree, node);
        if names.is_empty() && (own.is_none() || before.get(&*placed.path) == Some(&own)) {
            continue;
        }
        // Namesakes stay as empty components, or the indices in the paths would shift.
        let mut instances = Vec::new();
        for child in placed
            .children
            .iter()
            .copied()
            .filter(|&child| names.contains(&*tree.nodes[child].name))
        {
            let empty = || Product {
                identity: tree.product(child).identity.clone(),
                name: tree.product(child).name.clone(),
                colour: None,
                content: Content::Instances(Vec::new()),
            };
            let product = products[child].unwrap_or_else(|| {
                *made
                    .entry((tree.nodes[child].product, None))
                    .or_insert_with(|| assembly.add(empty()))
            });
            instances.push((
                child - node,
                Instance {
                    product,
                    ..tree.nodes[child].instance.clone()
                },
            ));
        }
        let likeness = Vec::from_iter(instances.iter().map(|(place, each)| (*place, each.product)));
        products[node] = Some(
            *made
                .entry((placed.product, Some(likeness)))
                .or_insert_with(|| {
                    let mut product = tree.product(node).clone();
                    if let Content::Instances(all) = &mut product.content {
                        *all = instances.into_iter().map(|(_, each)| each).collect();
                    }
                    assembly.add(product)
                }),
        );
    }
    products[0].map(|_| assembly)
}
