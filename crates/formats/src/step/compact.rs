//! Takes out of a file all that means nothing, so that what follows meets one spelling.
//!
//! Line ends go wherever they stand, since writers break lines in the middle of a token. Outside
//! strings, white space and comments go too, and letters become capitals.

use std::ops::Range;

use memchr::{memchr, memchr2_iter, memmem};

use super::{Flaw, MOST_BRACKETS, MOST_STRING_BYTES, beginning};
use crate::text::from_utf16;

pub struct Compact {
    pub text: Vec<u8>,
    /// Each without its semicolon.
    pub statements: Vec<Range<usize>>,
    /// Whether a byte-order mark or UTF-16 has settled that strings are UTF-8.
    pub is_unicode: bool,
}

pub fn compact(file: impl AsRef<[u8]>) -> Result<Compact, Flaw> {
    let raw = file.as_ref();
    let converted = from_utf16(raw);
    let is_unicode = converted.is_some() || raw.starts_with("\u{feff}".as_bytes());
    let source = without_line_ends(converted.as_deref().map_or(raw, str::as_bytes));
    // A large file is then in memory twice, and not three times.
    drop(converted);
    drop(file);
    let (mut text, mut statements) = (Vec::with_capacity(source.len()), Vec::new());
    let (mut at, mut start, mut depth) = (0, 0, 0usize);
    while let Some(&byte) = source.get(at) {
        at += 1;
        match byte {
            b'\'' => {
                let length = copy_string(&source[at..], &mut text);
                at += length;
                // One that runs to the end is no part of any statement.
                if length > MOST_STRING_BYTES + 1 && at < source.len() {
                    return Err(Flaw::LongString(beginning(&text[start..])));
                }
            }
            b'/' if source.get(at) == Some(&b'*') => {
                at =
                    memmem::find(&source[at + 1..], b"*/").map_or(source.len(), |end| at + end + 3);
            }
            b';' => {
                statements.push(start..text.len());
                (start, depth) = (text.len(), 0);
            }
            b'(' if depth == MOST_BRACKETS => {
                return Err(Flaw::DeepBrackets(beginning(&text[start..])));
            }
            b'!'..=b'~' => {
                depth = (depth + usize::from(byte == b'(')).saturating_sub((byte == b')').into());
                text.push(byte.to_ascii_uppercase());
            }
            _ => {}
        }
    }
    Ok(Compact {
        text,
        statements,
        is_unicode,
    })
}

fn without_line_ends(raw: &[u8]) -> Vec<u8> {
    let (mut joined, mut start) = (Vec::with_capacity(raw.len()), 0);
    for end in memchr2_iter(b'\n', b'\r', raw).chain([raw.len()]) {
        joined.extend_from_slice(&raw[start..end]);
        start = end + 1;
    }
    joined
}

/// Copies the string whose content starts `rest`, and returns how much of `rest` it took. An
/// apostrophe that the writer forgot to double is known by what follows it, and is doubled here.
fn copy_string(rest: &[u8], text: &mut Vec<u8>) -> usize {
    let closes = |after: usize| {
        matches!(
            rest[after..].trim_ascii_start(),
            [] | [b',' | b')' | b';', ..] | [b'/', b'*', ..]
        )
    };
    text.push(b'\'');
    let mut at = 0;
    while let Some(length) = memchr(b'\'', &rest[at..]) {
        text.extend_from_slice(&rest[at..=at + length]);
        at += length + 1;
        let is_doubled = rest.get(at) == Some(&b'\'');
        if !is_doubled && closes(at) {
            return at;
        }
        text.push(b'\'');
        // `\S\'` is a section sign, and its apostrophe stands alone.
        let stands_alone = || rest[..at - 1].ends_with(br"\S\") && closes(at + 1);
        at += usize::from(is_doubled && !stands_alone());
    }
    rest.len()
}

#[cfg(test)]
mod tests {
    fn statements(raw: &str) -> Vec<String> {
        let found = super::compact(raw).unwrap();
        let text = |range| String::from_utf8_lossy(&found.text[range]).into();
        found.statements.iter().cloned().map(text).collect()
    }

    #[test]
    fn layout_comments_and_case_go() {
        assert_eq!(
            statements("#1 = li\r\nne ( 'a; /* b\n */' , /* ';' */ 1.e\n-3 ) ;\n\0\0"),
            ["#1=LINE('a; /* b */',1.E-3)"]
        );
    }

    #[test]
    fn lone_apostrophes_are_doubled() {
        assert_eq!(
            statements(r"A('it's','it''s','','''','\S\'','a'',b');"),
            [r"A('it''s','it''s','','''','\S\''','a'',b')"]
        );
    }
}
