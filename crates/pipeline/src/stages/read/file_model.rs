//! What each format's reader takes and gives.

use std::path::Path;

use geometry::model::{Assembly, Schema, Unit};

use crate::params::InputParams;
use crate::report::Warning;

#[derive(Clone)]
pub struct FileModel {
    pub assembly: Assembly,
    pub schema: Schema,
    pub unit: Unit,
    /// Whether `input.unit` had no say.
    pub states_unit: bool,
    pub bytes: u64,
    /// Products that are empty here and name another file, with that name.
    pub external: Vec<(usize, String)>,
    /// See [`Source::missing`](crate::data::Source::missing).
    pub missing: Vec<String>,
    pub warnings: Vec<Warning>,
}

pub struct Reading<'a> {
    pub input: &'a Path,
    /// The file's name as its user knows it, which names a root that has no name.
    pub name: &'a str,
    pub params: &'a InputParams,
    /// Whether a run wrote it. Then it keeps its labels, and may have curves alone.
    pub is_result: bool,
    /// A folder that outlives the source.
    pub scratch: &'a Path,
}

impl FileModel {
    /// Names the root after its file, unless it has a name.
    pub fn name_root(&mut self, file_name: &str) {
        let root = self.assembly.products.last_mut();
        if let Some(root) = root.filter(|root| root.name.trim().is_empty()) {
            root.name = formats::archive::stem(file_name).into();
        }
    }
}

impl<'a> Reading<'a> {
    /// Of a user's file.
    pub fn of_input(
        input: &'a Path,
        name: &'a str,
        params: &'a InputParams,
        scratch: &'a Path,
    ) -> Self {
        Self {
            input,
            name,
            params,
            is_result: false,
            scratch,
        }
    }
}
