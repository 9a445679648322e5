//! The log, on standard error.

use std::io::{self, IsTerminal};

use clap::ValueEnum;
use tracing_subscriber::EnvFilter;

/// The libraries' own lines repeat ours, or are about single requests to the store.
const DEFAULT_FILTER: &str = "warn,alphasim=info";

#[derive(Clone, Copy, ValueEnum)]
pub enum LogFormat {
    /// Text on a terminal, and JSON elsewhere
    Auto,
    Text,
    Json,
}

pub fn start(format: LogFormat) {
    let filter = EnvFilter::try_from_env("ALPHASIM_LOG").unwrap_or_else(|_| DEFAULT_FILTER.into());
    let is_terminal = io::stderr().is_terminal();
    let log = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(io::stderr)
        .with_target(false)
        // Its complaint about a log on a full disk would go to that log, and panic.
        .log_internal_errors(false);
    match (format, is_terminal) {
        (LogFormat::Text, _) | (LogFormat::Auto, true) => log.with_ansi(is_terminal).init(),
        _ => log.json().flatten_event(true).with_span_list(false).init(),
    }
}
