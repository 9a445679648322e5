//! A helical gear with involute teeth (the paper's section 4.3).

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DMat2, DVec2, dvec2};

use super::colours::STEEL;
use super::drawing::{arc, line, plate, ring, turned};
use super::workshop::{Workshop, at};
use geometry::model::{Curve, Loop, Recipe, Segment, Sketch};
use kernel::{Result, Shape};

/// With this many, the root circle lies outside the base circle, so a flank is all involute.
pub const TEETH: u32 = 45;
/// The module and the pressure angle are those of the transverse section.
const MODULE: f64 = 2.5;
const PRESSURE_ANGLE: f64 = 20f64.to_radians();
pub const HELIX_ANGLE: f64 = 20f64.to_radians();
pub const WIDTH: f64 = 30.0;
pub const PITCH_RADIUS: f64 = MODULE * TEETH as f64 / 2.0;
const TIP_RADIUS: f64 = PITCH_RADIUS + MODULE;
const ROOT_RADIUS: f64 = PITCH_RADIUS - 1.25 * MODULE;

pub fn helical_gear(shop: &mut Workshop) -> Result<usize> {
    let blank = Shape::twisted(
        &Sketch {
            loops: vec![toothed()],
        },
        WIDTH,
        WIDTH * HELIX_ANGLE.tan() / PITCH_RADIUS,
    )?;
    let recess = turned([(-1.0, 22.0), (9.0, 24.0), (9.0, 44.0), (-1.0, 46.0)]);
    let from_above = at(0.0, 0.0, WIDTH) * DAffine3::from_rotation_x(PI);
    let lightening = ring(DVec2::ZERO, 34.0, 6)
        .map(|centre| Recipe::cylinder(centre.extend(0.0), centre.extend(WIDTH), 7.0));
    let tools = [recess.clone(), recess.moved(from_above), keyed_bore()]
        .into_iter()
        .chain(lightening);
    shop.shape(
        "helical gear",
        STEEL,
        &blank.less(&Recipe::Unite(tools.collect()), 0.0)?,
    )
}

/// For a 25 mm shaft with an 8 mm key.
fn keyed_bore() -> Recipe {
    let (radius, half_key, depth) = (12.5f64, 4.0, 15.8);
    let shoulder = (radius * radius - half_key * half_key).sqrt();
    let keyway = [
        dvec2(shoulder, -half_key),
        dvec2(depth, -half_key),
        dvec2(depth, half_key),
    ]
    .map(line);
    let outline = keyway
        .into_iter()
        .chain([arc(dvec2(shoulder, half_key), DVec2::ZERO, radius)]);
    plate(Loop(outline.collect()), [], -1.0, WIDTH + 1.0)
}

/// The first tooth lies on the x axis.
fn toothed() -> Loop {
    let flank = flank();
    let last = flank.len() - 1;
    let teeth = (0..TEETH).flat_map(|tooth| {
        let turn = DVec2::from_angle(TAU * f64::from(tooth) / f64::from(TEETH));
        let rising: Vec<DVec2> = flank.iter().map(|&pole| turn.rotate(pole)).collect();
        let falling: Vec<DVec2> = flank
            .iter()
            .rev()
            .map(|pole| turn.rotate(dvec2(pole.x, -pole.y)))
            .collect();
        [(rising, TIP_RADIUS), (falling, ROOT_RADIUS)]
            .into_iter()
            .flat_map(move |(poles, land)| {
                [
                    Segment {
                        start: poles[0],
                        curve: Curve::Spline(poles[1..last].to_vec()),
                    },
                    arc(poles[last], DVec2::ZERO, land),
                ]
            })
    });
    Loop(teeth.collect())
}

/// The poles of the first tooth's lower flank, from root to tip: the involute's ends, and the
/// points where its tangents meet.
fn flank() -> Vec<DVec2> {
    const SPANS: u32 = 4;
    let base = PITCH_RADIUS * PRESSURE_ANGLE.cos();
    let [first, last] =
        [ROOT_RADIUS, TIP_RADIUS].map(|radius| ((radius / base).powi(2) - 1.0).sqrt());
    let roll = |step: u32| first + (last - first) * f64::from(step) / f64::from(SPANS);
    let involute = |roll: f64| base * DVec2::from_angle(roll).rotate(dvec2(1.0, -roll));
    let normal = |roll: f64| DVec2::from_angle(roll).perp();
    let meeting = |a: f64, b: f64| {
        DMat2::from_cols(normal(a), normal(b)).transpose().inverse() * (-base * dvec2(a, b))
    };
    let inner = (0..SPANS).map(|step| meeting(roll(step), roll(step + 1)));
    // On the pitch circle, a tooth is as wide as a gap.
    let half_tooth = PI / f64::from(2 * TEETH) + PRESSURE_ANGLE.tan() - PRESSURE_ANGLE;
    let poles = [involute(first)]
        .into_iter()
        .chain(inner)
        .chain([involute(last)]);
    poles
        .map(|pole| DVec2::from_angle(-half_tooth).rotate(pole))
        .collect()
}
