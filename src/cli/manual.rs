//! `alphasim completions` and `alphasim man-pages`: the command line's help, in other programs' forms.

use std::path::PathBuf;

use clap::{Args, Command};
use clap_complete::Shell;

use super::failure::Failure;
use super::text;

/// Print a script that lets a shell complete commands and flags
#[derive(Args)]
pub struct Completions {
    /// Which shell
    shell: Shell,
}

/// Write a man page for each command
#[derive(Args)]
pub struct ManPages {
    /// The folder to write them into
    folder: PathBuf,
}

impl Completions {
    pub fn run(self, program: &Command) -> Result<(), Failure> {
        // The generator would offer the hidden commands too.
        let shown = program.get_subcommands().filter(|each| !each.is_hide_set());
        let mut shown = Command::new("alphasim")
            .version(env!("CARGO_PKG_VERSION"))
            .subcommands(shown.cloned());
        // It panics if it cannot write, as into a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut shown, program.get_name(), &mut script);
        let script = String::from_utf8_lossy(&script);
        Ok(text::print_lines(&[script.trim_end().into()])?)
    }
}

impl ManPages {
    pub fn run(self, program: Command) -> Result<(), Failure> {
        clap_mangen::generate_to(program, &self.folder).map_err(|error| {
            let folder = self.folder.display();
            Failure::Failed(format!("cannot write into {folder}: {error}"))
        })
    }
}
