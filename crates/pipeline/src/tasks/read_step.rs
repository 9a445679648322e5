//! Indexes a STEP file, reads its tree and cuts out its parts.

use std::collections::HashMap;
use std::ffi::OsString;
use std::sync::Arc;

use formats::step::{Contents, Flaw, Index, Options};
use formats::{plain_step, step_mesher};
use geometry::model::{Assembly, Brep, Content, Schema, Unit};
use serde::{Deserialize, Serialize};

use crate::exec::Task;

#[derive(Deserialize, Serialize)]
pub struct ReadStep {
    pub path: OsString,
    pub keeps_labels: bool,
    pub keeps_invisible: bool,
    pub assumed_unit: Unit,
}

#[derive(Deserialize, Serialize)]
pub struct StepFile {
    pub schema: Schema,
    pub faults: Vec<String>,
    /// Its parts lack their text, which would otherwise travel once for each that shares it.
    contents: Contents,
    texts: Vec<Brep>,
    /// For each part, into `texts`.
    uses: Vec<usize>,
}

impl Task for ReadStep {
    type Reply = Result<StepFile, Flaw>;
    const DOING: &'static str = "reading the STEP file";

    fn run(self) -> kernel::Result<Self::Reply> {
        let raw = std::fs::read(&self.path).map_err(|error| kernel::Error(error.to_string()))?;
        Ok(self.read(raw))
    }
}

impl ReadStep {
    fn read(&self, raw: Vec<u8>) -> Result<StepFile, Flaw> {
        let mut index = Index::of_owned(raw)?;
        (index.keeps_labels, index.assumed_unit) = (self.keeps_labels, self.assumed_unit);
        plain_step::make_plain(&mut index);
        let options = Options {
            keeps_invisible: self.keeps_invisible,
            is_picture: step_mesher::is_picture,
        };
        let contents_of =
            |index: &Index| formats::step::contents(index, options, step_mesher::outline);
        let (contents, faults) = rayon::join(|| contents_of(&index), || index.faults());
        let mut contents = contents?;
        // Few files have such solids, so it is cheaper to read those twice than to search all for them.
        if contents.has_open_solids && plain_step::close_solids(&mut index) {
            drop(contents);
            contents = contents_of(&index)?;
        }
        let (mut texts, mut uses, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        exchange_texts(&mut contents.assembly, |text| {
            uses.push(*known.entry(text.0.as_ptr()).or_insert_with(|| {
                texts.push(text.clone());
                texts.len() - 1
            }));
            Brep(Arc::default())
        });
        Ok(StepFile {
            schema: index.schema,
            faults,
            contents,
            texts,
            uses,
        })
    }
}

impl StepFile {
    pub fn into_contents(mut self) -> Contents {
        let mut texts = self.uses.iter().map(|&at| &self.texts[at]);
        exchange_texts(&mut self.contents.assembly, |blank| {
            texts.next().unwrap_or(blank).clone()
        });
        self.contents
    }
}

/// A part that has not been loaded has its text twice over: as itself, and in its excerpt.
fn exchange_texts(assembly: &mut Assembly, mut exchange: impl FnMut(&Brep) -> Brep) {
    for product in &mut assembly.products {
        if let Content::Part(part) = &mut product.content {
            part.brep = exchange(&part.brep);
            if let Some(excerpt) = &mut part.excerpt {
                Arc::make_mut(excerpt).file = part.brep.clone();
            }
        }
    }
}
