//! Checks on the files that a command is given, made before any work starts.

use std::fs::{self, File};
use std::path::Path;

use super::failure::Failure;
use pipeline::CacheFolder;
use pipeline::params::Format;

/// Checks that `input` is a file that can be read, and gives its name.
pub fn input_name(input: &Path) -> Result<String, Failure> {
    let refuse =
        |cause: String| Failure::BadInput(format!("cannot read {}: {cause}", input.display()));
    // Before opening it, since opening a pipe would wait for a writer.
    match fs::metadata(input) {
        Ok(metadata) if metadata.is_file() => {}
        Ok(_) => return Err(refuse("it is not a regular file".into())),
        Err(error) => return Err(refuse(error.to_string())),
    }
    File::open(input).map_err(|error| refuse(error.to_string()))?;
    Ok(input
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into())
}

/// The format that the extension of `output` stands for, which `asked` must not contradict.
pub fn output_format(output: &Path, asked: Option<Format>) -> Result<Format, Failure> {
    let extension = output.extension().unwrap_or_default().to_string_lossy();
    let cause = match (Format::of_extension(&extension), asked) {
        (Some(format), Some(asked)) if format != asked => format!(
            "its extension stands for {}, but `output.format` is {}; change one of them",
            format.name(),
            asked.name()
        ),
        (Some(format), _) => return Ok(format),
        (None, _) => {
            let known: Vec<_> = Format::ALL
                .iter()
                .map(|format| format.extensions())
                .collect();
            let known = known.concat().join(", .");
            format!("the extension gives the format, and must be one of .{known}")
        }
    };
    Err(unwritable(output, &cause))
}

pub fn open_cache(folder: &Path, most_bytes: u64) -> Result<CacheFolder, Failure> {
    CacheFolder::open(folder, most_bytes).map_err(|error| {
        unwritable(
            folder,
            &format!("it is no folder for a cache ({})", error.kind()),
        )
    })
}

pub fn check_picture(picture: &Path, input: &Path) -> Result<(), Failure> {
    if !picture
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("png"))
    {
        return Err(unwritable(picture, "a preview's name must end in .png"));
    }
    check_output(picture, Some(input))
}

fn unwritable(output: &Path, cause: &str) -> Failure {
    Failure::BadInput(format!("cannot write {}: {cause}", output.display()))
}

/// Checks that a file can be written at `output`, without harm to `input`.
pub fn check_output(output: &Path, input: Option<&Path>) -> Result<(), Failure> {
    let refuse = |cause: &str| Err(unwritable(output, cause));
    if output.is_dir() {
        return refuse("it is a folder");
    }
    if let (Ok(output), Some(Ok(input))) = (output.canonicalize(), input.map(Path::canonicalize))
        && output == input
    {
        return refuse("it is the input, which would be lost");
    }
    let folder = output
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    match tempfile::tempfile_in(folder.unwrap_or(Path::new("."))) {
        Ok(_) => Ok(()),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
            refuse("its folder does not exist")
        }
        Err(error) => refuse(&error.kind().to_string()),
    }
}
