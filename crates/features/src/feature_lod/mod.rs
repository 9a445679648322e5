//! Feature LOD: keeps a part's true faces, and takes its features away in order of importance.
//!
//! After Yu et al., "Simplification of a feature-based 3D CAD assembly model considering the
//! allowable highest and lowest limits of the LOD" (here: assembly-lod), and the feature shape
//! complexity of Kwon et al. Both start from a feature history, which STEP does not have.
//!
//! ```text
//! recognise ─ rank ─ order ─ share out the quota ─ reduce
//! ```
//!
//! [`recognise`] makes a history by taking a solid apart, so a feature's volume is measured as in
//! the paper: by the solid with and without it.

mod body;
mod contacts;
mod feature;
mod find;
mod heal;
mod order;
mod quota;
mod rank;
mod reduce;
mod shadow;
#[cfg(test)]
mod tests;

pub use contacts::{Contact, contacts, features_that_hold};
pub use feature::{Dimensions, Feature, Kind, PartFeatures};
pub use find::recognise;
pub use order::Order;
pub use quota::{Census, Share};
pub use rank::{Ranking, Standing, importance};
pub use reduce::{Goal, Reduced, Reduction};
pub use shadow::shadow_areas;
