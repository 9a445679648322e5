//! How far each point of a result's surface lies from the original's.
//!
//! An envelope has large, flat faces over small pockets, so its triangles are split first. A side is
//! halved whenever it is too long, whichever triangle it belongs to, so no cracks open.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::facet::Measure;
use super::obstacles::Obstacles;
use super::segment::Segment;
use geometry::Shading;
use geometry::model::{Bounds, Measured, Meshed, MeshedNode, Skin};

/// The triangles that splitting may add, as placed.
const MOST_ADDED: usize = 300_000;
/// The shortest side that is ever halved, as a share of the model's diagonal.
const FINEST: f64 = 1.0 / 300.0;
const COARSER: f64 = 1.3;
/// A reach is taken a little too long, so that rounding does not call for another round.
const LONGER: f64 = 1.01;

/// One surface for each placed part of `result`. Instances in like surroundings share theirs.
pub fn deviation(result: &Meshed, original: &Meshed) -> Vec<Arc<Measured>> {
    let obstacles = Obstacles::new(original, Measure::Mesh);
    let mut instances = BTreeMap::<usize, Vec<(usize, &MeshedNode)>>::new();
    for (at, node) in result.nodes.iter().enumerate() {
        if let Some(skin) = node.skin {
            instances.entry(skin).or_default().push((at, node));
        }
    }
    let counts = || {
        instances
            .iter()
            .map(|(&skin, all)| (&result.skins[skin], all.len()))
    };
    let mut longest = FINEST * result.bounds().diagonal();
    while !fits(counts(), longest) {
        longest *= COARSER;
    }
    let of_skin = |(skin, all): (usize, _)| {
        measure_all(&split(&result.skins[skin], longest), all, &obstacles)
    };
    let mut measured: Vec<_> = instances.into_par_iter().flat_map_iter(of_skin).collect();
    measured.sort_by_key(|(at, _)| *at);
    measured.into_iter().map(|(_, surface)| surface).collect()
}

/// Two instances have the same distances if the same parts stand in the same places around both,
/// as far out as those distances reach. That reach is known only once one of them is measured.
fn measure_all(
    surface: &Measured,
    mut open: Vec<(usize, &MeshedNode)>,
    obstacles: &Obstacles,
) -> Vec<(usize, Arc<Measured>)> {
    let bounds = Bounds::around(surface.points.iter().copied());
    let farthest = |measured: &Measured| measured.distances.iter().copied().fold(0.0, f64::max);
    let (mut done, mut reach) = (Vec::new(), 0.0);
    while !open.is_empty() {
        let mut alike = BTreeMap::<_, Vec<_>>::new();
        for (at, node) in open.drain(..) {
            let around = obstacles.fingerprint(bounds.grown(reach), node.world);
            alike.entry(around).or_default().push((at, node));
        }
        let measured = (alike.into_par_iter())
            .map(|(_, all)| (Arc::new(measure(surface, all[0].1, obstacles)), all));
        let (measured, looked) = (Vec::from_par_iter(measured), reach);
        for (first, mut all) in measured {
            if farthest(&first) > looked && all.len() > 1 {
                reach = f64::max(reach, LONGER * farthest(&first));
                open.extend(all.drain(1..));
            }
            done.extend(all.into_iter().map(|(at, _)| (at, first.clone())));
        }
    }
    done
}

fn measure(surface: &Measured, node: &MeshedNode, obstacles: &Obstacles) -> Measured {
    let distance = |&point: &DVec3| {
        let at = node.world.transform_point3(point);
        let hit = obstacles.nearest(Segment { from: at, to: at }, f64::MAX);
        hit.map_or(0.0, |hit| hit.approach.distance)
    };
    Measured {
        distances: surface.points.par_iter().map(distance).collect(),
        ..surface.clone()
    }
}

/// Whether splitting adds no more triangles than it may. Each skin comes with its number of instances.
fn fits<'a>(skins: impl Iterator<Item = (&'a Skin, usize)>, longest: f64) -> bool {
    let mut added = 0;
    let mut pending: Vec<[DVec3; 3]> = Vec::new();
    for (Skin { mesh, .. }, instances) in skins {
        pending.extend(mesh.triangles.iter().map(|&each| mesh.corners(each)));
        while let Some(corners) = pending.pop() {
            if let Some([a, b, c]) = too_long(corners, |point| point, longest) {
                pending.extend([[a, a.midpoint(b), c], [a.midpoint(b), b, c]]);
                added += instances;
                if added > MOST_ADDED {
                    return false;
                }
            }
        }
    }
    true
}

/// The triangle, starting with its longest side, if that is too long.
fn too_long<C: Copy>(
    [a, b, c]: [C; 3],
    point: impl Fn(C) -> DVec3,
    longest: f64,
) -> Option<[C; 3]> {
    let first_side = |[from, to, _]: &[C; 3]| point(*from).distance(point(*to));
    [[a, b, c], [b, c, a], [c, a, b]]
        .into_iter()
        .max_by(|one, other| first_side(one).total_cmp(&first_side(other)))
        .filter(|turned| first_side(turned) > longest)
}

fn split(skin: &Skin, longest: f64) -> Measured {
    let shading = Shading::of(&skin.mesh);
    let sources = shading.sources.iter();
    let mut surface = Measured {
        points: sources.map(|&at| skin.mesh.points[at as usize]).collect(),
        normals: shading.normals,
        ..Measured::default()
    };
    let (mut pending, mut middles) = (shading.triangles, FxHashMap::default());
    while let Some(triangle) = pending.pop() {
        let Some([a, b, c]) = too_long(triangle, |at| surface.points[at as usize], longest) else {
            surface.triangles.push(triangle);
            continue;
        };
        let middle = *middles.entry([a.min(b), a.max(b)]).or_insert_with(|| {
            let between = |values: &[DVec3]| values[a as usize].midpoint(values[b as usize]);
            let normal = between(&surface.normals).normalize_or(DVec3::Z);
            surface.points.push(between(&surface.points));
            surface.normals.push(normal);
            surface.points.len() as u32 - 1
        });
        pending.extend([[a, middle, c], [middle, b, c]]);
    }
    surface
}
