//! Reading JSON values that know where they stand, for errors that name the key.

use serde_json::{Map, Value};

use formats::typed::{self, Misread};

/// The longest list that a parameter may be: each entry is tried on every component.
const MAX_LIST_LENGTH: usize = 1000;
/// How much of a wrong value an error repeats.
const MAX_QUOTED_CHARS: usize = 60;
/// The Jaro-Winkler similarity from which a word is taken for a misspelling of another.
const MIN_SIMILARITY: f64 = 0.75;

/// Why parameters were refused.
#[derive(Debug, thiserror::Error)]
pub enum ParamsError {
    #[error("the parameters are not valid JSON: {0}")]
    Syntax(#[from] serde_json::Error),
    #[error("{place}: {problem}")]
    Invalid { place: String, problem: String },
}

/// A type that can be read from a parameter.
pub trait FromField: Sized {
    fn from_field(field: &Field) -> Result<Self, ParamsError>;
}

/// A value and its path, such as `rules[0].alpha_sim.planes`.
pub struct Field<'a> {
    path: String,
    pub value: &'a Value,
}

impl<'a> Field<'a> {
    pub fn root(value: &'a Value) -> Self {
        let path = String::new();
        Self { path, value }
    }

    fn child(&self, key: &str, value: &'a Value) -> Self {
        let dot = if self.path.is_empty() { "" } else { "." };
        let path = format!("{}{dot}{}", self.path, shortened(key));
        Self { path, value }
    }

    pub fn read<T: FromField>(&self) -> Result<T, ParamsError> {
        T::from_field(self)
    }

    pub fn error(&self, problem: impl Into<String>) -> ParamsError {
        let place = match self.path.as_str() {
            "" => "the parameters".into(),
            path => format!("parameter `{path}`"),
        };
        let problem = problem.into();
        ParamsError::Invalid { place, problem }
    }

    pub fn expected(&self, what: &str) -> ParamsError {
        let found = shortened(&self.value.to_string());
        self.error(format!("expected {what}, but found {found}"))
    }

    pub fn is_auto(&self) -> bool {
        self.value.is_null() || self.is_word("auto")
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.value
            .as_str()
            .is_some_and(|text| typed::word(text) == word)
    }

    /// A number, or a string with one and the unit after it. Only an ambiguous one is an error.
    pub fn quantity(&self) -> Result<Option<(f64, String)>, ParamsError> {
        match self.value.as_str().map(typed::quantity) {
            Some(Err(Misread::Ambiguous)) => Err(self.error(format!(
                "the comma in {} may set apart decimals or thousands; write a point, or leave it out",
                shortened(&self.value.to_string())
            ))),
            Some(typed) => Ok(typed.ok()),
            None => Ok(self.value.as_f64().map(|number| (number, String::new()))),
        }
    }

    /// A [quantity](Self::quantity) with no unit, or with one of these, each with its worth.
    pub fn number(&self, units: &[(&str, f64)]) -> Result<Option<f64>, ParamsError> {
        Ok(self.quantity()?.and_then(|(number, unit)| {
            let mut known = units.iter().chain(&[("", 1.0)]);
            Some(number * known.find(|(name, _)| *name == unit)?.1)
        }))
    }

    pub fn object(&self) -> Result<Keys<'a, '_>, ParamsError> {
        let map = self.value.as_object();
        Ok(Keys {
            map: map.ok_or_else(|| self.expected("a JSON object"))?,
            parent: self,
            known: Vec::new(),
        })
    }

    /// The entries of a list that may have `most` of them.
    pub fn entries(&self, most: usize) -> Result<Vec<Self>, ParamsError> {
        let list = self.value.as_array();
        let list = list.ok_or_else(|| self.expected("a list in square brackets"))?;
        if list.len() > most {
            let count = list.len();
            return Err(self.error(format!("has {count} entries; give at most {most}")));
        }
        let entry = |(index, value)| Self {
            path: format!("{}[{index}]", self.path),
            value,
        };
        Ok(list.iter().enumerate().map(entry).collect())
    }

