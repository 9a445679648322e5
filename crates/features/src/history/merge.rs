//! The merged set (Crocker and Reinke 1991): every volume is cut by every other, once.

use std::collections::BTreeMap;

use super::details::{Detail, details, sketch_of, swept};
use super::{Extractor, Selection, booleans};
use geometry::MeshIndex;
use geometry::model::{Cell, Curve, History, Item, MergedSet, Role, Tool};
use kernel::cells::Cells;
use kernel::{Error, Result, Shape};

/// A volume's cells add up to it within this share.
const SAME_VOLUME: f64 = 1e-3;
/// Whether sketches' details are volumes of their own, and what counts as one point, in millimetres.
const TRIES: [(bool, f64); 3] = [(true, 0.0), (false, 0.0), (false, 1e-5)];
/// Beyond this, sketches stay whole: each detail is one more volume to intersect.
const MOST_ITEMS: usize = 4000;
/// Of the meshes by which faces are matched, as a share of the part's diagonal.
const DEFLECTION: f64 = 2e-4;

/// The set, and the finished part. `seconds` is for each try.
pub fn merge(history: &History, seconds: f64) -> Result<(MergedSet, Shape)> {
    let attempt = |(with_details, fuzz): (bool, f64)| {
        let mut set = split(volumes(history, with_details)?, fuzz, seconds)?;
        let (extractor, whole) = (Extractor::new(&set)?, Selection::whole(&set));
        let part = extractor.solid(&whole)?;
        for (face, item) in makers(&set, &extractor.faces(&whole)?, &part)?
            .into_iter()
            .enumerate()
        {
            set.items[item].faces.push(face);
        }
        Ok((set, part))
    };
    let first: Result<_> = attempt(TRIES[0]);
    first.or_else(|error| {
        TRIES[1..]
            .iter()
            .find_map(|&other| attempt(other).ok())
            .ok_or(error)
    })
}

/// Each item with its solids.
fn volumes(history: &History, with_details: bool) -> Result<Vec<(Item, Vec<Shape>)>> {
    let mut all: Vec<(Item, Vec<Shape>)> = Vec::new();
    for step in &history.steps {
        let (first, solids) = (all.len(), booleans::solids(step)?);
        let recipe = match &step.tool {
            Tool::Recipe(recipe) => Some(recipe),
            _ => None,
        };
        let sketch = recipe.and_then(sketch_of);
        let radius = sketch
            .and_then(|(sketch, is_revolved)| sketch.loops[0].radius().filter(|_| !is_revolved));
        let data_units = match sketch {
            Some((sketch, _)) => data_units(sketch.loops[0].0.iter().map(|segment| &segment.curve)),
            None => FREE_FACE_UNITS * Shape::compound(&solids)?.faces()?.len() as f64,
        };
        let item = Item {
            name: step.name.clone(),
            role: Role::Body(radius),
            adds: step.adds,
            step: first,
            lies_on: Vec::new(),
            bounds: Shape::compound(&solids)?.edge_bounds()?,
            data_units,
            faces: Vec::new(),
        };
        all.push((item, solids));
        let mut counts = BTreeMap::new();
        for recipe in recipe.into_iter().filter(|_| with_details) {
            let found = details(recipe);
            for (place, detail) in found
                .iter()
                .enumerate()
                .take(MOST_ITEMS.saturating_sub(first))
            {
                let solids = kernel::evaluate(&swept(recipe, &detail.region), 0.0)?.solids()?;
                let (item, index) = (
                    detail_item(detail, &all[first].0, &solids, &mut counts)?,
                    all.len(),
                );
                for (earlier, (own, _)) in found[..place].iter().zip(&mut all[first + 1..]) {
                    own.lies_on
                        .extend(earlier.may_lie_in(detail).then_some(index));
                }
                all.push((item, solids));
            }
        }
    }
    Ok(all)
}

