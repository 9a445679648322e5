//! Unpacks gzip and ZIP within limits. Files get numbers for names, so no entry's name is ever a
//! path on this machine.

mod names;
mod zip;

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use flate2::bufread::GzDecoder;

use super::recognise::{Kind, ModelKind, recognise};
use super::text::CodePage;
use super::unreadable::Unreadable;
pub use names::stem;

pub(crate) const MOST_ENTRIES: u64 = 10_000;
pub(crate) const DEEPEST: usize = 3;
const MOST_BYTES: u64 = 4 << 30;
/// CAD text shrinks to a fifth or a twentieth; only filler shrinks as much as this.
const MOST_GROWTH: u64 = 100;
/// So much is allowed however small the archive.
const BYTES_ALWAYS_ALLOWED: u64 = 64 << 20;
const BUFFER_BYTES: usize = 64 << 10;

/// The models of an archive, unpacked.
#[derive(Debug, Default)]
pub struct Archive {
    pub models: Vec<Entry>,
    /// The entries that are meant as models, and why each cannot be read.
    pub refused: Vec<(String, Unreadable)>,
}

#[derive(Debug)]
pub struct Entry {
    /// Within the archive, with `/` between folders. Empty for a gzip that names nothing.
    pub name: String,
    pub kind: ModelKind,
    pub file: PathBuf,
}

/// Refuses a ZIP whose list of entries already breaks a limit.
pub fn check_zip(path: &Path) -> Result<(), Unreadable> {
    let budget = Budget::for_file(path)?;
    zip::open(File::open(path)?, &budget).map(drop)
}

/// `folder` gets the files, and must outlive the result. It fails as soon as `is_cancelled` says so.
pub fn unpack(
    path: &Path,
    kind: Kind,
    folder: &Path,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Archive, Unreadable> {
    let mut unpacker = Unpacker {
        folder,
        is_cancelled,
        budget: Budget::for_file(path)?,
        archive: Archive::default(),
        files: 0,
    };
    unpacker.open(path, kind, "", 1)?;
    Ok(unpacker.archive)
}

/// Shared by an archive and all within it.
struct Budget {
    most_bytes: u64,
    bytes: u64,
    entries: u64,
}

impl Budget {
    fn for_file(path: &Path) -> io::Result<Self> {
        let grown = path.metadata()?.len().saturating_mul(MOST_GROWTH);
        Ok(Self {
            most_bytes: grown.clamp(BYTES_ALWAYS_ALLOWED, MOST_BYTES),
            bytes: 0,
            entries: 0,
        })
    }

    fn allows(&self, entries: u64, bytes: u64) -> Result<(), Unreadable> {
        if self.entries.saturating_add(entries) > MOST_ENTRIES {
            return Err(Unreadable::TooManyEntries(MOST_ENTRIES));
        }
        if self.bytes.saturating_add(bytes) > self.most_bytes {
            return Err(Unreadable::TooLarge(self.most_bytes));
        }
        Ok(())
    }

    fn spend(&mut self, entries: u64, bytes: u64) -> Result<(), Unreadable> {
        self.allows(entries, bytes)?;
        (self.entries, self.bytes) = (self.entries + entries, self.bytes + bytes);
        Ok(())
    }
}

struct Unpacker<'a> {
    folder: &'a Path,
    is_cancelled: &'a dyn Fn() -> bool,
    budget: Budget,
    archive: Archive,
    files: usize,
}

