//! Text as editors and mail programs save it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use unicode_normalization::UnicodeNormalization;

use super::step::Charset;

/// What fills a file up to a block's end: zeros, blanks, and the end-of-file mark of DOS.
const PADDING: &[u8] = b"\0\x1a \t\r\n";
/// So many letters tell UTF-16 from other text.
const PROBED_LETTERS: usize = 16;

/// Without a byte-order mark or padding, and in UTF-8 if it was UTF-16. Other bytes stay as they are.
pub fn plain(bytes: &[u8]) -> Cow<'_, [u8]> {
    let Some(text) = from_utf16(bytes) else {
        let unmarked = bytes.strip_prefix("\u{feff}".as_bytes());
        return unpadded(unmarked.unwrap_or(bytes)).into();
    };
    unpadded(text.as_bytes()).to_vec().into()
}

/// Without its byte-order mark. None for text that is not UTF-16.
pub fn from_utf16(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let whole_pairs = &bytes[..bytes.len() & !1];
    Some(utf16_order(bytes)?.decode_with_bom_removal(whole_pairs).0)
}

/// By the mark, or else by the zero byte beside each ASCII letter.
fn utf16_order(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return (marked != UTF_8).then_some(marked);
    }
    let (pairs, _) = bytes.as_chunks::<2>();
    let zero_is_at = |side: usize| {
        let mut probed = pairs.iter().take(PROBED_LETTERS);
        !pairs.is_empty() && probed.all(|pair| pair[side] == 0 && pair[1 - side] != 0)
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find_map(|(side, order)| zero_is_at(side).then_some(order))
}

/// For comparing names: in lower case, and with accents joined to their letters, which macOS keeps apart.
pub fn folded(name: &str) -> String {
    match name.is_ascii() {
        true => name.to_ascii_lowercase(),
        false => name.to_lowercase().nfc().collect(),
    }
}

fn unpadded(bytes: &[u8]) -> &[u8] {
    let last = bytes.iter().rposition(|byte| !PADDING.contains(byte));
    &bytes[..last.map_or(0, |last| last + 1)]
}

/// With their numbers from one. Any of the three line ends will do.
pub fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let pieces = text.split(|&byte| byte == b'\n').flat_map(|line| {
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        line.split(|&byte| byte == b'\r')
    });
    (1..).zip(pieces)
}

pub fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

/// A finite number. Programs that print in their user's language write a decimal comma.
pub fn number(word: &[u8]) -> Option<f64> {
    let with_point = || {
        let swap = |&byte: &u8| if byte == b',' { b'.' } else { byte };
        fast_float2::parse(word.iter().map(swap).collect::<Vec<_>>()).ok()
    };
    let parsed: Option<f64> = fast_float2::parse(word).ok().or_else(with_point);
    parsed.filter(|number| number.is_finite())
}

/// The code page of one file's names, which nothing in the file states.
pub struct CodePage(Charset);

impl CodePage {
    pub fn of<'a>(names: impl IntoIterator<Item = &'a [u8]>) -> Self {
        Self(Charset::of(names.into_iter(), true))
    }

    /// A name that is valid UTF-8 is taken for it.
    pub fn decode(&self, name: &[u8]) -> String {
        self.0.decode(name).into()
    }
}
