//! Where each entity of a file is. Arguments are parsed only when they are asked for.

use std::ops::Range;

use memchr::memchr;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Flaw;
use super::charset::Charset;
use super::compact::{Compact, compact};
use super::edits::Edits;
use super::positions::Positions;
use super::value::{Entity, Token, tokens};
use geometry::model::{Schema, Unit};

/// Enough to say that a file is damaged, and where.
const MOST_FAULTS: usize = 1000;

pub struct Index {
    text: Vec<u8>,
    /// In the file's order: each entity's number, and its text after the equals sign.
    records: Vec<(u64, Range<usize>)>,
    positions: Positions,
    pub(super) charset: Charset,
    /// AP214 where the header names none that we write.
    pub schema: Schema,
    /// Whether excerpts keep the labels of their entities. Only those of our own results may.
    pub keeps_labels: bool,
    /// Of the lengths in a context that states none.
    pub assumed_unit: Unit,
    /// For an entity that took another's place, the number of that other. See [`Edits::inherit`].
    pub(super) origins: FxHashMap<u64, u64>,
    unparsed: Vec<String>,
}

impl Index {
    pub fn new(raw: &[u8]) -> Result<Self, Flaw> {
        Self::of_compact(compact(raw)?)
    }

    /// It lets go of the bytes as early as it can.
    pub fn of_owned(raw: Vec<u8>) -> Result<Self, Flaw> {
        Self::of_compact(compact(raw)?)
    }

    fn of_compact(file: Compact) -> Result<Self, Flaw> {
        let statements = || file.statements.iter().map(|each| &file.text[each.clone()]);
        let starts_data =
            |statement: &[u8]| statement == b"DATA" || statement.starts_with(b"DATA(");
        let header = statements().position(starts_data).ok_or(Flaw::NoData)?;
        let schema = statements()
            .take(header)
            .find(|statement| statement.starts_with(b"FILE_SCHEMA"))
            .map_or(Schema::Ap214, schema_named);

        let mut records = Vec::with_capacity(file.statements.len());
        let mut positions = Positions::for_entities(file.statements.len());
        let (mut unparsed, mut is_data) = (Vec::new(), false);
        for (range, statement) in file.statements.iter().zip(statements()).skip(header) {
            match numbered(statement) {
                Some((number, start)) if is_data => {
                    positions.add(number, records.len());
                    records.push((number, range.start + start..range.end));
                }
                _ if starts_data(statement) => is_data = true,
                _ if statement == b"ENDSEC" => is_data = false,
                _ if is_data && !statement.is_empty() && unparsed.len() < MOST_FAULTS => {
                    let after = records.last().map_or(0, |(number, _)| *number);
                    unparsed.push(format!("the statement after #{after} is no entity"));
                }
                _ => {}
            }
        }
        Ok(Self {
            charset: Charset::of(statements().skip(header), file.is_unicode),
            text: file.text,
            records,
            positions,
            schema,
            keeps_labels: false,
            assumed_unit: Unit::Mm,
            origins: FxHashMap::default(),
            unparsed,
        })
    }

    pub(crate) fn get(&self, number: u64) -> Option<Entity<'_>> {
        Some(self.entity(&self.records[self.positions.get(number)?]))
    }

    /// In the file's order.
    pub(crate) fn entities(&self) -> impl Iterator<Item = Entity<'_>> {
        self.records.iter().map(|record| self.entity(record))
    }

    /// In the file's order, but looked at on all cores.
    pub fn select(&self, is_wanted: impl Fn(Entity) -> bool + Sync) -> Vec<Entity<'_>> {
        let all = self.records.par_iter().with_min_len(1 << 14);
        all.map(|record| self.entity(record))
            .filter(|entity| is_wanted(*entity))
            .collect()
    }

    /// The number by which the file itself knows an entity.
    pub fn number_in_file(&self, number: u64) -> u64 {
        self.origins.get(&number).copied().unwrap_or(number)
    }

    /// From 0 to below [`Self::count`].
    pub(super) fn position(&self, entity: Entity) -> usize {
        self.positions.get(entity.number).unwrap_or_default()
    }

    pub(super) fn count(&self) -> usize {
        self.records.len()
    }

    pub(crate) fn apply(&mut self, edits: Edits) {
        self.origins.extend(edits.origins);
        for statement in edits.lines.text.split(|&byte| byte == b'\n') {
            let Some((number, start)) = numbered(statement) else {
                continue;
            };
            let first = self.text.len();
            self.text
                .extend_from_slice(&statement[start..statement.len() - 1]);
            match self.positions.get(number) {
                Some(position) => self.records[position].1 = first..self.text.len(),
                None => {
                    self.positions.add(number, self.records.len());
                    self.records.push((number, first..self.text.len()));
                }
            }
        }
    }

    /// Without layout and comments.
    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// The first statements that do not parse, and references to entities that are not there.
    pub fn faults(&self) -> Vec<String> {
        let fault = |entity: Entity| {
            if !entity.is_well_formed() {
                return Some(format!("#{} does not parse", entity.number));
            }
            tokens(entity.text).find_map(|token| match token {
                Token::Reference(to) if self.positions.get(to).is_none() => Some(format!(
                    "#{} refers to #{to}, which is not there",
                    entity.number
                )),
                _ => None,
            })
        };
        let in_run = |run: &[(u64, Range<usize>)]| -> Vec<String> {
            let faults = run.iter().filter_map(|record| fault(self.entity(record)));
            faults.take(MOST_FAULTS).collect()
        };
        let runs: Vec<_> = self.records.par_chunks(1 << 16).map(in_run).collect();
        let all = self
            .unparsed
            .iter()
            .cloned()
            .chain(runs.into_iter().flatten());
        all.take(MOST_FAULTS).collect()
    }

    fn entity(&self, (number, range): &(u64, Range<usize>)) -> Entity<'_> {
        Entity {
            index: self,
            number: *number,
            text: &self.text[range.clone()],
        }
    }
}

/// The number of `#12=…`, and where the rest starts.
fn numbered(statement: &[u8]) -> Option<(u64, usize)> {
    let equals = memchr(b'=', statement.strip_prefix(b"#")?)? + 1;
    let number = str::from_utf8(&statement[1..equals]).ok()?.parse().ok()?;
    Some((number, equals + 1))
}

fn schema_named(statement: &[u8]) -> Schema {
    match String::from_utf8_lossy(statement).to_ascii_uppercase() {
        names if names.contains("AP242") => Schema::Ap242,
        names if names.contains("CONFIG_CONTROL_DESIGN") || names.contains("AP203") => {
            Schema::Ap203
        }
        _ => Schema::Ap214,
    }
}
