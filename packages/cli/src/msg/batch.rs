//! Messages that an account sends, inside its `execute`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use cosmwasm_std::{AnyMsg, BankMsg, Binary, Coin, CosmosMsg, WasmMsg};
use prost::Message;
use serde_json::{Value, json};
use subkey_api::account::{AuthenticatorParams, MigrateMsg};
use subkey_explain::{Messages, Offline};
use subkey_policy::{Asset, check_asset, check_coins};

use crate::flags::{Coins, assets, bank_coins};
use crate::input;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Send coins or cw20 tokens
    #[command(after_help = "Example:\n  subkey msg send $BOB 60uatom,5cw20:$TOKEN")]
    Send {
        recipient: String,
        #[arg(value_parser = assets)]
        coins: Coins,
    },
    /// Call a contract
    #[command(after_help = "Example:\n  subkey msg call $GAME '{\"play\":{}}' --funds 5uatom")]
    Call {
        contract: String,
        /// The contract's message: JSON, a file, or - for stdin
        message: PathBuf,
        #[arg(long, value_name = "COINS", value_parser = bank_coins)]
        funds: Option<Coins>,
    },
    /// Send any messages as one batch, all or none
    #[command(after_help = "Example:
  subkey msg execute pay.json '{\"gov\":{\"vote\":{\"proposal_id\":7,\"option\":\"yes\"}}}'")]
    Execute {
        /// Each a CosmosMsg, a list of them, or what `send`, `call` or `tx ... --generate-only`
        /// printed: JSON, a file, or -
        #[arg(required = true)]
        messages: Vec<PathBuf>,
    },
    /// Have an account replace its own code
    #[command(after_help = "Example:\n  subkey msg migrate --account $ACCOUNT --code-id 7")]
    Migrate {
        #[arg(long, value_name = "ADDRESS")]
        account: String,
        #[arg(long)]
        code_id: u64,
    },
    /// On Juno: have the chain prune an account in every block
    #[command(after_help = "Example:\n  subkey msg clock register --account $ACCOUNT")]
    Clock {
        action: ClockAction,
        #[arg(long, value_name = "ADDRESS")]
        account: String,
    },
    /// On Osmosis: let one key sign ordinary transactions as the account
    #[command(after_help = "Example:\n  subkey msg add-authenticator --account $ACCOUNT --key 2")]
    AddAuthenticator(Authenticator),
    /// On Osmosis: remove one of the account's authenticators
    RemoveAuthenticator {
        #[arg(long, value_name = "ADDRESS")]
        account: String,
        /// The id that the chain gave the authenticator
        #[arg(long)]
        id: u64,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum ClockAction {
    Register,
    Unregister,
    Unjail,
}

#[derive(clap::Args)]
pub struct Authenticator {
    #[arg(long, value_name = "ADDRESS")]
    account: String,
    /// The key's number
    #[arg(long)]
    key: u64,
}

impl Authenticator {
    pub fn data(&self, chain: &Offline) -> Result<Value> {
        let params = serde_json::to_vec(&AuthenticatorParams { sub_key_number: self.key })?;
        Ok(json!({"contract": chain.address(&self.account)?, "params": Binary::from(params)}))
    }
}

impl Command {
    pub fn messages(self, chain: &Offline) -> Result<Vec<CosmosMsg>> {
        let message = match self {
            Self::Send { recipient, coins } => {
                return send(chain, chain.address(&recipient)?, coins.0);
            }
            Self::Execute { messages } => {
                let lists = messages.iter().map(|source| read_messages(source, chain));
                return Ok(lists.collect::<Result<Vec<_>>>()?.concat());
            }
            Self::Call { contract, message, funds } => {
                let message = input::load(&message, Ok)?;
                call(chain.address(&contract)?, &message, funds.unwrap_or_default().0)
            }
            Self::Migrate { account, code_id } => CosmosMsg::Wasm(WasmMsg::Migrate {
                contract_addr: chain.address(&account)?,
                new_code_id: code_id,
                msg: serde_json::to_vec(&MigrateMsg {})?.into(),
            }),
            Self::Clock { action, account } => {
                let type_url = match action {
                    ClockAction::Register => "/juno.clock.v1.MsgRegisterClockContract",
                    ClockAction::Unregister => "/juno.clock.v1.MsgUnregisterClockContract",
                    ClockAction::Unjail => "/juno.clock.v1.MsgUnjailClockContract",
                };
                // The sender is the contract's admin, and an account is its own.
                let account = chain.address(&account)?;
                any(type_url, &ClockContract { sender: account.clone(), contract: account })
            }
            Self::AddAuthenticator(key) => {
                let add = AddAuthenticator {
                    sender: chain.address(&key.account)?,
                    authenticator_type: "CosmwasmAuthenticatorV1".into(),
                    data: key.data(chain)?.to_string().into_bytes(),
                };
                any("/osmosis.smartaccount.v1beta1.MsgAddAuthenticator", &add)
            }
            Self::RemoveAuthenticator { account, id } => {
                let remove = RemoveAuthenticator { sender: chain.address(&account)?, id };
                any("/osmosis.smartaccount.v1beta1.MsgRemoveAuthenticator", &remove)
            }
        };
        Ok(vec![message])
    }
}

pub fn read_messages(source: &Path, chain: &Offline) -> Result<Vec<CosmosMsg>> {
    input::load(source, |json| Ok(Messages::read(json)?.encode_whole(chain.types())?))
}

/// One bank send for all the coins, then a transfer for each token.
fn send(chain: &Offline, recipient: String, assets: Vec<Coin>) -> Result<Vec<CosmosMsg>> {
    let (mut coins, mut messages) = (Vec::new(), Vec::new());
    for coin in assets {
        match chain.judge(check_asset(chain, &coin.denom))? {
            Asset::Bank(_) => coins.push(coin),
            Asset::Cw20(token) => {
                let transfer = json!({"transfer": {"recipient": recipient, "amount": coin.amount}});
                messages.push(call(token.into(), &transfer, Vec::new()));
            }
        }
    }
    if !coins.is_empty() {
        let amount = chain.judge(check_coins(&coins))?;
        messages.insert(0, BankMsg::Send { to_address: recipient, amount: sorted(amount) }.into());
    }
    Ok(messages)
}

fn call(contract_addr: String, message: &Value, funds: Vec<Coin>) -> CosmosMsg {
    let msg = message.to_string().into_bytes().into();
    WasmMsg::Execute { contract_addr, msg, funds: sorted(funds) }.into()
}

/// The SDK wants coins in the order of their denoms.
fn sorted(mut coins: Vec<Coin>) -> Vec<Coin> {
    coins.sort_by(|a, b| a.denom.cmp(&b.denom));
    coins
}

fn any(type_url: &str, message: &impl Message) -> CosmosMsg {
    CosmosMsg::Any(AnyMsg { type_url: type_url.into(), value: message.encode_to_vec().into() })
}

#[derive(Message)]
struct ClockContract {
    #[prost(string, tag = "1")]
    sender: String,
    #[prost(string, tag = "2")]
    contract: String,
}

#[derive(Message)]
struct AddAuthenticator {
    #[prost(string, tag = "1")]
    sender: String,
    #[prost(string, tag = "2")]
    authenticator_type: String,
    #[prost(bytes = "vec", tag = "3")]
    data: Vec<u8>,
}

#[derive(Message)]
struct RemoveAuthenticator {
    #[prost(string, tag = "1")]
    sender: String,
    #[prost(uint64, tag = "2")]
    id: u64,
}
