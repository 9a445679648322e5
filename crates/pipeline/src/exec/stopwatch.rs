//! Times the stages of a job.

use std::time::Instant;

pub struct Stopwatch {
    start: Instant,
    last: Instant,
}

impl Stopwatch {
    pub fn start() -> Self {
        let start = Instant::now();
        Self { start, last: start }
    }

    /// The seconds since the last lap.
    pub fn lap(&mut self) -> f64 {
        std::mem::replace(&mut self.last, Instant::now())
            .elapsed()
            .as_secs_f64()
    }

    pub fn total(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }
}
