//! Plain data: the assembly tree, parts, meshes, surfaces, recipes and units. Lengths are millimetres.

mod assembly;
mod bounds;
mod excerpt;
mod facets;
mod history;
mod identity;
mod mass;
mod merged_set;
mod mesh;
mod meshed;
mod moments;
mod recipe;
mod schema;
mod sketch;
mod surface;
mod unit;

pub use assembly::{Assembly, Brep, Colour, Content, Instance, Part, Product, Tint};
pub use bounds::Bounds;
pub use excerpt::{Excerpt, Outline, Representation, Units};
pub use facets::MOST_FACETS;
pub use history::{History, Step, Tool};
pub use identity::{
    Identity, Layer, Marks, NamedAxes, Property, PropertyValue, UnitOfMeasure, Usage,
};
pub use mass::Mass;
pub use merged_set::{Cell, Item, MergedSet, Role};
pub use mesh::{Mesh, Patch};
pub use meshed::{Measured, Meshed, MeshedNode, Skin};
pub use moments::Moments;
pub use recipe::Recipe;
pub use schema::Schema;
pub use sketch::{Curve, Loop, Segment, Sketch};
pub use surface::{Meridian, Projection, Surface};
pub use unit::Unit;
