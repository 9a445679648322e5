//! How a command ends when it does not succeed.

use std::io::{self, Write};
use std::process::ExitCode;

use super::text::printable;
use pipeline::ParamsError;

pub enum Failure {
    /// The arguments or the input are at fault; the same command will fail again.
    BadInput(String),
    Failed(String),
    /// By the signal of this number.
    Interrupted(u8),
}

impl Failure {
    /// Says what went wrong, and gives the exit status for it.
    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::Failed(message) => (1, message),
            Self::BadInput(message) => (2, message),
            // As a shell reports a program that the signal killed.
            Self::Interrupted(signal) => (128 + signal, "interrupted".into()),
        };
        // With standard error closed there is nobody left to tell.
        let _ = writeln!(io::stderr(), "error: {}", printable(&message));
        ExitCode::from(status)
    }
}

impl From<pipeline::Error> for Failure {
    fn from(error: pipeline::Error) -> Self {
        if error.is_bad_input() {
            Self::BadInput(error.to_string())
        } else {
            Self::Failed(error.to_string())
        }
    }
}

impl From<ParamsError> for Failure {
    fn from(error: ParamsError) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Failed(error.to_string())
    }
}
