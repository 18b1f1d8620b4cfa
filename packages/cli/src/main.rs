//! The `subkey` command line.

mod address;
mod explain;
mod flags;
mod grants;
mod input;
mod msg;
mod online;
mod query;
mod secret;
mod sign;
mod simulate;
mod terminal;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};

#[derive(Parser)]
#[command(name = "subkey", version, about = "Smart accounts for CosmWasm chains")]
enum Command {
    #[command(flatten)]
    Online(Box<online::Command>),
    /// Save chains by name, so that commands need no flags
    #[command(subcommand)]
    Profile(online::saved::profile::Command),
    /// Keep keys by name, encrypted
    #[command(subcommand)]
    Wallet(online::saved::wallet::Command),
    /// Print a message, for `wasmd tx wasm execute` or for `subkey sign`
    #[command(after_help = msg::EXAMPLES)]
    Msg {
        #[command(subcommand)]
        command: Box<msg::Command>,
        #[command(flatten)]
        types: flags::TypeFlags,
    },
    /// Print a query, for `wasmd query wasm contract-state smart`
    #[command(subcommand, after_help = query::EXAMPLES)]
    Query(query::Command),
    /// Write a new secret key to a file, and print its credential
    #[command(after_help = "Example:\n  subkey keygen laptop.key --kind ed25519 > laptop.json")]
    Keygen(secret::KeygenArgs),
    /// Print a credential, from flags or from a secret key
    #[command(after_help = "Examples:\n  subkey credential --secret-file bot.key\n  \
                            subkey credential --threshold 2 --member ann.json --member ben.json")]
    Credential(secret::CredentialArgs),
    /// Sign a message, and print the relay message that anyone can send
    #[command(after_help = sign::EXAMPLES)]
    Sign(sign::Args),
    /// Gather the relay messages of a threshold's members into one
    #[command(
        after_help = "Example:\n  subkey combine --credential board.json by-ann.json by-ben.json"
    )]
    Combine(sign::CombineArgs),
    /// Say what a permission, key, message, request or relay message allows or does
    #[command(after_help = "Examples:\n  subkey explain relay.json\n  \
                            subkey msg add --address $PHONE --route gov | subkey explain -")]
    Explain(explain::Args),
    /// Print the authz grants with which a wallet lets a permission's key act for it
    #[command(after_help = "Example:\n  subkey msg add --address $PHONE --route gov | \
                            subkey grants --account $ACCOUNT --wallet $ALICE")]
    Grants(grants::Args),
    /// Print the address that an account will get, without asking a chain
    #[command(after_help = "Example:\n  \
                            subkey address --registry $REGISTRY --checksum $CHECKSUM --creator $ALICE")]
    Address(address::Args),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  subkey completions bash > subkey.bash")]
    Completions { shell: clap_complete::Shell },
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
    NoAnswer = 3,
}

fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|word| online::NAMES.iter().any(|it| *it == word)) {
        flags::typed::read_loosely();
    }
    let result = match Command::try_parse() {
        Ok(command) => run(command),
        // The complaint repeats what was typed, so it is escaped like any other text.
        Err(complaint) if complaint.use_stderr() => {
            terminal::print_notes(complaint.to_string().lines());
            Ok(Status::BadInput)
        }
        Err(help) => help.exit(),
    };
    let status = result.unwrap_or_else(|error| {
        terminal::print_error(&error);
        if let Some(subkey_explain::Error::UnknownType(_)) = error.downcast_ref() {
            terminal::print_notes([
                "`subkey msg` and `subkey explain` take one with --descriptors FILE.",
            ]);
        }
        Status::BadInput
    });
    ExitCode::from(status as u8)
}

fn run(command: Command) -> Result<Status> {
    match command {
        Command::Online(command) => return Ok(online::run(*command)),
        Command::Profile(it) => {
            return Ok(online::conclude(online::saved::profile::run(it), false));
        }
        Command::Wallet(it) => return Ok(online::conclude(online::saved::wallet::run(it), false)),
        Command::Simulate(args) => return simulate::run(&args),
        Command::Msg { command, types } => msg::run(*command, &types.chain()?),
        Command::Query(command) => query::run(command),
        Command::Keygen(args) => secret::keygen(&args),
        Command::Credential(args) => secret::credential(args),
        Command::Sign(args) => sign::run(args),
        Command::Combine(args) => sign::combine(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Grants(args) => grants::run(&args),
        Command::Address(args) => address::run(args),
        Command::Completions { shell } => {
            // The generator panics if its writer fails, as a closed pipe would.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "subkey", &mut script);
            terminal::print_trusted(&script)
        }
    }?;
    Ok(Status::Success)
}
