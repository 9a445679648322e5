//! A disk that is swept along a curve, as AP242 gives cables and pipes.
//!
//! Along lines and circles its walls are exact. Along any other curve they are splines, a little
//! outside the true wall. At a corner of the curve, a ball joins two solids.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DQuat, DVec3, DVec4};

use super::path::{Stretch, parameter_unit, path, stretches};
use super::writer::{ARC_KNOTS, KnotVector, frame, unit_arc};
use crate::step::{Edits, Entity, Id};
use crate::step_mesher::Curve;

/// Two stretches join smoothly if their rims are within this share of the radius.
const SMOOTH: f64 = 1e-5;
/// Within one span of a spline wall: the most that the curve turns, in radians, and the most that
/// the span's middle line strays from it, as a share of the radius.
const SPAN: (f64, f64) = (0.1, 1e-3);
/// What a spline wall stands off, as a share of the radius: several times what [`SPAN`] lets it stray.
const ALLOWANCE: f64 = 0.01;
const MOST_SPANS: usize = 2000;

pub fn swept_disk(solid: Entity, angle: f64, edits: &mut Edits) -> Option<Vec<Id>> {
    let radius = solid.field(2).number().filter(|radius| *radius > 0.0)?;
    let bore = solid
        .field(3)
        .number()
        .filter(|bore| 0.0 < *bore && *bore < radius);
    let (directrix, range) = (
        solid.follow(1)?,
        solid.field(4).number().zip(solid.field(5).number()),
    );
    let centre_line = match (
        Curve::new(directrix, 1.0),
        parameter_unit(directrix, angle),
        range,
    ) {
        (Some((curve @ Curve::Line { .. }, _)), Some(unit), Some((from, to))) => {
            stretches(curve, from * unit, to * unit, unit)
        }
        (Some((curve @ Curve::Ellipse { .. }, _)), Some(unit), Some((from, to))) => stretches(
            curve,
            from * unit,
            from * unit + super::path::turn((to - from) * unit),
            unit,
        ),
        (Some((Curve::Nurbs(nurbs), _)), Some(_), Some((from, to))) => {
            let first = nurbs.knots.range()[0];
            clipped(path(directrix, angle)?, (from - first, to - first))
        }
        _ => clipped(path(directrix, angle)?, range.unwrap_or_default()),
    };
    tubes(centre_line, radius, bore, edits)
}

/// Writers differ in what the range means, and some give 0 to 1 for all of any curve. In doubt it is all.
fn clipped(path: Vec<Stretch>, (from, to): (f64, f64)) -> Vec<Stretch> {
    const ROUNDING: f64 = 1e-6;
    let total: f64 = path.iter().map(|each| each.span).sum();
    if (from, to) == (0.0, 1.0) || from < 0.0 || to <= from || to > total * (1.0 + ROUNDING) {
        return path;
    }
    let mut reached = 0.0;
    let clip = |each: Stretch| {
        let [first, last] = [from, to].map(|end| ((end - reached) / each.span).clamp(0.0, 1.0));
        reached += each.span;
        (last - first > ROUNDING).then(|| each.part(first, last))
    };
    path.into_iter().filter_map(clip).collect()
}

pub fn tubes(
    path: Vec<Stretch>,
    radius: f64,
    bore: Option<f64>,
    edits: &mut Edits,
) -> Option<Vec<Id>> {
    let is_smooth = |a: &Stretch, b: &Stretch| {
        let ((end, leaving), (start, entering)) = (a.at(1.0), b.at(0.0));
        end.distance(start) / radius + leaving.distance(entering) < SMOOTH
    };
    let halved = |each: Stretch| match *each.curve {
        Curve::Line { .. } => vec![each],
        _ if each.at(0.0).0.distance(each.at(1.0).0) < radius
            || matches!(*each.curve, Curve::Ellipse { .. }) && (each.to - each.from).abs() > PI =>
        {
            vec![each.part(0.0, 0.5), each.part(0.5, 1.0)]
        }
        _ => vec![each],
    };
    let path: Vec<Stretch> = path.into_iter().flat_map(halved).collect();
    let (first, last) = (path.first()?, path.last()?);
    let mut runs: Vec<&[Stretch]> = path.chunk_by(is_smooth).collect();
    let mut corners: Vec<DVec3> = runs[1..].iter().map(|run| run[0].at(0.0).0).collect();
    if first.at(0.0).0.distance(last.at(1.0).0) < SMOOTH * radius {
        corners.extend((!is_smooth(last, first)).then_some(first.at(0.0).0));
        // The two ends of one solid must not touch.
        if runs.len() == 1 && path.len() > 1 {
            runs = <[_; 2]>::from(path.split_at(path.len() / 2)).into();
        }
    }
    let mut solids: Vec<Id> = runs
        .iter()
        .map(|run| tube(run, radius, bore, edits))
        .collect::<Option<_>>()?;
    solids.extend(
        corners
            .into_iter()
            .map(|corner| ball(corner, radius, edits)),
    );
    Some(solids)
}

