//! Pictures of models, drawn on the CPU: shaded, with edges, side by side under one camera.
//!
//! Triangles are rasterised into a buffer of depths, normals and faces, at twice the picture's size.
//! Light, creases and edges are worked out from that buffer, which is then scaled down.

mod camera;
mod frame;
mod paint;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use rayon::prelude::*;

use camera::Camera;
use frame::Subject;
use geometry::model::Meshed;

/// The width and the height of each model's part of the picture, in pixels.
const PANE: [usize; 2] = [800, 600];
/// Samples along each side of a pixel.
const SAMPLES: usize = 2;

/// Writes a PNG with one pane for each model, from left to right.
pub fn write_png(models: &[Meshed], out: impl Write) -> io::Result<()> {
    let subjects: Vec<Subject> = models.iter().map(Subject::new).collect();
    let camera = Camera::best_for(&subjects, PANE.map(|side| side * SAMPLES));
    let panes: Vec<Vec<[u8; 3]>> = subjects
        .par_iter()
        .map(|subject| paint::paint(&subject.rasterise(&camera)))
        .collect();

    let [width, height] = PANE;
    let mut bytes = Vec::with_capacity(3 * width * height * panes.len());
    for row in 0..height {
        for pane in &panes {
            bytes.extend_from_slice(pane[row * width..][..width].as_flattened());
        }
    }
    let mut encoder = png::Encoder::new(out, (width * panes.len()) as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes)?;
    Ok(writer.finish()?)
}
