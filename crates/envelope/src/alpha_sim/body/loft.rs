//! Lofts, for what tapers or bends: one smooth skin around the cell's sections, and for a duct
//! another within them.

use glam::{DAffine3, DVec2, DVec3};

use super::sections::{Outline, SLICES, Section, sections};
use super::side::{Form, Side};
use super::skin::Skin;
use super::{Body, CellData};
use crate::alpha_sim::axes::axis_of;
use crate::alpha_sim::fit::cost;
use crate::alpha_sim::options::AreaError;
use crate::alpha_sim::own_faces::{project, view_frame};
use geometry::Plane;
use geometry::flat::{self, Region};
use geometry::model::{Bounds, Recipe, Surface};

/// Only a cell with this share of curved or slanted surface is tried.
const LEAST_FREE_FORM: f64 = 0.4;
/// The least number of points round a section that the finished skin is held against.
const AROUND_SECTION: f64 = 120.0;
/// Rows of poles to try. Two make a ruled skin.
const ROW_COUNTS: [usize; 5] = [2, 5, 9, 14, 22];
/// What a skin costs, in faces, and each row of its poles.
const COST: (f64, f64) = (4.0, 0.6);
/// No more rows are tried for a curved loft that stands off by this many times what is allowed.
const HOPELESS: f64 = 3.5;
/// A deflection, in millimetres. In a larger model even the ends stand off, since a flush rim of
/// many metres takes too long to prove.
const HUGE: f64 = 1.0;
/// A band is worth trying if it has less than this share of the hull's area.
const THINNER: f64 = 0.8;

/// The sections along one axis, and the outlines that the skins follow.
struct Course<'a> {
    frame: DAffine3,
    range: [f64; 2],
    sections: &'a [Section],
    outer: Vec<Outline>,
    bore: Option<Vec<Outline>>,
}

/// A loft along one of the cell's axes, if one costs less than `to_beat`.
pub fn loft(data: &CellData, to_beat: f64) -> Option<Body> {
    let is_free_form = |surface: &Surface| {
        surface
            .direction()
            .is_none_or(|direction| axis_of(direction).is_none())
    };
    // Within a part, planes and cones are better drawn as what they are.
    let counts = |surface: &Surface| match data.cell.caps.is_empty() {
        true => is_free_form(surface),
        false => *surface == Surface::Free,
    };
    if data.share(counts) < LEAST_FREE_FORM {
        return None;
    }
    let (mut best, mut to_beat) = (None, to_beat);
    let size = data.cell.bounds.size();
    let is_duct = |axis: usize| {
        data.around.is_open(data.cell.bounds.centre()) && size[axis] > 0.3 * size.max_element()
    };
    for axis in (0..3).filter(|&axis| axis != size.min_position() || is_duct(axis)) {
        // Booleans that cut through a skin are slow and often fail, so it may meet others only at its ends.
        if (data.cell.caps.iter()).any(|cap| axis_of(cap.plane.normal) != Some(axis)) {
            continue;
        }
        let (frame, range) = (
            view_frame(DVec3::AXES[axis]),
            data.cell.range(DVec3::AXES[axis]),
        );
        let Some(sections) = sections(data, &frame, range) else {
            continue;
        };
        let hulls = Course {
            frame,
            range,
            sections: &sections,
            outer: sections.iter().map(Section::convex).collect(),
            bore: None,
        };
        for course in hulls.hollowed(data).into_iter().chain([hulls]) {
            if let Some(body) = course.best(data, to_beat) {
                (to_beat, best) = (body.cost(data.scales), Some(body));
            }
        }
    }
    best
}

/// Each with the slice that it is from. A ragged or slanted end has only scraps of a section, and
/// takes the nearest outline that is whole.
fn outlines(of_slice: impl Fn(usize) -> Option<Outline>) -> Option<Vec<(usize, Outline)>> {
    const RAGGED: usize = SLICES / 4;
    let first = (0..=RAGGED).find(|&slice| of_slice(slice).is_some())?;
    let last = (SLICES - RAGGED..=SLICES).rfind(|&slice| of_slice(slice).is_some())?;
    let slices = (0..=SLICES).map(|slice| slice.clamp(first, last));
    slices
        .map(|slice| Some((slice, of_slice(slice)?)))
        .collect()
}

fn mean_area(outlines: &[Outline]) -> f64 {
    outlines
        .iter()
        .map(|each| flat::area(&each.ring))
        .sum::<f64>()
        / outlines.len() as f64
}

