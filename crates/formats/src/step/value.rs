//! Entities and their arguments, as views into an [`Index`]. Whatever is missing or of the wrong
//! kind reads as none, or as empty.

use std::fmt::{self, Display};

use glam::DVec3;
use memchr::{memchr, memchr2};

use super::{Index, strings};

#[derive(Clone, Copy)]
pub struct Entity<'a> {
    pub index: &'a Index,
    pub number: u64,
    /// `KIND(…)`, or `(KIND(…)KIND(…))` for a complex entity.
    pub(super) text: &'a [u8],
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    index: &'a Index,
    text: &'a [u8],
}

impl<'a> Entity<'a> {
    /// Empty for a complex entity.
    pub fn kind(self) -> &'a str {
        let end = self.text.iter().position(|&byte| byte == b'(');
        str::from_utf8(&self.text[..end.unwrap_or(0)]).unwrap_or_default()
    }

    /// Its kind, or those of a complex entity's parts.
    pub fn kinds(self) -> impl Iterator<Item = &'a str> {
        let mut rest = self.text.strip_prefix(b"(").unwrap_or(self.text);
        let is_complex = rest.len() < self.text.len();
        std::iter::from_fn(move || {
            let (name, arguments) = rest.split_at(rest.iter().position(|&byte| byte == b'(')?);
            rest = match is_complex {
                true => &arguments[first_value_length(arguments)..],
                false => &[],
            };
            str::from_utf8(name).ok()
        })
    }

    /// The arguments that it has as a `supertype`, in a simple entity or a complex one.
    pub fn fields_as(self, supertype: &str) -> Value<'a> {
        self.part(supertype).unwrap_or(self.fields())
    }

    /// Whether it is of this kind, or is complex and has such a part.
    pub fn is(self, kind: &str) -> bool {
        self.part(kind).is_some()
    }

    /// All the arguments of a simple entity, as a list.
    pub fn fields(self) -> Value<'a> {
        self.value(&self.text[self.kind().len()..])
    }

    pub fn field(self, position: usize) -> Value<'a> {
        self.fields().item(position)
    }

    /// The entity that an argument refers to.
    pub fn follow(self, position: usize) -> Option<Self> {
        self.field(position).entity()
    }

    /// The arguments of one part of a complex entity, or of a simple one of that kind.
    pub fn part(self, kind: &str) -> Option<Value<'a>> {
        let mut rest = self.text.strip_prefix(b"(").unwrap_or(self.text);
        loop {
            let (name, arguments) = rest.split_at(rest.iter().position(|&byte| byte == b'(')?);
            if name != kind.as_bytes() && self.text[0] != b'(' {
                return None;
            }
            let (list, after) = arguments.split_at(first_value_length(arguments));
            if name == kind.as_bytes() {
                return Some(self.value(list));
            }
            rest = after;
        }
    }

    /// Every entity that it refers to.
    pub fn references(self) -> impl Iterator<Item = Self> {
        tokens(self.text).filter_map(|token| match token {
            Token::Reference(number) => self.index.get(number),
            _ => None,
        })
    }

    /// The coordinates of a point or a direction.
    pub fn coordinates(self) -> Option<DVec3> {
        self.field(1).vector()
    }

    /// Whether its brackets close where it ends.
    pub fn is_well_formed(self) -> bool {
        self.text.ends_with(b")") && closing(self.text) == Some(self.text.len())
    }

    pub(super) fn value(self, text: &'a [u8]) -> Value<'a> {
        Value {
            index: self.index,
            text,
        }
    }
}

impl<'a> Value<'a> {
    /// The members of a list.
    pub fn items(self) -> impl Iterator<Item = Self> + Clone {
        let mut rest = self.text.strip_prefix(b"(").unwrap_or_default();
        std::iter::from_fn(move || {
            let (text, after) = rest.split_at(first_value_length(rest));
            rest = after.strip_prefix(b",").unwrap_or_default();
            (!text.is_empty()).then_some(Self { text, ..self })
        })
    }

    pub fn item(self, position: usize) -> Self {
        let nothing = Self { text: b"", ..self };
        self.items().nth(position).unwrap_or(nothing)
    }

