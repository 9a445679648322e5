//! A part's own axes: those along which the most of its faces lie.

use glam::{DAffine3, DMat3, DVec2, DVec3};
use rustc_hash::FxHashMap;

use geometry::model::{Bounds, Mesh};
pub use geometry::tolerance::{PARALLEL, are_parallel, are_perpendicular};
use geometry::{OrientedBox, flat, hull_2d, hull_points};

/// A direction needs this share of the surface behind it to count.
const LEAST_SHARE: f64 = 0.002;
const CANDIDATES: usize = 12;
/// On a free-form part, the axes that it was modelled in stand unless others give a box smaller by this factor.
const MODELLED_AXES_BONUS: f64 = 1.08;

/// Which of x, y and z the direction lies along.
pub fn axis_of(direction: DVec3) -> Option<usize> {
    (0..3).find(|&axis| are_parallel(direction, DVec3::AXES[axis]))
}

/// Axes that follow the part however it lies in space: the longest first, each pointing to the
/// heavier end, and the origin in the middle. Views that the user gave come before the part's own.
pub fn frame(body: &Mesh, views: Option<&[DVec3]>) -> DAffine3 {
    let axes = match views {
        Some([first, others @ ..]) => match others
            .iter()
            .find(|other| are_perpendicular(*first, **other))
        {
            Some(second) => completed(*first, *second),
            None => about(body, *first, &directions(body)),
        },
        _ => own_axes(body),
    };
    let bounds = OrientedBox::in_axes(&body.points, axes).bounds;
    let centre = axes * bounds.centre();
    let moment = |&triangle: &[u32; 3]| {
        (body.corners(triangle).iter().sum::<DVec3>() / 3.0 - centre)
            * body.area_vector(triangle).length()
    };
    let lean: DVec3 = body.triangles.iter().map(moment).sum();
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| bounds.size()[b].total_cmp(&bounds.size()[a]));
    let [x, y, _] = order.map(|axis| axes.col(axis) * axes.col(axis).dot(lean).signum());
    DAffine3::from_cols(x, y, x.cross(y), centre)
}

pub fn own_axes(body: &Mesh) -> DMat3 {
    let found = directions(body);
    let weight = |direction: DVec3| {
        found
            .iter()
            .find(|(known, _)| are_parallel(*known, direction))
            .map_or(0.0, |known| known.1)
    };
    let total = |axes: &DMat3| (0..3).map(|axis| weight(axes.col(axis))).sum::<f64>();
    let Some(&(main, _)) = found.first() else {
        let corners = hull_points(&body.points);
        let (modelled, tightest) = (
            OrientedBox::in_axes(&corners, DMat3::IDENTITY),
            OrientedBox::tightest(&corners),
        );
        return if modelled.bulk() <= MODELLED_AXES_BONUS * tightest.bulk() {
            DMat3::IDENTITY
        } else {
            tightest.frame.matrix3
        };
    };
    let pairs = found.iter().enumerate().flat_map(|(index, first)| {
        let partners = found[index + 1..]
            .iter()
            .filter(|second| are_perpendicular(first.0, second.0));
        partners.map(|second| completed(first.0, second.0))
    });
    let clearly_better = |best: DMat3, other: DMat3| {
        if total(&other) > total(&best) * (1.0 + 1e-6) {
            other
        } else {
            best
        }
    };
    pairs.fold(about(body, main, &found), clearly_better)
}

