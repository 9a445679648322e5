//! Which alphabet a file's strings are in. The standard escapes all but ASCII, but exporters and
//! editors also write letters raw, in UTF-8 or in their system's code page.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_KR, Encoding, GB18030, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

/// So much text is enough to tell the code page.
const EVIDENCE: usize = 64 << 10;

pub struct Charset {
    /// For strings that are not UTF-8; none if there are no such strings.
    guessed: Option<&'static Encoding>,
    /// Whether it holds also for those few that happen to be valid UTF-8.
    prevails: bool,
}

impl Charset {
    pub fn of<'a>(statements: impl Iterator<Item = &'a [u8]>, is_unicode: bool) -> Self {
        let strings = statements
            .filter(|statement| !statement.is_ascii())
            .flat_map(|statement| statement.split(|&byte| byte == b'\''))
            .filter(|string| !string.is_ascii());
        let (mut lead, mut evidence) = (0i64, Vec::new());
        for string in strings {
            let is_utf8 = str::from_utf8(string).is_ok();
            lead += if is_utf8 { -1 } else { 1 };
            if !is_utf8 && evidence.len() < EVIDENCE {
                evidence.extend(string.iter().chain(b" "));
            }
        }
        Self {
            guessed: (!evidence.is_empty()).then(|| guess(&evidence)),
            prevails: lead > 0 && !is_unicode,
        }
    }

    /// The name of the code page, if one had to be guessed.
    pub fn guessed(&self) -> Option<&'static str> {
        self.guessed.map(Encoding::name)
    }

    pub fn decode<'a>(&self, string: &'a [u8]) -> Cow<'a, str> {
        match self.guessed {
            Some(encoding) if self.prevails || str::from_utf8(string).is_err() => {
                encoding.decode_without_bom_handling(string).0
            }
            _ => String::from_utf8_lossy(string),
        }
    }
}

/// A few short names are little to go on, so the code pages that CAD files mostly come in are preferred.
fn guess(text: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(text, true);
    let likeliest = detector.guess(None, Utf8Detection::Deny);
    let runs = || text.split(u8::is_ascii).filter(|run| !run.is_empty());
    let is_paired = runs().all(|run| run.len() % 2 == 0 && run.iter().all(|&byte| byte > 0xa0));
    let has_words = runs().any(|run| run.len() >= 4);
    let is_ample = runs().map(<[u8]>::len).sum::<usize>() > 100;
    let fits = |encoding: &'static Encoding| !encoding.decode_without_bom_handling(text).1;
    // In Latin-1 the bytes that start kana and the common kanji are control codes.
    let looks_japanese = runs().all(|run| run.iter().any(|byte| (0x81..0xa0).contains(byte)));
    if likeliest == SHIFT_JIS || (is_ample && [BIG5, EUC_KR, WINDOWS_1251].contains(&likeliest)) {
        likeliest
    } else if likeliest.output_encoding().name() == "GBK"
        || (is_paired && has_words && fits(GB18030))
    {
        GB18030
    } else if looks_japanese && has_words && fits(SHIFT_JIS) {
        SHIFT_JIS
    } else if likeliest == WINDOWS_1251 && has_words {
        likeliest
    } else {
        WINDOWS_1252
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_short_name_is_enough_for_each_code_page() {
        for (encoding, name) in [
            (WINDOWS_1252, "Gehäuse Ø12"),
            (WINDOWS_1252, "Größe"),
            (GB18030, "电机支架"),
            (GB18030, "底座"),
            (SHIFT_JIS, "ソケット表"),
            (SHIFT_JIS, "部品"),
        ] {
            let raw = encoding.encode(name).0;
            assert_eq!(
                Charset::of([&raw[..]].into_iter(), false).decode(&raw),
                name
            );
        }
    }
}