impl Unpacker<'_> {
    fn open(
        &mut self,
        path: &Path,
        kind: Kind,
        name: &str,
        depth: usize,
    ) -> Result<(), Unreadable> {
        match kind {
            Kind::Model(kind) => {
                let (name, file) = (name.into(), path.into());
                self.archive.models.push(Entry { name, kind, file });
                Ok(())
            }
            _ if depth > DEEPEST => Err(Unreadable::NestedArchives(DEEPEST)),
            Kind::Gzip => self.gunzip(path, name, depth),
            Kind::Zip => self.unzip(path, name, depth),
        }
    }

    fn gunzip(&mut self, path: &Path, name: &str, depth: usize) -> Result<(), Unreadable> {
        let mut packed = BufReader::with_capacity(BUFFER_BYTES, File::open(path)?);
        let (unpacked, mut out) = self.new_file()?;
        let mut name = name.to_owned();
        // Parallel packers write many members in a row. What follows the last is padding.
        while packed.fill_buf()?.first() == Some(&0x1f) {
            let member = GzDecoder::new(&mut packed);
            let stored = member.header().and_then(|header| header.filename());
            if let Some(stored) = stored.filter(|_| name.is_empty()) {
                name = names::file_name(&CodePage::of([stored]).decode(stored)).into();
            }
            self.copy(member, &mut out, "gzip")?;
        }
        self.sort(&unpacked, &name, depth)
    }

    fn unzip(&mut self, path: &Path, name: &str, depth: usize) -> Result<(), Unreadable> {
        let (mut zip, listed) = zip::open(File::open(path)?, &self.budget)?;
        self.budget.spend(zip.len() as u64, 0)?;
        for (index, inner) in listed {
            if let Some(format) = super::foreign::by_entry(&inner) {
                (self.archive.refused).push((name.into(), Unreadable::Native(format)));
                continue;
            }
            let inner = if name.is_empty() {
                inner
            } else {
                format!("{name}/{inner}")
            };
            let (unpacked, mut out) = self.new_file()?;
            self.copy(zip::content(&mut zip, index, &inner)?, &mut out, "ZIP")?;
            self.sort(&unpacked, &inner, depth)?;
        }
        Ok(())
    }

    /// Keeps a model, opens an archive, and drops what is neither: readme files, drawings, pictures.
    fn sort(&mut self, file: &Path, name: &str, depth: usize) -> Result<(), Unreadable> {
        match recognise(File::open(file)?) {
            Ok(kind @ Kind::Model(_)) => return self.open(file, kind, name, depth),
            Ok(kind) => self.open(file, kind, name, depth + 1)?,
            Err(Unreadable::Unknown | Unreadable::NoModel(_) | Unreadable::Empty) => {}
            Err(cause) => self.archive.refused.push((name.into(), cause)),
        }
        Ok(fs::remove_file(file)?)
    }

    fn new_file(&mut self) -> io::Result<(PathBuf, File)> {
        self.files += 1;
        let path = self.folder.join(format!("unpacked-{}", self.files));
        Ok((path.clone(), File::create(path)?))
    }

    /// Counts what really comes out, since the sizes that an archive states may be lies.
    fn copy(
        &mut self,
        mut from: impl Read,
        to: &mut File,
        format: &'static str,
    ) -> Result<(), Unreadable> {
        let mut buffer = vec![0; BUFFER_BYTES];
        loop {
            let count = from.read(&mut buffer).map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => Unreadable::cut_off(format, "its data ends early"),
                _ => Unreadable::damaged(format, error),
            })?;
            if count == 0 {
                return Ok(());
            }
            if (self.is_cancelled)() {
                return Err(io::Error::from(io::ErrorKind::Interrupted).into());
            }
            self.budget.spend(0, count as u64)?;
            to.write_all(&buffer[..count])?;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use ::zip::ZipWriter;
    use ::zip::write::SimpleFileOptions;

    use super::*;

    /// In a folder, with two small OBJ files and some padding in each.
    fn zip_of(names: [&str; 2]) -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("upload");
        let mut zip = ZipWriter::new(File::create(&path).unwrap());
        for name in names {
            zip.start_file(name, SimpleFileOptions::default()).unwrap();
            zip.write_all(b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
                .unwrap();
            zip.write_all(&vec![b'\n'; 4 * BUFFER_BYTES]).unwrap();
        }
        zip.finish().unwrap();
        (folder, path)
    }

    #[test]
    fn a_name_is_found_however_its_accents_are_stored() {
        let (folder, path) = zip_of(["top.obj", "Geha\u{308}use.obj"]);
        let mut archive = unpack(&path, Kind::Zip, folder.path(), &|| false).unwrap();
        assert_eq!(archive.resolve(0, "GEHÄUSE.obj"), Some(1));
        assert_eq!(archive.root(Some("gehäuse.obj"), &[]).unwrap(), 1);
    }

    #[test]
    fn unpacking_stops_within_an_entry_when_it_is_cancelled() {
        let ((folder, path), asked) = (zip_of(["a.obj", "b.obj"]), Cell::new(0));
        let is_cancelled = || asked.replace(asked.get() + 1) > 0;
        assert!(unpack(&path, Kind::Zip, folder.path(), &is_cancelled).is_err());
        let written = folder.path().join("unpacked-1").metadata().unwrap().len();
        assert!(written <= BUFFER_BYTES as u64);
    }
}
