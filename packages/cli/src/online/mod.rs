//! The commands that talk to a chain.

mod acting;
mod chain;
mod commands;
mod outcome;
mod relaying;
pub mod saved;
mod screen;
mod transaction;

use anyhow::{Result, bail};
use clap::Parser;

pub use self::outcome::conclude;
use self::{chain::Chain, commands::Task};
use crate::{Status, flags::typed};

/// The first words of these commands.
pub const NAMES: [&str; 7] = ["deploy", "account", "key", "send", "call", "submit", "tx"];

#[derive(clap::Subcommand)]
pub enum Command {
    /// Store the contracts on a chain, and make a registry
    #[command(after_help = "Example:\n  subkey deploy --wasm artifacts")]
    Deploy(Online<commands::Deploy>),
    /// Create, show, find, follow or destroy an account
    Account(Online<Sub<commands::Account>>),
    /// Add, edit, list, delete or revoke an account's keys
    Key(Online<Sub<commands::Key>>),
    /// Pay from an account
    #[command(after_help = "Example:\n  subkey send $BOB 1.5ATOM")]
    Send(Online<commands::Send>),
    /// Call a contract as an account
    #[command(after_help = "Example:\n  subkey call $GAME '{\"play\":{}}' --funds 5uatom")]
    Call(Online<commands::Call>),
    /// Send any message that `subkey msg` or `subkey sign` prints
    #[command(after_help = "Example:\n  subkey submit \"$(subkey msg cancel-recovery 3)\"")]
    Submit(Online<commands::Submit>),
    /// Look a transaction up by its hash, or with --relayer a request by its id
    Tx(Online<commands::Lookup>),
}

#[derive(clap::Args)]
pub struct Online<T: clap::Args> {
    #[command(flatten)]
    task: T,
    #[command(flatten)]
    flags: chain::Flags,
}

#[derive(clap::Args)]
pub struct Sub<T: clap::Subcommand> {
    #[command(subcommand)]
    command: T,
}

impl Command {
    fn parts(self) -> (Box<dyn Task>, chain::Flags) {
        match self {
            Self::Deploy(it) => (Box::new(it.task), it.flags),
            Self::Account(it) => (Box::new(it.task.command), it.flags),
            Self::Key(it) => (Box::new(it.task.command), it.flags),
            Self::Send(it) => (Box::new(it.task), it.flags),
            Self::Call(it) => (Box::new(it.task), it.flags),
            Self::Submit(it) => (Box::new(it.task), it.flags),
            Self::Tx(it) => (Box::new(it.task), it.flags),
        }
    }
}

pub fn run(command: Command) -> Status {
    let (_, flags) = command.parts();
    let json = flags.json;
    conclude(connect_and_run(flags), json)
}

fn connect_and_run(flags: chain::Flags) -> Result<()> {
    let chain = Chain::connect(flags)?;
    typed::read_with(chain.units()?);
    let command = match crate::Command::try_parse() {
        Ok(crate::Command::Online(command)) => command,
        Ok(_) => bail!("the command line has changed"),
        Err(complaint) => {
            let complaint = complaint.to_string();
            bail!("{}", complaint.lines().next().unwrap_or_default().trim_start_matches("error: "))
        }
    };
    chain.check_denoms(&typed::denoms_typed())?;
    command.parts().0.run(&chain)
}