    /// The one of `options` that this string names.
    pub fn choice<T: Copy>(
        &self,
        options: &[T],
        name: impl Fn(T) -> &'static str,
    ) -> Result<T, ParamsError> {
        let names: Vec<_> = options.iter().map(|&option| name(option)).collect();
        let Some(word) = self.value.as_str() else {
            return Err(self.expected(&format!("one of {}", listed(&names))));
        };
        match names
            .iter()
            .position(|name| typed::word(name) == typed::word(word))
        {
            Some(index) => Ok(options[index]),
            None => {
                let (word, advice) = (shortened(word), advice(word, &names));
                Err(self.error(format!("unknown value {word:?}; {advice}")))
            }
        }
    }
}

/// An object's keys. It remembers those asked for, so that it can refuse the rest.
pub struct Keys<'a, 'p> {
    map: &'a Map<String, Value>,
    parent: &'p Field<'a>,
    known: Vec<&'static str>,
}

impl Keys<'_, '_> {
    /// Reads `key` with `read`, if it is there.
    pub fn with<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(&Field) -> Result<T, ParamsError>,
    ) -> Result<Option<T>, ParamsError> {
        self.known.push(key);
        let field = self.map.get(key).map(|value| self.parent.child(key, value));
        field.as_ref().map(read).transpose()
    }

    pub fn optional<T: FromField>(&mut self, key: &'static str) -> Result<Option<T>, ParamsError> {
        self.with(key, T::from_field)
    }

    pub fn or_default<T: FromField + Default>(
        &mut self,
        key: &'static str,
    ) -> Result<T, ParamsError> {
        Ok(self.optional(key)?.unwrap_or_default())
    }

    /// Fails with `problem` if any of `keys` is there.
    pub fn refuse(&self, keys: &[&str], problem: &str) -> Result<(), ParamsError> {
        match self.map.iter().find(|(key, _)| keys.contains(&&***key)) {
            Some((key, value)) => Err(self.parent.child(key, value).error(problem)),
            None => Ok(()),
        }
    }

    /// Fails on any key that was not asked for.
    pub fn finish(self) -> Result<(), ParamsError> {
        for (key, value) in self.map {
            if !self.known.contains(&key.as_str()) {
                let problem = format!("unknown key; {}", advice(key, &self.known));
                return Err(self.parent.child(key, value).error(problem));
            }
        }
        Ok(())
    }
}

/// Suggests the nearest of `names`, or lists them all where none is near.
fn advice(word: &str, names: &[&str]) -> String {
    let word = shortened(word).to_lowercase();
    let nearest = names
        .iter()
        .map(|name| (strsim::jaro_winkler(&word, name), name))
        .max_by(|a, b| a.0.total_cmp(&b.0));
    match nearest {
        Some((similarity, name)) if similarity >= MIN_SIMILARITY => {
            format!("did you mean `{name}`?")
        }
        _ => format!("use one of {}", listed(names)),
    }
}

fn listed(names: &[&str]) -> String {
    format!("`{}`", names.join("`, `"))
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED_CHARS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

impl FromField for bool {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let is_any = |words: [&str; 2]| words.iter().any(|word| field.is_word(word));
        let flag = (field.value.as_bool())
            .or(is_any(["true", "yes"]).then_some(true))
            .or(is_any(["false", "no"]).then_some(false));
        flag.ok_or_else(|| field.expected("true or false"))
    }
}

impl<T: FromField> FromField for Option<T> {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        (!field.value.is_null()).then(|| field.read()).transpose()
    }
}

impl<T: FromField> FromField for Vec<T> {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let entries = field.entries(MAX_LIST_LENGTH)?;
        entries.iter().map(Field::read).collect()
    }
}

/// Implements `Deserialize`, for self-describing formats, with the checks of [`FromField`].
macro_rules! deserialize_from_field {
    ($($type:ty),*) => {$(
        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                let value = serde_json::Value::deserialize(input)?;
                Field::root(&value).read().map_err(serde::de::Error::custom)
            }
        }
    )*};
}
pub(super) use deserialize_from_field;
