//! Reads the model that a gzip or a ZIP holds, with the files that it refers to.

use std::collections::HashMap;

use formats::archive::{self, Archive};
use formats::step::{Flaw, MOST_LEVELS};
use formats::{Kind, ModelKind};
use geometry::model::{Assembly, Content, Identity, Product, Step, Tool};

use super::by_format::read_model;
use super::file_model::{FileModel, Reading};
use super::history::{parse, read_history};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;

pub fn read_archive(
    executor: &Executor,
    reading: &Reading,
    kind: Kind,
) -> Result<(ModelKind, FileModel), Error> {
    let is_cancelled = || executor.cancel.is_cancelled();
    let unpacked = archive::unpack(reading.input, kind, reading.scratch, &is_cancelled);
    executor.unless_cancelled()?;
    let mut files = Files {
        executor,
        reading,
        archive: unpacked?,
        unplaced: HashMap::new(),
    };
    let asked = reading.params.root.as_deref().filter(|_| kind == Kind::Zip);
    let is_used = if asked.is_some() {
        Vec::new()
    } else {
        files.uses()?
    };
    let root = files.archive.root(asked, &is_used)?;
    let (mut model, first_missing) = match files.archive.models[root].kind {
        ModelKind::History => (files.history(root)?, None),
        _ => files.with_all_it_uses(root)?,
    };
    let Archive { models, refused } = &files.archive;
    if let Some((name, cause)) = refused.first().filter(|_| asked.is_none()) {
        let message = format!(
            "{:?} was read, but {} of the archive's files cannot be. {name:?}: {cause}",
            models[root].name,
            refused.len()
        );
        (model.warnings).push(Warning::new("entry_skipped", None, message));
    }
    let is_empty = model.assembly.placed_total(|part| part.faces) == 0;
    if let Some(file) = first_missing.filter(|_| is_empty) {
        return Err(Error::ExternalParts(file));
    }
    Ok((models[root].kind, model))
}

/// An archive's models, each read at most once.
struct Files<'a> {
    executor: &'a Executor<'a>,
    reading: &'a Reading<'a>,
    archive: Archive,
    /// Those that were read to find the root.
    unplaced: HashMap<usize, Result<FileModel, Error>>,
}

impl Files<'_> {
    /// With the first file that it refers to and that is not there.
    fn with_all_it_uses(&mut self, file: usize) -> Result<(FileModel, Option<String>), Error> {
        let (mut top, mut joined) = (self.take(file)?, Joined::default());
        let product = joined.add(self, file, &mut top)?;
        joined.assembly.add(product);
        if levels(&joined.assembly) > MOST_LEVELS {
            return Err(Flaw::TooDeep.into());
        }
        let model = FileModel {
            assembly: joined.assembly,
            bytes: joined.bytes,
            missing: joined.missing,
            warnings: joined.warnings,
            ..top
        };
        Ok((model, joined.first_missing))
    }

    fn history(&mut self, file: usize) -> Result<FileModel, Error> {
        let (input, executor) = (self.archive.models[file].file.clone(), self.executor);
        let (reading, mut read) = (
            Reading {
                input: &input,
                ..*self.reading
            },
            HashMap::<usize, FileModel>::new(),
        );
        let mut model = read_history(executor, &reading, |name| {
            let Some(used) = self.archive.resolve(file, name) else {
                return Ok(None);
            };
            if let Some(known) = read.get(&used) {
                return Ok(Some(FileModel {
                    bytes: 0,
                    warnings: Vec::new(),
                    ..known.clone()
                }));
            }
            let model = self.with_all_it_uses(used)?.0;
            read.insert(used, model.clone());
            Ok(Some(model))
        })?;
        model.name_root(&self.archive.models[file].name);
        Ok(model)
    }

    /// For each model, whether another refers to it.
    fn uses(&mut self) -> Result<Vec<bool>, Error> {
        let mut is_used = vec![false; self.archive.models.len()];
        for file in 0..is_used.len() {
            let references: Vec<String> = match self.archive.models[file].kind {
                ModelKind::Step => {
                    let model = self.take(file);
                    self.executor.unless_cancelled()?;
                    let external = model.iter().flat_map(|model| &model.external);
                    let names = external.map(|(_, name)| name.clone()).collect();
                    self.unplaced.insert(file, model);
                    names
                }
                ModelKind::History => {
                    let history = parse(&self.archive.models[file].file, self.reading.params.unit)?;
                    let name = |step: Step| match step.tool {
                        Tool::File { name, .. } => Some(name),
                        _ => None,
                    };
                    history.steps.into_iter().filter_map(name).collect()
                }
                _ => Vec::new(),
            };
            for used in references
                .iter()
                .filter_map(|name| self.archive.resolve(file, name))
            {
                is_used[used] |= used != file;
            }
        }
        Ok(is_used)
    }

    fn take(&mut self, file: usize) -> Result<FileModel, Error> {
        self.unplaced.remove(&file).unwrap_or_else(|| {
            let entry = &self.archive.models[file];
            let inner = Reading {
                input: &entry.file,
                ..*self.reading
            };
            let mut model = read_model(self.executor, &inner, entry.kind)?;
            model.name_root(&entry.name);
            Ok(model)
        })
    }
}

