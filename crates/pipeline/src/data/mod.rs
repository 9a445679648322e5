//! What passes between the stages. None of it calls the kernel.

mod concealment;
mod connector;
mod connector_search;
mod crowd;
mod meshed_part;
mod model;
mod outcome;
mod outer_layer;
mod poses;
pub mod scale;
mod selection;
mod source;
mod tree;
mod weight;
mod written;

pub use concealment::{Concealment, Occupant};
pub use connector::{Connector, Freedom, Reach, Room, Site};
pub use connector_search::ConnectorSearch;
pub use meshed_part::{MeshedPart, MeshedParts, Scene};
pub use model::{MESH_TOLERANCE, Model, Pruned};
pub use outcome::{Envelope, Outcome, Outcomes, ReducedPart, Replacement, Simplified};
pub use outer_layer::OuterLayer;
pub use poses::Poses;
pub use selection::{Fate, Group, Selection};
pub use source::Source;
pub use tree::Node;
pub use tree::Tree;
pub use weight::{Scales, Weight};
pub use written::{
    Aliases, NEUTRAL_NAME, Written, geometry_bytes, level_path, new_file, scratch_beside,
};
