//! The `subkey` command line.

mod input;
mod simulate;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(name = "subkey", version, about = "Smart accounts for CosmWasm chains")]
enum Command {
    /// Run scenario files, each on a fresh simulated chain
    #[command(after_help = "Exits 0 when every expectation holds, 1 when one does not, \
                            and 2 when a file cannot be read or run.")]
    Simulate(simulate::Args),
}

/// The process's exit code. Of several results, the highest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    Unmet = 1,
    /// clap uses the same code for a bad command line.
    BadInput = 2,
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Simulate(args) => simulate::run(&args),
    };
    let status = result.unwrap_or_else(|error| {
        terminal::print_error(&error);
        Status::BadInput
    });
    ExitCode::from(status as u8)
}
