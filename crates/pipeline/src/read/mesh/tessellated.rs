//! Makes meshes of the parts that a STEP file holds as triangles.

use super::ReadMesh;
use crate::load::unreadable;
use crate::{Cancel, Engine, Error, Warning};
use formats::Unreadable;
use formats::face_recovery;
use formats::step::Index;
use formats::tessellated::{Tessellation, tessellation};
use geometry::model::{Assembly, Bounds, Brep, Colour, Content, Excerpt, Part, Product, Recipe};

/// The box of a part that cannot be read is this much larger than its points, in millimetres.
const MARGIN: f64 = 1e-3;

impl Engine {
    pub(crate) fn read_tessellated(
        &self,
        assembly: &mut Assembly,
        cancel: &Cancel,
    ) -> Result<Vec<Warning>, Error> {
        let excerpts = (assembly.products.iter().enumerate())
            .filter_map(|(index, product)| Some((index, product.part()?.excerpt.clone()?)));
        let tessellated: Vec<_> = excerpts
            .filter(|(_, excerpt)| is_tessellated(excerpt))
            .collect();
        let parts = self.map(
            &tessellated,
            |(_, excerpt)| excerpt.file.0.len() as u64,
            drop,
            |(_, excerpt)| {
                self.call(
                    &ReadMesh::Excerpt(excerpt.file.clone()),
                    self.limits.read_deadline,
                    cancel,
                )
            },
        )?;
        let mut warnings = Vec::new();
        for ((index, excerpt), found) in tessellated.iter().zip(parts) {
            // A part without a single point has no box either, and stays as it is.
            let Some(read) = found.ok().and_then(|mut read| read.products.pop()) else {
                continue;
            };
            let is_whole = read.part().is_some_and(|part| part.brep.is_mesh());
            let product = &mut assembly.products[*index];
            product.content = read.content;
            product.colour = commonest_colour(excerpt).or(product.colour);
            if !is_whole {
                let message = unreadable("some of its triangles have no points");
                warnings.push(Warning::new(
                    "unreadable_part",
                    Some(&product.name),
                    message,
                ));
            }
        }
        Ok(warnings)
    }
}

/// An excerpt's labels are blank, so these words can only be the kinds of its entities.
fn is_tessellated(excerpt: &Excerpt) -> bool {
    let has = |word: &str| memchr::memmem::find(&excerpt.file.0, word.as_bytes()).is_some();
    has("TRIANGULATED_") && !has("=ADVANCED_FACE(")
}

fn commonest_colour(excerpt: &Excerpt) -> Option<Colour> {
    let mut colours: Vec<Colour> = excerpt.colours.iter().map(|(_, colour)| *colour).collect();
    colours.sort_by_key(|colour| colour.0.map(f32::to_bits));
    let commonest = colours
        .chunk_by(PartialEq::eq)
        .max_by_key(|same| same.len());
    commonest.map(|same| same[0])
}

/// Of the one part: its mesh, or else a box around its points.
pub fn assembly(excerpt: &Brep) -> kernel::Result<Result<Assembly, Unreadable>> {
    let index = Index::new(&excerpt.0).map_err(|flaw| kernel::Error(flaw.to_string()))?;
    let Tessellation { soup, is_whole } = tessellation(&formats::step::top_representations(&index));
    if soup.points.is_empty() {
        return Ok(Err(Unreadable::NoFaces("STEP")));
    }
    let mesh = face_recovery::bodies(&soup.points, &soup.triangles);
    let part = if is_whole && mesh.area() > 0.0 {
        Part::of_mesh(&mesh)
    } else {
        let Bounds { min, max } = Bounds::around(soup.points).grown(MARGIN);
        kernel::evaluate(&Recipe::cuboid(min, max), 0.0)?.to_part()?
    };
    let products = vec![Product {
        name: String::new(),
        colour: None,
        content: Content::Part(part),
    }];
    Ok(Ok(Assembly { products }))
}
