//! Entities that are added to an [`Index`], or replace some of its own.

use std::fmt::Display;
use std::io::Write;

use super::lines::{Id, Lines};
use super::{Entity, Index};

/// New entities are numbered far above the file's, so that no reference that it left dangling finds one.
const FIRST_NUMBER: u64 = 1 << 30;

pub struct Edits {
    pub lines: Lines,
    pub(super) origins: Vec<(u64, u64)>,
}

impl Edits {
    /// None if the file's own numbers leave no room.
    pub fn new(index: &Index) -> Option<Self> {
        let numbers = index.entities().map(|entity| entity.number);
        let count = i32::try_from(numbers.fold(FIRST_NUMBER, u64::max)).ok()?;
        Some(Self {
            lines: Lines {
                text: Vec::new(),
                count: count.unsigned_abs(),
            },
            origins: Vec::new(),
        })
    }

    pub fn add(&mut self, entity: impl Display) -> Id {
        self.lines.add(entity)
    }

    pub fn replace(&mut self, old: Entity, new: impl Display) {
        // Writing to a `Vec` cannot fail.
        let _ = writeln!(self.lines.text, "#{}={new};", old.number);
    }

    /// It is no longer expected in any part.
    pub fn drop(&mut self, old: Entity) {
        self.inherit(old.into(), old);
    }

    /// `heir` gets the colour and the visibility of `old`, which is no longer expected in any part.
    pub fn inherit(&mut self, heir: Id, old: Entity) {
        self.origins.push((heir.0.into(), old.number));
    }
}

impl From<Entity<'_>> for Id {
    /// Every number fits where there are [`Edits`].
    fn from(entity: Entity) -> Self {
        Self(entity.number as u32)
    }
}

impl Entity<'_> {
    /// The text of a simple entity with other values for some arguments.
    pub fn with_fields(self, changes: &[(usize, &dyn Display)]) -> String {
        let field = |(position, own): (usize, super::Value)| {
            let changed = changes.iter().find(|(at, _)| *at == position);
            changed.map_or_else(|| own.to_string(), |(_, value)| value.to_string())
        };
        let fields: Vec<String> = self.fields().items().enumerate().map(field).collect();
        format!("{}({})", self.kind(), fields.join(","))
    }
}
