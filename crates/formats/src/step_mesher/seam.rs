//! Lays a face on a closed surface out flat.
//!
//! A band between two loops that run round the surface is cut open along a seam; a cap is a band
//! whose one side is a pole. Then each hole is moved by whole periods to where the face lies.

use glam::DVec2;

use super::chart::{Corner, Ring};
use super::surface::ParametricSurface;
use geometry::flat;

/// Places that are tried for the seam.
const MOST_TRIES: usize = 48;
/// The turns that a face may make about its surface, as a thread does.
const MOST_TURNS: f64 = 1000.0;

pub type Polygon = Vec<Corner>;

pub fn area(polygon: &[Corner]) -> f64 {
    flat::area_within(sides(polygon))
}

pub fn sides(polygon: &[Corner]) -> impl Iterator<Item = (DVec2, DVec2)> {
    flat::edges(polygon).map(|(a, b)| (a.uv, b.uv))
}

/// How many times the polygon runs round the point, counter-clockwise. A side through it does not count.
pub fn winding(polygon: &[Corner], point: DVec2) -> i32 {
    let misses = |&(a, b): &(DVec2, DVec2)| (b - a).perp_dot(point - a) != 0.0;
    flat::winding(sides(polygon).filter(misses), point)
}

/// The face's outer polygon, and then its holes. None if the rings bound nothing on their left.
pub fn lay_out(
    rings: Vec<Ring>,
    surface: &ParametricSurface,
    tolerance: f64,
) -> Option<Vec<Polygon>> {
    if rings.is_empty() && surface.periods.min_element() > 0.0 {
        return Some(vec![whole_torus(surface, tolerance)]);
    }
    let (closed, round): (Vec<Ring>, Vec<Ring>) = rings
        .into_iter()
        .partition(|ring| ring.winding == DVec2::ZERO);
    let mut polygons: Vec<Polygon> = closed.into_iter().map(|ring| ring.corners).collect();
    polygons.sort_by_cached_key(|polygon| std::cmp::Reverse(area(polygon).abs().to_bits()));
    // A coarse polygon may have no area where its true loop has some.
    let true_area = |polygon: &Polygon| {
        let slivers =
            flat::edges(polygon).map(|(a, b)| a.fullness * a.sag.perp_dot(b.uv - a.uv) / 2.0);
        area(polygon) + slivers.sum::<f64>()
    };
    if !round.is_empty()
        || polygons
            .first()
            .is_none_or(|largest| true_area(largest) <= 0.0)
    {
        let outer = band(round, &polygons, surface, tolerance)?;
        polygons.insert(0, outer);
    }
    let (outer, holes) = polygons.split_first_mut()?;
    for hole in holes.iter_mut().filter(|_| surface.periods != DVec2::ZERO) {
        let shift = shift_into(outer, hole, surface.periods)?;
        hole.iter_mut().for_each(|corner| corner.uv += shift);
    }
    Some(polygons)
}

/// One period each way. Opposite sides have the very same points.
fn whole_torus(surface: &ParametricSurface, tolerance: f64) -> Polygon {
    let (periods, [us, vs]) = (
        surface.periods,
        surface.grid(DVec2::ZERO, surface.periods, tolerance),
    );
    let corner = |uv: DVec2| Corner::plain(surface.at(uv % periods)[0], uv);
    let bottom = us.iter().skip(1).map(|&u| DVec2::new(u, 0.0));
    let right = vs.iter().skip(1).map(|&v| DVec2::new(periods.x, v));
    let top = us.iter().rev().skip(1).map(|&u| DVec2::new(u, periods.y));
    let left = vs.iter().rev().skip(1).map(|&v| DVec2::new(0.0, v));
    bottom
        .chain(right)
        .chain(top)
        .chain(left)
        .map(corner)
        .collect()
}

fn shift_into(outer: &Polygon, hole: &Polygon, periods: DVec2) -> Option<DVec2> {
    let (low, high) = flat::extent(outer.iter().map(|corner| corner.uv));
    let (a, b) = sides(hole).next()?;
    let point = a.midpoint(b);
    let [us, vs] = [0, 1].map(|axis| match periods[axis] {
        0.0 => vec![0.0],
        period => {
            let [first, last] = [low, high].map(|end| (end[axis] - point[axis]) / period);
            let turns = first.ceil() as i64..=last.min(first + MOST_TURNS).floor() as i64;
            turns.map(|turns| turns as f64 * period).collect()
        }
    });
    let mut shifts = us
        .iter()
        .flat_map(|&u| vs.iter().map(move |&v| DVec2::new(u, v)));
    shifts.find(|&shift| winding(outer, point + shift) > 0)
}

