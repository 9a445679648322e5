//! The areas of a part's silhouettes, for the area error.

use glam::{DVec2, DVec3};

use geometry::flat::{across, range};
use geometry::model::{Bounds, Mesh};

/// Lines across each silhouette. Along a line the measure is exact.
const LINES: usize = 256;

/// Seen along x, y and z. Meshes that are to be compared share their `frame`.
pub fn shadow_areas(mesh: &Mesh, frame: &Bounds) -> [f64; 3] {
    [0, 1, 2].map(|axis| {
        let flat = |point: DVec3| across(point, axis);
        let (low, spacing) = (flat(frame.min).y, flat(frame.size()).y / LINES as f64);
        let mut lines = vec![Vec::new(); LINES];
        for &triangle in &mesh.triangles {
            let corners = mesh
                .corners(triangle)
                .map(flat)
                .map(|at| DVec2::new(at.x, (at.y - low) / spacing - 0.5));
            let [a, b, c] = corners;
            let (first, last) = (
                a.min(b).min(c).y.ceil() as usize,
                a.max(b).max(c).y.ceil() as usize,
            );
            for (line, spans) in lines.iter_mut().enumerate().take(last).skip(first) {
                let y = line as f64;
                let sides = [(a, b), (b, c), (c, a)]
                    .into_iter()
                    .filter(|(from, to)| (from.y > y) != (to.y > y));
                let xs = sides
                    .map(|(from, to)| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y));
                spans.push(range(xs).into());
            }
        }
        lines.into_iter().map(covered).sum::<f64>() * spacing
    })
}

fn covered(mut spans: Vec<(f64, f64)>) -> f64 {
    spans.retain(|span| span.0 < span.1);
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let add = |(sum, end): (f64, f64), &(from, to): &(f64, f64)| {
        (sum + (to - from.max(end)).max(0.0), end.max(to))
    };
    spans.iter().fold((0.0, f64::NEG_INFINITY), add).0
}
