//! `alpha_sim.sweep`: gives each moving part the mesh of all the space that it passes through, so
//! that its envelope covers that.

use std::sync::Arc;

use glam::DAffine3;
use serde::{Deserialize, Serialize};

use super::edition::{Edits, Substitute};
use super::poses::Poses;
use super::run::Context;
use super::select::Fate;
use super::survey::Survey;
use super::task::Task;
use super::{Engine, Error};
use geometry::{hull_points, swept};

/// Hollows below this share of the diagonal of a group's moving parts may be filled.
const GRAIN: f64 = 0.1;

impl Engine {
    pub(super) fn sweep(
        &self,
        context: &Context,
        poses: &Poses,
        edits: &mut Edits,
    ) -> Result<(), Error> {
        let Context {
            run,
            tree,
            selection,
            ..
        } = context;
        let mut moving = Vec::new();
        for group in &selection.groups {
            if matches!(group.fate, Fate::Wrap(own) if selection.settings[own].alpha_sim.sweep) {
                let parts = group.parts.iter().copied();
                let parts =
                    parts.filter(|node| poses.moves(*node) && !edits.dropped.contains(node));
                let grain = GRAIN * tree.bounds(parts.clone()).diagonal();
                moving.extend(
                    parts.filter_map(|node| Some((node, edits.now(context, node)?, grain))),
                );
            }
        }
        let surveys = self.map(
            &moving,
            |(_, now, _)| now.part.faces,
            |_| (),
            |&(node, ref now, grain)| {
                let world = tree.nodes[node].world;
                let in_own_axes = |motion: DAffine3| world.inverse() * motion * world;
                let steps = poses.steps(node).into_iter();
                let task = Sweep {
                    survey: now.survey.clone(),
                    stops: poses.motions(node).map(in_own_axes).collect(),
                    steps: steps.map(|step| step.map(in_own_axes)).collect(),
                    grain,
                };
                self.call_persistently(&task, run.cancel)
            },
        )?;
        for ((node, now, _), survey) in moving.into_iter().zip(surveys) {
            let survey = Arc::new(survey);
            edits.substitute(&[node], Substitute { survey, ..now });
        }
        Ok(())
    }
}

#[derive(Deserialize, Serialize)]
pub struct Sweep {
    survey: Arc<Survey>,
    stops: Vec<DAffine3>,
    steps: Vec<[DAffine3; 3]>,
    grain: f64,
}

impl Task for Sweep {
    type Reply = Survey;
    const DOING: &'static str = "sweeping a moving part";

    fn run(mut self) -> kernel::Result<Survey> {
        self.stops.dedup();
        let mesh = swept(&self.survey.mesh, &self.stops, &self.steps, self.grain);
        Ok(Survey {
            hull: hull_points(&mesh.points),
            mesh,
            is_swept: true,
            ..Arc::unwrap_or_clone(self.survey)
        })
    }
}
