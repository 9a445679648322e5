//! Removes a part's hidden features, and says what became of the part.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::lighten::Opened;
use super::{Concealment, SolidVisibility, StripMesh};
use crate::graft::grafted;
use crate::run::Context;
use crate::survey::Survey;
use crate::task::Task;
use crate::{Engine, Error};
use features::feature_lod::{Goal, Order, PartFeatures, Ranking, Reduction, Standing, importance};
use geometry::model::{Excerpt, Mesh, Part};
use kernel::Shape;

/// What became of a variant.
#[derive(Default)]
pub struct Lightened {
    /// None if the part stays as it is.
    pub pruned: Option<Pruned>,
    pub for_ranking: Option<Arc<Concealment>>,
    /// Each with the number of its solid in the file.
    features: Vec<(Option<u32>, String)>,
    cavities: Vec<u32>,
    pub trouble: Option<String>,
}

impl Lightened {
    pub fn note_in(&self, solid: &mut SolidVisibility) {
        let own = self.features.iter().filter(|each| each.0 == solid.solid);
        solid.features_removed = own.map(|(_, id)| id.clone()).collect();
        let own = self.cavities.iter().filter(|&&of| Some(of) == solid.solid);
        solid.cavities_filled = own.count() as u64;
        solid.removed &= self.pruned.is_some();
    }
}

impl Engine {
    pub(super) fn prune(&self, context: &Context, opened: &Opened) -> Result<Lightened, Error> {
        let Opened {
            variant,
            stripped,
            found,
            concealment,
            ..
        } = opened;
        let survey = context.surveys.of(context.tree, variant.nodes[0]);
        let mut lightened = Lightened {
            for_ranking: variant.is_ranked.then(|| Arc::new(concealment.clone())),
            trouble: opened.trouble.clone(),
            ..Lightened::default()
        };
        if opened.original.brep.is_mesh() {
            let task = StripMesh {
                brep: opened.original.brep.clone(),
                gone: variant.gone.clone(),
                deflection: survey.deflection,
            };
            lightened.pruned = Some(self.call_persistently(&task, context.run.cancel)?);
            return Ok(lightened);
        }
        let orders = [opened.order(), Order::default()];
        // If the features cost the process its life, the solids still go.
        for order in orders
            .into_iter()
            .filter(|order| stripped.is_some() || order.unwanted > 0)
        {
            let task = Prune {
                part: (stripped
                    .as_ref()
                    .map_or(opened.original, |stripped| &stripped.part))
                .clone(),
                reduction: reduction(found, order),
                deflection: survey.deflection,
                is_stripped: stripped.is_some(),
                source: opened.original.excerpt.clone(),
            };
            match self.call(&task, self.limits.component_deadline, context.run.cancel) {
                Err(error) if error.is_cancelled() => return Err(error),
                Err(error) => lightened.trouble = Some(error.to_string()),
                Ok((pruned, refusal)) => {
                    lightened.pruned = pruned;
                    lightened.trouble = lightened.trouble.or(refusal.map(|(index, reason)| {
                        let id = concealment.id_in_file(&found.features[index].id());
                        format!("{id} and perhaps others, since {reason}")
                    }));
                    break;
                }
            }
        }
        if let Some(pruned) = &lightened.pruned {
            let describe = |&index: &usize| {
                let feature = &found.features[index];
                let face = concealment.faces_in_file(feature)[0];
                let solid = survey.mesh.patches.get(face).and_then(|patch| patch.solid);
                (solid, concealment.id_in_file(&feature.id()))
            };
            lightened.features = pruned.removed.iter().map(describe).collect();
            lightened.cavities = stripped
                .iter()
                .flat_map(|part| part.cavities.clone())
                .collect();
        }
        Ok(lightened)
    }
}

impl Opened<'_> {
    /// The paper's section 3.3.2: leaves of the dependency graph first, and nothing that a visible
    /// feature lies on.
    fn order(&self) -> Order {
        if self.variant.is_ranked {
            return Order::default();
        }
        let standing = |feature| {
            let is_unwanted = self.concealment.hides(feature);
            Standing {
                reasons_to_keep: u32::from(!is_unwanted),
                is_unwanted,
            }
        };
        let standings: Vec<Standing> = self.found.features.iter().map(standing).collect();
        let importance = importance(&self.found, &Ranking::default(), &standings);
        let mut order = Order::new(&self.found, &importance);
        order.features.truncate(order.unwanted);
        order
    }
}

fn reduction(found: &PartFeatures, order: Order) -> Reduction {
    Reduction {
        features: found.features.clone(),
        order,
        goals: vec![Goal {
            quota: 0,
            join_faces: false,
        }],
        enclose: false,
        kernel_budget: Duration::ZERO,
    }
}

/// Removes the features, tries the part on a reader, and surveys it.
#[derive(Deserialize, Serialize)]
pub struct Prune {
    part: Part,
    reduction: Reduction,
    deflection: f64,
    /// Whether the part differs from the file's already.
    is_stripped: bool,
    /// The part as the file has it.
    source: Option<Arc<Excerpt>>,
}

#[derive(Deserialize, Serialize)]
pub struct Pruned {
    pub part: Part,
    pub survey: Survey,
    pub removed: Vec<usize>,
}

impl Task for Prune {
    /// With the first feature that would not go, and the reason.
    type Reply = (Option<Pruned>, Option<(usize, String)>);
    const DOING: &'static str = "removing hidden features";

    fn run(self) -> kernel::Result<Self::Reply> {
        // The mesh is needed only for a result that has to contain the part.
        let reduced = (self.reduction)
            .apply(&self.part, &Mesh::default(), self.deflection)?
            .remove(0);
        let refusal = reduced.failed.into_iter().next();
        if reduced.removed.is_empty() && !self.is_stripped {
            return Ok((None, refusal));
        }
        let shape = Shape::from_brep(&reduced.part.brep)?;
        let pruned = Pruned {
            survey: Survey::new(&shape, Some(self.deflection))?,
            part: grafted(reduced.part, &reduced.fragile, self.source.as_deref()),
            removed: reduced.removed,
        };
        Ok((Some(pruned), refusal))
    }
}
