//! Binary glTF: the tree, with names, colours and shared meshes, in metres and with Y up.
//!
//! Only the root is turned, so every other node keeps its component's own axes. A node's
//! `extras` has its component's path and identity.

use std::f64::consts::FRAC_PI_2;
use std::io::{self, Write};
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3, Vec3};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::extras::extras;
use super::gltf::Buffer;
use geometry::Shading;
use geometry::model::{Colour, Measured, Meshed, MeshedNode, Skin};

const METRES: f64 = 1e-3;

pub fn write_glb(model: &Meshed, out: &mut impl Write) -> io::Result<()> {
    let (mut buffer, mut palette) = (Buffer::default(), Palette::default());
    let stored: Vec<_> = (model.skins.iter())
        .map(|skin| store(skin, &mut buffer))
        .collect();
    // Instances of one colour share a mesh; those of another share its geometry.
    let (mut meshes, mut known) = (Vec::new(), FxHashMap::default());
    let nodes = nodes(model, |node| {
        let skin = node.skin?;
        let mesh = known.entry((skin, key(node.colour))).or_insert_with(|| {
            let coloured = stored[skin].iter().map(|primitive| {
                let colour = primitive.colour.unwrap_or(node.colour);
                json!({
                    "attributes": primitive.attributes,
                    "indices": primitive.indices,
                    "material": palette.material(colour, primitive.is_sheet),
                })
            });
            meshes.push(json!({"name": node.name, "primitives": coloured.collect::<Vec<_>>()}));
            meshes.len() - 1
        });
        Some(*mesh)
    });
    let document = json!({
        "scene": 0, "scenes": [{"nodes": [0]}],
        "nodes": nodes, "meshes": meshes, "materials": palette.materials,
    });
    buffer.write(document, out)
}

/// `surfaces` has an entry for each placed part. The lengths become the attribute `_DISTANCE`.
pub fn write_measured_glb(
    model: &Meshed,
    surfaces: &[Arc<Measured>],
    out: &mut impl Write,
) -> io::Result<()> {
    let (mut buffer, mut meshes) = (Buffer::default(), Vec::new());
    let (mut surfaces, mut known) = (surfaces.iter(), FxHashMap::default());
    let nodes = nodes(model, |node| {
        let surface = node.skin.and_then(|_| surfaces.next())?;
        let mesh = *known.entry(Arc::as_ptr(surface)).or_insert(meshes.len());
        if mesh < meshes.len() {
            return Some(mesh);
        }
        let lengths = surface.distances.iter();
        let distances: Vec<f32> = lengths.map(|length| (length * METRES) as f32).collect();
        meshes.push(json!({"primitives": [{
            "attributes": {
                "POSITION": buffer.positions(&scaled(&surface.points, METRES)),
                "NORMAL": buffer.vectors(&scaled(&surface.normals, 1.0)),
                "_DISTANCE": buffer.scalars(&distances),
            },
            "indices": buffer.indices(&surface.triangles),
        }]}));
        Some(mesh)
    });
    let document =
        json!({"scene": 0, "scenes": [{"nodes": [0]}], "nodes": nodes, "meshes": meshes});
    buffer.write(document, out)
}

fn nodes(model: &Meshed, mut mesh_of: impl FnMut(&MeshedNode) -> Option<usize>) -> Vec<Value> {
    let describe = |(index, node): (usize, &MeshedNode)| {
        let mut described = json!({"name": node.name, "extras": extras(node, METRES)});
        let placement = match index {
            0 => DAffine3::from_rotation_x(-FRAC_PI_2) * node.placement,
            _ => node.placement,
        };
        let rotation = DQuat::from_mat3(&placement.matrix3).normalize();
        if rotation != DQuat::IDENTITY {
            described["rotation"] = json!(rotation.to_array());
        }
        if placement.translation != DVec3::ZERO {
            described["translation"] = json!((placement.translation * METRES).to_array());
        }
        if !node.children.is_empty() {
            described["children"] = json!(node.children);
        }
        if let Some(mesh) = mesh_of(node) {
            described["mesh"] = mesh.into();
        }
        described
    };
    model.nodes.iter().enumerate().map(describe).collect()
}

/// The faces of a skin that look alike.
struct Primitive {
    colour: Option<Colour>,
    is_sheet: bool,
    attributes: Value,
    indices: usize,
}

fn store(skin: &Skin, buffer: &mut Buffer) -> Vec<Primitive> {
    let shading = Shading::of(&skin.mesh);
    let (mut looks, mut known) = (Vec::new(), FxHashMap::default());
    for (patch, &colour) in skin.mesh.patches.iter().zip(&skin.colours) {
        if patch.triangles.is_empty() {
            continue;
        }
        let is_sheet = patch.solid.is_none();
        let look = *known.entry((colour.map(key), is_sheet)).or_insert_with(|| {
            looks.push((colour, is_sheet, Vec::<[u32; 3]>::new()));
            looks.len() - 1
        });
        looks[look]
            .2
            .extend(&shading.triangles[patch.triangles.clone()]);
    }
    // No two faces share a copy of a point, so one table renumbers them for every primitive.
    let mut numbers = vec![None; shading.sources.len()];
    let primitive = |(colour, is_sheet, mut triangles): (_, _, Vec<[u32; 3]>)| {
        let (mut points, mut normals) = (Vec::new(), Vec::new());
        for corner in triangles.as_flattened_mut() {
            let copy = *corner as usize;
            *corner = *numbers[copy].get_or_insert_with(|| {
                points.push(skin.shown()[shading.sources[copy] as usize]);
                normals.push(shading.normals[copy]);
                points.len() as u32 - 1
            });
        }
        Primitive {
            colour,
            is_sheet,
            attributes: json!({
                "POSITION": buffer.positions(&scaled(&points, METRES)),
                "NORMAL": buffer.vectors(&scaled(&normals, 1.0)),
            }),
            indices: buffer.indices(&triangles),
        }
    };
    looks.into_iter().map(primitive).collect()
}

fn scaled(vectors: &[DVec3], factor: f64) -> Vec<Vec3> {
    let each = vectors.iter();
    each.map(|vector| (vector * factor).as_vec3()).collect()
}

fn key(colour: Colour) -> [u32; 4] {
    colour.0.map(f32::to_bits)
}

#[derive(Default)]
struct Palette {
    materials: Vec<Value>,
    known: FxHashMap<([u32; 4], bool), usize>,
}

impl Palette {
    fn material(&mut self, colour: Colour, is_sheet: bool) -> usize {
        *(self.known.entry((key(colour), is_sheet))).or_insert_with(|| {
            let channels = colour.0.map(|channel| channel.clamp(0.0, 1.0));
            self.materials.push(json!({
                "pbrMetallicRoughness": {
                    "baseColorFactor": channels, "metallicFactor": 0.0, "roughnessFactor": 0.6,
                },
                "alphaMode": if channels[3] < 1.0 { "BLEND" } else { "OPAQUE" },
                "doubleSided": is_sheet,
            }));
            self.materials.len() - 1
        })
    }
}
