//! Tells a whole STEP file from anything else, by its first and last bytes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use crate::model::Schema;

/// Enough for any header, and for any signature or padding after the end.
const WINDOW: u64 = 256 << 10;

#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    #[error("the file is empty")]
    Empty,
    #[error(
        "this is not a STEP file: it does not begin with \"ISO-10303-21;\". Export the model as STEP (AP203, AP214 or AP242)"
    )]
    NotStep,
    #[error(
        "the file is UTF-16 text, which STEP does not allow; save it as UTF-8, or export it again"
    )]
    Utf16,
    #[error(
        "the STEP file is cut off: it does not end with \"END-ISO-10303-21;\". Export or upload it again"
    )]
    CutOff,
    #[error("the file cannot be read: {0}")]
    Io(#[from] io::Error),
}

/// The file's schema; AP214 where the header names none that we write.
pub fn recognise(path: &Path) -> Result<Schema, Unreadable> {
    let mut file = File::open(path)?;
    let head = window(&mut file)?;
    if head.is_empty() {
        return Err(Unreadable::Empty);
    }
    // Such text has a zero byte beside each letter, and may start with a mark that is no UTF-8.
    if head
        .trim_start_matches(['\u{fffd}', '\0'])
        .starts_with("I\0S\0O\0")
    {
        return Err(Unreadable::Utf16);
    }
    if !after_comments(head.trim_start_matches('\u{feff}')).starts_with("ISO-10303-21;") {
        return Err(Unreadable::NotStep);
    }
    file.seek(SeekFrom::Start(
        file.metadata()?.len().saturating_sub(WINDOW),
    ))?;
    if !window(&mut file)?.contains("END-ISO-10303-21") {
        return Err(Unreadable::CutOff);
    }
    let schemas = head
        .split_once("FILE_SCHEMA(")
        .and_then(|(_, rest)| rest.split(';').next());
    Ok(match schemas.unwrap_or_default() {
        names if names.contains("AP242") => Schema::Ap242,
        names if names.contains("CONFIG_CONTROL_DESIGN") || names.contains("AP203") => {
            Schema::Ap203
        }
        _ => Schema::Ap214,
    })
}

/// In upper case and without white space, neither of which means anything outside a string.
fn window(file: &mut File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.take(WINDOW).read_to_end(&mut bytes)?;
    bytes.retain(|byte| !byte.is_ascii_whitespace());
    Ok(String::from_utf8_lossy(&bytes).to_ascii_uppercase())
}

fn after_comments(mut text: &str) -> &str {
    while let Some((_, rest)) = text
        .strip_prefix("/*")
        .and_then(|comment| comment.split_once("*/"))
    {
        text = rest;
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn recognised(text: &str) -> Result<Schema, Unreadable> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        recognise(file.path())
    }

    fn step(schema: &str) -> String {
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_SCHEMA (('{schema}'));\nENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n"
        )
    }

    #[test]
    fn the_header_gives_the_schema() {
        assert_eq!(
            recognised(&step("CONFIG_CONTROL_DESIGN")).unwrap(),
            Schema::Ap203
        );
        assert_eq!(
            recognised(&step("AUTOMOTIVE_DESIGN { 1 0 10303 214 }")).unwrap(),
            Schema::Ap214
        );
        assert_eq!(
            recognised(&format!("/* note */\n{}", step("ap242_managed"))).unwrap(),
            Schema::Ap242
        );
    }

    #[test]
    fn each_fault_has_its_own_error() {
        assert!(matches!(recognised(" \n"), Err(Unreadable::Empty)));
        assert!(matches!(recognised("solid cube"), Err(Unreadable::NotStep)));
        assert!(matches!(
            recognised(&step("X")[..50]),
            Err(Unreadable::CutOff)
        ));
    }
}
