//! What is made from a model's triangles: mesh files, pictures, and the check of cable routes.
//!
//! None of it is part of a run. A file is read and meshed once, into a file of a [`Meshed`], and
//! kernel processes make everything else from that.

mod centre_lines;
mod deliver;
mod products;
mod skin;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use self::centre_lines::has_centre_lines;
use super::params::InputParams;
use super::read::Reading;
use super::tree::Tree;
use super::write::scratch_beside;
use super::{Cancel, Engine, Error};
pub use deliver::Delivery;
use geometry::model::{Bounds, Colour, Meshed, MeshedNode, Skin};
pub use products::{CheckRoutes, Make, MeshProduct};
pub use skin::{MeshPart, Side};

/// Changes whenever an older file of a [`Meshed`] could no longer be read.
pub const MESH_LAYOUT: u32 = 1;
/// How far a mesh may lie from its faces, as shares of the model's diagonal and of the part's.
const DEFLECTION: (f64, f64) = (2e-4, 1e-3);
/// Of a centre-line, as a share of the model's diagonal.
const ROD_RADIUS: f64 = 2e-3;
/// In millimetres.
const FINEST: f64 = 1e-5;

/// A file to be meshed.
pub struct MeshSource<'a> {
    pub file: &'a Path,
    /// Its name as its user knows it.
    pub name: &'a str,
    pub input: &'a InputParams,
    pub side: Side,
}

impl Engine {
    /// Reads and meshes a file. `output` is for [`Engine::make`] and [`Engine::check_routes`].
    pub fn mesh_file(
        &self,
        source: &MeshSource,
        output: &Path,
        cancel: &Cancel,
    ) -> Result<(), Error> {
        let scratch = scratch_beside(output)?;
        let reading = Reading {
            input: source.file,
            name: source.name,
            params: source.input,
            is_result: source.side == Side::Result,
            scratch: scratch.path(),
            cancel,
        };
        let mut opened = self.open(&reading)?;
        // Meshing is much quicker without the kernel, but only that knows which face has which colour.
        let is_motley = |node| {
            let excerpt = opened
                .tree
                .part(node)
                .and_then(|part| part.excerpt.as_ref());
            excerpt.is_some_and(|excerpt| {
                !excerpt.colours.is_empty() && !has_centre_lines(&excerpt.file)
            })
        };
        let motley: Vec<bool> = (0..opened.tree.nodes.len()).map(is_motley).collect();
        self.load(&mut opened, |node| motley[node], None, cancel)?;
        let tree = opened.tree;
        let skins = self.skins(&tree, source.side, cancel)?;
        if skins.is_empty() {
            return Err(Error::NoGeometry);
        }
        let mut out = BufWriter::new(File::create(output)?);
        postcard::to_io(&arranged(&tree, skins), &mut out).map_err(io::Error::other)?;
        Ok(out.flush()?)
    }

    /// By product, for each part that has triangles.
    fn skins(
        &self,
        tree: &Tree,
        side: Side,
        cancel: &Cancel,
    ) -> Result<BTreeMap<usize, Skin>, Error> {
        let shown = (0..tree.nodes.len()).filter_map(|node| {
            let part = tree
                .product(node)
                .part()
                .filter(|part| part.faces > 0 || has_centre_lines(&part.brep))?;
            Some((&tree.nodes[node], part))
        });
        let corners = shown.clone().flat_map(|(node, part)| {
            part.bounds
                .corners()
                .map(|corner| node.world.transform_point3(corner))
        });
        let diagonal = Bounds::around(corners).diagonal();
        let coarsest = DEFLECTION.0 * diagonal;
        let distinct: BTreeMap<_, _> = shown.map(|(node, part)| (node.product, part)).collect();
        let parts: Vec<_> = distinct.into_iter().collect();
        let skins = self.map(
            &parts,
            |(_, part)| part.brep.0.len() as u64,
            |_| (),
            |&(product, part)| {
                let task = MeshPart {
                    brep: part.brep.clone(),
                    tints: part.tints.clone(),
                    deflection: (DEFLECTION.1 * part.bounds.diagonal())
                        .min(coarsest)
                        .max(FINEST),
                    side,
                    rod_radius: has_centre_lines(&part.brep).then_some(ROD_RADIUS * diagonal),
                };
                let skin = match self.call(&task, self.limits.component_deadline, cancel) {
                    // A cable must not pass through a part because it could not be meshed.
                    Err(error) if !error.is_cancelled() => self.boxed_skin(part, cancel)?,
                    outcome => outcome?,
                };
                Ok((product, skin))
            },
        )?;
        let has_triangles = |(_, skin): &(usize, Skin)| !skin.mesh.triangles.is_empty();
        Ok(skins.into_iter().filter(has_triangles).collect())
    }
}

fn arranged(tree: &Tree, skins: BTreeMap<usize, Skin>) -> Meshed {
    let products: Vec<usize> = skins.keys().copied().collect();
    // A component's colour holds for all below it that has none of its own.
    let mut colours: Vec<Colour> = Vec::with_capacity(tree.nodes.len());
    let nodes = tree.nodes.iter().enumerate().map(|(index, node)| {
        let inherited = node.parent.map_or(Meshed::PLAIN, |parent| colours[parent]);
        let own = node.instance.colour.or(tree.product(index).colour);
        colours.push(own.unwrap_or(inherited));
        MeshedNode {
            name: node.name.clone(),
            path: node.path.clone(),
            children: node.children.clone(),
            placement: node.instance.placement,
            world: node.world,
            skin: products.binary_search(&node.product).ok(),
            colour: colours[index],
        }
    });
    Meshed {
        nodes: nodes.collect(),
        skins: skins.into_values().collect(),
    }
}

fn load(file: &Path) -> io::Result<Meshed> {
    postcard::from_bytes(&fs::read(file)?).map_err(io::Error::other)
}