pub fn ball(centre: DVec3, radius: f64, edits: &mut Edits) -> Id {
    let poles = [-radius, radius].map(|height| edits.vertex(centre + DVec3::Z * height));
    let meridian = edits.placed("CIRCLE", frame(centre, -DVec3::Y, DVec3::X), &[radius]);
    let seam = edits.edge(poles, meridian, true);
    let sphere = edits.placed(
        "SPHERICAL_SURFACE",
        DAffine3::from_translation(centre),
        &[radius],
    );
    let face = edits.face(&[vec![(seam, true), (seam, false)]], sphere, true);
    edits.solid(&[face])
}

/// A cut across the tube: z runs along it, and x points at the seam.
#[derive(Clone, Copy)]
struct Section {
    frame: DAffine3,
    /// Towards the centre of the bend, as long as one over its radius.
    curvature: DVec3,
}

enum Piece {
    Straight,
    /// About the z of this frame, in whose plane the centre line lies at this radius.
    Bend(DAffine3, f64),
    Free(Vec<Section>),
}

fn tube(run: &[Stretch], radius: f64, bore: Option<f64>, edits: &mut Edits) -> Option<Id> {
    let (start, along) = run.first()?.at(0.0);
    along.is_normalized().then_some(())?;
    let (mut rims, mut pieces) = (
        vec![frame(start, along, along.any_orthonormal_vector())],
        Vec::new(),
    );
    for stretch in run {
        let (rim, (end, along)) = (*rims.last()?, stretch.at(1.0));
        let (piece, side) = match *stretch.curve {
            Curve::Line { .. } => (Piece::Straight, rim.matrix3.x_axis),
            Curve::Ellipse {
                frame: circle,
                radii,
            } if radii.x == radii.y => {
                (radii.x > radius).then_some(())?;
                let (sweep, axes) = (stretch.to - stretch.from, circle.matrix3);
                let about = frame(
                    circle.translation,
                    axes.z_axis * sweep.signum(),
                    (rim.translation - circle.translation).normalize(),
                );
                (
                    Piece::Bend(about, radii.x),
                    DQuat::from_axis_angle(axes.z_axis, sweep) * rim.matrix3.x_axis,
                )
            }
            _ => {
                let sections = sections(stretch, rim, radius)?;
                let side = sections.last()?.frame.matrix3.x_axis;
                (Piece::Free(sections), side)
            }
        };
        along.is_normalized().then_some(())?;
        rims.push(frame(
            end,
            along,
            side.reject_from_normalized(along).try_normalize()?,
        ));
        pieces.push(piece);
    }
    let is_exact = !pieces.iter().any(|piece| matches!(piece, Piece::Free(_)));
    let allowance = if is_exact { 0.0 } else { ALLOWANCE };
    let mut faces = Vec::new();
    let outer = wall(
        &rims,
        &pieces,
        radius * (1.0 + allowance),
        true,
        &mut faces,
        edits,
    );
    let inner = bore.map(|bore| {
        wall(
            &rims,
            &pieces,
            bore * (1.0 - allowance),
            false,
            &mut faces,
            edits,
        )
    });
    for (end, rim) in [rims[0], rims[pieces.len()]].into_iter().enumerate() {
        let mut loops = vec![vec![(outer[end], true)]];
        loops.extend(inner.map(|inner| vec![(inner[end], false)]));
        let plane = edits.placed("PLANE", rim, &[]);
        faces.push(edits.face(&loops, plane, end == 1));
    }
    Some(edits.solid(&faces))
}

/// Adds its faces, and returns the edges at its two ends.
fn wall(
    rims: &[DAffine3],
    pieces: &[Piece],
    radius: f64,
    is_outer: bool,
    faces: &mut Vec<Id>,
    edits: &mut Edits,
) -> [Id; 2] {
    let on_seam = |rim: DAffine3| rim.transform_point3(DVec3::X * radius);
    let circle = |&rim: &DAffine3| {
        let (vertex, circle) = (
            edits.vertex(on_seam(rim)),
            edits.placed("CIRCLE", rim, &[radius]),
        );
        (vertex, edits.edge([vertex; 2], circle, true))
    };
    let circles: Vec<(Id, Id)> = rims.iter().map(circle).collect();
    for (at, piece) in pieces.iter().enumerate() {
        let (rim, start) = (rims[at], on_seam(rims[at]));
        let (surface, seam) = match piece {
            Piece::Straight => (
                edits.placed("CYLINDRICAL_SURFACE", rim, &[radius]),
                edits.line(start, rim.matrix3.z_axis),
            ),
            Piece::Bend(about, major) => {
                let spoke =
                    (start - about.translation).reject_from_normalized(about.matrix3.z_axis);
                let seam = frame(start - spoke, about.matrix3.z_axis, spoke.normalize());
                (
                    edits.placed("TOROIDAL_SURFACE", *about, &[*major, radius]),
                    edits.placed("CIRCLE", seam, &[spoke.length()]),
                )
            }
            Piece::Free(sections) => spline_wall(sections, radius, edits),
        };
        let [(from, first), (to, second)] = [circles[at], circles[at + 1]];
        let seam = edits.edge([from, to], seam, true);
        faces.push(edits.face(
            &[vec![
                (first, true),
                (seam, true),
                (second, false),
                (seam, false),
            ]],
            surface,
            is_outer,
        ));
    }
    [circles[0].1, circles[pieces.len()].1]
}

