//! STEP's text form (ISO 10303-21), read and written without the kernel.
//!
//! An [`Index`] finds the entities. [`contents`] reads the product tree from it, and lifts each
//! part's geometry out as an [`Excerpt`](geometry::model::Excerpt), so that parts can be meshed, read,
//! cached and copied one by one. [`compose`] writes a tree of excerpts as one file.

mod annotate;
mod catalogue;
mod census;
mod charset;
mod compact;
mod compose;
mod contents;
mod edits;
mod excerpt;
mod header;
mod index;
mod inherited_colours;
mod invisible;
mod items;
mod lines;
mod links;
mod measures;
mod mirror;
mod placement;
mod positions;
mod shapes;
mod strings;
mod styles;
mod units;
mod value;

pub(crate) use charset::Charset;
pub use compose::compose;
pub use contents::{Contents, Omissions, contents};
pub(crate) use edits::Edits;
pub use excerpt::{Bodies, Source, excerpt, excerpt_of_file, joined, part_of, top_representations};
pub use index::Index;
pub(crate) use items::{Role, is_shape, items_of, role};
pub(crate) use lines::{Id, List, Logical, Real};
pub use measures::{metric_unit, stated_density};
pub(crate) use placement::{axes, mapping};
pub use shapes::Options;
pub use styles::{colour_named, colour_of_srgb};
pub(crate) use units::units_of;
pub(crate) use value::{Entity, Value};

/// No assembly may be nested more deeply.
pub const MOST_LEVELS: usize = 50;

#[derive(Debug, thiserror::Error)]
pub enum Flaw {
    #[error("the STEP file does not parse; it is damaged, so export it again")]
    NoData,
    #[error("the assembly {0:?} contains itself; mend it and export it again")]
    ContainsItself(String),
    #[error("the assembly is nested more than {MOST_LEVELS} levels deep; flatten it")]
    TooDeep,
    #[error("the part {0:?} contains itself, or millions of copies of its bodies; export it again")]
    EndlessPart(String),
    #[error(
        "the file's parts share so much geometry that they come to more than {0} MiB; export it again"
    )]
    TooEntangled(usize),
}
