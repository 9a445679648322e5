//! Proposes where to cut a cell.
//!
//! Candidates are the part's own flat faces, the gaps between its pieces, and the steps in its
//! sketches. They are ranked with no geometry at all: a free point knows how far it can slide along
//! each axis, which tells whether a view of either half would leave it free.

use glam::{DAffine3, DVec3};

use super::axes::axis_of;
use super::body::{Body, CellData, Choice, View};
use super::free_space::{FreePoint, with_room};
use super::own_faces::{Face, project};

use geometry::model::{Bounds, Surface};
use geometry::{Plane, flat};

/// Candidates of each kind on each axis.
const OWN_FACES: usize = 14;
const STEPS: usize = 10;
/// Free points that the ranking looks at.
const RANKED_ON: usize = 2500;
/// The credit for a point that one more cut would free.
const HALF_WAY: f64 = 0.3;
/// What a cut costs beyond the faces that it makes, in faces: through a gap, along one of the
/// part's faces, at a step of a sketch, and anywhere else.
const COST: [f64; 4] = [0.0, 0.8, 2.0, 3.0];
/// What a cut costs besides, if all the faces that it passes through slope by more than this sine.
const TERRACE: f64 = 22.0;
const SLOPE: f64 = 0.02;
/// A flat slope counts for less, since both halves can be trimmed to it.
const FLAT_SLOPE: f64 = 0.6;

#[derive(Clone, Copy, Debug)]
pub struct Cut {
    pub plane: Plane,
    /// In faces.
    pub cost: f64,
    /// The worth of the free points that one more cut would free.
    pub promise: f64,
}

