//! Why a file is refused before any geometry is made of it.

use std::io;

#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    #[error("the file is empty")]
    Empty,
    #[error(
        "this is not a STEP, IGES, STL or OBJ file or a feature history, nor a gzip or ZIP of one. Export the model as STEP (AP203, AP214 or AP242)"
    )]
    Unknown,
    #[error("this is {0}, not a CAD model; check that the right file was sent")]
    NoModel(&'static str),
    #[error("this is {0} file, which cannot be read. Export it as STEP (AP203, AP214 or AP242)")]
    Native(&'static str),
    #[error("this is packed with {0}, which cannot be opened; pack it as ZIP or gzip")]
    OtherArchive(&'static str),
    #[error("the {format} file is cut off: {sign}. Export or upload it again")]
    CutOff { format: &'static str, sign: String },
    #[error("the {format} file is damaged ({fault}); export it again")]
    Damaged { format: &'static str, fault: String },
    #[error("the feature history cannot be used: {0}")]
    InvalidHistory(String),
    #[error("the {0} file holds no faces; export the model with its solids or surfaces")]
    NoFaces(&'static str),
    #[error("the mesh has more than {0} triangles; export it less finely")]
    TooManyTriangles(usize),
    #[error("the archive unpacks to more than {} MiB, the limit for one of its size; send the model unpacked", .0 >> 20)]
    TooLarge(u64),
    #[error(
        "a STEP file of more than {0} MiB does not fit the memory limit; send a part of the model, or raise the limit"
    )]
    BeyondMemory(u64),
    #[error("the archive has more than {0} entries; pack only the model's files")]
    TooManyEntries(u64),
    #[error("archives lie within each other more than {0} deep; pack the model's files in one")]
    NestedArchives(usize),
    #[error(
        "the archive's entry {0:?} has a path that leaves the archive; pack it with relative paths"
    )]
    LeavesArchive(String),
    #[error("the archive's entry {0:?} is encrypted; pack it without a password")]
    Encrypted(String),
    #[error("the archive holds no STEP, IGES, STL or OBJ file")]
    NothingInArchive,
    #[error("the archive holds several models, so set `input.root` to one of them: {models}")]
    AmbiguousRoot { first: String, models: String },
    #[error("`input.root` is {asked:?}, but the archive holds no such model; it has {models}")]
    NoSuchRoot { asked: String, models: String },
    #[error("{entry:?} in the archive: {cause}")]
    InArchive { entry: String, cause: Box<Self> },
    #[error("{message}")]
    Relayed { code: &'static str, message: String },
    #[error("the file cannot be read: {0}")]
    Io(#[from] io::Error),
}

impl Unreadable {
    pub fn cut_off(format: &'static str, sign: impl Into<String>) -> Self {
        let sign = sign.into();
        Self::CutOff { format, sign }
    }

    pub fn damaged(format: &'static str, fault: impl ToString) -> Self {
        let fault = fault.to_string();
        Self::Damaged { format, fault }
    }

    pub fn within(self, entry: &str) -> Self {
        let (entry, cause) = (entry.into(), self.into());
        Self::InArchive { entry, cause }
    }

    /// One that a reader gave in another process.
    pub fn relayed(code: &str, message: String) -> Self {
        const CODES: [&str; 5] = [
            "malformed_file",
            "native_format",
            "no_geometry",
            "too_many_triangles",
            "truncated_file",
        ];
        let code = CODES.into_iter().find(|known| *known == code);
        let code = code.unwrap_or("unreadable_file");
        Self::Relayed { code, message }
    }

    /// Stable, for programs.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Empty => "empty_file",
            Self::Unknown | Self::NoModel(_) | Self::OtherArchive(_) => "not_step",
            Self::Native(_) => "native_format",
            Self::CutOff { .. } => "truncated_file",
            Self::Damaged { .. } => "malformed_file",
            Self::InvalidHistory(_) => "invalid_history",
            Self::NoFaces(_) | Self::NothingInArchive => "no_geometry",
            Self::TooManyTriangles(_) => "too_many_triangles",
            Self::TooLarge(_) | Self::TooManyEntries(_) | Self::NestedArchives(_) => {
                "archive_too_large"
            }
            Self::BeyondMemory(_) => "model_too_large",
            Self::LeavesArchive(_) => "unsafe_archive",
            Self::Encrypted(_) => "encrypted_archive",
            Self::AmbiguousRoot { .. } => "ambiguous_root",
            Self::NoSuchRoot { .. } => "root_not_found",
            Self::InArchive { cause, .. } => cause.code(),
            Self::Relayed { code, .. } => code,
            Self::Io(_) => "unreadable_file",
        }
    }
}
