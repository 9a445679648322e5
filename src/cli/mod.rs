//! The command line. Each subcommand is a file; this one parses, dispatches and sets the exit status.

mod clearance;
mod example;
mod failure;
mod features;
mod inspect;
mod limits;
mod manual;
mod paths;
mod progress_bar;
mod service;
mod settings;
mod signals;
mod simplify;
mod summary;
mod text;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Makes CAD models light: small, valid STEP envelopes that contain the real part.
#[derive(Parser)]
#[command(name = "alphasim", version)]
#[command(after_help = "Exit status: 0 done, 1 failed, 2 bad arguments or input.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Simplify(Box<simplify::Simplify>),
    Inspect(inspect::Inspect),
    Clearance(clearance::CheckRoutes),
    Example(example::WriteExample),
    Serve(Box<service::Serve>),
    Worker(Box<service::Worker>),
    Key(service::Key),
    Completions(manual::Completions),
    #[command(hide = true)]
    ManPages(manual::ManPages),
    /// What the pool of kernel processes starts.
    #[command(hide = true)]
    KernelProcess,
}

/// Runs the `alphasim` program with the arguments of this process.
///
/// Call it from `main`: the program starts its own executable again for its kernel processes.
pub fn run() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Simplify(command) => command.run(),
        Command::Inspect(command) => command.run(),
        Command::Clearance(command) => command.run(),
        Command::Example(command) => command.run(),
        Command::Serve(command) => command.run(),
        Command::Worker(command) => command.run(),
        Command::Key(command) => command.run(),
        Command::Completions(command) => command.run(&Cli::command()),
        Command::ManPages(command) => command.run(Cli::command()),
        Command::KernelProcess => return pipeline::serve_kernel_process(),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
