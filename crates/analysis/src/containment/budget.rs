//! How the tolerance is shared out, and the limits on the proof's work.

/// In millimetres.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// How far the original may stick out.
    pub tolerance: f64,
    /// How deep inside it must lie, short of that.
    pub depth: f64,
    /// How far the result's mesh is moved out.
    pub lift: f64,
    /// The error that either mesh is refined down to.
    pub fine: f64,
}

impl Budget {
    /// Limits on the triangles of the result, on the pairs of triangles that one face may have tested,
    /// and on the pieces of one triangle. They count work, so a busy machine gives the same verdict.
    pub const MOST_WALLS: usize = 600_000;
    pub const MOST_PAIRS: usize = 30_000_000;
    pub const MOST_PIECES: usize = 20_000;
    pub const MOST_ROUNDS: usize = 12;

    /// Half goes to the lift, and nearly a quarter to each mesh.
    pub fn new(tolerance: f64, depth: f64) -> Self {
        Self {
            tolerance,
            depth,
            lift: 0.5 * tolerance,
            fine: 0.24 * tolerance,
        }
    }

    /// What the edges of true faces should be meshed to. Cutting a chord may more than double its error.
    pub fn edge_error(tolerance: f64) -> f64 {
        0.11 * tolerance
    }

    /// How far a triangle must stay from a lifted wall. At zero or less, it only must not cross it.
    pub fn margin(&self, own_error: f64, wall_error: f64) -> f64 {
        own_error + wall_error + self.lift + self.depth - self.tolerance
    }

    /// A wider gap between the faces of a solid is a hole.
    pub fn widest_crack(&self) -> f64 {
        100.0 * self.tolerance
    }
}
