//! Writing for a terminal or a pipe.

use std::io::{self, ErrorKind, Write};

use serde::Serialize;

use pipeline::Warning;

/// Prints to standard output. A reader that has seen enough, such as `head`, is no error.
pub fn print_lines(lines: &[String]) -> io::Result<()> {
    match writeln!(io::stdout(), "{}", lines.join("\n")) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

pub fn print_json(value: &impl Serialize) -> io::Result<()> {
    print_lines(&[serde_json::to_string_pretty(value)?])
}

/// Text from a file, without the control characters that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

pub fn warning_line(warning: &Warning) -> String {
    printable(&match &warning.component {
        Some(component) => format!("warning: {component}: {}", warning.message),
        None => format!("warning: {}", warning.message),
    })
}

/// A whole number with its thousands set apart.
pub fn grouped(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}

/// Such as `1 face` or `1,200 faces`.
pub fn counted(number: u64, noun: &str) -> String {
    let plural = if number == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(number))
}

pub fn file_size(bytes: u64) -> String {
    indicatif::DecimalBytes(bytes).to_string()
}
