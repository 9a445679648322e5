//! Parallel projection onto a square of pixels.

use glam::{DAffine3, DMat3, DVec3};

use geometry::model::Bounds;

/// Pixels along each side of a view.
pub const SIDE: usize = 640;
pub const PIXELS: usize = SIDE * SIDE;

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
