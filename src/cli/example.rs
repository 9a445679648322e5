//! `alphasim example`: a detailed model to try things on.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::failure::Failure;
use super::{paths, signals, text};
use crate::pipeline::{Engine, Example, Limits};

/// Write a detailed model to try things on
#[derive(Args)]
pub struct WriteExample {
    /// Which model
    name: Name,

    /// The file to write (.step or .stp)
    #[arg(short, long)]
    output: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Name {
    /// Ribs, spars, actuators and avionics boxes with receptacles
    WingSection,
    /// A threaded actuator with a receptacle
    Actuator,
    /// A helical gear
    Gear,
}

impl WriteExample {
    pub fn run(self) -> Result<(), Failure> {
        paths::check_output(&self.output, None)?;
        let example = match self.name {
            Name::WingSection => Example::WingSection,
            Name::Actuator => Example::Actuator,
            Name::Gear => Example::Gear,
        };
        let done = format!("Wrote {}", self.output.display());
        signals::interruptible(move |_| {
            Engine::new(Limits::default()).example(example, &self.output)
        })?;
        Ok(text::print_lines(&[done])?)
    }
}
