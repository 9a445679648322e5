//! A bar on standard error. It draws nothing unless that is a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use pipeline::{Progress, Stage};

const STEPS: f64 = 1000.0;
const TEMPLATE: &str = "{spinner} {msg:24} {wide_bar} {percent:>3}% {elapsed}";

/// Wipes itself off the screen when it is dropped.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let bar = ProgressBar::new(STEPS as u64).with_finish(ProgressFinish::AndClear);
        if let Ok(style) = ProgressStyle::with_template(TEMPLATE) {
            bar.set_style(style);
        }
        // Reading is one long step; the ticks show that it is alive.
        bar.enable_steady_tick(Duration::from_millis(100));
        Self(bar)
    }

    pub fn show(&self, progress: &Progress) {
        let verb = match progress.stage {
            Stage::Read => "Reading",
            Stage::Mesh => "Meshing",
            Stage::Simplify => "Simplifying",
            Stage::Write => "Writing",
            Stage::Check => "Checking",
        };
        self.0.set_message(match progress.total {
            0 | 1 => verb.into(),
            total => format!("{verb} {}/{total}", progress.done),
        });
        self.0.set_position((progress.fraction * STEPS) as u64);
    }
}
