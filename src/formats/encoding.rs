//! How a STEP file's text is stored. The standard escapes other alphabets, but exporters and
//! editors also write them raw, in UTF-8 or in a Windows code page.

use std::io::{self, BufRead};

use crate::kernel::step::Encoding;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub struct Detected {
    pub encoding: Encoding,
    /// Some bytes are not UTF-8, and nothing in a file says which code page they are in.
    pub is_a_guess: bool,
}

/// UTF-8, unless most of the statements that go beyond ASCII are not.
pub fn detect_encoding(mut file: impl BufRead) -> io::Result<Detected> {
    let is_marked = file.fill_buf()?.starts_with(BYTE_ORDER_MARK);
    let (mut in_utf8, mut in_other, mut statement) = (0u64, 0u64, Vec::new());
    while file.read_until(b';', &mut statement)? > 0 {
        if !statement.is_ascii() {
            // A long string may be broken across lines in the middle of a letter.
            statement.retain(|byte| !b"\r\n".contains(byte));
            match str::from_utf8(&statement) {
                Ok(_) => in_utf8 += 1,
                Err(_) => in_other += 1,
            }
        }
        statement.clear();
    }
    let start = if is_marked {
        BYTE_ORDER_MARK.len() as u32
    } else {
        0
    };
    let encoding = Encoding {
        start,
        is_windows_1252: !is_marked && in_other > in_utf8,
    };
    Ok(Detected {
        encoding,
        is_a_guess: in_other > 0,
    })
}
