//! Recognises features by taking a solid apart, from its finest detail to its base.
//!
//! [`loops`], [`blends`], [`regions`] and [`guesses`] propose sets of faces. A set is a feature if
//! the solid heals without it. That uncovers the features beneath, so the search goes on until
//! nothing more comes off.

mod blends;
mod describe;
mod enclose;
mod guesses;
mod loops;
mod peel;
mod regions;
mod rings;
mod strip;
mod text;
mod thread;

use std::time::Instant;

pub use enclose::only_adds;
pub use peel::removal;

use super::PartFeatures;
use super::body::Body;
use kernel::{Result, Shape};

/// Faces that may be a feature.
struct Candidate {
    /// In rising order.
    faces: Vec<usize>,
    source: Source,
    /// An area. The least is tried first.
    priority: f64,
}

#[derive(Clone, Copy, Eq, Hash, PartialEq)]
enum Source {
    Blend,
    /// Set apart by inner loops, or by convex or concave edges.
    Bounded,
    Guess,
}

impl Candidate {
    fn new(body: &Body, mut faces: Vec<usize>, source: Source) -> Self {
        /// A whole feature should go before any guess at a piece of it.
        const DOUBT: f64 = 16.0;
        faces.sort_unstable();
        faces.dedup();
        let priority = body.area_of(&faces) * if source == Source::Guess { DOUBT } else { 1.0 };
        Self {
            faces,
            source,
            priority,
        }
    }

    /// Puts it just after another priority, unless it is later already.
    fn after(self, priority: f64) -> Self {
        Self {
            priority: self.priority.max(priority * 1.001),
            ..self
        }
    }
}

/// With `enclose`, only features whose removal takes no material away. What has been found by
/// the deadline is returned, and a solid that cannot be read has no features.
pub fn recognise(part: &Shape, enclose: bool, deadline: Instant) -> Result<PartFeatures> {
    let (mut all, mut first_face) = (PartFeatures::default(), 0);
    for (number, solid) in part.solids()?.iter().enumerate() {
        let body = if Instant::now() < deadline {
            Body::of(solid).map_err(|error| error.0)
        } else {
            Err(peel::OUT_OF_TIME.into())
        };
        match body {
            Ok(body) => {
                let found = peel::peel(body.merged(&[]), enclose, deadline);
                let first_feature = all.features.len();
                for mut feature in found.features {
                    feature.solid = number;
                    feature
                        .faces
                        .iter_mut()
                        .for_each(|face| *face += first_face);
                    feature
                        .depends_on
                        .iter_mut()
                        .for_each(|other| *other += first_feature);
                    all.features.push(feature);
                }
                all.volume += found.volume;
                all.base_volume += found.base_volume;
                all.base_data_units += found.base_data_units;
                all.trouble = all.trouble.or(found.trouble);
            }
            Err(trouble) => all.trouble = Some(trouble),
        }
        first_face += solid.faces()?.len();
    }
    Ok(all)
}
