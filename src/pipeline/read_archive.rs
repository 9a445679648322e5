//! Reads the model that a gzip or a ZIP holds.

use super::read::{Model, Reading};
use super::{Engine, Error, Warning};
use crate::formats::{Kind, ModelKind, archive};

impl Engine {
    pub(super) fn read_archive(
        &self,
        reading: &Reading,
        kind: Kind,
    ) -> Result<(ModelKind, Model), Error> {
        let mut archive = archive::unpack(reading.input, kind, reading.scratch)?;
        let asked = reading.params.root.as_deref().filter(|_| kind == Kind::Zip);
        let is_used = vec![false; archive.models.len()];
        let root = archive.root(asked, &is_used)?;
        let entry = &archive.models[root];
        let inner = Reading {
            input: &entry.file,
            ..*reading
        };
        let mut model = self.read_model(&inner, entry.kind)?;
        model.name_root(&entry.name);
        if let Some((name, cause)) = archive.refused.first().filter(|_| asked.is_none()) {
            let message = format!(
                "{:?} was read, and {} of the archive's other files cannot be. {name:?}: {cause}",
                entry.name,
                archive.refused.len()
            );
            model
                .warnings
                .push(Warning::new("entry_skipped", None, message));
        }
        Ok((entry.kind, model))
    }
}
