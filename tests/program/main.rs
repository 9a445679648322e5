//! Tests that drive the real `alphasim` program, one scenario a module. They are one binary,
//! since linking each against the kernel would take longer than running it.

mod support;

mod bad_arguments;
mod bad_requests;
mod cancel;
mod command_line;
mod contract;
mod erase;
mod idempotency;
mod interrupt;
mod job_flow;
mod kernel_killed;
mod listing;
mod models;
mod server_killed;
