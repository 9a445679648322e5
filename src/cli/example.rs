//! `alphasim example`: a detailed model to try things on.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::failure::Failure;
use super::{paths, signals, text};
use pipeline::params::Format;
use pipeline::{Engine, Example, Limits};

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
    /// A closed unit of 451 parts, most of them hidden
    Housing,
}

impl WriteExample {
    pub fn run(self) -> Result<(), Failure> {
        let extension = self.output.extension().unwrap_or_default();
        if Format::of_extension(&extension.to_string_lossy()) != Some(Format::Step) {
            return Err(Failure::BadInput(
                "an example is a STEP file, so its name must end in .step or .stp".into(),
            ));
        }
        paths::check_output(&self.output, None)?;
        let example = match self.name {
            Name::WingSection => Example::WingSection,
            Name::Actuator => Example::Actuator,
            Name::Gear => Example::Gear,
            Name::Housing => Example::Housing,
        };
        let done = format!("Wrote {}", self.output.display());
        signals::interruptible(move |_| {
            Engine::new(Limits::default()).example(example, &self.output)
        })?;
        Ok(text::print_lines(&[done])?)
    }
}
