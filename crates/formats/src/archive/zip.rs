//! A ZIP's list of entries, checked before anything is unpacked.

use std::io::{self, Read, Seek, SeekFrom};

use memchr::memmem;
use zip::ZipArchive;
use zip::result::ZipError;

use super::super::text::CodePage;
use super::{Budget, Unreadable, names};

const FORMAT: &str = "ZIP";
/// The records that end a ZIP, and the longest comment that may follow them.
const END_BYTES: u64 = (64 << 10) + 128;

/// The index and the plain name of each entry that may be a model.
type Listed = Vec<(usize, String)>;

pub fn open<R: Read + Seek>(
    mut file: R,
    budget: &Budget,
) -> Result<(ZipArchive<R>, Listed), Unreadable> {
    // Opening it takes memory for every entry, so their number comes first.
    budget.allows(stated_entries(&mut file)?, 0)?;
    let zip = ZipArchive::new(file).map_err(|error| Unreadable::damaged(FORMAT, error))?;
    let code_page = CodePage::of(zip.file_names_raw());
    let (mut listed, mut bytes) = (Vec::new(), 0u64);
    for index in 0..zip.len() {
        let entry =
            (zip.by_index_data(index)).map_err(|error| Unreadable::damaged(FORMAT, error))?;
        let stored = decoded(entry.name_raw(), entry.name().ok().as_deref(), &code_page);
        let name = names::inside("", &stored).ok_or(Unreadable::LeavesArchive(stored))?;
        if !entry.is_dir() && !entry.is_symlink() && !names::is_litter(&name) {
            bytes = bytes.saturating_add(entry.size());
            listed.push((index, name));
        }
    }
    budget.allows(zip.len() as u64, bytes)?;
    Ok((zip, listed))
}

/// Windows writes names in the machine's DOS code page. The Western one, which is the standard's,
/// has a lone accented letter where the Asian ones have pairs of bytes in a row.
fn decoded(raw: &[u8], standard: Option<&str>, code_page: &CodePage) -> String {
    let is_western = str::from_utf8(raw).is_err()
        && raw.iter().all(|byte| matches!(byte, 0..=0xa5 | 0xe1))
        && raw
            .windows(3)
            .all(|three| three[0].is_ascii() || three[2].is_ascii());
    match standard {
        Some(standard) if is_western => standard.into(),
        _ => code_page.decode(raw),
    }
}

pub fn content<'a, R: Read + Seek>(
    zip: &'a mut ZipArchive<R>,
    index: usize,
    name: &str,
) -> Result<impl Read + use<'a, R>, Unreadable> {
    zip.by_index(index).map_err(|error| match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            Unreadable::Encrypted(name.into())
        }
        ZipError::CompressionMethodNotSupported(_) | ZipError::UnsupportedArchive(_) => {
            Unreadable::OtherArchive("a method other than Deflate").within(name)
        }
        other => Unreadable::damaged(FORMAT, other),
    })
}

/// From the record that ends the file (APPNOTE 4.3.16), or its 64-bit form (4.3.14).
fn stated_entries(file: &mut (impl Read + Seek)) -> Result<u64, Unreadable> {
    let size = file.seek(SeekFrom::End(0))?;
    file.seek(SeekFrom::Start(size.saturating_sub(END_BYTES)))?;
    let mut tail = Vec::new();
    io::copy(file, &mut tail)?;
    let field = |mark: &[u8], offset: usize, width: usize| {
        let bytes = tail[memmem::rfind(&tail, mark)?..].get(offset..offset + width)?;
        Some(
            bytes
                .iter()
                .rev()
                .fold(0, |sum, &byte| sum << 8 | u64::from(byte)),
        )
    };
    let short = field(b"PK\x05\x06", 10, 2);
    let short =
        short.ok_or_else(|| Unreadable::cut_off(FORMAT, "its list of entries is missing"))?;
    Ok(match short {
        0xffff => field(b"PK\x06\x06", 32, 8).unwrap_or(short),
        _ => short,
    })
}