    pub fn entity(self) -> Option<Entity<'a>> {
        let (number, _) = digits(self.text.strip_prefix(b"#")?);
        self.index.get(number)
    }

    /// Those members of a list that are entities.
    pub fn entities(self) -> impl Iterator<Item = Entity<'a>> + Clone {
        self.items().filter_map(Self::entity)
    }

    /// Also from within a type's name, as in `LENGTH_MEASURE(2.5)`. Always finite.
    pub fn number(self) -> Option<f64> {
        let text = match self.text {
            [b'A'..=b'Z', .., b')'] => {
                &self.text[memchr(b'(', self.text)? + 1..self.text.len() - 1]
            }
            text => text,
        };
        fast_float2::parse(text)
            .ok()
            .filter(|number: &f64| number.is_finite())
    }

    /// The type's name and the value, of such as `LENGTH_MEASURE(2.5)`.
    pub fn typed(self) -> Option<(&'a str, Self)> {
        let (name, text) = self.text.split_at(memchr(b'(', self.text)?);
        let is_name = |byte: &u8| byte.is_ascii_uppercase() || *byte == b'_';
        (!name.is_empty() && name.iter().all(is_name)).then_some(())?;
        Some((str::from_utf8(name).ok()?, Self { text, ..self }.item(0)))
    }

    pub fn numbers(self) -> Option<Vec<f64>> {
        self.items().map(Self::number).collect()
    }

    /// A list of three numbers.
    pub fn vector(self) -> Option<DVec3> {
        let mut numbers = self.items().map(Self::number);
        Some(DVec3::new(
            numbers.next()??,
            numbers.next()??,
            numbers.next()??,
        ))
    }

    /// Whether it is this value of an enumeration, such as `F` for false.
    pub fn is(self, word: &str) -> bool {
        matches!(self.text, [b'.', inner @ .., b'.'] if inner == word.as_bytes())
    }

    /// A string's text; empty for any other value.
    pub fn text(self) -> String {
        match self.text {
            [b'\'', content @ .., b'\''] => strings::decode(&self.index.charset.decode(content)),
            _ => String::new(),
        }
    }
}

/// As the file has it.
impl Display for Value<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&String::from_utf8_lossy(self.text))
    }
}

/// Up to the comma or bracket that ends it.
fn first_value_length(text: &[u8]) -> usize {
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        match byte {
            b',' | b')' => return at,
            b'(' => return closing(&text[at..]).map_or(text.len(), |end| at + end),
            b'\'' => at += string_length(&text[at..]),
            _ => at += 1,
        }
    }
    text.len()
}

/// Just past the bracket that closes the first one.
fn closing(text: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0usize);
    loop {
        match text.get(at)? {
            b'(' => depth += 1,
            b')' if depth == 1 => return Some(at + 1),
            b')' => depth = depth.checked_sub(1)?,
            b'\'' => at += string_length(&text[at..]) - 1,
            _ => {}
        }
        at += 1;
    }
}

/// With both its apostrophes. A doubled one ends a string and starts the next, which comes to the same.
fn string_length(text: &[u8]) -> usize {
    let end = text[1..].iter().position(|&byte| byte == b'\'');
    end.map_or(text.len(), |end| end + 2)
}

/// The number that `text` starts with, and its length.
fn digits(text: &[u8]) -> (u64, usize) {
    let leading = text.iter().take_while(|byte| byte.is_ascii_digit());
    leading.fold((0, 0), |(number, length): (u64, usize), digit| {
        let number = number
            .saturating_mul(10)
            .saturating_add((digit - b'0').into());
        (number, length + 1)
    })
}

pub enum Token<'a> {
    Reference(u64),
    /// With its apostrophes.
    String(&'a [u8]),
    Other(&'a [u8]),
}

/// Compact text, cut at its references and strings.
pub fn tokens(mut rest: &[u8]) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        let (token, length) = match rest.first()? {
            b'#' => {
                let (number, length) = digits(&rest[1..]);
                (Token::Reference(number), length + 1)
            }
            b'\'' => {
                let mut length = string_length(rest);
                while rest.get(length) == Some(&b'\'') {
                    length += string_length(&rest[length..]);
                }
                (Token::String(&rest[..length]), length)
            }
            _ => {
                let length = memchr2(b'#', b'\'', rest).unwrap_or(rest.len());
                (Token::Other(&rest[..length]), length)
            }
        };
        rest = &rest[length..];
        Some(token)
    })
}
