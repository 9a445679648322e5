//! Decides what becomes of each component: kept, removed, or gathered into a group to be wrapped.
//!
//! A choice holds for everything below the component, until a deeper one says otherwise: a kept
//! receptacle survives the removal of its box. Rules differ, in that an earlier one always wins.

mod one_skin;

use std::collections::{BTreeMap, BTreeSet};

use geometry::model::MOST_FACETS;

use crate::data::{ConnectorSearch, Fate, Group, MeshedParts, OuterLayer, Selection, Tree};
use crate::error::Error;
use crate::params::{self, Glob, Method, Params, Selector, Sieve};
use crate::report::Warning;

/// What a node hands down to its children.
#[derive(Clone, Copy)]
struct Inherited {
    settings: usize,
    /// Set by `keep` or `remove`.
    listed: Option<Fate>,
    group: Option<usize>,
}

/// Until there are `meshes`, no volume is known, and no part is removed for being small.
/// `sockets` are the parts that are shaped like connectors.
pub fn select(
    tree: &Tree,
    params: &Params,
    meshes: Option<&MeshedParts>,
    sockets: &BTreeSet<usize>,
) -> Result<Selection, Error> {
    let volume = |node: usize| {
        let volume = tree.part(node).and(meshes)?.of(tree, node).volume;
        (volume > 0.0).then_some(volume)
    };
    let settings = params.with_each_rule();
    let top = Inherited {
        settings: params.rules.len(),
        listed: None,
        group: None,
    };
    let (mut states, mut fates, mut groups) =
        (Vec::<Inherited>::new(), Vec::new(), Vec::<Group>::new());
    let mut warnings = unmatched_patterns(tree, params);
    let rules = Sieve::new(params.rules.iter().map(|rule| &*rule.pattern));
    let lists = [&params.keep, &params.remove]
        .map(|globs| (&globs[..], Sieve::new(globs.iter().map(|own| &**own))));
    let shell = OuterLayer::of(tree);
    let mut is_untouched = Vec::new();
    let mut search = ConnectorSearch::new(tree, &params.connector_names, sockets);
    let [picked_by_rule, kept, removed] = [
        picked(params.rules.iter().map(|rule| &rule.pattern)),
        picked(&params.keep),
        picked(&params.remove),
    ];

    for (node, placed) in tree.nodes.iter().enumerate() {
        let mut state = placed.parent.map_or(top, |parent| states[parent]);
        if let Some(rule) = (tree.candidates(node, &rules).into_iter())
            .take_while(|&rule| rule < state.settings)
            .find(|&rule| tree.matches(node, &params.rules[rule].pattern))
        {
            state.settings = rule;
        }
        state.settings =
            (picked_by_rule.get(&node)).map_or(state.settings, |&rule| rule.min(state.settings));
        let rule = params.rules.get(state.settings);
        let has_own_rule = placed
            .parent
            .is_none_or(|parent| states[parent].settings != state.settings);
        let is_kept_connector = search.visit(node, rule, has_own_rule)
            && (params.keep_connectors || rule.is_some_and(|rule| rule.names_a_connector()));
        let is_picked = [&kept, &removed].map(|nodes| nodes.contains_key(&node));
        state.listed = listed_fate(tree, node, &lists, is_picked)?
            .or(is_kept_connector.then_some(Fate::Keep))
            .or(state.listed);
        let own = &settings[state.settings];
        let is_locked = rule.is_some_and(|rule| rule.lock);
        let is_small = volume(node)
            .zip(own.remove_parts_below)
            .is_some_and(|(volume, least)| volume < least);
        let is_preserved = own.method.removes_features()
            && own.feature_lod.preserve_outer_parts
            && shell.holds_part(tree, node);
        if is_preserved && state.listed == Some(Fate::Remove) {
            return Err(Error::PreservedAndRemoved(placed.path.clone()));
        }
        let mesh = tree.part(node).filter(|part| part.brep.is_mesh());
        let fate = state.listed.unwrap_or(match own.method {
            _ if is_small && !is_locked && !is_preserved => Fate::Remove,
            Method::Keep => Fate::Keep,
            Method::FeatureLod | Method::Midsurface if mesh.is_some() => {
                let message =
                    "a mesh has no features or true faces to work on, so it gets an `alpha_sim` envelope";
                warnings.push(Warning::new("mesh_wrapped", Some(&placed.path), message));
                Fate::Wrap(state.settings)
            }
            Method::FeatureLod | Method::Midsurface => Fate::Reduce(state.settings),
            _ => Fate::Wrap(state.settings),
        });
        if fate == Fate::Keep && mesh.is_some_and(|mesh| mesh.faces > MOST_FACETS) {
            return Err(Error::MeshTooLargeToKeep(placed.path.clone()));
        }

        state.group = state.group.filter(|&group| groups[group].fate == fate);
        let starts_group = match own.group {
            _ if matches!(fate, Fate::Reduce(_)) => placed.children.is_empty(),
            params::Group::Whole => true,
            params::Group::Submodel => {
                !tree.is_above_submodels(node) || one_skin::is_one_skin(tree, node)
            }
            params::Group::Part => placed.children.is_empty(),
        };
        if state.group.is_none() && starts_group {
            state.group = Some(groups.len());
            groups.push(Group {
                node,
                fate,
                parts: Vec::new(),
            });
        }
        if let Some(group) = state.group.filter(|_| tree.part(node).is_some()) {
            groups[group].parts.push(node);
        }
        if matches!(fate, Fate::Wrap(_)) {
            warnings.extend(tree.faceless_warning(node));
        }
        states.push(state);
        fates.push(fate);
        is_untouched.push(state.listed.map_or(is_locked, |fate| fate == Fate::Keep));
    }
    groups.retain(|group| !group.parts.is_empty());
    if groups.iter().all(|group| group.fate == Fate::Remove) {
        return Err(Error::NothingLeft);
    }
    warnings.extend(ignored_settings(params, &warnings));
    Ok(Selection {
        settings,
        groups,
        fates,
        settings_of: states.iter().map(|state| state.settings).collect(),
        is_untouched,
        concealments: BTreeMap::new(),
        connectors: search.found,
        warnings,
    })
}