/// So close together that cubics between them follow the tube. None where it bends tighter than it is thick.
fn sections(stretch: &Stretch, first: DAffine3, radius: f64) -> Option<Vec<Section>> {
    const STEP: f64 = 1e-6;
    let curvature = |share: f64| {
        let [(a, before), (b, after)] =
            [share - STEP, share + STEP].map(|near| stretch.at(near.clamp(0.0, 1.0)));
        Some((after - before) / a.distance(b)).filter(|curvature| curvature.length() * radius < 1.0)
    };
    let shares = stretch
        .curve
        .stations()
        .into_iter()
        .flatten()
        .map(|t| (t - stretch.from) / (stretch.to - stretch.from));
    let mut pending: Vec<f64> = shares
        .filter(|share| (STEP..1.0 - STEP).contains(share))
        .chain([1.0])
        .collect();
    pending.sort_by(|a, b| b.total_cmp(a));
    let (mut reached, mut found) = (
        0.0f64,
        vec![Section {
            frame: first,
            curvature: curvature(0.0)?,
        }],
    );
    while let Some(&next) = pending.last() {
        (found.len() + pending.len() < MOST_SPANS && next > reached).then_some(())?;
        let last = found.last()?.frame;
        let ((start, entering), (end, leaving)) = (stretch.at(reached), stretch.at(next));
        let reach = start.distance(end) / 3.0;
        let follows = |share: f64| {
            let (point, along) = stretch.at(reached + (next - reached) * share);
            // The cubic's point that is as far along the chord.
            let t = (point - start).dot(end - start) / start.distance_squared(end);
            let cubic = start.lerp(end, t * t * (3.0 - 2.0 * t))
                + (entering * (1.0 - t) - leaving * t) * (3.0 * reach * t * (1.0 - t));
            (cubic - point).reject_from_normalized(along).length() < SPAN.1 * radius
                && along.distance(entering) < SPAN.0
        };
        if [0.25, 0.5, 0.75, 1.0].into_iter().all(follows) {
            let side = DQuat::from_rotation_arc(entering, leaving) * last.matrix3.x_axis;
            let side = side.reject_from_normalized(leaving).try_normalize()?;
            found.push(Section {
                frame: frame(end, leaving, side),
                curvature: curvature(next)?,
            });
            reached = pending.pop()?;
        } else {
            pending.push(reached.midpoint(next));
        }
    }
    Some(found)
}

/// The surface and its seam: a circle in u, and in v Hermite's cubics from section to section.
fn spline_wall(sections: &[Section], radius: f64, edits: &mut Edits) -> (Id, Id) {
    let (mut knots, mut reached) = (vec![0.0; 4], 0.0);
    let lengths = Vec::from_iter(sections.windows(2).map(|pair| {
        pair[0]
            .frame
            .translation
            .distance(pair[1].frame.translation)
    }));
    for length in &lengths {
        reached += length;
        knots.extend([reached; 2]);
    }
    knots.extend([reached; 2]);
    let row = |(spoke, weight): (glam::DVec2, f64)| -> Vec<DVec4> {
        // The inside of a bend is shorter than its middle.
        let pole = |section: &Section, reach: f64| {
            let offset = section.frame.transform_vector3(spoke.extend(0.0) * radius);
            let along = section.frame.matrix3.z_axis * (1.0 - offset.dot(section.curvature));
            (section.frame.translation + offset + along * reach).extend(weight)
        };
        let spans = sections.windows(2).zip(&lengths);
        let inner = spans.flat_map(|(pair, length)| {
            [pole(&pair[0], length / 3.0), pole(&pair[1], -length / 3.0)]
        });
        let [first, last] = [0, lengths.len()].map(|end| pole(&sections[end], 0.0));
        [first].into_iter().chain(inner).chain([last]).collect()
    };
    let (rows, along) = (unit_arc(0.0, TAU).map(row), KnotVector(3, &knots));
    (
        edits.spline_surface([KnotVector(2, &ARC_KNOTS), along], &rows),
        edits.spline(along, &rows[0]),
    )
}
