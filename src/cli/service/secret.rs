//! Keeping the operator's passwords to this process.

use std::str::FromStr;

use crate::cli::failure::Failure;

/// Parses a flag here and not in clap, whose error would repeat the value.
pub fn parse<T: FromStr<Err = &'static str>>(flag: &str, value: &str) -> Result<T, Failure> {
    let refused = |hint| Failure::BadInput(format!("{flag} is not understood; {hint}"));
    value.parse().map_err(refused)
}

/// Kernel processes are given no secrets, but they run as the same user and parse strangers' files.
/// This keeps them from reading the parent's memory and environment, and stops core dumps.
pub fn hide_from_children() {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{DumpableBehavior, set_dumpable_behavior};
        if let Err(error) = set_dumpable_behavior(DumpableBehavior::NotDumpable) {
            tracing::warn!(%error, "the kernel processes can read this one's environment");
        }
    }
}
