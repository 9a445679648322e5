//! Makes CAD models light: small, valid STEP envelopes that contain the real part.
//!
//! The product is the `alphasim` program, a command line and an HTTP service. [`run`] is its
//! entry point.

#![warn(missing_docs)]

mod alpha_sim;
mod api;
mod clearance;
mod cli;
mod examples;
mod faceting;
mod facets;
mod feature_lod;
mod formats;
mod geometry;
mod history;
mod jobs;
mod kernel;
mod midsurface;
mod model;
mod pipeline;
mod preview;
mod stand_in;
mod storage;
mod visibility;
mod web;

pub use cli::run;
