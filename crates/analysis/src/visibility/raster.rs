//! Parallel projection onto a square of pixels, and the pixels that a triangle covers.

use glam::{DAffine3, DMat3, DVec3};

use geometry::model::Bounds;

/// Pixels along each side of a view.
pub const SIDE: usize = 640;
pub const PIXELS: usize = SIDE * SIDE;
/// In pixels. A triangle covers the centres this near to it, so that none slips between two.
const SLACK: f64 = 1e-6;

/// From the model's axes into a view's. The centres of pixels have x and y of 1 to [`SIDE`], and z
/// runs along `direction`, in pixels too. The diagonal of `bounds` just fits.
pub fn projection(bounds: Bounds, direction: DVec3) -> DAffine3 {
    let up = if direction.truncate() == glam::DVec2::ZERO {
        DVec3::Y
    } else {
        DVec3::Z
    };
    let x = up.cross(direction).normalize();
    let turn = DMat3::from_cols(x, direction.cross(x), direction).transpose();
    let scale = SIDE as f64 / bounds.diagonal().max(f64::EPSILON);
    DAffine3::from_translation(DVec3::splat((SIDE + 1) as f64 / 2.0))
        * DAffine3::from_mat3(turn * scale)
        * DAffine3::from_translation(-bounds.centre())
}

/// The point of a view at a pixel and a depth.
pub fn point_at(pixel: usize, depth: f32) -> DVec3 {
    let [x, y] = [pixel % SIDE, pixel / SIDE].map(|index| (index + 1) as f64);
    DVec3::new(x, y, depth.into())
}

/// Calls `plot` with the number and the depth of each pixel whose centre the triangle covers.
#[inline]
pub fn fill([mut a, mut b, mut c]: [DVec3; 3], mut plot: impl FnMut(usize, f32)) {
    let (low, high) = (a.min(b).min(c), a.max(b).max(c));
    let rows = centres(low.y, high.y);
    if rows.is_empty()
        || centres(low.x, high.x).is_empty()
        || (b - a).cross(c - a).z.abs() < SLACK * SLACK
    {
        return;
    }
    if a.y > b.y {
        (a, b) = (b, a);
    }
    if b.y > c.y {
        (b, c) = (c, b);
    }
    if a.y > b.y {
        (a, b) = (b, a);
    }
    for row in rows {
        let y = ((row + 1) as f64).max(a.y).min(c.y);
        let on = |from: DVec3, to: DVec3| {
            from + (to - from) * ((y - from.y) / (to.y - from.y).max(f64::MIN_POSITIVE))
        };
        let (long, short) = (on(a, c), if y < b.y { on(a, b) } else { on(b, c) });
        let (left, right) = if long.x < short.x {
            (long, short)
        } else {
            (short, long)
        };
        let slope = (right.z - left.z) / (right.x - left.x).max(SLACK);
        for column in centres(left.x, right.x) {
            let depth = left.z + slope * ((column + 1) as f64 - left.x);
            plot(row * SIDE + column, depth as f32);
        }
    }
}

/// The rows or columns, from 0, whose centres lie between two coordinates.
#[inline]
fn centres(from: f64, to: f64) -> std::ops::Range<usize> {
    (from - SLACK) as u32 as usize..((to + SLACK) as u32 as usize).min(SIDE)
}