fn band(
    mut round: Vec<Ring>,
    holes: &[Polygon],
    surface: &ParametricSurface,
    tolerance: f64,
) -> Option<Polygon> {
    let along = usize::from(
        round
            .first()
            .map_or(surface.periods.x == 0.0, |ring| ring.winding.x == 0.0),
    );
    let period = DVec2::AXES[along] * surface.periods[along];
    for pole in surface
        .poles
        .iter()
        .filter(|pole| pole.along == along && period != DVec2::ZERO)
    {
        let winding = period * pole.sense();
        if round.iter().all(|ring| ring.winding != winding) {
            let mut start = round
                .first()
                .and_then(|ring| ring.corners.first())
                .map_or(DVec2::ZERO, |first| first.uv);
            start[1 - along] = pole.level;
            let corners = pole
                .corners(pole.point, start, winding[along], period[along])
                .collect();
            round.push(Ring { corners, winding });
        }
    }
    round.sort_by(|a, b| b.winding[along].total_cmp(&a.winding[along]));
    let [out, mut back]: [Ring; 2] = round.try_into().ok()?;
    (period != DVec2::ZERO && out.winding == period && back.winding == -period).then_some(())?;

    let left = DVec2::AXES[along].perp();
    let level = |ring: &Ring| {
        ring.corners
            .iter()
            .map(|corner| left.dot(corner.uv))
            .sum::<f64>()
            / ring.corners.len() as f64
    };
    let (width, across) = (level(&back) - level(&out), surface.periods[1 - along]);
    if across > 0.0 {
        let shift = left * (width.rem_euclid(across) - width);
        back.corners
            .iter_mut()
            .for_each(|corner| corner.uv += shift);
    }

    let (from, to, shift) = place_seam(&out, &back, holes, surface.periods)?;
    let turn = |ring: &Ring, first: usize, shift: DVec2| -> Polygon {
        let count = ring.corners.len();
        let corner = |index: usize| Corner {
            uv: ring.corners[index % count].uv
                + shift
                + if index < count {
                    DVec2::ZERO
                } else {
                    ring.winding
                },
            ..ring.corners[index % count]
        };
        let last = corner(first + count);
        (first..first + count)
            .map(corner)
            .chain([Corner::plain(last.point, last.uv)])
            .collect()
    };
    let (start, end) = (out.corners[from].uv, back.corners[to].uv + shift);
    let steps = surface
        .grid(start.min(end), start.max(end), tolerance)
        .map(|lines| lines.len() - 1);
    let steps = steps[0].max(steps[1]);
    let seam: Vec<_> = (1..steps)
        .map(|step| start.lerp(end, step as f64 / steps as f64))
        .collect();
    let on_seam = |uv: &DVec2, shift: DVec2| Corner::plain(surface.at(*uv)[0], uv + shift);

    let mut polygon = turn(&out, from, DVec2::ZERO);
    polygon.extend(seam.iter().map(|uv| on_seam(uv, period)));
    polygon.extend(turn(&back, to, shift + period));
    polygon.extend(seam.iter().rev().map(|uv| on_seam(uv, DVec2::ZERO)));
    (area(&polygon) > 0.0).then_some(polygon)
}

/// A corner of each ring, and the periods by which the second is moved, with nothing in between.
fn place_seam(
    out: &Ring,
    back: &Ring,
    holes: &[Polygon],
    periods: DVec2,
) -> Option<(usize, usize, DVec2)> {
    let period = out.winding;
    let whole_periods =
        |offset: DVec2| period * (offset.dot(period) / period.length_squared()).round();
    let open_sides = |ring: &Ring| {
        let ends = ring
            .corners
            .iter()
            .skip(1)
            .map(|corner| corner.uv)
            .chain([ring.corners[0].uv + ring.winding]);
        ring.corners
            .iter()
            .map(|corner| corner.uv)
            .zip(ends)
            .collect::<Vec<_>>()
    };
    let obstacles: Vec<_> = (open_sides(out).into_iter().chain(open_sides(back)))
        .chain(holes.iter().flat_map(|hole| sides(hole)))
        .collect();
    let is_clear = |start: DVec2, end: DVec2| {
        obstacles.iter().all(|&(a, b)| {
            let offset = start.midpoint(end) - a.midpoint(b);
            let shift = DVec2::select(
                periods.cmpgt(DVec2::ZERO),
                (offset / periods).round() * periods,
                DVec2::ZERO,
            );
            !meets_within([start, end], [a + shift, b + shift])
        })
    };
    let mut tries = (0..out.corners.len()).step_by(out.corners.len().div_ceil(MOST_TRIES).max(1));
    tries.find_map(|from| {
        let start = out.corners[from].uv;
        let slant = |corner: &Corner| {
            (start - corner.uv - whole_periods(start - corner.uv))
                .dot(period)
                .abs()
        };
        let (to, corner) = back
            .corners
            .iter()
            .enumerate()
            .min_by(|a, b| slant(a.1).total_cmp(&slant(b.1)))?;
        let shift = whole_periods(start - corner.uv);
        is_clear(start, corner.uv + shift).then_some((from, to, shift))
    })
}

/// Whether the side touches the seam anywhere but at the seam's ends.
fn meets_within([start, end]: [DVec2; 2], [a, b]: [DVec2; 2]) -> bool {
    const MARGIN: f64 = 1e-6;
    let [on_seam, on_side] = flat::lines_meet(start, end - start, a, b - a);
    (MARGIN..1.0 - MARGIN).contains(&on_seam) && (-MARGIN..=1.0 + MARGIN).contains(&on_side)
}
