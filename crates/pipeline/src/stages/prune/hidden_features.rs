//! Removes a part's hidden features, and says what became of the part.

use std::sync::Arc;
use std::time::Duration;

use features::feature_lod::{Goal, Order, PartFeatures, Reduction};

use super::opened::Opened;
use crate::data::{Concealment, Model};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::SolidVisibility;
use crate::tasks::remove_hidden_features::{PrunedPart, RemoveHiddenFeatures};
use crate::tasks::strip_mesh::StripMesh;

/// What became of a variant.
#[derive(Default)]
pub struct Lightened {
    /// None if the part stays as it is.
    pub pruned: Option<PrunedPart>,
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

pub fn remove_features(
    executor: &Executor,
    model: &Model,
    opened: &Opened,
) -> Result<Lightened, Error> {
    let Opened {
        variant,
        stripped,
        found,
        concealment,
        ..
    } = opened;
    let meshed = model.meshed(variant.nodes[0]);
    let mut lightened = Lightened {
        for_ranking: variant.is_ranked.then(|| Arc::new(concealment.clone())),
        trouble: opened.trouble.clone(),
        ..Lightened::default()
    };
    if opened.original.brep.is_mesh() {
        let task = StripMesh {
            brep: opened.original.brep.clone(),
            gone: variant.gone.clone(),
            deflection: meshed.deflection,
        };
        lightened.pruned = Some(executor.call_persistently(&task)?);
        return Ok(lightened);
    }
    let orders = [opened.order(), Order::default()];
    // If the features cost the process its life, the solids still go.
    for order in orders
        .into_iter()
        .filter(|order| stripped.is_some() || order.unwanted > 0)
    {
        let task = RemoveHiddenFeatures {
            part: (stripped
                .as_ref()
                .map_or(opened.original, |stripped| &stripped.part))
            .clone(),
            reduction: reduction(found, order),
            deflection: meshed.deflection,
            is_stripped: stripped.is_some(),
            source: opened.original.excerpt.clone(),
        };
        match executor.call(&task, executor.limits.component_deadline) {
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
            let solid = meshed.mesh.patches.get(face).and_then(|patch| patch.solid);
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