/// For each node that selectors have picked beforehand, the position of the first.
fn picked<'a>(selectors: impl IntoIterator<Item = &'a Selector>) -> BTreeMap<usize, usize> {
    let mut firsts = BTreeMap::new();
    for (position, selector) in selectors.into_iter().enumerate() {
        for &node in &selector.nodes {
            firsts.entry(node).or_insert(position);
        }
    }
    firsts
}

fn ignored_settings(params: &Params, so_far: &[Warning]) -> Vec<Warning> {
    let wraps_meshes = so_far.iter().any(|warning| warning.code == "mesh_wrapped");
    let warnings = params
        .ignored_settings(wraps_meshes)
        .into_iter()
        .map(|ignored| {
            let methods = Vec::from_iter(ignored.methods.iter().map(|method| method.name()));
            let message = format!(
                "`{}` has no effect with the method `{}`",
                ignored.key,
                methods.join("` or `")
            );
            Warning::new("setting_ignored", None, message)
        });
    warnings.collect()
}

fn listed_fate(
    tree: &Tree,
    node: usize,
    [keep, remove]: &[(&[Selector], Sieve); 2],
    is_picked: [bool; 2],
) -> Result<Option<Fate>, Error> {
    let first_named = |(globs, sieve): &(&[Selector], Sieve)| {
        // `*` crosses `/`, so a pattern that names a component matches the paths below it too.
        let is_inherited = |glob: &Glob| {
            tree.nodes[node]
                .parent
                .is_some_and(|parent| tree.matches(parent, glob))
        };
        let names_it = |glob: &Glob| glob.matches(&tree.nodes[node].name, "");
        (tree
            .candidates(node, sieve)
            .into_iter()
            .map(|at| &globs[at]))
        .any(|glob| tree.matches(node, glob) && (names_it(glob) || !is_inherited(glob)))
    };
    match (
        is_picked[0] || first_named(keep),
        is_picked[1] || first_named(remove),
    ) {
        (true, true) => Err(Error::KeptAndRemoved(tree.nodes[node].path.clone())),
        (true, false) => Ok(Some(Fate::Keep)),
        (false, true) => Ok(Some(Fate::Remove)),
        (false, false) => Ok(None),
    }
}

fn unmatched_patterns(tree: &Tree, params: &Params) -> Vec<Warning> {
    let keep = params.keep.iter().map(|glob| ("keep", glob));
    let remove = params.remove.iter().map(|glob| ("remove", glob));
    let rules = params.rules.iter().map(|rule| ("rules", &rule.pattern));
    let all = Vec::from_iter(keep.chain(remove).chain(rules));
    let (sieve, mut is_used) = (
        Sieve::new(all.iter().map(|(_, own)| &***own)),
        Vec::from_iter(all.iter().map(|(_, own)| !own.nodes.is_empty())),
    );
    for node in 0..tree.nodes.len() {
        for at in tree.candidates(node, &sieve) {
            is_used[at] = is_used[at] || tree.matches(node, all[at].1);
        }
    }
    (all.into_iter().zip(is_used))
        .filter(|(_, is_used)| !is_used)
        .map(|((list, glob), _)| {
            let message = format!("{:?} in `{list}` matches no component", glob.as_str());
            Warning::new("pattern_unmatched", None, message)
        })
        .collect()
}