impl Course<'_> {
    /// The same as a duct, or else as a curved sheet.
    fn hollowed(&self, data: &CellData) -> Option<Self> {
        let (scales, [start, end]) = (data.scales, self.range);
        let bore = |slice: usize| {
            let section = &self.sections[slice];
            let centre = section
                .centre()
                .extend(start + (end - start) * slice as f64 / SLICES as f64);
            (data.around.worth(self.frame.transform_point3(centre)) > 0.0).then_some(())?;
            section.bore(scales.alpha + scales.clearance)
        };
        if let Some(bores) = outlines(bore) {
            let around = |(slice, bore): (usize, Outline)| (self.sections[slice].convex(), bore);
            let (outer, bore) = bores.into_iter().map(around).unzip();
            return Some(Self {
                outer,
                bore: Some(bore),
                ..*self
            });
        }
        let wide = self.sections[SLICES / 2].wide();
        let bands = outlines(|slice| self.sections[slice].band(wide, 2.0 * scales.deflection))?;
        let outer = Vec::from_iter(bands.into_iter().map(|(_, band)| band));
        (mean_area(&outer) < THINNER * mean_area(&self.outer)).then_some(Self {
            outer,
            bore: None,
            ..*self
        })
    }

    fn best(&self, data: &CellData, mut to_beat: f64) -> Option<Body> {
        let (scales, at_best, mut best) = (data.scales, self.waste(data), None);
        let skins = 1.0 + f64::from(self.bore.is_some());
        for rows in ROW_COUNTS {
            let faces = skins * (COST.0 + COST.1 * rows as f64);
            if at_best + scales.price * (faces + 1.0) >= to_beat {
                break;
            }
            let draft = |outlines: &[Outline], sense: f64| {
                let mut skin = Skin::through(outlines, rows, sense);
                skin.enclose_sections(outlines, scales).then_some(skin)
            };
            let inner = self.bore.as_ref().map(|bore| draft(bore, -1.0));
            let Some(mut skins) = [draft(&self.outer, 1.0)]
                .into_iter()
                .chain(inner)
                .collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let is_cheaper = |body: &Body| body.cost(scales) < to_beat;
            let body = |skins: &[Skin]| Some(self.body(data, skins, faces)).filter(is_cheaper);
            let draft = self.body(data, &skins, faces);
            let is_hopeless = rows > 2 && draft.worst() > HOPELESS;
            let found = match Some(draft).filter(is_cheaper) {
                Some(_) if data.is_final => {
                    let corners = self.corners(data);
                    let holds = skins
                        .iter_mut()
                        .all(|skin| skin.enclose(&corners, scales, scales.touch()));
                    holds.then(|| body(&skins)).flatten()
                }
                draft => draft.map(|body| Body {
                    is_draft: true,
                    ..body
                }),
            };
            match found {
                Some(body) => (to_beat, best) = (body.cost(scales), Some(body)),
                None if best.is_some() => break,
                None => {}
            }
            if is_hopeless {
                break;
            }
        }
        best
    }

    /// Each with its share of the way along the loft as z.
    fn corners(&self, data: &CellData) -> Vec<DVec3> {
        let (frame, [start, end]) = (&self.frame, self.range);
        let local = |point: DVec3| {
            project(frame, point).extend((frame.matrix3.z_axis.dot(point) - start) / (end - start))
        };
        let mut corners: Vec<DVec3> = data.cell.points().map(local).collect();
        // Long edges have no corners along them, and a curved skin could dip below them there.
        for (slice, (section, outline)) in self.sections.iter().zip(&self.outer).enumerate() {
            let step = flat::edges(&outline.ring)
                .map(|(a, b)| a.distance(b))
                .sum::<f64>()
                / AROUND_SECTION;
            let long = section.edges.iter().filter(|[a, b]| a.distance(*b) > step);
            let points = long.flat_map(|edge| flat::divided(edge, step));
            let ends = section.edges.iter().map(|edge| edge[0]);
            corners.extend(
                points
                    .chain(ends)
                    .map(|point| point.extend(slice as f64 / SLICES as f64)),
            );
        }
        corners.sort_unstable_by_key(|corner| [corner.z, corner.x, corner.y].map(f64::to_bits));
        corners.dedup();
        corners
    }

    /// What a loft would waste if it followed the outlines exactly.
    fn waste(&self, data: &CellData) -> f64 {
        let (frame, [start, end]) = (&self.frame, self.range);
        let region = |slice: usize| {
            let outlines = [&self.outer].into_iter().chain(&self.bore);
            Region::new(&Vec::from_iter(
                outlines.map(|each| each[slice].ring.clone()),
            ))
        };
        let regions = Vec::from_iter((0..=SLICES).map(region));
        let covers = |point: DVec3| {
            let share = (frame.matrix3.z_axis.dot(point) - start) / (end - start);
            (0.0..=1.0).contains(&share)
                && regions[(share * SLICES as f64).round() as usize].contains(project(frame, point))
        };
        data.free
            .iter()
            .filter(|point| covers(point.at))
            .map(|point| point.worth)
            .sum()
    }

    /// The outer skin comes first.
    fn body(&self, data: &CellData, skins: &[Skin], faces: f64) -> Body {
        let z = self.frame.matrix3.z_axis;
        let across = |depth: f64, sense: f64| Plane {
            normal: z * sense,
            offset: depth * sense,
        };
        let clear = |depth: f64, sense: f64| match data.scales.deflection > HUGE
            && !data.is_cut(across(depth, sense))
        {
            true => depth + sense * 2.0 * data.scales.deflection,
            false => depth,
        };
        let [start, end] = data.ends(z, self.range);
        let ends = [clear(start, -1.0), clear(end, 1.0)];
        let lid = |depth: f64, sense: f64| {
            Side::new(
                Form::Flat(across(depth, sense)),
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
        let rings = (0..=SLICES).map(|slice| skins[0].section(slice as f64 / SLICES as f64));
        let area =
            rings.map(|ring: Vec<DVec2>| flat::area(&ring)).sum::<f64>() / (SLICES + 1) as f64;
        let mut lofts = Vec::from_iter(skins.iter().map(|skin| Recipe::Loft {
            frame: self.frame,
            rows: skin.poles(self.range, ends),
        }));
        if lofts.len() > 1 {
            lofts = vec![Recipe::Subtract(lofts)];
        }
        Body::loft(
            lofts,
            sides,
            AreaError::new(mean_area(&self.outer), area),
            data,
        )
    }
}
