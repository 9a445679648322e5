//! Sews the mid-surfaces of one thickness into sheets, and gives sheets that meet a common edge.

use glam::DVec3;

use super::sampled::SampledSolid;
use super::trim::Trimmed;
use super::walls::Wall;
use geometry::MeshIndex;
use kernel::{Result, Shape};

/// With more sheets than this, giving them common edges takes too long.
const MOST_IMPRINTED: usize = 100;
/// Seconds. The sheets meet without it, too.
const IMPRINTING: f64 = 3.0;
/// Cutting a sheet along another changes its area by less than this share.
const SAME_AREA: f64 = 1e-4;

/// Connected faces of one thickness.
pub struct Sheet {
    pub shell: Shape,
    pub thickness: f64,
    pub area: f64,
}

/// The largest first.
pub fn sewn(solid: &SampledSolid, walls: &[Wall], trimmed: &[Trimmed]) -> Result<Vec<Sheet>> {
    let mut gauges: Vec<Vec<usize>> = Vec::new();
    for (index, wall) in walls.iter().enumerate() {
        match gauges
            .iter_mut()
            .find(|gauge| walls[gauge[0]].is_alike(wall))
        {
            Some(gauge) => gauge.push(index),
            None => gauges.push(vec![index]),
        }
    }
    let risers = (0..walls.len()).map(|wall| risers(solid, walls, trimmed, wall));
    let (risers, mut sheets) = (risers.collect::<Result<Vec<_>>>()?, Vec::new());
    for gauge in gauges {
        let (mut faces, mut area, mut volume) = (Vec::new(), 0.0, 0.0);
        for (wall, face) in gauge.iter().flat_map(|&wall| {
            trimmed[wall]
                .faces
                .iter()
                .chain(&risers[wall])
                .map(move |face| (wall, face))
        }) {
            let own = face.area()?;
            (area, volume) = (area + own, volume + own * walls[wall].thickness);
            faces.push(face.clone());
        }
        for shell in Shape::sheets(&faces, solid.deflection)? {
            sheets.push(Sheet {
                area: shell.area()?,
                thickness: volume / area,
                shell,
            });
        }
    }
    sheets.sort_by(|a, b| b.area.total_cmp(&a.area));
    if let Some(shells) = imprinted(&sheets, solid) {
        sheets
            .iter_mut()
            .zip(shells)
            .for_each(|(sheet, shell)| sheet.shell = shell);
    }
    Ok(sheets)
}

/// The strips that lead from one level of a stepped plate to the mid-surfaces of its thicker levels.
fn risers(
    solid: &SampledSolid,
    walls: &[Wall],
    trimmed: &[Trimmed],
    index: usize,
) -> Result<Vec<Shape>> {
    let (wall, mut strips) = (&walls[index], Vec::new());
    for (other, own) in walls.iter().zip(trimmed) {
        let is_thicker_level = other.is_level_of(wall) && other.thickness > wall.thickness;
        let Some(((from, normal), (to, _))) = wall
            .plane(solid)
            .zip(other.plane(solid))
            .filter(|_| is_thicker_level)
        else {
            continue;
        };
        let rise = normal * normal.dot(to - from);
        let level = MeshIndex::new(&Shape::compound(&own.faces)?.mesh(solid.deflection)?.0);
        let arrives = |point: &DVec3| {
            level
                .nearest(point + rise)
                .is_some_and(|hit| hit.distance <= 2.0 * solid.deflection)
        };
        for edge in Shape::compound(&trimmed[index].faces)?.edges()? {
            let points = edge.edge_points(4)?;
            if let [first, .., last] = points[..]
                && points.iter().all(arrives)
                && (points.len() > 2 || arrives(&first.midpoint(last)))
            {
                strips.push(edge.pushed(rise)?);
            }
        }
    }
    Ok(strips)
}

/// Each sheet with an edge wherever another ends on it, so that their meshes can share nodes.
fn imprinted(sheets: &[Sheet], solid: &SampledSolid) -> Option<Vec<Shape>> {
    let shells: Vec<Shape> = sheets.iter().map(|sheet| sheet.shell.clone()).collect();
    (2..=MOST_IMPRINTED).contains(&shells.len()).then_some(())?;
    let cut = Shape::divided(
        &shells,
        solid.tolerance,
        solid.time_limit().ok()?.min(IMPRINTING),
    )
    .ok()?
    .0
    .shells()
    .ok()?;
    let is_same = |(shell, sheet): (&Shape, &Sheet)| {
        shell.is_valid()
            && shell
                .area()
                .is_ok_and(|area| (area / sheet.area - 1.0).abs() < SAME_AREA)
    };
    (cut.len() == sheets.len() && cut.iter().zip(sheets).all(is_same)).then_some(cut)
}
