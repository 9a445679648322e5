//! The `feature_lod` method as a stage of the pipeline, which `midsurface` starts with too.
//!
//! ```text
//! recognise each distinct part ─ find contacts ─ weigh ─ share out each target ─ reduce each part ─ thin it
//! ```

mod describe;
mod history;
mod plan;
mod report;
mod shell;
mod standing;
mod tasks;

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

pub use describe::FeatureSurvey;
pub use report::*;
pub use shell::Shell;
pub use tasks::{FindContacts, Lighter, Recognise, Reduce};

use self::plan::{Plan, Unit};
use self::standing::Assessor;
use super::cache::Recalled;
use super::params::Method;
use super::run::Context;
use super::scale::Diagonal;
use super::select::{Fate, Selection};
use super::{CacheStore, Cancel, Engine, Error, Stage, Warning};
use features::feature_lod::{Contact, PartFeatures, Reduction};
use geometry::model::Part;

/// Recognition may take this share of a component's deadline, and then gives what it has.
const RECOGNITION_SHARE: f64 = 0.4;
/// For the kernel's defeaturing: seconds for a whole job, and more for each distinct face.
const KERNEL_SECONDS: (f64, f64) = (0.3, 0.001);

/// By product, and whether only features that add material were sought.
type Recognised = BTreeMap<(usize, bool), PartFeatures>;

/// The reduced parts of a run.
#[derive(Default)]
pub struct Reductions {
    pub parts: Vec<Lighter>,
    /// By node: the index of its part.
    pub of_node: BTreeMap<usize, usize>,
    /// The job's own comes last.
    pub scopes: Vec<LodScope>,
    pub warnings: Vec<Warning>,
}

impl Reductions {
    pub fn of(&self, node: usize) -> Option<&Lighter> {
        Some(&self.parts[*self.of_node.get(&node)?])
    }
}

impl Engine {
    /// One outcome for each selection. They differ in their LODs alone.
    pub(super) fn reduce_parts(
        &self,
        context: &Context,
        levels: &[Selection],
    ) -> Result<Vec<Reductions>, Error> {
        let Context {
            run,
            tree,
            selection,
            surveys,
            ..
        } = context;
        if !(selection.groups.iter()).any(|group| matches!(group.fate, Fate::Reduce(_))) {
            return Ok(levels.iter().map(|_| Reductions::default()).collect());
        }
        let (placed, mut warnings) = (plan::placed_parts(context), Vec::new());
        let counts_features = placed.iter().filter(|part| part.is_reduced()).any(|part| {
            let own = &selection.settings[part.settings];
            own.method == Method::FeatureLod
                || own.feature_lod != Default::default()
                || own.hidden.is_some()
        });
        let (recognised, contacts) = match counts_features {
            true => (
                self.recognise(context, &placed)?,
                self.contacts(context, &placed, &mut warnings)?,
            ),
            false => (
                placed
                    .iter()
                    .map(|part| (part.key, PartFeatures::default()))
                    .collect(),
                Vec::new(),
            ),
        };
        let nodes: Vec<usize> = tree.parts(0).map(|(node, _)| node).collect();
        let corners = surveys
            .scene(tree, &nodes, |node| tree.nodes[node].world)
            .hull_points();
        let diagonal = self.call_persistently(&Diagonal(corners), run.cancel)?;
        let mut assessor = Assessor::new(context, &placed, &recognised, &contacts, diagonal);
        let units = plan::units(context, &placed, &recognised, &mut assessor);
        warnings.extend(assessor.unmatched());
        let plan = |selection| {
            Plan::new(
                &Context {
                    selection,
                    ..*context
                },
                units.clone(),
                &recognised,
            )
        };
        let plans: Vec<Plan> = levels.iter().map(plan).collect();

        let faces = |&unit: &usize| tree.part(units[unit].nodes[0]).map_or(0, |part| part.faces);
        let reduced: Vec<usize> = (0..units.len())
            .filter(|&unit| units[unit].is_reduced())
            .collect();
        // Rounded, so that a revision of one part leaves the tasks of the others as they were.
        let all_faces = reduced.iter().map(faces).sum::<u64>().next_power_of_two() as f64;
        let progress = |done| run.report(Stage::Simplify, reduced.len() + done, 2 * reduced.len());
        let parts = self.map(&reduced, faces, progress, |index| {
            let (unit, start) = (&units[*index], Instant::now());
            let goals = BTreeSet::from_iter(plans.iter().map(|plan| plan.units[*index].goal));
            let reduction = Reduction {
                features: recognised[&unit.key].features.clone(),
                order: unit.order.clone(),
                goals: goals.iter().copied().collect(),
                enclose: unit.key.1,
                kernel_budget: Duration::from_secs_f64(
                    faces(index) as f64 * (KERNEL_SECONDS.0 / all_faces + KERNEL_SECONDS.1),
                ),
            };
            let (mut made, own) = (
                self.reduce(context, unit, reduction)?,
                &selection.settings[unit.settings],
            );
            if own.method == Method::Midsurface {
                let thin = |lighter| self.thin(context, lighter, &own.midsurface, diagonal);
                made = made.into_iter().map(thin).collect::<Result<_, _>>()?;
            }
            let seconds = start.elapsed().as_secs_f64() / goals.len() as f64;
            let timed = made
                .into_iter()
                .map(|lighter| Lighter { seconds, ..lighter });
            Ok(goals.into_iter().zip(timed).collect::<BTreeMap<_, _>>())
        })?;

        let places = (0..)
            .zip(&reduced)
            .flat_map(|(index, &unit)| units[unit].nodes.iter().map(move |&node| (node, index)));
        let of_node: BTreeMap<usize, usize> = places.collect();
        let conclude = |plan: Plan| {
            let parts = parts
                .iter()
                .zip(&reduced)
                .map(|(made, &unit)| made[&plan.units[unit].goal].clone());
            let mut reductions = Reductions {
                parts: parts.collect(),
                of_node: of_node.clone(),
                scopes: Vec::new(),
                warnings: warnings.clone(),
            };
            if counts_features {
                plan.conclude(context, &recognised, &mut reductions);
            }
            reductions
        };
        Ok(plans.into_iter().map(conclude).collect())
    }

