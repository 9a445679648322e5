//! Tells what a file is by its first and last bytes. Its name plays no part.

use std::io::{self, Read, Seek, SeekFrom};

use super::unreadable::Unreadable;
use super::{foreign, history, iges, obj, stl, text};

/// Enough for any header, and for any signature after the end.
const WINDOW: u64 = 256 << 10;
/// How far back the end of a padded file is looked for.
const MOST_PADDING: u64 = 16 << 20;

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Kind {
    Model(ModelKind),
    Gzip,
    Zip,
}

/// The more exact come first.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum ModelKind {
    History,
    Step,
    Iges,
    Obj,
    Stl,
}

impl ModelKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::History => "history",
            Self::Step => "step",
            Self::Iges => "iges",
            Self::Obj => "obj",
            Self::Stl => "stl",
        }
    }
}

/// Refuses a file of any other kind, and a STEP file that is cut off.
pub fn recognise(mut file: impl Read + Seek) -> Result<Kind, Unreadable> {
    let size = file.seek(SeekFrom::End(0))?;
    let head = window(&mut file, 0)?;
    // A binary STL begins with any 80 bytes, so the marks of other formats say nothing against it.
    if stl::has_exact_size(&head, size) {
        return Ok(Kind::Model(ModelKind::Stl));
    }
    match head[..] {
        [0x1f, 0x8b, ..] => return Ok(Kind::Gzip),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => return Ok(Kind::Zip),
        _ => {}
    }
    let start = text::plain(&head);
    if start.is_empty() && size <= WINDOW {
        return Err(Unreadable::Empty);
    }
    let compact = compacted(&start);
    if after_comments(&compact).starts_with("ISO-10303-21;") {
        return whole_step(&compact, &mut file, size);
    }
    if history::is_history(&start) {
        return Ok(Kind::Model(ModelKind::History));
    }
    if iges::is_iges(&start)? {
        return Ok(Kind::Model(ModelKind::Iges));
    }
    if stl::is_ascii(&start) {
        return Ok(Kind::Model(ModelKind::Stl));
    }
    if obj::is_obj(&start) {
        return Ok(Kind::Model(ModelKind::Obj));
    }
    match foreign::name(&head, &window(&mut file, size.saturating_sub(WINDOW))?) {
        Some(named) => Err(named),
        None if stl::looks_binary(&head) => Ok(Kind::Model(ModelKind::Stl)),
        None => Err(Unreadable::Unknown),
    }
}

fn whole_step(head: &str, file: &mut (impl Read + Seek), size: u64) -> Result<Kind, Unreadable> {
    if head.contains("FILE_SCHEMA(('IFC") {
        return Err(Unreadable::Native("an IFC"));
    }
    // The windows overlap, since the mark may lie across the edge of one.
    for back in (WINDOW..=MOST_PADDING).step_by(WINDOW as usize / 2) {
        if compacted(&window(file, size.saturating_sub(back))?).contains("END-ISO-10303-21") {
            return Ok(Kind::Model(ModelKind::Step));
        }
        if back >= size {
            break;
        }
    }
    let sign = "it does not end with \"END-ISO-10303-21;\"";
    Err(Unreadable::cut_off("STEP", sign))
}

fn window(file: &mut (impl Read + Seek), start: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(start))?;
    file.take(WINDOW).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The visible ASCII, in upper case. That also drops the zeros of UTF-16.
fn compacted(bytes: &[u8]) -> String {
    let visible = bytes.iter().filter(|byte| byte.is_ascii_graphic());
    visible
        .map(|byte| char::from(byte.to_ascii_uppercase()))
        .collect()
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
