//! Lofts, for what tapers or bends: one smooth skin around the cell's convex sections.

use glam::{DAffine3, DVec2, DVec3};

use super::side::{Form, Side};
use super::skin::Skin;
use super::{Body, CellData};
use crate::alpha_sim::axes::axis_of;
use crate::alpha_sim::fit::cost;
use crate::alpha_sim::options::AreaError;
use crate::alpha_sim::own_faces::{project, view_frame};
use geometry::flat::{self, Region};
use geometry::model::{Bounds, Recipe, Surface};
use geometry::{Plane, hull_2d};

/// Only a cell with this share of curved or slanted surface is tried.
const LEAST_FREE_FORM: f64 = 0.4;
const SLICES: usize = 32;
/// The least number of points round a section that the finished skin is held against.
const AROUND_SECTION: f64 = 120.0;
/// Rows of poles to try. Two make a ruled skin.
const ROW_COUNTS: [usize; 3] = [2, 5, 9];
/// What the skin costs, in faces, and each row of its poles.
const COST: (f64, f64) = (4.0, 0.6);

/// A loft along one of the part's axes, if one costs less than `to_beat`.
pub fn loft(data: &CellData, to_beat: f64) -> Option<Body> {
    let is_free_form = |surface: &Surface| {
        surface
            .direction()
            .is_none_or(|direction| axis_of(direction).is_none())
    };
    if data.share(is_free_form) < LEAST_FREE_FORM {
        return None;
    }
    let (mut best, mut to_beat) = (None, to_beat);
    let thinnest = data.cell.bounds.size().min_position();
    for axis in (0..3).filter(|&axis| axis != thinnest) {
        // Booleans that cut through a skin are slow and often fail, so it may meet others only at its ends.
        if data
            .cell
            .caps
            .iter()
            .any(|cap| axis_of(cap.plane.normal) != Some(axis))
        {
            continue;
        }
        let frame = view_frame(DVec3::AXES[axis]);
        let range = data.cell.range(DVec3::AXES[axis]);
        let Some(sections) = sections(data, &frame, range) else {
            continue;
        };
        let at_best = waste_within(data, &frame, range, &sections);
        for rows in ROW_COUNTS {
            let faces = COST.0 + COST.1 * rows as f64;
            if at_best + data.scales.price * (faces + 1.0) >= to_beat {
                break;
            }
            let mut skin = Skin::through(&sections, rows);
            let body = |skin: &Skin| {
                Some(skinned(data, &frame, range, skin, faces, &sections))
                    .filter(|body| body.cost(data.scales) < to_beat)
            };
            let draft = skin
                .enclose_sections(&sections, data.scales)
                .then(|| body(&skin))
                .flatten();
            let found = match draft {
                Some(_) if data.is_final => {
                    let holds = skin.enclose(
                        &corners(data, &frame, range, &sections),
                        data.scales,
                        data.scales.touch(),
                    );
                    holds.then(|| body(&skin)).flatten()
                }
                draft => draft.map(|body| Body {
                    is_draft: true,
                    ..body
                }),
            };
            to_beat = found
                .as_ref()
                .map_or(to_beat, |body| body.cost(data.scales));
            best = found.or(best);
        }
    }
    best
}

/// Each with its share of the way along the loft as z.
fn corners(
    data: &CellData,
    frame: &DAffine3,
    [start, end]: [f64; 2],
    sections: &[Vec<DVec2>],
) -> Vec<DVec3> {
    let local = |point: DVec3| {
        project(frame, point).extend((frame.matrix3.z_axis.dot(point) - start) / (end - start))
    };
    let mut corners: Vec<DVec3> = data.cell.points().map(local).collect();
    // Long edges have no corners along them, and a curved skin could dip below them there.
    for (slice, section) in sections.iter().enumerate() {
        let step = flat::edges(section)
            .map(|(a, b)| a.distance(b))
            .sum::<f64>()
            / AROUND_SECTION;
        corners.extend(
            flat::divided(section, step).map(|point| point.extend(slice as f64 / SLICES as f64)),
        );
    }
    corners.sort_unstable_by_key(|corner| [corner.z, corner.x, corner.y].map(f64::to_bits));
    corners.dedup();
    corners
}

