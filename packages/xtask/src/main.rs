//! `cargo xtask`: the repository's build and test tasks, one to a module.

mod bench;
mod client;
mod console;
mod devnet;
mod go;
mod install;
mod npm;
mod old_node;
mod process;
mod schema;
mod test;
mod unlocked;
mod wasm;
mod workspace;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::workspace::Workspace;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Run every check that CI runs, installing the tools that are missing
    Test {
        /// Leave out the wasm build, the suite on it, the builds with no lock file and everything
        /// that needs Go or Node
        #[arg(long)]
        quick: bool,
    },
    /// Build the contracts into artifacts/ and check them as a chain would
    Wasm {
        /// Also build the contracts that tests and benchmarks use, into artifacts/fixtures/
        #[arg(long)]
        fixtures: bool,
    },
    /// Build the web console into packages/console/dist
    Console,
    /// Check that a dApp's tests and the command line compile without our lock file
    Unlocked,
    /// Run the node suite's main flows on stock wasmd 0.53 (wasmvm 2.1), which `test` leaves out
    OldNode,
    /// Measure gas against cw1-subkeys and x/authz, and fail if a target is missed
    Bench,
    /// Run a wasmd node on loopback with Subkey deployed, until Ctrl-C
    Devnet {
        /// The node's RPC port; 0 takes any free one
        #[arg(long, default_value_t = 26657)]
        port: u16,
    },
    /// Write the contracts' JSON schemas to schema/, and the TypeScript made from them
    Schema {
        /// Write nothing, and fail if schema/ is out of date
        #[arg(long)]
        check: bool,
    },
}

fn main() -> ExitCode {
    match run(Task::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(task: Task) -> Result<()> {
    let workspace = Workspace::load()?;
    match task {
        Task::Test { quick } => test::run(&workspace, quick),
        Task::Wasm { fixtures } => {
            let toolchain = wasm::Toolchain::obtain()?;
            wasm::build(&workspace, &toolchain)?;
            if fixtures { wasm::build_fixtures(&workspace, &toolchain) } else { Ok(()) }
        }
        Task::Console => console::run(&workspace),
        Task::Unlocked => unlocked::check(&workspace),
        Task::OldNode => old_node::run(&workspace),
        Task::Bench => bench::run(&workspace),
        Task::Devnet { port } => devnet::run(&workspace, port),
        Task::Schema { check: true } => schema::check(&workspace),
        Task::Schema { check: false } => {
            schema::write(&workspace).and_then(|()| client::generate())
        }
    }
}