/// Several files' products as one assembly.
#[derive(Default)]
struct Joined {
    assembly: Assembly,
    /// The top product of each file, or why it has none.
    tops: HashMap<usize, Result<Product, String>>,
    ancestors: Vec<usize>,
    bytes: u64,
    missing: Vec<String>,
    warnings: Vec<Warning>,
    first_missing: Option<String>,
}

impl Joined {
    /// Moves in all of a file's products but the top one, which is returned.
    fn add(
        &mut self,
        files: &mut Files,
        file: usize,
        model: &mut FileModel,
    ) -> Result<Product, Error> {
        if self.ancestors.len() >= MOST_LEVELS {
            return Err(Flaw::TooDeep.into());
        }
        self.bytes += model.bytes;
        self.missing.append(&mut model.missing);
        self.warnings.append(&mut model.warnings);
        self.ancestors.push(file);
        let mut products = std::mem::take(&mut model.assembly.products);
        let mut elsewhere = HashMap::new();
        for (product, reference) in std::mem::take(&mut model.external) {
            let found = self.top_of(files, file, &reference)?;
            elsewhere.extend(found.map(|top| (product, top)));
        }
        self.ancestors.pop();

        let first = self.assembly.products.len();
        for (index, product) in products.iter_mut().enumerate() {
            if let Some(top) = elsewhere.remove(&index) {
                (product.content, product.colour) = (top.content, product.colour.or(top.colour));
                product.identity = completed(&product.identity, &top.identity).into();
                if product.name.trim().is_empty() {
                    product.name = top.name;
                }
            } else if let Content::Instances(instances) = &mut product.content {
                instances.iter_mut().for_each(|each| each.product += first);
            }
        }
        let top = products.pop().ok_or(Error::NoGeometry)?;
        self.assembly.products.extend(products);
        Ok(top)
    }

    /// None, with a warning, if the file is missing or cannot be read.
    fn top_of(
        &mut self,
        files: &mut Files,
        from: usize,
        reference: &str,
    ) -> Result<Option<Product>, Error> {
        let found = match files.archive.resolve(from, reference) {
            None => Err("is not in the archive, or is no model".into()),
            Some(file) if self.ancestors.contains(&file) => {
                return Err(Flaw::ContainsItself(files.archive.models[file].name.clone()).into());
            }
            Some(file) if self.tops.contains_key(&file) => self.tops[&file].clone(),
            Some(file) => {
                let top = match files.take(file) {
                    Ok(mut model) => Ok(self.add(files, file, &mut model)?),
                    Err(error) if error.is_bad_input() => Err(format!("cannot be read ({error})")),
                    Err(error) => return Err(error),
                };
                self.tops.entry(file).or_insert(top).clone()
            }
        };
        if let Err(cause) = &found {
            let user = &files.archive.models[from].name;
            let missing = format!("{user:?} uses {reference:?}, which {cause}");
            let message = format!("{missing}, so the result lacks that component");
            self.missing.push(missing);
            (self.warnings).push(Warning::new("missing_file", None, message));
            self.first_missing.get_or_insert(reference.into());
        }
        Ok(found.ok())
    }
}

/// What an assembly says of a part, and where it says nothing, what the part's own file does.
fn completed(listed: &Identity, own: &Identity) -> Identity {
    let either = |first: &String, second: &String| match first.trim() {
        "" => second.clone(),
        _ => first.clone(),
    };
    let further = own
        .properties
        .iter()
        .filter(|each| !listed.properties.contains(each));
    Identity {
        part_number: either(&listed.part_number, &own.part_number),
        description: either(&listed.description, &own.description),
        revision: either(&listed.revision, &own.revision),
        revision_description: either(&listed.revision_description, &own.revision_description),
        properties: listed.properties.iter().chain(further).cloned().collect(),
        ..own.clone()
    }
}

fn levels(assembly: &Assembly) -> usize {
    let mut levels: Vec<usize> = Vec::new();
    for product in &assembly.products {
        let below = product.instances().iter().map(|each| levels[each.product]);
        levels.push(below.max().unwrap_or(0) + 1);
    }
    levels.pop().unwrap_or(0)
}
