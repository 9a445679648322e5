//! Reads a STEP file with `truck-stepio`, which shares no code with the kernel.

use truck_stepio::r#in::{Table, ruststep};

pub const SECOND_READER: &str = "truck-stepio";

/// The distinct faces in the file's shells; `None` if it does not parse.
pub fn count_faces(step: &str) -> Option<u64> {
    let exchange = ruststep::parser::parse(&without_strings(step)).ok()?;
    let table = Table::from_data_section(exchange.data.first()?);
    let in_shells: usize = table
        .shell
        .values()
        .map(|shell| shell.cfs_faces.len())
        .sum();
    Some(in_shells.min(table.face_surface.len()) as u64)
}

/// This reader does not know that two apostrophes stand for one.
fn without_strings(step: &str) -> String {
    let mut plain = String::with_capacity(step.len());
    for outside in step
        .split('\'')
        .step_by(2)
        .filter(|piece| !piece.is_empty())
    {
        if !plain.is_empty() {
            plain.push_str("''");
        }
        plain.push_str(outside);
    }
    plain
}
