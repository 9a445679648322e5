//! What the benchmarks share: timing a command, and the floor that they are held against.

mod measure;

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

pub use measure::{Measured, measure};

/// Against the same Open CASCADE as the program, which the build script found.
pub fn compile_floor(folder: &Path) -> PathBuf {
    let program = folder.join("floor");
    let mut compiler = Command::new(env::var_os("CXX").unwrap_or("c++".into()));
    compiler.args(["-O2", "-std=c++17", "-isystem", env!("OCCT_INCLUDE")]);
    compiler.arg(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/benches/yardstick/floor.cpp"
    ));
    compiler.arg(concat!("-L", env!("OCCT_INCLUDE"), "/../../lib"));
    compiler.args(
        env!("OCCT_TOOLKITS")
            .split(' ')
            .map(|toolkit| format!("-l{toolkit}")),
    );
    measure(compiler.arg("-o").arg(&program));
    program
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut sorted: Vec<f64> = values.collect();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}
