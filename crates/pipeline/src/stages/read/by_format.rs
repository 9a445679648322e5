//! Gives a file to the reader of its format.

use formats::ModelKind;

use super::file_model::{FileModel, Reading};
use super::history::read_history;
use super::iges::read_iges;
use super::mesh::read_mesh;
use super::step::read_step;
use crate::error::Error;
use crate::exec::Executor;

pub fn read_model(
    executor: &Executor,
    reading: &Reading,
    format: ModelKind,
) -> Result<FileModel, Error> {
    match format {
        ModelKind::History => read_history(executor, reading, |_| Ok(None)),
        ModelKind::Step => read_step(executor, reading),
        ModelKind::Iges => read_iges(executor, reading),
        ModelKind::Stl | ModelKind::Obj => read_mesh(executor, reading, format),
    }
}
