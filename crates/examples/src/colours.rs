//! The finishes of the examples' parts.

use geometry::model::Colour;

pub const ALUMINIUM: Colour = Colour([0.62, 0.64, 0.67, 1.0]);
pub const BLACK: Colour = Colour([0.02, 0.02, 0.025, 1.0]);
pub const BLUE_ANODISED: Colour = Colour([0.04, 0.12, 0.4, 1.0]);
pub const BRONZE: Colour = Colour([0.55, 0.3, 0.08, 1.0]);
pub const OLIVE_DRAB: Colour = Colour([0.15, 0.16, 0.04, 1.0]);
pub const PRIMER: Colour = Colour([0.4, 0.5, 0.2, 1.0]);
pub const SOLDER_MASK: Colour = Colour([0.01, 0.2, 0.05, 1.0]);
pub const STEEL: Colour = Colour([0.3, 0.31, 0.33, 1.0]);
