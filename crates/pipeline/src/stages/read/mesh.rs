//! Reads the parts that come as triangles: STL, OBJ and tessellated STEP.

use formats::{ModelKind, Unreadable};
use geometry::model::{Assembly, Bounds, Colour, Content, Excerpt, Product, Schema, Unit};

use super::file_model::{FileModel, Reading};
use super::load::{lacking, unreadable};
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;
use crate::tasks::read_mesh::{MeshFile, ReadMesh};

/// A model of fewer millimetres across was probably not drawn in them.
const SUSPICIOUSLY_SMALL: f64 = 1.0;
const POINTLESS: &str = "some of its triangles have no points";

pub fn read_mesh(
    executor: &Executor,
    reading: &Reading,
    format: ModelKind,
) -> Result<FileModel, Error> {
    let unit = reading.params.unit.unwrap_or(Unit::Mm);
    let task = ReadMesh::File(MeshFile {
        path: reading.input.into(),
        is_obj: format == ModelKind::Obj,
        unit,
    });
    let assembly = executor
        .call(&task, executor.limits.read_deadline)?
        .map_err(|(code, message)| Unreadable::relayed(&code, message))?;
    let parts = assembly.products.iter().filter_map(Product::part);
    let size = Bounds::around(parts.flat_map(|part| part.bounds.corners())).diagonal();
    let warning = (reading.params.unit.is_none() && size < SUSPICIOUSLY_SMALL).then(|| {
        let message = format!(
            "the file states no unit, and in millimetres it is only {size:.3} across; if that is wrong, set `input.unit`"
        );
        Warning::new("unit_guessed", None, message)
    });
    Ok(FileModel {
        assembly,
        schema: Schema::Ap214,
        unit,
        states_unit: false,
        external: Vec::new(),
        missing: Vec::new(),
        bytes: reading.input.metadata().map_err(Unreadable::Io)?.len(),
        warnings: warning.into_iter().collect(),
    })
}

pub fn read_tessellated(
    executor: &Executor,
    assembly: &mut Assembly,
) -> Result<Vec<Warning>, Error> {
    let excerpts = (assembly.products.iter().enumerate()).filter_map(|(index, product)| {
        Some((
            index,
            product
                .part()
                .filter(|part| part.faces == 0)?
                .excerpt
                .clone()?,
        ))
    });
    let tessellated: Vec<_> = excerpts
        .filter(|(_, excerpt)| is_tessellated(excerpt))
        .collect();
    let parts = executor.map(
        &tessellated,
        |(_, excerpt)| excerpt.file.0.len() as u64,
        drop,
        |(_, excerpt)| {
            executor.call(
                &ReadMesh::Excerpt(excerpt.file.clone()),
                executor.limits.read_deadline,
            )
        },
    )?;
    let mut warnings = Vec::new();
    for ((index, excerpt), found) in tessellated.iter().zip(parts) {
        // A part without a single point has no box either, and stays as it is.
        let Some(read) = found.ok().and_then(|mut read| read.products.pop()) else {
            if let Content::Part(own) = &mut assembly.products[*index].content {
                own.missing = Some(POINTLESS.into());
            }
            continue;
        };
        let is_whole = read.part().is_some_and(|part| part.brep.is_mesh());
        let product = &mut assembly.products[*index];
        if let (Content::Part(read), Content::Part(own)) = (read.content, &mut product.content) {
            let read = read.in_place_of(own);
            *own = if is_whole {
                read
            } else {
                lacking(read, POINTLESS)
            };
        }
        product.colour = commonest_colour(excerpt).or(product.colour);
        if !is_whole {
            let message = unreadable(POINTLESS);
            warnings.push(Warning::new(
                "unreadable_part",
                Some(&product.name),
                message,
            ));
        }
    }
    Ok(warnings)
}

/// An excerpt's labels are blank, so this word can only be the kind of an entity.
fn is_tessellated(excerpt: &Excerpt) -> bool {
    memchr::memmem::find(&excerpt.file.0, b"TRIANGULATED_").is_some()
}

fn commonest_colour(excerpt: &Excerpt) -> Option<Colour> {
    let mut colours: Vec<Colour> = excerpt.colours.iter().map(|(_, colour)| *colour).collect();
    colours.sort_by_key(|colour| colour.0.map(f32::to_bits));
    let commonest = colours
        .chunk_by(PartialEq::eq)
        .max_by_key(|same| same.len());
    commonest.map(|same| same[0])
}
