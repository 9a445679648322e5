//! The `feature_lod` method as a stage of the pipeline.
//!
//! ```text
//! recognise each distinct part ─ find contacts ─ weigh ─ share out each target ─ reduce each part
//! ```

mod describe;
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
use super::run::Context;
use super::scale::Diagonal;
use super::select::Fate;
use super::{CacheStore, Cancel, Engine, Error, Stage, Warning};
use crate::feature_lod::{Contact, PartFeatures, Reduction};
use crate::model::Part;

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
    pub(super) fn reduce_parts(&self, context: &Context) -> Result<Reductions, Error> {
        let Context {
            run,
            tree,
            selection,
            surveys,
            ..
        } = context;
        if !selection
            .groups
            .iter()
            .any(|group| matches!(group.fate, Fate::Reduce(_)))
        {
            return Ok(Reductions::default());
        }
        let placed = plan::placed_parts(context);
        let distinct: Vec<(usize, bool)> = BTreeSet::from_iter(placed.iter().map(|part| part.key))
            .into_iter()
            .collect();
        let part_of = |product: usize| tree.assembly.products[product].part();
        let steps = 2 * distinct.len();
        let found = self.map(
            &distinct,
            |&(product, _)| part_of(product).map_or(0, |part| part.faces),
            |done| run.report(Stage::Simplify, done, steps),
            |&(product, enclose)| {
                let time = self.limits.component_deadline.mul_f64(RECOGNITION_SHARE);
                part_of(product).map_or(Ok(PartFeatures::default()), |part| {
                    self.features_of(part, enclose, time, run.cache, run.cancel)
                })
            },
        )?;
        let recognised: Recognised = distinct.into_iter().zip(found).collect();

        let nodes: Vec<usize> = tree.parts(0).map(|(node, _)| node).collect();
        let corners = surveys
            .scene(tree, &nodes, |node| tree.nodes[node].world)
            .hull_points();
        let diagonal = self.call_persistently(&Diagonal(corners), run.cancel)?;
        let mut warnings = Vec::new();
        let contacts = self.contacts(context, &placed, &mut warnings)?;
        let plan = Plan::new(
            context,
            &placed,
            &recognised,
            &contacts,
            diagonal,
            &mut warnings,
        );

        let faces = |unit: &Unit| tree.part(unit.nodes[0]).map_or(0, |part| part.faces);
        let reduced: Vec<&Unit> = plan.units.iter().filter(|unit| unit.is_reduced()).collect();
        // Rounded, so that a revision of one part leaves the tasks of the others as they were.
        let all_faces = reduced
            .iter()
            .map(|unit| faces(unit))
            .sum::<u64>()
            .next_power_of_two() as f64;
        let parts = self.map(
            &reduced,
            |unit| faces(unit),
            |done| {
                run.report(
                    Stage::Simplify,
                    steps / 2 + done * steps / (2 * reduced.len()),
                    steps,
                )
            },
            |unit| {
                let seconds =
                    faces(unit) as f64 * (KERNEL_SECONDS.0 / all_faces + KERNEL_SECONDS.1);
                self.reduce(
                    context,
                    unit,
                    &recognised[&unit.key],
                    Duration::from_secs_f64(seconds),
                )
            },
        )?;
        let of_node = reduced
            .iter()
            .enumerate()
            .flat_map(|(index, unit)| unit.nodes.iter().map(move |&node| (node, index)));
        let mut reductions = Reductions {
            parts,
            of_node: of_node.collect(),
            scopes: Vec::new(),
            warnings,
        };
        plan.conclude(context, &recognised, &mut reductions);
        Ok(reductions)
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
        found: &PartFeatures,
        kernel_budget: Duration,
    ) -> Result<Lighter, Error> {
        let Context {
            run, tree, surveys, ..
        } = context;
        let (start, node) = (Instant::now(), unit.nodes[0]);
        let part = tree.part(node).ok_or(Error::NoGeometry)?;
        let reduction = Reduction {
            features: found.features.clone(),
            order: unit.order.clone(),
            quota: unit.quota,
            enclose: unit.key.1,
            join_faces: !unit.is_whole,
            kernel_budget,
        };
        let mut task = Reduce {
            part: part.clone(),
            survey: surveys.of(tree, node).clone(),
            reduction,
        };
        let call = |task: &Reduce| {
            let made =
                self.call_cached(task, self.limits.component_deadline, run.cache, run.cancel)?;
            Ok::<_, Error>(Lighter {
                is_cached: made.is_cached,
                ..made.reply
            })
        };
        let mut outcome = call(&task);
        if matches!(&outcome, Err(error) if error.code() == "kernel_crashed") {
            task.reduction.kernel_budget = Duration::ZERO;
            outcome = call(&task);
        }
        let lighter = match outcome {
            Err(error) if !error.is_cancelled() => Lighter {
                why: Some(format!("it was left as it is: {error}")),
                ..task.untouched()
            },
            outcome => outcome?,
        };
        Ok(Lighter {
            seconds: start.elapsed().as_secs_f64(),
            ..lighter
        })
    }
}
