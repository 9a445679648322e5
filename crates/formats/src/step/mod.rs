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
/// Of a component, in any format. Every instance has its name in its path.
const MOST_NAME_BYTES: usize = 4096;
const MOST_STRING_BYTES: usize = 1 << 20;
/// The kernel's parser recurses for each. A spline surface, the deepest entity in use, has four.
const MOST_BRACKETS: usize = 64;

#[derive(Debug, serde::Deserialize, serde::Serialize, thiserror::Error)]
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
    #[error("the name that starts with {0:?} has more than {MOST_NAME_BYTES} bytes; shorten it")]
    LongName(String),
    #[error(
        "the statement that starts with {0:?} has a string of more than {MOST_STRING_BYTES} bytes; shorten it"
    )]
    LongString(String),
    #[error(
        "the statement that starts with {0:?} has brackets nested more than {MOST_BRACKETS} deep; export the file again"
    )]
    DeepBrackets(String),
}

impl Flaw {
    pub fn check_name(name: &str) -> Result<(), Self> {
        match name.len() > MOST_NAME_BYTES {
            true => Err(Self::LongName(beginning(name.as_bytes()))),
            false => Ok(()),
        }
    }
}

/// Enough of a text to find it by.
fn beginning(text: &[u8]) -> String {
    const BYTES: usize = 40;
    String::from_utf8_lossy(&text[..text.len().min(BYTES)]).into()
}
