//! Tests that drive the real `alphasim` program, one scenario a module. They are one binary,
//! since linking each against the kernel would take longer than running it.

mod support;

mod anonymous_download;
mod bad_arguments;
mod bad_requests;
mod browsers;
mod cache;
mod cancel;
mod command_line;
mod contract;
mod damaged_bodies;
mod erase;
mod fairness;
mod faults;
mod features;
mod formats;
mod idempotency;
mod interrupt;
mod job_flow;
mod kernel_killed;
mod large_reports;
mod levels;
mod limits;
mod listing;
mod manual;
mod meshes_and_routes;
mod misconfigured;
mod models;
mod retention;
mod server_killed;
mod tenants;
mod upgrade;
mod upgrade_from_first_schema;
mod web_page;
mod webhooks;
mod workers;