/// The convex hulls at even heights, both ends included; none if the material has a gap.
fn sections(data: &CellData, frame: &DAffine3, [start, end]: [f64; 2]) -> Option<Vec<Vec<DVec2>>> {
    // The ends are taken a little way in, where a pointed one has a section to speak of.
    const INSET: f64 = 0.05;
    let mut points = vec![Vec::new(); SLICES + 1];
    let level =
        |point: DVec3| (frame.matrix3.z_axis.dot(point) - start) / (end - start) * SLICES as f64;
    let triangles = data
        .cell
        .triangles()
        .flat_map(|([a, b, c], _)| [[a, b], [b, c], [c, a]]);
    for [a, b] in triangles
        .chain(data.cell.cap_edges())
        .filter(|[a, b]| level(*a) < level(*b))
    {
        let (from, to) = (level(a), level(b));
        for (slice, section) in points
            .iter_mut()
            .enumerate()
            .take(to.ceil() as usize + 1)
            .skip(from as usize)
        {
            let height = (slice as f64).clamp(INSET, SLICES as f64 - INSET);
            if (from..=to).contains(&height) {
                section.push(project(frame, a.lerp(b, (height - from) / (to - from))));
            }
        }
    }
    points
        .into_iter()
        .map(hull_2d)
        .map(|hull| (hull.len() >= 3).then_some(hull))
        .collect()
}

/// What a loft would waste if it followed the sections exactly.
fn waste_within(
    data: &CellData,
    frame: &DAffine3,
    range: [f64; 2],
    sections: &[Vec<DVec2>],
) -> f64 {
    let covers = coverage(frame, range, sections);
    data.free
        .iter()
        .filter(|point| covers(point.at))
        .map(|point| point.worth)
        .sum()
}

/// Tells whether a point lies in the nearest of some rings at even heights.
fn coverage(
    frame: &DAffine3,
    [start, end]: [f64; 2],
    rings: &[Vec<DVec2>],
) -> impl Fn(DVec3) -> bool {
    let regions: Vec<Region> = rings
        .iter()
        .map(|ring| Region::new(std::slice::from_ref(ring)))
        .collect();
    move |point| {
        let share = (frame.matrix3.z_axis.dot(point) - start) / (end - start);
        (0.0..=1.0).contains(&share)
            && regions[(share * (regions.len() - 1) as f64).round() as usize]
                .contains(project(frame, point))
    }
}

fn skinned(
    data: &CellData,
    frame: &DAffine3,
    range: [f64; 2],
    skin: &Skin,
    faces: f64,
    sections: &[Vec<DVec2>],
) -> Body {
    let z = frame.matrix3.z_axis;
    let ends = data.ends(z, range);
    let rings: Vec<Vec<DVec2>> = (0..=SLICES)
        .map(|slice| skin.section(slice as f64 / SLICES as f64))
        .collect();
    let lid = |depth: f64, sense: f64| {
        Side::new(
            Form::Flat(Plane {
                normal: z * sense,
                offset: depth * sense,
            }),
            Bounds::EMPTY,
            cost::PLAIN,
            data,
        )
    };
    let sides = vec![
        lid(ends[0], -1.0),
        lid(ends[1], 1.0),
        Side::new(Form::Free, data.cell.bounds, faces, data),
    ];
    let area = |rings: &[Vec<DVec2>]| {
        rings.iter().map(|ring| flat::area(ring)).sum::<f64>() / rings.len() as f64
    };
    let recipe = Recipe::Loft {
        frame: *frame,
        rows: skin.poles(range, ends),
    };
    Body::new(
        vec![recipe],
        sides,
        AreaError::new(area(sections), area(&rings)),
        data,
        coverage(frame, range, &rings),
    )
}
