//! IGES text: records of 80 columns, of which the 73rd names the section (IGES 5.3, section 2.2).
//!
//! The kernel takes nothing but such records, and editors do not leave them so.

mod directory;

pub use directory::{Directory, Entry};

use std::borrow::Cow;
use std::io::Write;

use encoding_rs::WINDOWS_1252;

use super::text;
use super::unreadable::Unreadable;

const FORMAT: &str = "IGES";
const COLUMNS: usize = 80;
const DATA_COLUMNS: usize = 72;
const SECTIONS: &[u8] = b"SGDPT";

/// `start` is the plain text at the start of a file.
pub(crate) fn is_iges(start: &[u8]) -> Result<bool, Unreadable> {
    let first = records(start).next().and_then(|(_, line)| record(line));
    match first.map(|(_, section, number)| (section, number)) {
        Some((b'S' | b'G', 1)) => Ok(true),
        Some((b'C' | b'B', 1)) => Err(Unreadable::Native("a compressed or binary IGES")),
        _ => Ok(false),
    }
}

/// Writes the file as the standard has it.
pub fn tidy(bytes: &[u8], out: &mut impl Write) -> Result<(), Unreadable> {
    let text = text::plain(bytes);
    let (mut stage, mut count) = (0, 0);
    let mut records = records(&text).peekable();
    while let Some((line_number, line)) = records.next() {
        let damaged = |fault| Unreadable::damaged(FORMAT, format!("line {line_number} {fault}"));
        let Some((data, section, number)) = record(line) else {
            if records.peek().is_none() {
                break;
            }
            return Err(damaged("is no record of 80 columns"));
        };
        match SECTIONS.iter().position(|&known| known == section) {
            Some(same) if same == stage => count += 1,
            Some(later) if later > stage => (stage, count) = (later, 1),
            _ => return Err(damaged("is not in its section")),
        }
        // Entities point to these two sections by line, so that a lost one shifts all that follow.
        if b"DP".contains(&section) && number != count {
            return Err(damaged("does not follow the line before it"));
        }
        out.write_all(&data)?;
        let blanks = DATA_COLUMNS - data.len();
        writeln!(out, "{:blanks$}{}{count:7}", "", char::from(section))?;
        if section == b'T' {
            return Ok(out.flush()?);
        }
    }
    Err(Unreadable::cut_off(FORMAT, "it has no terminate record"))
}

/// The faces of solids (type 510) and the trimmed surfaces (144) in a file that we wrote.
pub fn count_faces(text: &[u8]) -> u64 {
    let is_face = |(data, section, number): &(Cow<[u8]>, u8, u64)| {
        *section == b'D'
            && number % 2 == 1
            && [b"     510", b"     144"]
                .iter()
                .any(|kind| data.starts_with(*kind))
    };
    records(text)
        .filter_map(|(_, line)| record(line))
        .filter(is_face)
        .count() as u64
}

/// Files from mainframes have no line ends at all.
fn records(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let filled = text::lines(text).filter(|(_, line)| !line.trim_ascii().is_empty());
    filled.flat_map(|(number, line)| {
        let width = if line.trim_ascii_end().len() >= 3 * COLUMNS {
            COLUMNS
        } else {
            line.len()
        };
        (number..).zip(line.chunks(width))
    })
}

/// The data columns, the section and the number. The last two are found from the line's end,
/// which holds even where an editor has trimmed the line's start or recoded a letter.
fn record(line: &[u8]) -> Option<(Cow<'_, [u8]>, u8, u64)> {
    let line = line.trim_ascii_end();
    let (data, tag) = line.split_at_checked(line.len().checked_sub(COLUMNS - DATA_COLUMNS)?)?;
    let number = str::from_utf8(&tag[1..]).ok()?.trim_start().parse().ok()?;
    let section = tag[0].to_ascii_uppercase();
    let data = match data.len() {
        DATA_COLUMNS => data.into(),
        // Only the start section is free text.
        _ if section == b'S' && data.trim_ascii().is_empty() => Cow::Borrowed(&[][..]),
        _ => in_single_bytes(data)?.into(),
    };
    Some((data, section, number))
}

/// Columns and the lengths of strings count letters in a file that was saved again as UTF-8.
fn in_single_bytes(data: &[u8]) -> Option<Vec<u8>> {
    let byte_of = |letter: char| match WINDOWS_1252.encode(letter.encode_utf8(&mut [0; 4])) {
        (byte, _, false) => byte[0],
        _ => b'?',
    };
    let bytes: Vec<u8> = str::from_utf8(data).ok()?.chars().map(byte_of).collect();
    (bytes.len() == DATA_COLUMNS).then_some(bytes)
}
