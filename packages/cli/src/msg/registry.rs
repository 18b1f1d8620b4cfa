//! Messages to the registry.

use anyhow::{Context, Result};
use subkey_api::Credential;
use subkey_api::registry::{ExecuteMsg, InstantiateMsg, ParamsUpdate, instantiate2_salt};
use subkey_explain::Offline;

use crate::flags::{self, Coins, CredentialFlags};
use crate::terminal;

pub const EXAMPLES: &str = "Examples:
  subkey msg registry instantiate --account-code-id 1 --deposit 1000000uatom
  subkey msg registry params --key-limit 50";

#[derive(clap::Args)]
pub struct Creation {
    /// Any text; each gives the same creator and key 0 another address
    #[arg(long)]
    salt: Option<String>,
    #[command(flatten)]
    master: CredentialFlags,
}

impl Creation {
    pub fn message(self, chain: &Offline) -> Result<ExecuteMsg> {
        let salt = flags::salt(self.salt);
        // Only the salt's length can be refused, so any creator will do.
        let anyone = Credential::Address(String::new());
        chain.judge(instantiate2_salt("", &anyone, salt.as_deref().unwrap_or_default()))?;
        Ok(match self.master.optional(chain)? {
            None => ExecuteMsg::CreateSubKeyAccount { salt },
            Some(master) => ExecuteMsg::CreateSubKeyAccountWithoutPrivateKey { master, salt },
        })
    }
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// The message for `wasmd tx wasm instantiate`
    Instantiate {
        /// The stored code of accounts
        #[arg(long, value_name = "ID")]
        account_code_id: u64,
        /// Who may change the parameters [default: the sender]
        #[arg(long, value_name = "ADDRESS")]
        owner: Option<String>,
        #[command(flatten)]
        params: ParamFlags,
    },
    /// From the owner: change the named parameters
    Params {
        /// The code of accounts created from now on
        #[arg(long, value_name = "ID")]
        account_code_id: Option<u64>,
        #[command(flatten)]
        params: ParamFlags,
    },
    /// From the owner: offer ownership, or with no address withdraw the offer
    ProposeOwner { address: Option<String> },
    /// Take the ownership that was offered
    AcceptOwnership,
    /// From anyone: prune the next accounts in turn
    Prune {
        /// How many
        #[arg(long)]
        accounts: Option<u32>,
    },
}

#[derive(clap::Args)]
pub struct ParamFlags {
    /// Keys in one account
    #[arg(long, value_name = "N")]
    key_limit: Option<u32>,
    /// What creating an account locks up, or none
    #[arg(long, value_name = "COINS", value_parser = deposit)]
    deposit: Option<Coins>,
    /// The gas that the chain gives the block hook
    #[arg(long, value_name = "GAS")]
    hook_gas_limit: Option<u64>,
}

fn deposit(text: &str) -> Result<Coins> {
    if text == "none" { Ok(Coins::default()) } else { flags::bank_coins(text) }
}

impl ParamFlags {
    pub fn update(self, account_code_id: Option<u64>) -> Option<ParamsUpdate> {
        let update = ParamsUpdate {
            sub_key_limit: self.key_limit,
            min_deposit: self.deposit.map(|coins| coins.0),
            account_code_id,
            hook_gas_limit: self.hook_gas_limit,
        };
        (update != ParamsUpdate::default()).then_some(update)
    }
}

impl Command {
    pub fn print(self, chain: &Offline) -> Result<()> {
        let message = match self {
            Self::Instantiate { account_code_id, owner, params } => {
                let (owner, params) = (chain.optional_address(owner)?, params.update(None));
                return terminal::print_message(&InstantiateMsg { owner, account_code_id, params });
            }
            Self::Params { account_code_id, params } => ExecuteMsg::UpdateParams(
                params.update(account_code_id).context("name a parameter to change")?,
            ),
            Self::ProposeOwner { address } => {
                ExecuteMsg::ProposeOwner { owner: chain.optional_address(address)? }
            }
            Self::AcceptOwnership => ExecuteMsg::AcceptOwnership {},
            Self::Prune { accounts } => ExecuteMsg::Prune { accounts },
        };
        terminal::print_message(&message)
    }
}
