//! Reads and measures the parts that come as triangles: STL, OBJ and tessellated STEP.

mod tessellated;

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;

use glam::DAffine3;
use serde::{Deserialize, Serialize};

use super::{Model, Reading};
use crate::survey::Survey;
use crate::task::Task;
use crate::{Engine, Error, Warning};
use formats::face_recovery;
use formats::{CodePage, ModelKind, Soup, Unreadable, obj, stl};
use geometry::hull_points;
use geometry::model::{
    Assembly, Bounds, Brep, Content, Instance, Mass, Mesh, Part, Product, Schema, Unit,
};

/// A model of fewer millimetres across was probably not drawn in them.
const SUSPICIOUSLY_SMALL: f64 = 1.0;

impl Engine {
    pub(super) fn read_mesh(&self, reading: &Reading, format: ModelKind) -> Result<Model, Error> {
        let unit = reading.params.unit.unwrap_or(Unit::Mm);
        let task = ReadMesh::File(MeshFile {
            path: reading.input.into(),
            is_obj: format == ModelKind::Obj,
            unit,
        });
        let assembly = self
            .call(&task, self.limits.read_deadline, reading.cancel)?
            .map_err(|(code, message)| Unreadable::relayed(&code, message))?;
        let parts = assembly.products.iter().filter_map(Product::part);
        let size = Bounds::around(parts.flat_map(|part| part.bounds.corners())).diagonal();
        let warning = (reading.params.unit.is_none() && size < SUSPICIOUSLY_SMALL).then(|| {
            let message = format!(
                "the file states no unit, and in millimetres it is only {size:.3} across; if that is wrong, set `input.unit`"
            );
            Warning::new("unit_guessed", None, message)
        });
        Ok(Model {
            assembly,
            schema: Schema::Ap214,
            unit,
            external: Vec::new(),
            bytes: reading.input.metadata().map_err(Unreadable::Io)?.len(),
            warnings: warning.into_iter().collect(),
        })
    }
}

#[derive(Deserialize, Serialize)]
pub enum ReadMesh {
    File(MeshFile),
    /// One part of a STEP file.
    Excerpt(Brep),
}

#[derive(Deserialize, Serialize)]
pub struct MeshFile {
    path: OsString,
    is_obj: bool,
    unit: Unit,
}

impl Task for ReadMesh {
    /// A refusal travels as its code and its message.
    type Reply = Result<Assembly, (String, String)>;
    const DOING: &'static str = "reading the mesh";

    fn run(self) -> kernel::Result<Self::Reply> {
        let read = match self {
            Self::File(file) => file.assembly(),
            Self::Excerpt(excerpt) => tessellated::assembly(&excerpt)?,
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

impl Survey {
    /// The area and the volume are those of the triangles as they came.
    pub fn of_facets(bodies: &Mesh, deflection: Option<f64>) -> Self {
        let mesh = deflection.map_or_else(Mesh::default, |deflection| {
            face_recovery::with_surfaces(bodies, deflection)
        });
        Self {
            hull: hull_points(&mesh.points),
            mesh,
            deflection: deflection.unwrap_or(0.0),
            area: bodies.area(),
            volume: face_recovery::volume(bodies),
            mass: Mass::of_mesh(bodies),
            ..Self::default()
        }
    }
}
