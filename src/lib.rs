//! Makes CAD models light: small, valid STEP envelopes that contain the real part.
//!
//! The product is the `alphasim` program, a command line and an HTTP service. [`run`] is its
//! entry point.

#![warn(missing_docs)]

mod api;
mod cli;
mod jobs;
mod storage;
mod web;

pub use cli::run;