/// The most promising first. `views` are along x, y and z, and `choice` is the cell's body in one piece.
pub fn proposals(
    data: &CellData,
    views: &[View],
    choice: &Choice,
    whole: &Body,
    count: usize,
) -> Vec<Cut> {
    let prisms = &choice.prisms;
    let stride = 1 + data.free.len() / RANKED_ON;
    let free: Vec<FreePoint> = data
        .free
        .iter()
        .step_by(stride)
        .map(|point| FreePoint {
            worth: point.worth * stride as f64,
            ..*point
        })
        .chain(overhanging(data, whole))
        .collect();
    let mut ranked: Vec<(f64, usize, Cut)> = Vec::new();
    // A gear is cut only across its axis, since its halves would no longer be known for one.
    let gear_axis = views
        .iter()
        .find(|view| view.is_gear() && whole.overhang.spots.is_empty())
        .and_then(|view| axis_of(view.frame.matrix3.z_axis));
    for axis in (0..3).filter(|&axis| gear_axis.is_none_or(|only| axis == only)) {
        for (level, cost) in levels(data, views, prisms, axis) {
            let plane = Plane {
                normal: DVec3::AXES[axis],
                offset: level,
            };
            let halves = [plane, plane.flipped()].map(|side| {
                forecast(
                    &free,
                    half_bounds(data, views, side),
                    axis,
                    data.scales.touch(),
                )
            });
            let (waste, promise) = (halves[0].0 + halves[1].0, halves[0].1 + halves[1].1);
            ranked.push((
                waste - promise + data.scales.price * cost,
                axis,
                Cut {
                    plane,
                    cost,
                    promise,
                },
            ));
        }
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut chosen: Vec<(usize, Cut)> = Vec::new();
    for (_, axis, cut) in ranked {
        let apart = 0.1 * data.cell.bounds.size()[axis];
        let rivals = chosen.iter().filter(|other| other.0 == axis);
        if chosen.len() < count
            && rivals.clone().count() < 2
            && rivals
                .clone()
                .all(|(_, other)| (other.plane.offset - cut.plane.offset).abs() > apart)
        {
            chosen.push((axis, cut));
        }
    }
    (chosen.into_iter().map(|(_, cut)| cut))
        .chain(slanted(data).filter(|_| data.rules.intricate && data.choices.views.is_none()))
        .map(|cut| Cut {
            cost: cut.cost + TERRACE * slanted_share(data, cut.plane),
            ..cut
        })
        .chain(between_lofts(data, choice))
        .collect()
}

/// Where a loft cannot follow a step, two lofts can. The step is at the rim of a face if one is near.
fn between_lofts(data: &CellData, choice: &Choice) -> Option<Cut> {
    /// Of the loft's length.
    const NEAR: f64 = 0.12;
    let plane = choice.best.across_overhang()?;
    let [low, high] = data.cell.range(plane.normal);
    let (near, apart) = (NEAR * (high - low), |level: &f64| {
        (level - plane.offset).abs()
    });
    let rims = data
        .own
        .faces
        .iter()
        .flat_map(|face| [face.bounds.min, face.bounds.max].map(|end| plane.normal.dot(end)));
    let inner = rims.filter(|level| {
        apart(level) < near && (low + near / 2.0..high - near / 2.0).contains(level)
    });
    let offset = inner.min_by(|a, b| apart(a).total_cmp(&apart(b)));
    Some(Cut {
        plane: Plane {
            offset: offset.unwrap_or(plane.offset.clamp(low + near, high - near)),
            ..plane
        },
        cost: COST[3],
        promise: 0.0,
    })
}

/// Where a body stands off, as free points. A thin overhang may cover none of the real ones.
fn overhanging(data: &CellData, whole: &Body) -> Vec<FreePoint> {
    const MOST: usize = 150;
    let spots = &whole.overhang.spots;
    if spots.is_empty() {
        return Vec::new();
    }
    let picked = spots.iter().step_by(1 + spots.len() / MOST);
    let worth = data.scales.price * whole.overhang.faces().max(TERRACE) / picked.len() as f64;
    let point = |at: DVec3| FreePoint {
        at: at.clamp(data.cell.bounds.min, data.cell.bounds.max),
        worth,
        is_open: true,
        room: Bounds::EMPTY,
    };
    with_room(
        picked.map(|spot| point(spot.at)).collect(),
        &data.cell.pieces(DAffine3::IDENTITY).0,
    )
}

/// Off the axes: along the largest slanted face that has material on both sides, or across the end
/// of the largest slanted arm.
fn slanted(data: &CellData) -> impl Iterator<Item = Cut> {
    /// The share of the cell's surface that one face must have, and the faces that are tried.
    const LARGE: (f64, usize) = (0.03, 4);
    let least = LARGE.0 * data.areas.iter().sum::<f64>();
    let is_large = |(face, area): &(&Face, &f64)| {
        **area >= least
            && face
                .surface
                .direction()
                .is_some_and(|along| axis_of(along).is_none())
    };
    let mut faces = Vec::from_iter(data.own.faces.iter().zip(data.areas).filter(is_large));
    faces.sort_by(|a, b| b.1.total_cmp(a.1));
    let planes = faces.into_iter().take(LARGE.1).flat_map(|(face, _)| {
        let ((origin, normal), is_flat) = (face.surface.placement(), face.surface.is_plane());
        let ends = face.ends.into_iter().take(if is_flat { 1 } else { 2 });
        ends.map(move |end| {
            (
                Plane::through(origin + normal * end, normal),
                COST[2 - usize::from(is_flat)],
            )
        })
    });
    let divides = |(plane, _): &(Plane, f64)| {
        let [low, high] = data.cell.range(plane.normal);
        (plane.offset - low).min(high - plane.offset) > data.scales.alpha.min(0.1 * (high - low))
    };
    let cuts = planes.filter(divides).take(1);
    cuts.map(|(plane, cost)| Cut {
        plane,
        cost: cost + COST[1],
        promise: 0.0,
    })
}

/// Of the outer faces that a cut passes through, the share that slopes across it.
fn slanted_share(data: &CellData, plane: Plane) -> f64 {
    let (touch, mut slanted, mut all) = (data.scales.touch(), 0.0, 0.0);
    for (corners, patch) in data.cell.triangles() {
        let heights = DVec3::from(corners.map(|corner| plane.height(corner)));
        let (low, high) = (heights.min_element(), heights.max_element());
        if low < -touch && high > -touch {
            let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
            // About the length along which the cut crosses the triangle. One that ends at the cut leaves no terrace.
            let length = normal.cross(plane.normal).length() / (high - low)
                * data
                    .around
                    .worth(corners[0].midpoint(corners[1].midpoint(corners[2])))
                    .min(1.0);
            let slopes = high > touch && normal.dot(plane.normal).abs() > SLOPE * normal.length();
            all += length;
            let weight = if data.cell.surface(patch).is_plane() {
                FLAT_SLOPE
            } else {
                1.0
            };
            slanted += if slopes { weight * length } else { 0.0 };
        }
    }
    slanted / all.max(f64::MIN_POSITIVE)
}

/// Each with its cost.
fn levels(data: &CellData, views: &[View], prisms: &[Body], axis: usize) -> Vec<(f64, f64)> {
    let (low, high, touch) = (
        data.cell.bounds.min[axis],
        data.cell.bounds.max[axis],
        data.scales.touch(),
    );
    // A slice thinner than this would be a hair-thin step.
    let margin = (8.0 * data.scales.deflection).max(0.004 * (high - low));
    let weightiest = |mut weighted: Vec<(f64, f64)>, count: usize| {
        weighted.retain(|(level, _)| (low + margin..high - margin).contains(level));
        weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let runs = weighted.chunk_by(|a, b| b.0 - a.0 < touch / 4.0);
        let mut summed: Vec<(f64, f64)> = runs
            .map(|run| (run[0].0, run.iter().map(|each| each.1).sum()))
            .collect();
        summed.sort_by(|a, b| b.1.total_cmp(&a.1));
        summed.into_iter().take(count).map(|(level, _)| level)
    };
    let own = data
        .own
        .faces
        .iter()
        .zip(data.areas)
        .filter_map(|(face, &area)| match face.surface {
            Surface::Plane { origin, normal } if axis_of(normal) == Some(axis) => {
                Some((origin[axis], area))
            }
            _ => None,
        });
    // With a clearance the sketches lie off the part, and their steps are no place to cut it.
    let sides = prisms
        .iter()
        .flat_map(|prism| &prism.sides)
        .filter(|_| data.scales.clearance == 0.0);
    let steps = sides
        .filter(|side| side.bounds.size()[axis] < touch)
        .map(|side| (side.bounds.min[axis], side.bounds.diagonal()));
    let rims = data
        .own
        .faces
        .iter()
        .zip(data.areas)
        .filter(|(face, _)| !matches!(face.surface, Surface::Plane { .. }));
    let rims = rims.flat_map(|(face, &area)| {
        let reach = |sense: f64, extreme: DVec3| match face.surface {
            Surface::Cylinder {
                origin,
                axis: along,
                radius,
            } if along[axis].abs() < 1e-6 => {
                let tangent = origin[axis] + sense * radius;
                // A cut that grazes a cylinder would leave the Boolean a sliver to find.
                if (tangent - extreme[axis]).abs() < 2.0 * data.scales.deflection {
                    f64::NAN
                } else {
                    extreme[axis]
                }
            }
            _ => extreme[axis],
        };
        [
            (reach(-1.0, face.bounds.min), area),
            (reach(1.0, face.bounds.max), area),
        ]
    });

    let mut found: Vec<(f64, f64)> = Vec::new();
    let candidates = (weightiest(
        gaps(views, axis, data.scales.alpha + data.scales.clearance),
        4,
    )
    .map(|level| (level, COST[0])))
    .chain(weightiest(own.collect(), OWN_FACES).map(|level| (level, COST[1])))
    .chain(weightiest(steps.collect(), STEPS).map(|level| (level, COST[2])))
    .chain(weightiest(rims.collect(), 4).map(|level| (level, COST[2])))
    .chain(
        weightiest(inner_corners(views, axis), 4).map(|level| (level, COST[2].midpoint(COST[3]))),
    )
    .chain([0.25, 0.5, 0.75].map(|share| (low + share * (high - low), COST[3])));
    for (level, cost) in candidates {
        if (low + margin..high - margin).contains(&level)
            && found
                .iter()
                .all(|known| (known.0 - level).abs() > margin / 2.0)
        {
            found.push((level, cost));
        }
    }
    found
}

/// The views that show an axis, each with the index of that axis in its plane.
fn showing(views: &[View], axis: usize) -> impl Iterator<Item = (&View, usize)> {
    views.iter().filter_map(move |view| {
        let seen = project(&view.frame, DVec3::AXES[axis]);
        (seen.max_element() > 0.999).then(|| (view, seen.max_position()))
    })
}

/// The middles of the stretches of an axis that hold no material, each with its width.
fn gaps(views: &[View], axis: usize, least_half: f64) -> Vec<(f64, f64)> {
    let Some((view, along)) = showing(views, axis).next() else {
        return Vec::new();
    };
    let mut spans: Vec<_> = view
        .silhouette
        .rings
        .iter()
        .map(|ring| flat::extent(ring.iter().copied()))
        .map(|(low, high)| (low[along], high[along]))
        .collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut gaps, mut reached) = (Vec::new(), f64::NEG_INFINITY);
    for (start, end) in spans {
        gaps.extend(
            (reached.is_finite() && start - reached >= 2.0 * least_half)
                .then(|| (start.midpoint(reached), start - reached)),
        );
        reached = reached.max(end);
    }
    gaps
}

