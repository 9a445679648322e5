//! What is made from a model's triangles: mesh files, pictures, and the check of cable routes.
//!
//! None of it is part of a run. A file is read and meshed once, into a file of a [`Meshed`], and
//! kernel processes make everything else from that.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use analysis::clearance::{Clearance, Routes};
use geometry::model::{Bounds, Colour, Identity, Meshed, MeshedNode, Skin};

use crate::data::{MESH_TOLERANCE, Tree, scratch_beside};
use crate::error::Error;
use crate::exec::Executor;
use crate::params::InputParams;
use crate::stages::{self, Reading};
use crate::tasks::centre_lines::has_centre_lines;
use crate::tasks::mesh_products::{CheckRoutes, Make, MeshProduct};
use crate::tasks::skin::{MeshSkin, Side, boxed_skin};
use analysis::containment::Verdict;

/// Changes whenever an older file of a [`Meshed`] could no longer be read.
pub const MESH_LAYOUT: u32 = 3;

/// How far a mesh may lie from its faces, as shares of the model's diagonal and of the part's.
const DEFLECTION: (f64, f64) = (2e-4, 1e-3);

/// Of a centre-line, as a share of the model's diagonal.
const ROD_RADIUS: f64 = 2e-3;

/// In millimetres.
const FINEST: f64 = 1e-5;

/// Each node has its product's identity. Once they come to so many bytes, only a product's first node has all of it.
const MOST_REPEATED: usize = 64 << 20;

/// A file to be meshed.
pub struct MeshSource<'a> {
    pub file: &'a Path,
    /// Its name as its user knows it.
    pub name: &'a str,
    pub input: &'a InputParams,
    pub side: Side,
}

/// Reads and meshes a file. `output` is for [`make`] and [`check_routes`].
/// With `is_claimed` it gives the verdict on whether the meshes contain the file's parts.
pub fn mesh_file(
    executor: &Executor,
    source: &MeshSource,
    output: &Path,
    is_claimed: bool,
) -> Result<Option<Verdict>, Error> {
    let scratch = scratch_beside(output)?;
    let reading = Reading {
        input: source.file,
        name: source.name,
        params: source.input,
        is_result: source.side == Side::Result,
        scratch: scratch.path(),
    };
    let opened = stages::read(executor, &reading)?;
    // Meshing is much quicker without the kernel, but only that knows which face has which colour.
    let is_motley = |node| {
        let excerpt = opened
            .tree
            .part(node)
            .and_then(|part| part.excerpt.as_ref());
        excerpt
            .is_some_and(|excerpt| !excerpt.colours.is_empty() && !has_centre_lines(&excerpt.file))
    };
    let motley: Vec<bool> = (0..opened.tree.nodes.len()).map(is_motley).collect();
    let tree = stages::load(executor, opened, |node| motley[node])?.tree;
    let (skins, verdict) = skins(executor, &tree, source.side, is_claimed)?;
    if skins.is_empty() {
        return Err(Error::NoGeometry);
    }
    let mut out = BufWriter::new(File::create(output)?);
    postcard::to_io(&arranged(&tree, skins), &mut out).map_err(io::Error::other)?;
    out.flush()?;
    Ok(verdict)
}

/// By product, for each part that has triangles.
fn skins(
    executor: &Executor,
    tree: &Tree,
    side: Side,
    is_claimed: bool,
) -> Result<(BTreeMap<usize, Skin>, Option<Verdict>), Error> {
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
    let skins = executor.map(
        &parts,
        |(_, part)| part.brep.0.len() as u64,
        |_| (),
        |&(product, part)| {
            let task = MeshSkin {
                brep: part.brep.clone(),
                tints: part.tints.clone(),
                deflection: (DEFLECTION.1 * part.bounds.diagonal())
                    .min(coarsest)
                    .max(FINEST),
                side,
                is_claimed,
                rod_radius: has_centre_lines(&part.brep).then_some(ROD_RADIUS * diagonal),
            };
            let (skin, verdict) = match executor.call(&task, executor.limits.component_deadline) {
                // A cable must not pass through a part because it could not be meshed.
                Err(error) if !error.is_cancelled() => (
                    boxed_skin(executor, part)?,
                    is_claimed.then(|| Verdict::unknown(MESH_TOLERANCE, error.to_string(), None)),
                ),
                outcome => outcome?,
            };
            Ok(((product, skin), verdict))
        },
    )?;
    let (skins, verdicts): (Vec<_>, Vec<_>) = skins.into_iter().unzip();
    let has_triangles = |(_, skin): &(usize, Skin)| !skin.mesh.triangles.is_empty();
    Ok((
        skins.into_iter().filter(has_triangles).collect(),
        verdicts.into_iter().flatten().reduce(Verdict::and),
    ))
}

fn arranged(tree: &Tree, skins: BTreeMap<usize, Skin>) -> Meshed {
    let products: Vec<usize> = skins.keys().copied().collect();
    let (mut sizes, mut repeated) = (BTreeMap::new(), 0);
    let mut identity_of = |node: usize| {
        let (whole, product) = (&tree.product(node).identity, tree.nodes[node].product);
        match sizes.get(&product) {
            None => drop(sizes.insert(
                product,
                postcard::to_stdvec(whole).map_or(0, |bytes| bytes.len()),
            )),
            Some(size) if repeated < MOST_REPEATED => repeated += size,
            Some(_) => {
                return Arc::new(Identity {
                    part_number: whole.part_number.clone(),
                    revision: whole.revision.clone(),
                    ..Identity::default()
                });
            }
        }
        whole.clone()
    };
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
            identity: identity_of(index),
            instance_name: tree.instance_name(index),
            usage: node.instance.usage.clone(),
        }
    });
    Meshed {
        nodes: nodes.collect(),
        skins: skins.into_values().collect(),
    }
}

/// `meshed` are files that [`mesh_file`] wrote.
pub fn make(
    executor: &Executor,
    product: MeshProduct,
    meshed: &[PathBuf],
    output: &Path,
) -> Result<(), Error> {
    let task = Make {
        product,
        meshed: meshed.iter().map(Into::into).collect(),
        output: output.into(),
    };
    executor.call(&task, executor.limits.read_deadline)
}

/// One answer for each route. `meshed` is a file that [`mesh_file`] wrote.
pub fn check_routes(
    executor: &Executor,
    meshed: &Path,
    routes: &Routes,
) -> Result<Vec<Clearance>, Error> {
    let task = CheckRoutes {
        meshed: meshed.into(),
        routes: routes.clone(),
    };
    let answers = executor.call(&task, executor.limits.component_deadline)?;
    answers.ok_or(Error::NoGeometry)
}
