//! A history's solids, and the part that plain Booleans make of them.

use geometry::model::{History, Step, Tool};
use kernel::{Error, Result, Shape};

/// Step by step, for a history whose volumes cannot be cut into cells.
pub fn by_booleans(history: &History) -> Result<Shape> {
    let mut part: Option<Shape> = None;
    for step in &history.steps {
        for solid in solids(step)? {
            part = match part {
                Some(part) => Some(
                    part.with(&solid, step.adds, 0.0)
                        .map_err(|error| blamed(step, &error.0))?,
                ),
                None => step.adds.then_some(solid),
            };
        }
    }
    let part = Shape::compound(&part.map_or(Ok(Vec::new()), |part| part.solids())?)?;
    Ok(part.unified(0.0).unwrap_or(part))
}

/// All valid, and at least one.
pub(super) fn solids(step: &Step) -> Result<Vec<Shape>> {
    let built = || match &step.tool {
        Tool::Recipe(recipe) => kernel::evaluate(recipe, 0.0)?.solids(),
        Tool::Solids(parts) => {
            let placed = parts
                .iter()
                .map(|(brep, placement)| Shape::from_brep(brep)?.moved(*placement)?.solids());
            Ok(placed.collect::<Result<Vec<_>>>()?.concat())
        }
        Tool::File { .. } => Err(Error("its file has not been read".into())),
    };
    match built() {
        Ok(solids) if !solids.is_empty() && solids.iter().all(Shape::is_valid) => Ok(solids),
        Ok(_) => Err(blamed(step, "it is no valid solid")),
        Err(error) => Err(blamed(step, &error.0)),
    }
}

fn blamed(step: &Step, cause: &str) -> Error {
    Error(format!(
        "the feature {:?} cannot be built: {cause}",
        step.name
    ))
}
