//! `subkey msg`.

mod account;
mod batch;
mod registry;

use anyhow::Result;
use subkey_api::account::{ExecuteMsg, InstantiateMsg};
use subkey_explain::{Explanation, Offline};

pub use self::{
    account::NewKey,
    batch::{Command as Batch, read_messages},
    registry::{Creation, ParamFlags},
};
use crate::flags::{CredentialFlags, now};
use crate::terminal;

pub const EXAMPLES: &str = "Examples:
  subkey msg create --salt savings
  subkey msg add --address $PHONE --route bank --daily 100uatom --expires 30d
  subkey msg send $BOB 60uatom
  subkey msg delete 1";

#[derive(clap::Subcommand)]
pub enum Command {
    /// To the registry: create an account, whose key 0 is the sender unless a credential is named
    #[command(after_help = "Example:\n  subkey msg create --credential bot.json --salt savings")]
    Create(registry::Creation),
    #[command(flatten)]
    Account(Box<account::Command>),
    #[command(flatten)]
    Batch(batch::Command),
    /// Send messages as the account's bound wallet
    #[command(subcommand, after_help = "Example:\n  subkey msg as-wallet send $BOB 60uatom")]
    AsWallet(batch::Command),
    /// From the refund address: send messages as a destroyed account, to fetch what a sweep cannot
    #[command(
        subcommand,
        after_help = "Example:\n  subkey msg salvage call $GAME '{\"withdraw\":{}}'"
    )]
    Salvage(batch::Command),
    /// The instantiate message of an account with no registry, as on XION
    Instantiate(CredentialFlags),
    /// Instantiate and manage a registry
    #[command(subcommand, after_help = registry::EXAMPLES)]
    Registry(registry::Command),
    /// The data of an Osmosis authenticator, for a bound wallet to add with its own transaction
    AuthenticatorData(batch::Authenticator),
}

pub fn run(command: Command, chain: &Offline) -> Result<()> {
    let message = match command {
        Command::Account(command) => command.message(chain)?,
        Command::Batch(command) => ExecuteMsg::Execute { msgs: command.messages(chain)? },
        Command::AsWallet(command) => {
            ExecuteMsg::ExecuteAsWallet { msgs: command.messages(chain)? }
        }
        Command::Salvage(command) => ExecuteMsg::Salvage { msgs: command.messages(chain)? },
        Command::Create(creation) => return terminal::print_message(&creation.message(chain)?),
        Command::Registry(command) => return command.print(chain),
        Command::Instantiate(master) => {
            let master = master.required(chain)?;
            return terminal::print_message(&InstantiateMsg { master, registry: None });
        }
        Command::AuthenticatorData(key) => return terminal::print_message(&key.data(chain)?),
    };
    terminal::print_notes(Explanation::of_message(&message, chain, now())?.warnings());
    terminal::print_message(&message)
}
