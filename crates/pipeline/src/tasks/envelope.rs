//! Makes one group's envelope, inside a kernel process. Four kinds compete: the [`designed`] one, the
//! group's [`own`] faces, its [`shapely`] parts beside an envelope of the rest, and one [`by_bodies`].

mod by_bodies;
mod contest;
mod designed;
mod filled;
mod own;
mod shapely;
mod site;
mod skins;

use std::time::Instant;

pub use self::shapely::has_own_shape;
pub use self::site::{Primitive, Settings, Wrap};
use super::verify::Flaw;
use crate::data::Envelope;
use crate::exec::Task;

/// No envelope is as intricate as a group with more faces than this, so none such is copied.
pub const MOST_FACES_COPIED: u64 = 2000;

impl Task for Wrap {
    type Reply = Envelope;
    const DOING: &'static str = "simplifying a component";

    fn run(self) -> kernel::Result<Envelope> {
        let start = Instant::now();
        let mut envelope = self.envelope()?;
        envelope.is_hurried = envelope.why.is_some()
            && (kernel::is_stuck() || start.elapsed().as_secs_f64() >= kernel::PATIENCE);
        envelope.why = envelope.why.or(self.scene.why_in_blocks());
        Ok(envelope)
    }

    fn is_repeatable(envelope: &Envelope) -> bool {
        !envelope.is_hurried
    }
}

impl Wrap {
    fn envelope(&self) -> kernel::Result<Envelope> {
        let site = self.site();
        let asked = match self.settings.primitive {
            Some(kind) => site.primitive(kind),
            None => contest::winner(&site),
        };
        asked.or_else(|flaw: Flaw| {
            let unboxed = |flaw: Flaw| kernel::Error(format!("even its box {flaw}"));
            let fallback = site.primitive(Primitive::Box).map_err(unboxed)?;
            Ok(Envelope {
                why: Some(format!("its envelope {flaw}")),
                ..fallback
            })
        })
    }
}

#[cfg(test)]
mod tests;
