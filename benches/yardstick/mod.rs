//! What the benchmarks share: timing a command, and the floor that they are held against.

#![allow(
    dead_code,
    unused_imports,
    reason = "each benchmark uses a part of this"
)]

mod measure;
mod server;

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

pub use measure::{Measured, measure};
pub use server::Server;

/// One of the C++ files here, against the same Open CASCADE as the program.
pub fn compile(name: &str, folder: &Path) -> PathBuf {
    let program = folder.join(name);
    let mut compiler = Command::new(env::var_os("CXX").unwrap_or("c++".into()));
    compiler.args(["-O2", "-std=c++17", "-isystem", env!("OCCT_INCLUDE")]);
    compiler.arg(format!(
        "{}/benches/yardstick/{name}.cpp",
        env!("CARGO_MANIFEST_DIR")
    ));
    if let Some(libraries) = option_env!("OCCT_LIBRARIES") {
        compiler.args([format!("-L{libraries}"), format!("-Wl,-rpath,{libraries}")]);
    }
    compiler.args(
        env!("OCCT_TOOLKITS")
            .split(' ')
            .map(|toolkit| format!("-l{toolkit}")),
    );
    measure(compiler.arg("-o").arg(&program));
    program
}

/// Prints whether each claim is met, and fails unless all are.
pub fn verdict(targets: &[(String, bool)]) -> ExitCode {
    for (claim, is_met) in targets {
        println!("{claim}: {}", if *is_met { "met" } else { "MISSED" });
    }
    ExitCode::from(u8::from(targets.iter().any(|(_, is_met)| !is_met)))
}

/// As [`verdict`], for figures that must each stay under a limit.
pub fn all_under(targets: &[(&str, f64, f64)]) -> ExitCode {
    let claim = |&(what, figure, most): &(&str, f64, f64)| {
        (
            format!("{what:<44}{figure:>8.3}  under {most}"),
            figure < most,
        )
    };
    verdict(&Vec::from_iter(targets.iter().map(claim)))
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut sorted: Vec<f64> = values.collect();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}
