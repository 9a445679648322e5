//! Slender solids of one section: beams, pipes and cables.
//!
//! A section is found in the middle of a large face, and followed both ways to the solid's ends.

mod section;
mod slice;
mod walk;

use glam::DVec3;

pub use section::Section;

use self::slice::Slice;
use self::walk::Walk;
use super::Options;
use super::sampled::SampledSolid;
use kernel::Shape;

/// Section times length is the volume within this share, which leaves room for holes and chamfers.
const SAME_VOLUME: f64 = 0.08;

pub struct Beam {
    /// Through the centroids of the sections.
    pub wire: Shape,
    pub length: f64,
    pub ends: [DVec3; 2],
    pub section: Section,
}

impl Beam {
    /// None unless the solid is slender, has one section throughout, and is no flat strip.
    pub(super) fn of(solid: &SampledSolid, options: &Options) -> Option<Self> {
        let (slenderness, seed) = (options.slenderness?, Slice::seed(solid)?);
        // The width is at least the reach, and this spares most solids the kernel's section.
        (solid.volume / seed.area >= (1.0 - SAME_VOLUME) * slenderness * seed.reach)
            .then_some(())?;
        let section = Section::at(solid, &seed).ok()?;
        (section.width < options.thinness * section.height).then_some(())?;
        let curves = Walk::through(solid, &seed, section.at.into())?;
        let edges: Vec<Shape> = curves
            .iter()
            .map(|points| Shape::curve_through(points).ok())
            .collect::<Option<_>>()?;
        let wire = Shape::wire_of(&edges).ok()?;
        let length = wire.length().ok()?;
        let is_beam = length >= slenderness * section.width * (1.0 - f64::EPSILON.sqrt())
            && (section.area * length / solid.volume - 1.0).abs() <= SAME_VOLUME;
        is_beam.then_some(Self {
            wire,
            length,
            ends: [curves.first()?[0], *curves.last()?.last()?],
            section,
        })
    }
}
