//! Reads the parts that come as triangles: STL, OBJ and tessellated STEP.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;

use formats::tessellated::{Tessellation, tessellation};
use formats::{CodePage, Soup, Unreadable, face_recovery, obj, stl};
use geometry::model::{
    Assembly, Bounds, Brep, Content, Instance, Mesh, Part, Product, Recipe, Unit,
};
use glam::DAffine3;
use serde::{Deserialize, Serialize};

use super::mesh_part::index_of;
use crate::exec::Task;

/// The box of a part that cannot be read is this much larger than its points, in millimetres.
const MARGIN: f64 = 1e-3;

#[derive(Deserialize, Serialize)]
pub enum ReadMesh {
    File(MeshFile),
    /// One part of a STEP file.
    Excerpt(Brep),
}

#[derive(Deserialize, Serialize)]
pub struct MeshFile {
    pub path: OsString,
    pub is_obj: bool,
    pub unit: Unit,
}

impl Task for ReadMesh {
    /// A refusal travels as its code and its message.
    type Reply = Result<Assembly, (String, String)>;
    const DOING: &'static str = "reading the mesh";

    fn run(self) -> kernel::Result<Self::Reply> {
        let read = match self {
            Self::File(file) => file.assembly(),
            Self::Excerpt(excerpt) => of_tessellated(&excerpt)?,
        };
        Ok(read.map_err(|error| (error.code().into(), error.to_string())))
    }
}

impl MeshFile {
    fn assembly(&self) -> Result<Assembly, Unreadable> {
        let (format, mut soup) = match self.is_obj {
            true => ("OBJ", obj::read(&fs::read(&self.path)?)?),
            false => ("STL", stl::read(&fs::read(&self.path)?)?),
        };
        (soup.points.iter_mut()).for_each(|point| *point *= self.unit.millimetres());
        let code_page = CodePage::of(
            soup.runs
                .iter()
                .flat_map(|run| [&run.object[..], &run.group]),
        );
        let mut products: Vec<Product> = (parts(&soup).into_iter())
            .map(|(name, mesh)| Product {
                identity: Default::default(),
                name: code_page.decode(name),
                colour: None,
                content: Content::Part(Part::of_mesh(&mesh)),
            })
            .collect();
        match products.len() {
            0 => return Err(Unreadable::NoFaces(format)),
            // An STL's `solid` line mostly names the exporter.
            1 if !self.is_obj => products[0].name.clear(),
            1 => {}
            count => products.push(Product {
                identity: Default::default(),
                name: String::new(),
                colour: None,
                content: Content::Instances(
                    (0..count)
                        .map(|part| Instance::new("", part, DAffine3::IDENTITY))
                        .collect(),
                ),
            }),
        }
        Ok(Assembly { products })
    }
}

/// Each object is a part, unless all its groups are whole bodies: then they are.
fn parts(soup: &Soup) -> Vec<(&[u8], Mesh)> {
    let mut parts = Vec::new();
    for (object, runs) in by_name(
        soup.pieces()
            .map(|(run, triangles)| (&run.object[..], (run, triangles))),
    ) {
        let groups = by_name(
            runs.iter()
                .map(|(run, triangles)| (&run.group[..], *triangles)),
        );
        let whole = |(name, triangles): &(_, Vec<&[[u32; 3]]>)| {
            let mesh = face_recovery::bodies(&soup.points, &triangles.concat());
            face_recovery::is_closed(&mesh).then_some((*name, mesh))
        };
        let is_divided = groups.len() > 1;
        match groups
            .iter()
            .filter(|_| is_divided)
            .map(whole)
            .collect::<Option<Vec<_>>>()
        {
            Some(bodies) if is_divided => parts.extend(bodies),
            _ => {
                let triangles: Vec<_> = runs
                    .iter()
                    .flat_map(|(_, triangles)| *triangles)
                    .copied()
                    .collect();
                let name = if object.is_empty() && !is_divided {
                    groups[0].0
                } else {
                    object
                };
                parts.push((name, face_recovery::bodies(&soup.points, &triangles)));
            }
        }
    }
    parts.retain(|(_, mesh)| mesh.area() > 0.0);
    parts
}

/// In the order in which the names first appear.
fn by_name<'a, T>(named: impl Iterator<Item = (&'a [u8], T)>) -> Vec<(&'a [u8], Vec<T>)> {
    let (mut gathered, mut places) = (Vec::new(), HashMap::new());
    for (name, item) in named {
        let place = *places.entry(name).or_insert_with(|| {
            gathered.push((name, Vec::new()));
            gathered.len() - 1
        });
        gathered[place].1.push(item);
    }
    gathered
}

/// Of the one part: its mesh, or else a box around its points.
fn of_tessellated(excerpt: &Brep) -> kernel::Result<Result<Assembly, Unreadable>> {
    let index = index_of(excerpt)?;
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
        identity: Default::default(),
        name: String::new(),
        colour: None,
        content: Content::Part(part),
    }];
    Ok(Ok(Assembly { products }))
}
