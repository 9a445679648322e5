//! Meshes and measures each distinct part once, as finely as its finest level needs.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use geometry::model::Part;

use crate::data::{Fate, MeshedPart, MeshedParts, Selection, Tree, scale};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Stage;
use crate::tasks::mesh_part::{MeshBox, MeshPart};

pub fn mesh(executor: &Executor, tree: &Tree, selection: &Selection) -> Result<MeshedParts, Error> {
    let mut deflections = BTreeMap::new();
    for params in &selection.params().of_each_result() {
        refine(&mut deflections, tree, &selection.with_settings_of(params))?;
    }
    // Parts with the same geometry share their bytes, and then their mesh.
    let (mut parts, mut known) = (Vec::<(&Part, Option<f64>)>::new(), HashMap::new());
    let mut indices = BTreeMap::new();
    for (&product, &deflection) in &deflections {
        let Some(part) = tree.assembly.products[product].part() else {
            continue;
        };
        let key = (part.brep.0.as_ptr(), deflection.map(f64::to_bits));
        indices.insert(
            product,
            *known.entry(key).or_insert_with(|| {
                parts.push((part, deflection));
                parts.len() - 1
            }),
        );
    }
    let meshes = executor.map(
        &parts,
        |(part, _)| part.brep.0.len() as u64,
        |done| executor.report(Stage::Mesh, done, parts.len()),
        |&(part, deflection)| {
            let task = MeshPart {
                brep: part.brep.clone(),
                deflection,
                diagonal: part.bounds.diagonal(),
            };
            let meshed = match executor.call_cached(&task, executor.limits.component_deadline) {
                Err(error) if !error.is_cancelled() => MeshedPart {
                    trouble: Some(error.to_string()),
                    ..executor.call_persistently(&MeshBox(task.brep))?
                },
                outcome => outcome?.reply,
            };
            Ok(Arc::new(meshed))
        },
    )?;
    let by_product = indices
        .into_iter()
        .map(|(product, index)| (product, meshes[index].clone()));
    Ok(MeshedParts(by_product.collect()))
}

/// Notes how finely each distinct part has to be meshed; not at all if every part is copied unseen.
fn refine(
    finest: &mut BTreeMap<usize, Option<f64>>,
    tree: &Tree,
    selection: &Selection,
) -> Result<(), Error> {
    let model_diagonal = tree.model_bounds().diagonal();
    let wraps = selection.looks_for_hidden()
        || selection.params().keep_connectors
        || selection.kept_connectors().next().is_some()
        || selection
            .groups
            .iter()
            .any(|group| matches!(group.fate, Fate::Wrap(_) | Fate::Reduce(_)));

    for group in &selection.groups {
        let own_diagonal = tree.bounds(group.parts.iter().copied()).diagonal();
        let deflection = match group.fate {
            Fate::Wrap(settings) => {
                let params = &selection.settings[settings].alpha_sim;
                scale::check(
                    params,
                    &tree.nodes[group.node].path,
                    model_diagonal,
                    own_diagonal,
                )?;
                scale::deflection(params, model_diagonal, own_diagonal)
            }
            _ => scale::deflection(&Default::default(), model_diagonal, own_diagonal),
        };
        for &node in &group.parts {
            let so_far = finest.entry(tree.nodes[node].product).or_default();
            *so_far = wraps.then_some(so_far.map_or(deflection, |other| other.min(deflection)));
        }
    }
    Ok(())
}
