//! The stages of a job. Each is a function of the data before it, and knows no other stage.

mod assemble;
mod bodies;
mod connect;
mod mesh;
mod prove;
mod prune;
mod read;
mod report;
mod select;
mod simplify;
mod write;

pub use assemble::assemble;
pub use bodies::pick_bodies;
pub use connect::{connect, reach, sockets};
pub use mesh::mesh;
pub use prove::prove;
pub use prune::prune;
pub use read::{Reading, fingerprint, load, read, read_and_load, recognise};
pub use report::{Findings, report, report_of_job};
pub use select::select;
pub use simplify::simplify;
pub use write::{Style, cross_check, publish, write};