fn detail_item(
    detail: &Detail,
    step: &Item,
    solids: &[Shape],
    counts: &mut BTreeMap<&str, usize>,
) -> Result<Item> {
    let word = match detail.role {
        Role::Body(_) => "hole",
        Role::Round(_) => "round",
        Role::Chamfer(_) => "chamfer",
        Role::Notch if detail.adds => "tab",
        Role::Notch => "notch",
    };
    let count = counts.entry(word).or_default();
    *count += 1;
    Ok(Item {
        name: format!("{}.{word}-{count}", step.name),
        role: detail.role,
        adds: detail.adds == step.adds,
        lies_on: vec![step.step],
        bounds: Shape::compound(solids)?.edge_bounds()?,
        data_units: data_units(detail.region.0.iter().map(|segment| &segment.curve)),
        ..step.clone()
    })
}

/// A face of a solid from a file is taken for a cylinder with two edges of its own.
const FREE_FACE_UNITS: f64 = 27.0;

/// Of a swept sketch: two ends, and for each curve a side and three edges .
fn data_units<'a>(curves: impl Iterator<Item = &'a Curve>) -> f64 {
    let side = |curve: &Curve| match curve {
        Curve::Line => 6.0 + 3.0 * 6.0,
        _ => 7.0 + 2.0 * 10.0 + 6.0,
    };
    2.0 * 6.0 + curves.map(side).sum::<f64>()
}

fn split(volumes: Vec<(Item, Vec<Shape>)>, fuzz: f64, seconds: f64) -> Result<MergedSet> {
    let owned = (0..)
        .zip(&volumes)
        .flat_map(|(item, (_, solids))| solids.iter().map(move |solid| (item, solid.clone())));
    let (owners, solids): (Vec<usize>, Vec<Shape>) = owned.unzip();
    let found = Cells::of(&solids, fuzz, seconds)?;
    let cell = |(solid, faces): (&Shape, Vec<usize>)| {
        Ok(Cell {
            volume: solid.volume()?,
            owners: Vec::new(),
            faces,
        })
    };
    let mut cells = found
        .shape
        .solids()?
        .iter()
        .zip(found.faces)
        .map(cell)
        .collect::<Result<Vec<_>>>()?;
    for ((&owner, solid), own) in owners.iter().zip(&solids).zip(&found.of_solid) {
        let sum: f64 = own.iter().map(|&cell| cells[cell].volume).sum();
        if (sum / solid.volume()? - 1.0).abs() > SAME_VOLUME {
            return Err(Error(format!(
                "the cells of {:?} do not add up to it",
                volumes[owner].0.name
            )));
        }
        own.iter().for_each(|&cell| cells[cell].owners.push(owner));
    }
    let mut faces = Vec::<Vec<usize>>::new();
    for (index, cell) in cells.iter_mut().enumerate() {
        cell.owners.dedup();
        for &face in &cell.faces {
            faces.resize(faces.len().max(face + 1), Vec::new());
            faces[face].push(index);
        }
    }
    Ok(MergedSet {
        brep: found.shape.to_part()?.brep,
        items: volumes.into_iter().map(|(item, _)| item).collect(),
        cells,
        faces,
        edges: found.edges,
    })
}

/// For each face of the finished part, the latest item whose boundary it lies on. `pieces` are the
/// set's faces that it was joined from.
fn makers(set: &MergedSet, pieces: &BTreeMap<usize, Shape>, part: &Shape) -> Result<Vec<usize>> {
    let (numbers, pieces): (Vec<usize>, Vec<Shape>) = pieces.clone().into_iter().unzip();
    if pieces.is_empty() {
        return Ok(Vec::new());
    }
    let deflection = DEFLECTION * part.edge_bounds()?.diagonal();
    let probe = MeshIndex::new(&Shape::compound(&pieces)?.mesh(deflection)?.0);
    let mesh = part.mesh(deflection)?.0;
    let maker = |patch| {
        let size = |triangle: &&[u32; 3]| mesh.area_vector(**triangle).length();
        let largest = mesh
            .triangles_of(patch)
            .iter()
            .max_by(|a, b| size(a).total_cmp(&size(b)))?;
        let middle = mesh.corners(*largest).iter().sum::<glam::DVec3>() / 3.0;
        let sides = &set.faces[numbers[probe.nearest(middle)?.patch]];
        let owners = || sides.iter().flat_map(|&cell| &set.cells[cell].owners);
        owners()
            .filter(|item| owners().filter(|other| other == item).count() == 1)
            .max()
            .copied()
    };
    Ok(mesh
        .patches
        .iter()
        .map(|patch| maker(patch).unwrap_or(0))
        .collect())
}
