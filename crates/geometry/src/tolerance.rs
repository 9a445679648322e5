//! When two directions, or two points, count as one.
//!
//! Limits that tune a single method stay with that method.

use glam::DVec3;

/// Two unit vectors are parallel if the sine of their angle is below this. It leaves room for
/// files that give directions to five or six digits. The next four are such sines too.
pub const PARALLEL: f64 = 2e-5;
/// For surfaces that are to become one face. Tighter, because the face keeps only one of them: across
/// the whole solid the other then strays by no more than twice [`Tolerances::exact`].
pub const PARALLEL_SURFACES: f64 = 2e-6;
/// For the sides and the pieces of a thin wall. Looser, because a mid-surface need only be as true
/// as the mesh that it is found on.
pub const PARALLEL_WALLS: f64 = 1e-4;
/// For planes that the kernel merges after a Boolean. Ours are parallel to rounding, and merging
/// any others would move a face.
pub const PARALLEL_IN_KERNEL: f64 = 1e-7;
/// For the x and z axes of a STEP placement. Any x that is not lost in rounding must be obeyed.
pub const PARALLEL_TO_ROUNDING: f64 = 1e-9;

/// Faces that meet at less than this angle, in radians, are tangent. Exporters approximate blends
/// by splines, which meet their neighbours at a slight kink.
pub const TANGENT: f64 = 0.06;
/// The same between the faces of thin walls. Tighter, so that a slight fold is a joint and no bend.
pub const TANGENT_WALLS: f64 = 0.03;

/// Open CASCADE's own least distance, in millimetres.
pub const CONFUSION: f64 = 1e-7;

/// Of unit vectors, whichever way they point.
pub fn are_parallel(a: DVec3, b: DVec3) -> bool {
    are_parallel_within(a, b, PARALLEL)
}

pub fn are_parallel_within(a: DVec3, b: DVec3, sine: f64) -> bool {
    a.cross(b).length_squared() < sine * sine
}

pub fn are_perpendicular(a: DVec3, b: DVec3) -> bool {
    a.dot(b).abs() < PARALLEL
}

/// The distances that count as none on one solid, in millimetres. They grow with its size, as
/// rounding in its file does.
#[derive(Clone, Copy, Debug)]
pub struct Tolerances {
    /// Surfaces and curves that are closer than this are the same.
    pub exact: f64,
    /// How far the file's own vertices may lie from their edges and faces.
    pub loose: f64,
}

impl Tolerances {
    /// `stated` is what the kernel allows the solid's worst vertex.
    pub fn new(diagonal: f64, stated: f64) -> Self {
        let exact = (1e-6 * diagonal).max(2e-6);
        Self {
            exact,
            loose: stated.max(5.0 * exact).min(100.0 * exact),
        }
    }
}
