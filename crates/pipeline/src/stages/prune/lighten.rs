//! Makes the parts that take the place of those which lose some solids, cavities or features.

use analysis::visibility::Subject;
use features::feature_lod::PartFeatures;
use geometry::model::Part;

use super::hidden_features::{Lightened, remove_features};
use super::opened::Opened;
use super::recheck::restore_what_shows;
use super::variants::Variant;
use crate::data::{Concealment, Model};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;
use crate::tasks::look::{Expose, Scenery};
use crate::tasks::recognise::{RECOGNITION_SHARE, features_of};
use crate::tasks::strip::Strip;

/// One outcome for each variant. A part that resists stays as it is, with a warning.
pub fn lighten(
    executor: &Executor,
    model: &Model,
    scenery: &Scenery,
    variants: &[Variant],
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Lightened>, Error> {
    let tree = &model.tree;
    let parts = variants
        .iter()
        .map(|each| Some((each, tree.part(each.nodes[0])?)));
    let parts: Vec<_> = parts.collect::<Option<_>>().ok_or(Error::NoGeometry)?;
    let mut opened = executor.map(
        &parts,
        |(_, part)| part.faces,
        |_| (),
        |&(variant, part)| open_up(executor, variant, part),
    )?;
    conceal_the_barely_seen(executor, scenery, &mut opened)?;
    let mut lightened = executor.map(
        &opened,
        |opened| opened.original.faces,
        |_| (),
        |opened| remove_features(executor, model, opened),
    )?;
    restore_what_shows(executor, model, scenery, &mut opened, &mut lightened)?;
    for (variant, outcome) in variants.iter().zip(&lightened) {
        warnings.extend(outcome.trouble.as_ref().map(|trouble| {
            let path = &tree.nodes[variant.nodes[0]].path;
            let message = format!("something hidden is still in this part: {trouble}");
            Warning::new("hidden_not_removed", Some(path), message)
        }));
    }
    Ok(lightened)
}

fn open_up<'a>(
    executor: &Executor,
    variant: &'a Variant,
    original: &'a Part,
) -> Result<Opened<'a>, Error> {
    let deadline = executor.limits.component_deadline;
    if original.brep.is_step() || original.brep.is_mesh() {
        let is_unread = original.brep.is_step();
        return Ok(Opened {
            variant,
            original,
            stripped: None,
            found: PartFeatures::default(),
            concealment: Concealment::default(),
            trouble: is_unread.then(|| "the kernel cannot read all its faces".into()),
        });
    }
    let task = Strip {
        part: original.clone(),
        gone: variant.gone.clone(),
        // To the ranking, a cavity is a feature like any other.
        concealment: match variant.is_ranked {
            true => Concealment::default(),
            false => variant.concealment.clone(),
        },
    };
    let (stripped, trouble) = match executor.call(&task, deadline) {
        Err(error) if !error.is_cancelled() => (None, Some(error.to_string())),
        outcome => (outcome?, None),
    };
    let concealment = Concealment {
        originals: stripped.as_ref().map(|part| part.originals.clone()),
        ..variant.concealment.clone()
    };
    let mut found = PartFeatures::default();
    if variant.least_exposure.is_some() || (!variant.is_ranked && concealment.hides_any()) {
        let part = stripped
            .as_ref()
            .map_or(original, |stripped| &stripped.part);
        let uncached = Executor {
            cache: None,
            ..*executor
        };
        found = features_of(&uncached, part, false, deadline.mul_f64(RECOGNITION_SHARE))?;
    }
    Ok(Opened {
        trouble: trouble.or(found.trouble.clone()),
        variant,
        original,
        stripped,
        found,
        concealment,
    })
}

/// The paper's condition 6, for a feature in all its instances.
fn conceal_the_barely_seen(
    executor: &Executor,
    scenery: &Scenery,
    opened: &mut [Opened],
) -> Result<(), Error> {
    let mut features = Vec::new();
    for each in opened
        .iter()
        .filter(|each| each.variant.least_exposure.is_some())
    {
        for feature in &each.found.features {
            features.extend(each.variant.nodes.iter().map(|&node| Subject {
                part: scenery.part_at(node),
                faces: each.concealment.faces_in_file(feature),
            }));
        }
    }
    if features.is_empty() {
        return Ok(());
    }
    let scenery = scenery.clone();
    let task = Expose { scenery, features };
    let exposures = executor.call(&task, executor.limits.read_deadline)?;
    let mut exposures = exposures.into_iter();
    for each in opened {
        let Some(least) = each.variant.least_exposure else {
            continue;
        };
        for feature in &each.found.features {
            let instances = exposures.by_ref().take(each.variant.nodes.len());
            if instances.fold(0.0, f64::max) < least {
                each.concealment.overrule(feature, true);
            }
        }
    }
    Ok(())
}
