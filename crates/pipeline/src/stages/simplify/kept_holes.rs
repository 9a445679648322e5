//! The holes that `alpha_sim.keep_holes` asks for.

use std::collections::{BTreeMap, HashMap};

use connectors::Hole;
use glam::DVec3;

use crate::data::{Fate, Model};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::KeptHole;
use crate::report::Warning;
use crate::tasks::diagonal::model_diagonal;

/// In one envelope.
const MOST_HOLES: usize = 1000;
/// In millimetres: holes that are as near to a point as each other, such as a bore and its counterbore, all stay.
const AS_NEAR: f64 = 1e-3;

/// By group, in its own axes.
pub type KeptHoles = BTreeMap<usize, Vec<Hole>>;

pub fn kept_holes(executor: &Executor, model: &Model) -> Result<(KeptHoles, Vec<Warning>), Error> {
    let Model {
        tree, selection, ..
    } = model;
    // Each entry, with the groups whose settings have it.
    let (mut entries, mut of_settings) = (
        Vec::<(KeptHole, Vec<usize>)>::new(),
        BTreeMap::<_, Vec<usize>>::new(),
    );
    for (index, group) in selection.groups.iter().enumerate() {
        if let Fate::Wrap(settings) = group.fate {
            of_settings.entry(settings).or_default().push(index);
        }
    }
    for (settings, groups) in of_settings {
        for entry in &selection.settings[settings].alpha_sim.keep_holes {
            match entries.iter_mut().find(|(known, _)| known == entry) {
                Some((_, known)) => known.extend(&groups),
                None => entries.push((*entry, groups.clone())),
            }
        }
    }
    let (mut kept, mut warnings) = (KeptHoles::new(), Vec::new());
    if entries.is_empty() {
        return Ok((kept, warnings));
    }
    let (diagonal, mut of_product) = (model_diagonal(executor, model)?, HashMap::new());
    let mut chosen = BTreeMap::new();
    for (entry, groups) in entries {
        executor.unless_cancelled()?;
        let wanted = entry
            .diameter
            .map(|diameter| diameter.millimetres(diagonal));
        let tolerance = entry.tolerance.millimetres(diagonal) + 1e-9;
        let mut found = Vec::new();
        for group in groups {
            for &node in &selection.groups[group].parts {
                let holes = (of_product.entry(tree.nodes[node].product))
                    .or_insert_with(|| Hole::all_of(&model.meshed(node).mesh));
                let fits = |hole: &Hole| {
                    wanted.is_none_or(|wanted| (2.0 * hole.radius - wanted).abs() <= tolerance)
                };
                let fitting = holes.iter().enumerate().filter(|(_, hole)| fits(hole));
                found.extend(fitting.map(|(number, hole)| ((group, node, number), *hole)));
            }
        }
        if let Some(point) = entry.near.map(DVec3::from) {
            let distance = |((_, node, _), hole): &((usize, usize, usize), Hole)| {
                hole.moved(tree.nodes[*node].world).distance(point)
            };
            let least = found.iter().map(distance).fold(f64::INFINITY, f64::min);
            found.retain(|each| distance(each) <= least + AS_NEAR);
        }
        if found.is_empty() {
            let which = wanted.map_or("any diameter".into(), |wanted| {
                format!("a diameter of {wanted} mm")
            });
            let message = format!(
                "`keep_holes` matches nothing: no component that gets an envelope has a round hole of {which}"
            );
            warnings.push(Warning::new("pattern_unmatched", None, message));
        }
        chosen.extend(found);
    }
    for ((group, node, _), hole) in chosen {
        let placement = tree.placement_in(selection.groups[group].node, node);
        kept.entry(group).or_default().push(hole.moved(placement));
    }
    for (&group, holes) in kept
        .iter_mut()
        .filter(|(_, holes)| holes.len() > MOST_HOLES)
    {
        let message = format!(
            "only the first {MOST_HOLES} of its {} holes in `keep_holes` are kept",
            holes.len()
        );
        warnings.push(Warning::new(
            "hole_not_kept",
            Some(&tree.nodes[selection.groups[group].node].path),
            message,
        ));
        holes.truncate(MOST_HOLES);
    }
    Ok((kept, warnings))
}
