//! The tolerances and thresholds that the steps share.

/// Faces that meet at less than this angle, in radians, are tangent.
pub const SMOOTH: f64 = 0.06;
/// A removal counts if the volume changes as expected, to within this share (assembly-lod, 3.2.7).
pub const VOLUME_ERROR: f64 = 0.1;

/// In millimetres.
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