    fn recognise(&self, context: &Context, placed: &[plan::Placed]) -> Result<Recognised, Error> {
        let (run, time) = (
            context.run,
            self.limits.component_deadline.mul_f64(RECOGNITION_SHARE),
        );
        let distinct = Vec::from_iter(BTreeSet::from_iter(placed.iter().map(|part| part.key)));
        let part_of = |product: usize| context.tree.assembly.products[product].part();
        let found = self.map(
            &distinct,
            |&(product, _)| part_of(product).map_or(0, |part| part.faces),
            |done| run.report(Stage::Simplify, done, 2 * distinct.len()),
            |&(product, enclose)| match part_of(product) {
                Some(Part {
                    history: Some(set), ..
                }) => Ok(history::features(set, enclose)),
                Some(part) => self.features_of(part, enclose, time, run.cache, run.cancel),
                None => Ok(PartFeatures::default()),
            },
        )?;
        Ok(distinct.into_iter().zip(found).collect())
    }

    /// A failure is no error: the part then has no features, and the reason.
    pub(super) fn features_of(
        &self,
        part: &Part,
        enclose: bool,
        time: Duration,
        cache: Option<&dyn CacheStore>,
        cancel: &Cancel,
    ) -> Result<PartFeatures, Error> {
        /// For a step that was under way when the time ran out.
        const GRACE: Duration = Duration::from_secs(10);
        let task = Recognise {
            brep: part.brep.clone(),
            enclose,
            time,
        };
        let deadline = (time + GRACE).min(self.limits.component_deadline);
        match self
            .call_cached(&task, deadline, cache, cancel)
            .map(|found| found.reply)
        {
            Err(error) if !error.is_cancelled() => Ok(PartFeatures {
                trouble: Some(error.to_string()),
                ..PartFeatures::default()
            }),
            outcome => outcome,
        }
    }

    fn contacts(
        &self,
        context: &Context,
        placed: &[plan::Placed],
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Contact>, Error> {
        let Context {
            run, tree, surveys, ..
        } = context;
        let staying: Vec<usize> = (0..placed.len())
            .filter(|&index| placed[index].fate != Fate::Remove)
            .collect();
        let nodes: Vec<usize> = staying.iter().map(|&index| placed[index].node).collect();
        if nodes
            .iter()
            .filter_map(|&node| tree.part(node))
            .map(|part| part.solids)
            .sum::<u64>()
            < 2
        {
            return Ok(Vec::new());
        }
        let task = FindContacts(surveys.scene(tree, &nodes, |node| tree.nodes[node].world));
        match self.call(&task, self.limits.component_deadline, run.cancel) {
            Ok(contacts) => Ok(contacts
                .into_iter()
                .map(|contact| {
                    Contact(
                        contact
                            .0
                            .map(|[part, solid, face]| [staying[part], solid, face]),
                    )
                })
                .collect()),
            Err(error) if error.is_cancelled() => Err(error),
            Err(error) => {
                warnings.push(Warning::new(
                    "contacts_unknown",
                    None,
                    format!("parts that touched may no longer do so: {error}"),
                ));
                Ok(Vec::new())
            }
        }
    }

    /// If the process dies, the kernel's defeaturing is the likeliest cause, so a second try does
    /// without it. A part on which that fails too stays as it is.
    fn reduce(
        &self,
        context: &Context,
        unit: &Unit,
        reduction: Reduction,
    ) -> Result<Vec<Lighter>, Error> {
        let Context {
            run, tree, surveys, ..
        } = context;
        let (node, goals) = (unit.nodes[0], reduction.goals.len());
        let part = tree.part(node).ok_or(Error::NoGeometry)?.clone();
        let mut task = Reduce {
            part,
            survey: surveys.of(tree, node).clone(),
            reduction,
            unit: context.unit,
        };
        let deadline = self.limits.component_deadline * goals as u32;
        let call = |task: &Reduce| {
            let Recalled { reply, is_cached } =
                self.call_cached(task, deadline, run.cache, run.cancel)?;
            Ok::<_, Error>(
                reply
                    .into_iter()
                    .map(|lighter| Lighter {
                        is_cached,
                        ..lighter
                    })
                    .collect(),
            )
        };
        let mut outcome = call(&task);
        if matches!(&outcome, Err(error) if error.code() == "kernel_crashed") {
            task.reduction.kernel_budget = Duration::ZERO;
            outcome = call(&task);
        }
        match outcome {
            Err(error) if !error.is_cancelled() => Ok(vec![
                Lighter {
                    why: Some(format!("it was left as it is: {error}")),
                    ..task.untouched()
                };
                goals
            ]),
            outcome => outcome,
        }
    }
}
