//! Patterns that pick components by name or path.

use std::fmt;
use std::sync::{Arc, OnceLock};

use globset::{GlobBuilder, GlobSet};
use serde::{Serialize, Serializer};
use utoipa::openapi::schema::{ObjectBuilder, Type};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::field::{Field, FromField, ParamsError};
use formats::folded;

const MAX_BYTES: usize = 1024;

/// A pattern for a component's name or path, in any letter case. `*` also crosses `/`.
#[derive(Clone)]
pub struct Glob(Arc<Compiled>);

struct Compiled {
    text: String,
    /// The matcher folds only ASCII, so both sides are put in lower case first.
    lower_case: String,
    /// Built when it is first needed. None for a text such as `bolt [M4`, which is no glob but may well be a name.
    matcher: OnceLock<Option<GlobSet>>,
}

impl Glob {
    pub fn new(text: &str) -> Self {
        Self(Arc::new(Compiled {
            text: text.into(),
            lower_case: folded(text),
            matcher: OnceLock::new(),
        }))
    }

    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    /// Whether the pattern fits the name, or the path with or without the root's name, or the
    /// path's last step (which tells `screw[2]` from `screw[1]`).
    pub fn matches(&self, name: &str, path: &str) -> bool {
        let (name, path) = (folded(name), folded(path));
        let below_root = path.split_once('/').map(|(_, rest)| rest);
        let last_step = path.rsplit_once('/').map(|(_, last)| last);
        [Some(name.as_str()), Some(&path), below_root, last_step]
            .into_iter()
            .flatten()
            .any(|text| self.fits(text))
    }

    fn fits(&self, text: &str) -> bool {
        let Compiled {
            lower_case,
            matcher,
            ..
        } = &*self.0;
        let build = || {
            let glob = GlobBuilder::new(&escape_indices(lower_case))
                .case_insensitive(true)
                .backslash_escape(true)
                .build();
            GlobSet::builder().add(glob.ok()?).build().ok()
        };
        let is_plain = || {
            let mut brackets = lower_case.match_indices('[');
            !lower_case.contains(['*', '?', '{', '\\'])
                && brackets.all(|(at, _)| starts_with_index(&lower_case[at..]))
        };
        text == lower_case
            || !is_plain()
                && (matcher.get_or_init(build).as_ref()).is_some_and(|glob| glob.is_match(text))
    }

    /// Runs of letters that every text which fits must have, once it is folded.
    pub(super) fn literals(&self) -> Vec<&str> {
        let (mut rest, mut literals) = (self.0.lower_case.as_str(), Vec::new());
        // The slash of `**/` may match nothing.
        let is_special = |text: &str, (at, letter): (usize, char)| match letter {
            '[' => !starts_with_index(&text[at..]),
            _ => "*?{}\\/".contains(letter),
        };
        while let Some((at, special)) = rest.char_indices().find(|&each| is_special(rest, each)) {
            literals.push(&rest[..at]);
            let mut after = rest[at + 1..].chars();
            rest = match special {
                // As far as the last of any such, which needs no knowledge of how they nest.
                '[' | '{' => rest[at..]
                    .rsplit_once([']', '}'])
                    .map_or("", |(_, last)| last),
                '\\' => after.next().map_or("", |_| after.as_str()),
                _ => after.as_str(),
            };
        }
        literals.push(rest);
        literals.retain(|literal| !literal.is_empty());
        literals
    }
}

fn starts_with_index(text: &str) -> bool {
    let inside = text.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    inside.is_some_and(|(index, _)| index.parse::<u32>().is_ok())
}

/// Makes `[2]` mean a path's index. As a class of characters, `screw[2]` would pick `screw2`.
fn escape_indices(pattern: &str) -> String {
    let mut escaped = String::new();
    for (at, character) in pattern.char_indices() {
        if !escaped.ends_with('\\') && starts_with_index(&pattern[at..]) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

impl FromField for Glob {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        match field.value.as_str() {
            None | Some("") => Err(field.expected(r#"a name or a pattern such as "*screw*""#)),
            Some(text) if text.len() > MAX_BYTES => {
                Err(field.expected(&format!("a pattern of at most {MAX_BYTES} bytes")))
            }
            Some(text) => Ok(Self::new(text)),
        }
    }
}

impl PartialEq for Glob {
    fn eq(&self, other: &Self) -> bool {
        self.0.lower_case == other.0.lower_case
    }
}

impl fmt::Debug for Glob {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl Serialize for Glob {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.serialize_str(self.as_str())
    }
}

impl PartialSchema for Glob {
    fn schema() -> RefOr<Schema> {
        ObjectBuilder::new()
            .schema_type(Type::String)
            .min_length(Some(1))
            .max_length(Some(MAX_BYTES))
            .description(Some(
                "A pattern for a component's name or path, in any letter case.",
            ))
            .examples(["*receptacle*", "wing/avionics 1/screw[2]"])
            .into()
    }
}

impl ToSchema for Glob {}
