//! Text as the content of a Part 21 string, and back.

use std::fmt::Write;

use encoding_rs::Encoding;

/// Plain ASCII that no name can break out of (ISO 10303-21, 6.4.3).
pub fn encode(text: &str) -> String {
    let mut encoded = String::with_capacity(text.len());
    for letter in text.chars() {
        // Writing to a `String` cannot fail.
        let _ = match letter {
            '\'' | '\\' => write!(encoded, "{letter}{letter}"),
            ' '..='~' => write!(encoded, "{letter}"),
            '\0'..='\u{ffff}' => write!(encoded, "\\X2\\{:04X}\\X0\\", letter as u32),
            _ => write!(encoded, "\\X4\\{:08X}\\X0\\", letter as u32),
        };
    }
    encoded
}

/// A backslash that starts no escape stands for itself, as in the paths that exporters write.
pub fn decode(content: &str) -> String {
    let content = content.replace("''", "'");
    let (mut text, mut rest, mut page) = (String::new(), content.as_str(), 1);
    while let Some((before, after)) = rest.split_once('\\') {
        text.push_str(before);
        rest = unescape(after, &mut page, &mut text).unwrap_or_else(|| {
            text.push('\\');
            after
        });
    }
    text + rest
}

/// Reads the escape that follows a backslash, and returns what follows the escape. `page` is the
/// part of ISO 8859 that `\S\` refers to.
fn unescape<'a>(escape: &'a str, page: &mut u8, text: &mut String) -> Option<&'a str> {
    let (directive, rest) = escape.split_once('\\')?;
    match directive.to_ascii_uppercase().as_bytes() {
        b"" => text.push('\\'),
        b"X" => {
            text.push(u8::from_str_radix(rest.get(..2)?, 16).ok()?.into());
            return rest.get(2..);
        }
        b"S" => {
            let upper = [rest.bytes().next().filter(u8::is_ascii)? | 0x80];
            let encoding = Encoding::for_label(format!("iso-8859-{page}").as_bytes())?;
            text.push_str(&encoding.decode_without_bom_handling(&upper).0);
            return rest.get(1..);
        }
        [b'P', letter @ b'A'..=b'I'] => *page = letter - b'A' + 1,
        [b'X', width @ (b'2' | b'4')] => {
            let (digits, end) = rest.split_once('\\')?;
            let codes = digits.as_bytes().chunks(2 * usize::from(width - b'0'));
            let codes: Vec<u32> = codes
                .map(|code| u32::from_str_radix(str::from_utf8(code).ok()?, 16).ok())
                .collect::<Option<_>>()?;
            let after = end
                .get(3..)
                .filter(|_| end[..3].eq_ignore_ascii_case(r"X0\"))?;
            if *width == b'2' {
                let units: Vec<u16> = codes.iter().map(|&code| code as u16).collect();
                text.push_str(&String::from_utf16_lossy(&units));
            } else {
                text.extend(codes.into_iter().filter_map(char::from_u32));
            }
            return Some(after);
        }
        _ => return None,
    }
    Some(rest)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_escape_is_read() {
        let escaped =
            r"it''s \X\E4\S\d\S\'' \X2\30ABD83DDD29\X0\\X4\0001F529\X0\ \PE\\S\P C:\dir\\x";
        assert_eq!(super::decode(escaped), r"it's ää§ カ🔩🔩 а C:\dir\x");
    }

    #[test]
    fn quotes_line_ends_and_other_alphabets_are_escaped() {
        assert_eq!(
            super::encode("it's a\\b\nü"),
            r"it''s a\\b\X2\000A\X0\\X2\00FC\X0\"
        );
    }
}
