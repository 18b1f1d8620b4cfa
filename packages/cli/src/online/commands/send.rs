//! `subkey send`, `call`, `submit` and `tx`.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use serde::Serialize;
use serde_json::json;
use subkey_api::{account::ExecuteMsg, registry};
use subkey_explain::{Document, Explanation};
use subkey_node::draft::execute;
use subkey_node::{Error, Event, TxHash};

use super::{Task, account::create, act, done, plainly_done};
use crate::flags::{Coins, assets, bank_coins};
use crate::online::{
    acting::Actor,
    chain::Chain,
    outcome::{Refused, Unusable},
    relaying, screen,
    transaction::{Draft, Sender},
};
use crate::{input, msg::Batch};

#[derive(clap::Args)]
pub struct Send {
    recipient: String,
    /// As in 60uatom, 1.5ATOM or 5cw20:ADDRESS
    #[arg(value_parser = assets)]
    coins: Coins,
}

#[derive(clap::Args)]
pub struct Call {
    contract: String,
    /// The contract's message: JSON, a file, or - for stdin
    message: PathBuf,
    #[arg(long, value_name = "COINS", value_parser = bank_coins)]
    funds: Option<Coins>,
}

#[derive(clap::Args)]
pub struct Submit {
    /// JSON, a file, or - for stdin
    message: PathBuf,
}

#[derive(clap::Args)]
pub struct Lookup {
    hash: TxHash,
}

fn batch(chain: &Chain, batch: Batch) -> Result<()> {
    let offline = chain.offline()?;
    let msg = ExecuteMsg::Execute { msgs: batch.messages(&offline)? };
    plainly_done(chain, act(chain, Actor::find(chain, None)?, &msg, &offline)?)
}

impl Task for Send {
    fn run(self: Box<Self>, chain: &Chain) -> Result<()> {
        batch(chain, Batch::Send { recipient: self.recipient, coins: self.coins })
    }
}

impl Task for Call {
    fn run(self: Box<Self>, chain: &Chain) -> Result<()> {
        batch(
            chain,
            Batch::Call { contract: self.contract, message: self.message, funds: self.funds },
        )
    }
}

impl Task for Submit {
    fn run(self: Box<Self>, chain: &Chain) -> Result<()> {
        let json = input::load(&self.message, Ok)?;
        // Both contracts have a `prune`. Without the registry's field, it is the account's.
        let is_for_account = input::typed::<ExecuteMsg>(json.clone()).is_ok();
        let to_registry = input::typed::<registry::ExecuteMsg>(json.clone()).ok();
        match to_registry.filter(|_| !is_for_account || json["prune"].get("accounts").is_some()) {
            Some(
                msg @ (registry::ExecuteMsg::CreateSubKeyAccount { .. }
                | registry::ExecuteMsg::CreateSubKeyAccountWithoutPrivateKey { .. }),
            ) => create(chain, msg, &[]),
            Some(msg) => {
                let registry = chain.required_registry()?;
                screen::tell([format!("Sends {json} to the registry {registry}.")]);
                from_wallet(chain, &registry, &msg, false)
            }
            None => to_account(chain, Document::read(json)?),
        }
    }
}

fn to_account(chain: &Chain, document: Document) -> Result<()> {
    let offline = chain.offline_with_types()?;
    let words = Explanation::of_document(&document, &offline, chain.status.time)?;
    let msg = match document {
        Document::Relay(relay) => {
            let (signed, here) = (&relay.request.chain_id, &chain.status.chain_id);
            ensure!(signed == here, "the request is signed for chain {signed}, and this is {here}");
            screen::tell(words.statements());
            if let Some(relayer) = chain.named_relayer()? {
                screen::confirm("Send it?", chain.flags.yes)?;
                let tx =
                    relaying::hand_in(chain, &relayer, &relay.request, &relay.bytes, &relay.proof);
                return plainly_done(chain, Some(tx?));
            }
            let msg = ExecuteMsg::Relay { request: relay.bytes, proof: relay.proof };
            return from_wallet(chain, &relay.request.account, &msg, true);
        }
        Document::Transaction(messages) => {
            ExecuteMsg::Execute { msgs: messages.encode_whole(offline.types())? }
        }
        Document::Message(msg) => msg,
        _ => bail!("this is no message; `subkey msg` and `subkey sign` print those"),
    };
    let needs_no_key = matches!(
        msg,
        ExecuteMsg::Prune { .. }
            | ExecuteMsg::Sweep { .. }
            | ExecuteMsg::Salvage { .. }
            | ExecuteMsg::CompleteRecovery { .. }
    );
    if needs_no_key {
        screen::tell(words.statements());
        return from_wallet(chain, &chain.account(None)?.0, &msg, false);
    }
    plainly_done(chain, Actor::find(chain, None)?.act(&msg, words.statements())?)
}

fn from_wallet(chain: &Chain, contract: &str, msg: &impl Serialize, is_relay: bool) -> Result<()> {
    let sender = &Sender::wallet(chain)?;
    let messages = vec![execute(sender.address(), contract, msg, &[])?];
    let draft = Draft { sender, messages, relays_to: is_relay.then_some(contract) };
    plainly_done(chain, draft.send(chain, chain.flags.yes)?)
}

impl Task for Lookup {
    fn run(self: Box<Self>, chain: &Chain) -> Result<()> {
        let Some(tx) = chain.node.find(self.hash)? else {
            if let Some(relayer) = chain.named_relayer()? {
                return plainly_done(
                    chain,
                    Some(relaying::look_up(chain, &relayer, &self.hash.to_string())?),
                );
            }
            let (first, last) = (chain.status.earliest_height, chain.status.height);
            bail!(Unusable(format!("the node has it in none of its blocks, {first} to {last}")));
        };
        if let Some(no) = &tx.failure {
            bail!(Error::Rejected(no.clone()));
        }
        // One request's failure is the transaction's only if that is all that it does.
        let relay = tx.relay_at(0).filter(|_| tx.messages.len() == 1);
        if let Some(error) =
            relay.and_then(|(account, _)| Event::request_failure(&tx.events, &account))
        {
            bail!(Refused::request_failed(error, Some(tx.hash)));
        }
        done(chain, &tx, json!({}), None)
    }
}
