//! Text as the content of a Part 21 string.

use std::fmt::Write;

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

#[cfg(test)]
mod tests {
    #[test]
    fn quotes_line_ends_and_other_alphabets_are_escaped() {
        assert_eq!(
            super::encode("it's a\\b\nü"),
            r"it''s a\\b\X2\000A\X0\\X2\00FC\X0\"
        );
    }
}
