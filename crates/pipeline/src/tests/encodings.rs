//! Files as editors and older exporters save them.

use super::support::*;

const NAME: &str = "Gehäuse Ø12";

/// With the name raw, where the standard would have it escaped.
fn text() -> String {
    Input::of(&block("NAME", [1.0; 3]))
        .text()
        .replace("'NAME'", &format!("'{NAME}'"))
}

fn kept(content: impl AsRef<[u8]>) -> Outcome {
    Input::holding(content).simplify(json!({"method": "keep"}))
}

#[test]
fn utf8_is_read_with_or_without_a_byte_order_mark() {
    for mark in ["", "\u{feff}"] {
        let result = kept(format!("{mark}{}", text()));
        assert_eq!(
            (result.parts(), result.warnings()),
            (vec![(NAME, 6)], vec![])
        );
    }
}

#[test]
fn other_bytes_are_read_as_windows_1252_with_a_warning() {
    let result = kept(
        text()
            .chars()
            .map(|letter| letter as u8)
            .collect::<Vec<u8>>(),
    );
    assert_eq!(result.parts(), [(NAME, 6)]);
    assert_eq!(result.warnings(), [("encoding_guessed", "")]);
}
