//! A first look, at the meshes that were made straight from the file. It finds the parts of which
//! nothing shows, so that the kernel has to read only the others.

use std::collections::BTreeMap;

use super::look::{is_mixed, is_unread};
use super::variants::Sorting;
use super::{SolidVisibility, Verdict};
use crate::edition::{Edits, Substitute};
use crate::poses::Poses;
use crate::run::Context;
use crate::survey::SurveyPart;
use crate::{Engine, Error};
use analysis::visibility::Interest;
use geometry::model::Part;

#[derive(Default)]
pub struct Sifted {
    /// Drops the unseen parts, and puts in the kernel's reading of those that may change.
    pub loading: Edits,
    /// By node, for the parts that are dropped.
    pub unseen: BTreeMap<usize, Vec<SolidVisibility>>,
}

impl Engine {
    pub(super) fn sift(&self, context: &Context, poses: &Poses) -> Result<Sifted, Error> {
        let Context {
            tree, selection, ..
        } = context;
        let mut sifted = Sifted::default();
        let is_wanted = |node: usize| {
            let has_several = tree.part(node).is_some_and(|part| part.solids != 1);
            let may_change =
                (selection.hidden(node)).is_some_and(|own| own.features || has_several);
            is_unread(tree, node) && (may_change || is_mixed(tree, node))
        };
        if !tree.parts(0).any(|(node, _)| is_wanted(node)) {
            return Ok(sifted);
        }
        let stage = self.set_stage(context, poses)?;
        let sights = self.look(context, &stage, Interest::Solids)?;
        let mut wanted: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (node, solids) in Sorting::new(context, &stage.nodes, &sights).solids {
            if (solids.iter()).all(|solid| solid.removed && solid.verdict == Verdict::Unseen) {
                sifted.loading.dropped.insert(node);
                sifted.unseen.insert(node, solids);
            } else if is_wanted(node) {
                let instances = wanted.entry(tree.nodes[node].product).or_default();
                instances.push(node);
            }
        }
        let wanted: Vec<(&Part, Vec<usize>)> = (wanted.into_values())
            .filter_map(|nodes| Some((tree.part(nodes[0])?, nodes)))
            .collect();
        let loaded = self.map(
            &wanted,
            |(part, _)| part.faces,
            |_| (),
            |(part, nodes)| self.read_whole(context, part, nodes[0]),
        )?;
        for ((_, nodes), substitute) in wanted.iter().zip(loaded) {
            if let Some(substitute) = substitute {
                sifted.loading.substitute(nodes, substitute);
            }
        }
        Ok(sifted)
    }

    /// None if the kernel loses any of the part's faces. It is then passed on as the file has it.
    fn read_whole(
        &self,
        context: &Context,
        part: &Part,
        node: usize,
    ) -> Result<Option<Substitute>, Error> {
        let run = context.run;
        let read = self.load_part(part, run.cache, run.cancel)?;
        let Some(part) = read.ok().filter(|read| read.faces >= part.faces) else {
            return Ok(None);
        };
        let task = SurveyPart {
            brep: part.brep.clone(),
            deflection: Some(context.surveys.of(context.tree, node).deflection),
            diagonal: part.bounds.diagonal(),
        };
        match self.call_cached(&task, self.limits.component_deadline, run.cache, run.cancel) {
            Err(error) if !error.is_cancelled() => Ok(None),
            outcome => Ok(Some(Substitute {
                part,
                survey: outcome?.reply.into(),
            })),
        }
    }
}
