//! What a file holds, without changing it.

use std::collections::HashSet;
use std::path::Path;

use formats::step_mesher::Inventory;
use formats::{ModelKind, Unreadable};

use super::list_features::{FeatureListing, list_features};
use super::true_bounds::true_bounds;
use crate::data::Tree;
use crate::error::Error;
use crate::exec::Executor;
use crate::params::InputParams;
use crate::report::{BodyInfo, Inspection, TreeNode, Warning};
use crate::stages::{self, Reading};

/// Of an archive with several models, the first; a job can then name its own.
pub fn inspect(executor: &Executor, input: &Path, name: &str) -> Result<Inspection, Error> {
    match inspect_as(executor, input, name, &InputParams::default(), true) {
        Err(Error::Unreadable(Unreadable::AmbiguousRoot { first, models })) => {
            let message = format!("this is {first:?}; a job needs `input.root`, one of {models}");
            let params = InputParams {
                root: Some(first),
                ..InputParams::default()
            };
            let mut inspection = inspect_as(executor, input, name, &params, true)?;
            (inspection.warnings).push(Warning::new("ambiguous_root", None, message));
            Ok(inspection)
        }
        outcome => outcome,
    }
}

/// Without features, the parts of a STEP file need not be loaded.
pub fn inspect_as(
    executor: &Executor,
    input: &Path,
    name: &str,
    params: &InputParams,
    with_features: bool,
) -> Result<Inspection, Error> {
    let scratch = tempfile::Builder::new().prefix("alphasim-").tempdir()?;
    let reading = Reading::of_input(input, name, params, scratch.path());
    let source = if with_features {
        stages::read_and_load(executor, &reading)?
    } else {
        stages::read(executor, &reading)?
    };
    let tree = &source.tree;
    let distinct = tree
        .assembly
        .products
        .iter()
        .filter_map(|product| product.part());
    let listing = match with_features {
        true => list_features(executor, tree)?,
        false => FeatureListing::default(),
    };
    Ok(Inspection {
        format: source.format.name().into(),
        schema: match source.format {
            ModelKind::Step => source.schema.name().into(),
            _ => String::new(),
        },
        unit: source.unit.name().into(),
        bytes: source.bytes,
        faces: tree.assembly.placed_total(|part| part.faces),
        parts: tree.parts(0).count() as u64,
        distinct_parts: distinct.filter(|part| part.faces > 0).count() as u64,
        size: true_bounds(executor, tree)?.size().to_array(),
        tree: describe(tree, &listing, 0),
        features: listing.parts,
        features_skipped: !with_features,
        bodies: bodies(tree),
        warnings: Warning::grouped(
            (0..tree.nodes.len())
                .filter_map(|node| tree.faceless_warning(node))
                .chain(listing.warnings)
                .chain(source.warnings.iter().cloned())
                .collect(),
        ),
    })
}

fn bodies(tree: &Tree) -> Vec<BodyInfo> {
    let (mut seen, mut listed) = (HashSet::new(), Vec::new());
    for (node, part) in tree
        .parts(0)
        .filter(|(node, _)| seen.insert(tree.nodes[*node].product))
    {
        let Some(excerpt) = part
            .excerpt
            .as_deref()
            .filter(|own| own.has_several_bodies())
        else {
            continue;
        };
        let own = Inventory::new(excerpt).map_or_else(Vec::new, |inventory| inventory.bodies());
        listed.extend(own.iter().filter(|_| own.len() > 1).map(|body| BodyInfo {
            part: tree.nodes[node].path.clone(),
            index: body.entity,
            name: excerpt.marks.label(body.entity).map(Into::into),
            faces: body.outline.faces,
            r#box: body.outline.bounds.moved(tree.nodes[node].world).into(),
        }));
    }
    listed
}

fn describe(tree: &Tree, listing: &FeatureListing, node: usize) -> TreeNode {
    let children: Vec<TreeNode> = tree.nodes[node]
        .children
        .iter()
        .map(|&child| describe(tree, listing, child))
        .collect();
    let (faces, solids) = tree
        .part(node)
        .map_or((0, 0), |part| (part.faces, part.solids));
    let (features, lod_limits) = listing.of(tree, node);
    TreeNode {
        name: tree.nodes[node].name.clone(),
        path: tree.nodes[node].path.clone(),
        part_number: tree.part_number(node),
        revision: tree.revision(node),
        instance_name: tree.instance_name(node),
        faces: faces + children.iter().map(|child| child.faces).sum::<u64>(),
        solids: solids + children.iter().map(|child| child.solids).sum::<u64>(),
        features,
        lod_limits,
        submodel: tree.is_submodel(node),
        children,
    }
}
