//! `subkey query`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use cosmwasm_std::{Binary, CosmosMsg};
use subkey_api::account::{DryRun, QueryMsg};
use subkey_api::registry;
use subkey_explain::{Document, Offline, Relay};

use crate::flags::{Coins, CredentialFlags, bank_coins};
use crate::{address::Origin, input, msg::read_messages, terminal};

pub const EXAMPLES: &str = "Examples:
  subkey query spendable 1
  subkey query find-key --address $PHONE
  subkey query dry-run pay.json --key 1
  subkey query registry params";

#[derive(clap::Subcommand)]
pub enum Command {
    /// The account's settings and key count
    Account,
    /// One key
    Key { key: u64 },
    /// The key that has a credential
    FindKey(CredentialFlags),
    /// Keys, in the order of their numbers
    Keys(Page),
    /// What a key has spent today, and has left
    Spendable { key: u64 },
    /// What a key has lost, and has left of each loss limit
    Losses { key: u64 },
    /// A key's spends, with the time that each is released
    Spent {
        key: u64,
        /// The cursor of the last entry seen
        #[arg(long, value_name = "CURSOR", value_parser = cursor)]
        start_after: Option<Binary>,
        #[arg(long)]
        limit: Option<u32>,
    },
    /// The nonce for a key's next request
    Nonce {
        key: u64,
        #[arg(long)]
        lane: Option<u32>,
    },
    /// Guardians' proposals
    Recoveries(Page),
    /// What the account would say to a message, a request or a relay message
    DryRun {
        /// JSON, a file, or - for stdin
        message: PathBuf,
        /// For a message: the number of the key that would send it
        #[arg(long)]
        key: Option<u64>,
        /// For a message: the relayer's fee
        #[arg(long, value_name = "COINS", value_parser = bank_coins, requires = "key")]
        fee: Option<Coins>,
    },
    /// cw1's question: whether an address may send one message
    CanExecute {
        sender: String,
        /// JSON, a file, or - for stdin
        message: PathBuf,
    },
    /// Queries for the registry
    #[command(subcommand)]
    Registry(RegistryCommand),
}

#[derive(clap::Args)]
pub struct Page {
    /// The last key number seen
    #[arg(long, value_name = "KEY")]
    start_after: Option<u64>,
    #[arg(long)]
    limit: Option<u32>,
}

#[derive(clap::Subcommand)]
pub enum RegistryCommand {
    /// The key limit, the deposit and the account code
    Params,
    /// The owner, and whom ownership is offered to
    Ownership,
    /// One account's deposit
    Account { address: String },
    /// Live accounts, in the order of their addresses
    Accounts {
        #[arg(long, value_name = "ADDRESS")]
        start_after: Option<String>,
        #[arg(long)]
        limit: Option<u32>,
    },
    /// The address that a creation would get
    Address(Box<Origin>),
}

fn cursor(text: &str) -> Result<Binary> {
    Binary::from_base64(text.trim()).ok().context("copy a cursor from the last answer")
}

pub fn run(command: Command) -> Result<()> {
    let chain = &Offline::default();
    let query = match command {
        Command::Account => QueryMsg::Account {},
        Command::Key { key } => QueryMsg::SubKey { sub_key_number: key },
        Command::FindKey(flags) => {
            QueryMsg::SubKeyByCredential { credential: flags.required(chain)? }
        }
        Command::Keys(Page { start_after, limit }) => QueryMsg::SubKeys { start_after, limit },
        Command::Spendable { key } => QueryMsg::Spendable { sub_key_number: key },
        Command::Losses { key } => QueryMsg::Losses { sub_key_number: key },
        Command::Spent { key, start_after, limit } => {
            QueryMsg::SpentQueue { sub_key_number: key, start_after, limit }
        }
        Command::Nonce { key, lane } => QueryMsg::Nonce { sub_key_number: key, lane },
        Command::Recoveries(Page { start_after, limit }) => {
            QueryMsg::Recoveries { start_after, limit }
        }
        Command::DryRun { message, key, fee } => {
            QueryMsg::DryRun(Box::new(dry_run(&message, key, fee)?))
        }
        Command::CanExecute { sender, message } => {
            let [msg] = <[CosmosMsg; 1]>::try_from(read_messages(&message, chain)?)
                .ok()
                .context("can-execute takes one message; use dry-run for a batch")?;
            QueryMsg::CanExecute { sender: chain.address(&sender)?, msg }
        }
        Command::Registry(command) => return terminal::print_message(&command.query(chain)?),
    };
    terminal::print_message(&query)
}

fn dry_run(source: &Path, key: Option<u64>, fee: Option<Coins>) -> Result<DryRun> {
    let json = match input::load_document(source)? {
        Document::Message(msg) => {
            let key = key.context("--key is needed for a message")?;
            serde_json::json!({"sub_key_number": key, "msg": msg, "fee": fee.unwrap_or_default().0})
        }
        Document::Request(request) | Document::Relay(Relay { request, .. }) => {
            ensure!(key.is_none(), "a request names its own key, so leave out --key");
            serde_json::to_value(request)?
        }
        _ => {
            bail!("only a message to an account, a request or a relay message has a dry run")
        }
    };
    // A dry run is a request in which most fields are optional.
    input::typed(json)
}

impl RegistryCommand {
    fn query(self, chain: &Offline) -> Result<registry::QueryMsg> {
        use registry::QueryMsg;
        Ok(match self {
            Self::Params => QueryMsg::Params {},
            Self::Ownership => QueryMsg::Ownership {},
            Self::Account { address } => QueryMsg::Account { address: chain.address(&address)? },
            Self::Accounts { start_after, limit } => {
                QueryMsg::Accounts { start_after: chain.optional_address(start_after)?, limit }
            }
            Self::Address(origin) => {
                let (creator, master, salt) = origin.read(chain)?;
                QueryMsg::PredictAddress { creator, master: Some(master), salt }
            }
        })
    }
}
