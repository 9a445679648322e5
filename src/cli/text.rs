//! Writing for a terminal or a pipe.

use std::io::{self, BufWriter, ErrorKind, StdoutLock, Write};

use serde::Serialize;

use pipeline::Warning;

pub fn print_lines(lines: &[String]) -> io::Result<()> {
    print(|out| out.write_all(lines.join("\n").as_bytes()))
}

pub fn print_json(value: &impl Serialize) -> io::Result<()> {
    print(|out| Ok(serde_json::to_writer_pretty(out, value)?))
}

/// Prints to standard output. A reader that has seen enough, such as `head`, is no error.
fn print(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out)
        .and_then(|()| writeln!(out))
        .and_then(|()| out.flush())
    {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

/// Text from a file, without the control characters that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

pub fn warning_line(warning: &Warning) -> String {
    let Warning { message, count, .. } = warning;
    printable(&match (&warning.component, count.saturating_sub(1)) {
        (Some(component), 0) => format!("warning: {component}: {message}"),
        (Some(first), more) => format!("warning: {first} and {} more: {message}", grouped(more)),
        (None, 0) => format!("warning: {message}"),
        (None, _) => format!("warning, {} times: {message}", grouped(*count)),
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
