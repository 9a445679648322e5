//! Patterns that pick components by name or path.

use std::fmt;
use std::sync::Arc;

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
    /// None for a text such as `bolt [M4`, which is no glob but may well be a name.
    matcher: Option<GlobSet>,
}

impl Glob {
    pub fn new(text: &str) -> Self {
        let lower_case = folded(text);
        let matcher = GlobBuilder::new(&escape_indices(&lower_case))
            .case_insensitive(true)
            .backslash_escape(true)
            .build()
            .and_then(|glob| GlobSet::builder().add(glob).build());
        Self(Arc::new(Compiled {
            text: text.into(),
            lower_case,
            matcher: matcher.ok(),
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
        let matcher = self.0.matcher.as_ref();
        text == self.0.lower_case || matcher.is_some_and(|glob| glob.is_match(text))
    }
}

/// Makes `[2]` mean a path's index. As a class of characters, `screw[2]` would pick `screw2`.
fn escape_indices(pattern: &str) -> String {
    let mut escaped = String::new();
    for (at, character) in pattern.char_indices() {
        if character == '[' && !escaped.ends_with('\\') {
            let inside = pattern[at + 1..].split_once(']').map(|(inside, _)| inside);
            if inside.is_some_and(|index| index.parse::<u32>().is_ok()) {
                escaped.push('\\');
            }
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