/// Other axes for a cell, if much more of its surface lies along those. `faces` are its
/// normals and axes, each with an area, and `total` is all its area.
pub fn turned_axes(faces: impl Iterator<Item = (DVec3, f64)>, total: f64) -> Option<DMat3> {
    /// The new axes need this share of the surface, and this many times what the old ones have.
    const WORTH_TURNING: (f64, f64) = (0.3, 1.25);
    let found = gather(faces);
    let along = |axes: &DMat3| {
        let is_along =
            |(direction, _): &&(DVec3, f64)| axis_of(axes.transpose() * *direction).is_some();
        found
            .iter()
            .filter(is_along)
            .map(|(_, area)| area)
            .sum::<f64>()
    };
    let slanted = found
        .iter()
        .filter(|(direction, _)| axis_of(*direction).is_none());
    let frames = slanted.take(3).map(|&(main, _)| {
        let partner = found
            .iter()
            .map(|other| other.0)
            .find(|&other| are_perpendicular(main, other));
        completed(
            main,
            partner.unwrap_or(DVec3::AXES[main.abs().min_position()]),
        )
    });
    let best = frames.reduce(|best, other| {
        if along(&other) > along(&best) {
            other
        } else {
            best
        }
    })?;
    (along(&best) >= (WORTH_TURNING.0 * total).max(WORTH_TURNING.1 * along(&DMat3::IDENTITY)))
        .then_some(best)
}

fn completed(x: DVec3, towards_y: DVec3) -> DMat3 {
    let y = towards_y.reject_from_normalized(x).normalize();
    DMat3::from_cols(x, y, x.cross(y))
}

/// Axes of which one is given.
fn about(body: &Mesh, axis: DVec3, found: &[(DVec3, f64)]) -> DMat3 {
    if let Some((second, _)) = found
        .iter()
        .find(|(other, _)| are_perpendicular(axis, *other))
    {
        return completed(axis, *second);
    }
    let modelled = completed(axis, DVec3::AXES[axis.abs().min_position()]);
    let (u, v) = (modelled.y_axis, modelled.z_axis);
    let outline = hull_2d(
        body.points
            .iter()
            .map(|&point| DVec2::new(u.dot(point), v.dot(point)))
            .collect(),
    );
    let along = flat::tightest_rectangle(&outline, outline.len());
    let tightest = completed(axis, u * along.x + v * along.y);
    let volume = |axes: DMat3| {
        Bounds::around(body.points.iter().map(|&point| axes.transpose() * point)).volume()
    };
    if volume(modelled) <= MODELLED_AXES_BONUS.sqrt() * volume(tightest) {
        modelled
    } else {
        tightest
    }
}

/// The weightiest normals and axes, each with the area of its faces.
fn directions(body: &Mesh) -> Vec<(DVec3, f64)> {
    let areas = body.patches.iter().filter_map(|patch| {
        Some((
            patch.surface.direction()?,
            body.area_of(body.triangles_of(patch)),
        ))
    });
    let least = LEAST_SHARE * body.area();
    gather(areas)
        .into_iter()
        .filter(|(_, area)| *area >= least)
        .take(CANDIDATES)
        .collect()
}

/// Adds up the weights of parallel directions; the heaviest come first.
pub fn gather(weighted: impl Iterator<Item = (DVec3, f64)>) -> Vec<(DVec3, f64)> {
    const MERGED: usize = 64;
    // Each bucket keeps the direction of its largest face, which is the most exact.
    let mut buckets: FxHashMap<[i32; 3], (DVec3, f64, f64)> = FxHashMap::default();
    for (direction, weight) in weighted {
        let key = (direction / PARALLEL)
            .round()
            .to_array()
            .map(|value| value as i32);
        let (best, largest, sum) = buckets.entry(key.max(key.map(|value| -value))).or_default();
        *sum += weight;
        if weight >= *largest {
            (*best, *largest) = (direction, weight);
        }
    }
    let heaviest_first = |a: &(DVec3, f64), b: &(DVec3, f64)| b.1.total_cmp(&a.1);
    let mut sorted: Vec<(DVec3, f64)> = buckets
        .into_values()
        .map(|(direction, _, sum)| (direction, sum))
        .collect();
    sorted.sort_by(heaviest_first);
    let mut merged: Vec<(DVec3, f64)> = Vec::new();
    for (direction, weight) in sorted.into_iter().take(MERGED) {
        match merged
            .iter_mut()
            .find(|known| are_parallel(known.0, direction))
        {
            Some(known) => known.1 += weight,
            None => merged.push((direction, weight)),
        }
    }
    merged.sort_by(heaviest_first);
    merged
}
