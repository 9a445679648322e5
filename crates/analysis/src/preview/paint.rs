//! Turns the nearest surfaces into colours: light, shade in the creases, and lines on the edges.

use glam::{Vec3, vec3};

use super::SAMPLES;
use super::frame::{Frame, Sample};

/// Each lamp's direction in the eye's axes, and its strength.
const LAMPS: [(Vec3, f32); 3] = [
    (vec3(-0.35, 0.75, 0.56), 0.62),
    (vec3(0.8, 0.1, 0.59), 0.2),
    (Vec3::Z, 0.12),
];
const AMBIENT: f32 = 0.26;
/// The strength and the sharpness of highlights.
const GLOSS: (f32, i32) = (0.1, 24);
/// Black parts are lifted to this, or their edges would not show.
const DARKEST: f32 = 0.12;

/// How much of the ink covers a sample: on an outline, on a sharp edge and between tangent faces.
const OUTLINE: f32 = 0.9;
const SHARP_EDGE: f32 = 0.7;
const SMOOTH_EDGE: f32 = 0.25;
const INK: Vec3 = vec3(0.1, 0.12, 0.16);
/// Faces that meet at less than 18° count as tangent.
const TANGENT_COSINE: f32 = 0.95;
/// A step in height of this many samples, beyond what the slope explains, is an outline.
const STEP: f32 = 4.0;

/// How far around a sample, in samples, surfaces shade it, and how much at most.
const SHADE: (f32, f32) = (28.0, 0.55);
const SHADE_PROBES: usize = 16;
const GOLDEN_ANGLE: f32 = 2.399_963;

/// A place near a sample: how far to the right and down, and how far on in the frame's samples.
struct Probe {
    x: f32,
    y: f32,
    step: isize,
}

/// The sRGB pixels, row by row.
pub fn paint(frame: &Frame) -> Vec<[u8; 3]> {
    let [width, height] = frame.size;
    let probes: Vec<Probe> = (0..SHADE_PROBES)
        .map(|index| {
            let reach = SHADE.0 * (index + 1) as f32 / SHADE_PROBES as f32;
            let (sine, cosine) = (index as f32 * GOLDEN_ANGLE).sin_cos();
            let (x, y) = ((cosine * reach).round(), (sine * reach).round());
            let step = y as isize * width as isize + x as isize;
            Probe { x, y, step }
        })
        .collect();
    let mut pixels = Vec::with_capacity(frame.samples.len() / (SAMPLES * SAMPLES));
    for top in (0..height).step_by(SAMPLES) {
        for left in (0..width).step_by(SAMPLES) {
            // A face is lit once in a pixel. Only its edges need every sample.
            let (mut sum, mut face, mut surface) = (Vec3::ZERO, None, Vec3::ONE);
            for within in 0..SAMPLES * SAMPLES {
                let index = (top + within / SAMPLES) * width + left + within % SAMPLES;
                let sample = &frame.samples[index];
                if sample.face != face {
                    face = sample.face;
                    surface = match face {
                        Some(_) => to_srgb(lit(sample) * (1.0 - shade(frame, index, &probes))),
                        None => Vec3::ONE,
                    };
                }
                sum += surface + (INK - surface) * ink(frame, index);
            }
            let mean = sum * (255.0 / (SAMPLES * SAMPLES) as f32) + 0.5;
            pixels.push([mean.x as u8, mean.y as u8, mean.z as u8]);
        }
    }
    pixels
}

fn lit(sample: &Sample) -> Vec3 {
    let facing = |direction: Vec3| sample.normal.dot(direction).max(0.0);
    let diffuse: f32 = (LAMPS.iter())
        .map(|&(direction, strength)| strength * facing(direction))
        .sum();
    let highlight = GLOSS.0 * facing((LAMPS[0].0 + Vec3::Z).normalize()).powi(GLOSS.1);
    let lift = (DARKEST - sample.colour.max_element()).max(0.0);
    (sample.colour + lift) * (AMBIENT + diffuse) + highlight
}

/// The share of the light that is kept off by what rises above the sample's own plane. A probe
/// that leaves the frame at one side comes in at the other, where there is only margin.
fn shade(frame: &Frame, index: usize, probes: &[Probe]) -> f32 {
    let (Sample { normal, height, .. }, mut blocked) = (frame.samples[index], 0.0);
    for Probe { x, y, step } in probes {
        let Some(other) = frame.samples.get(index.wrapping_add_signed(*step)) else {
            continue;
        };
        let rise = other.height - height;
        let above = normal.x * x - normal.y * y + normal.z * rise;
        if above > 1.0 {
            let distance = (x * x + y * y + rise * rise).sqrt();
            blocked += above / distance * (3.0 * SHADE.0 / distance).min(1.0);
        }
    }
    (2.0 * blocked / probes.len() as f32).min(1.0) * SHADE.1
}

/// An edge between faces is one sample wide, and an outline two.
fn ink(frame: &Frame, index: usize) -> f32 {
    let (sample, row) = (&frame.samples[index], frame.size[0] as isize);
    let mut most: f32 = 0.0;
    for &step in &[1, row, -1, -row] {
        let Some(other) = frame.samples.get(index.wrapping_add_signed(step)) else {
            continue;
        };
        let rise = (sample.height - other.height).abs();
        if sample.face == other.face && (sample.face.is_none() || rise <= STEP) {
            continue;
        }
        let slope = |of: &Sample| of.normal.truncate().length() / of.normal.z.max(f32::EPSILON);
        if rise > STEP + slope(sample).max(slope(other)) {
            return OUTLINE;
        }
        if step > 0 && sample.face != other.face {
            let is_sharp = sample.normal.dot(other.normal) < TANGENT_COSINE;
            most = most.max(if is_sharp { SHARP_EDGE } else { SMOOTH_EDGE });
        }
    }
    most
}

fn to_srgb(linear: Vec3) -> Vec3 {
    linear.min(Vec3::ONE).powf(1.0 / 2.2)
}
