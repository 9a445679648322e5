//! Makes the parts that take the place of those which lose some solids, cavities or features.

use super::Concealment;
use super::look::{Expose, Stage};
use super::prune::Lightened;
use super::strip::{Strip, Stripped};
use super::variants::Variant;
use crate::run::Context;
use crate::{Engine, Error, Warning};
use analysis::visibility::Subject;
use features::feature_lod::PartFeatures;
use geometry::model::Part;

/// Recognition may take this share of a component's deadline, and then gives what it has.
const RECOGNITION_SHARE: f64 = 0.4;

/// A variant without its hidden solids and cavities, and with its features known.
pub struct Opened<'a> {
    pub variant: &'a Variant,
    pub original: &'a Part,
    pub stripped: Option<Stripped>,
    pub found: PartFeatures,
    pub concealment: Concealment,
    /// Why something hidden may still be there.
    pub trouble: Option<String>,
}

impl Engine {
    /// One outcome for each variant. A part that resists stays as it is, with a warning.
    pub(super) fn lighten(
        &self,
        context: &Context,
        stage: &Stage,
        variants: &[Variant],
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Lightened>, Error> {
        let tree = context.tree;
        let parts = variants
            .iter()
            .map(|each| Some((each, tree.part(each.nodes[0])?)));
        let parts: Vec<_> = parts.collect::<Option<_>>().ok_or(Error::NoGeometry)?;
        let mut opened = self.map(
            &parts,
            |(_, part)| part.faces,
            |_| (),
            |&(variant, part)| self.open_up(context, variant, part),
        )?;
        self.conceal_the_barely_seen(context, stage, &mut opened)?;
        let mut lightened = self.map(
            &opened,
            |opened| opened.original.faces,
            |_| (),
            |opened| self.prune(context, opened),
        )?;
        self.restore_what_shows(context, stage, &mut opened, &mut lightened)?;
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
        &self,
        context: &Context,
        variant: &'a Variant,
        original: &'a Part,
    ) -> Result<Opened<'a>, Error> {
        let (cancel, deadline) = (context.run.cancel, self.limits.component_deadline);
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
        let (stripped, trouble) = match self.call(&task, deadline, cancel) {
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
            found = self.features_of(
                part,
                false,
                deadline.mul_f64(RECOGNITION_SHARE),
                None,
                cancel,
            )?;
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
        &self,
        context: &Context,
        stage: &Stage,
        opened: &mut [Opened],
    ) -> Result<(), Error> {
        let mut features = Vec::new();
        for each in opened
            .iter()
            .filter(|each| each.variant.least_exposure.is_some())
        {
            for feature in &each.found.features {
                features.extend(each.variant.nodes.iter().map(|&node| Subject {
                    part: stage.part_at(node),
                    faces: each.concealment.faces_in_file(feature),
                }));
            }
        }
        if features.is_empty() {
            return Ok(());
        }
        let stage = stage.clone();
        let task = Expose { stage, features };
        let exposures = self.call(&task, self.limits.read_deadline, context.run.cancel)?;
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
}