/// Where an outline turns sharply inwards, as a wing meets a fuselage, each with a measure of its size.
fn inner_corners(views: &[View], axis: usize) -> Vec<(f64, f64)> {
    let rings = showing(views, axis).flat_map(|(view, along)| {
        view.outline
            .islands
            .iter()
            .map(move |island| (&island.outer, along))
    });
    let corners = rings.flat_map(|(ring, along)| {
        let around = |index: usize| [0, 1, 2].map(|step| ring[(index + step) % ring.len()]);
        (0..ring.len())
            .map(around)
            .filter(|&[a, b, c]| flat::turn(a, b, c) < -0.5)
            .map(move |[a, b, c]| (b[along], a.distance(c)))
    });
    corners.collect()
}

/// The box around the material below a plane along an axis, from the silhouettes.
fn half_bounds(data: &CellData, views: &[View], plane: Plane) -> Bounds {
    let (axis, sense) = (
        plane.normal.abs().max_position(),
        plane.normal.element_sum(),
    );
    let mut bounds = data.cell.bounds;
    for (view, along) in showing(views, axis) {
        let height = |point: glam::DVec2| sense * point[along] - plane.offset + data.scales.touch();
        let edges = view
            .silhouette
            .rings
            .iter()
            .flat_map(|ring| flat::edges(ring));
        let kept = edges.flat_map(|(a, b)| {
            let crossing = (height(a) * height(b) < 0.0)
                .then(|| a.lerp(b, height(a) / (height(a) - height(b))));
            [(height(a) <= 0.0).then_some(a), crossing]
                .into_iter()
                .flatten()
        });
        let (low, high) = flat::extent(kept);
        for seen in 0..2 {
            let shown = view.frame.matrix3.col(seen).max_position();
            (bounds.min[shown], bounds.max[shown]) = (low[seen], high[seen]);
        }
    }
    bounds
}

/// What a half would waste, between its best single view and all three; and the credit for what
/// one more cut across the same axis would free.
fn forecast(free: &[FreePoint], half: Bounds, axis: usize, touch: f64) -> (f64, f64) {
    let (mut single, mut all, mut promise) = (DVec3::ZERO, 0.0, 0.0);
    let inner = half.grown(-2.0 * touch);
    for point in free.iter().filter(|point| half.contains(point.at)) {
        let (open_below, open_above) = (
            point.room.min.cmple(inner.min),
            point.room.max.cmpge(inner.max),
        );
        let is_freed = open_below & open_above;
        single += DVec3::select(is_freed, DVec3::ZERO, DVec3::splat(point.worth));
        if !is_freed.any() {
            all += point.worth;
            let ends_here = |room: DVec3, end: DVec3| (room[axis] - end[axis]).abs() < 4.0 * touch;
            if ends_here(point.room.min, half.min) || ends_here(point.room.max, half.max) {
                promise += HALF_WAY * point.worth;
            }
        }
    }
    (all.midpoint(single.min_element()), promise)
}
