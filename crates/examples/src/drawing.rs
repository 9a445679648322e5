//! Figures and solids that several examples draw.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3, dvec2};

use geometry::model::{Curve, Loop, Recipe, Segment, Sketch};

/// An outline and its holes, extruded along z.
pub fn plate(outline: Loop, holes: impl IntoIterator<Item = Loop>, from: f64, to: f64) -> Recipe {
    let sketch = Sketch {
        loops: std::iter::once(outline).chain(holes).collect(),
    };
    Recipe::Extrude {
        frame: DAffine3::IDENTITY,
        sketch,
        from,
        to,
    }
}

/// Turned about the z axis. The profile is (z, radius), counter-clockwise.
pub fn turned(profile: impl IntoIterator<Item = (f64, f64)>) -> Recipe {
    Recipe::Revolve {
        frame: DAffine3::from_cols(DVec3::Z, DVec3::X, DVec3::Y, DVec3::ZERO),
        sketch: Sketch::polygon(profile.into_iter().map(DVec2::from)),
    }
}

/// The profile of a trapezoidal thread, from `top` down. Its turns are rings, as in most
/// catalogue models.
pub fn thread(
    top: f64,
    turns: u32,
    pitch: f64,
    root: f64,
    crest: f64,
) -> impl Iterator<Item = (f64, f64)> {
    let one_turn = [(0.0, root), (0.2, crest), (0.5, crest), (0.7, root)];
    (0..turns).flat_map(move |turn| {
        one_turn.map(|(share, radius)| (top - (f64::from(turn) + share) * pitch, radius))
    })
}

pub fn hole(centre: DVec2, radius: f64) -> Loop {
    Loop::circle(centre, -radius)
}

pub fn holes(centres: impl IntoIterator<Item = DVec2>, radius: f64) -> impl Iterator<Item = Loop> {
    centres.into_iter().map(move |centre| hole(centre, radius))
}

/// A rectangular hole.
pub fn window(centre: DVec2, half: DVec2) -> Loop {
    Loop::polygon(
        corners(half)
            .into_iter()
            .rev()
            .map(|corner| centre + corner),
    )
}

/// Of a rectangle about the origin, counter-clockwise.
pub fn corners(half: DVec2) -> [DVec2; 4] {
    [half, dvec2(-half.x, half.y), -half, dvec2(half.x, -half.y)]
}

pub fn rounded_rectangle(half: DVec2, radius: f64) -> Loop {
    let outwards = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y];
    let rounded = corners(half - radius)
        .into_iter()
        .zip(outwards)
        .flat_map(|(centre, out)| {
            [
                arc(centre + out * radius, centre, radius),
                line(centre + out.perp() * radius),
            ]
        });
    Loop(rounded.collect())
}

pub fn line(start: DVec2) -> Segment {
    Segment {
        start,
        curve: Curve::Line,
    }
}

pub fn arc(start: DVec2, centre: DVec2, radius: f64) -> Segment {
    Segment {
        start,
        curve: Curve::Arc { centre, radius },
    }
}

/// Evenly spaced points on a circle, counter-clockwise.
pub fn ring(centre: DVec2, radius: f64, count: u32) -> impl Iterator<Item = DVec2> {
    (0..count).map(move |index| {
        centre + radius * DVec2::from_angle(TAU * f64::from(index) / f64::from(count))
    })
}

/// Evenly spaced points from one end to the other, at least `pitch` apart.
pub fn row(from: DVec2, to: DVec2, pitch: f64) -> impl Iterator<Item = DVec2> {
    let gaps = (from.distance(to) / pitch).floor().max(1.0);
    (0..=gaps as u32).map(move |index| from.lerp(to, f64::from(index) / gaps))
}
