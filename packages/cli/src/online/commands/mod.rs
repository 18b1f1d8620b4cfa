//! One file for each group of commands.

mod account;
mod deploy;
mod find;
mod history;
mod key;
mod send;
mod show;

use anyhow::Result;
use serde_json::{Value, json};
use subkey_api::account::{ExecuteMsg, REQUEST_FAILED};
use subkey_explain::{Explanation, Offline};
use subkey_node::Tx;

pub use self::{
    account::Account,
    deploy::Deploy,
    key::Key,
    send::{Call, Lookup, Send, Submit},
};
use super::{acting::Actor, chain::Chain, screen};

pub trait Task {
    fn run(self: Box<Self>, chain: &Chain) -> Result<()>;
}

/// Sends a message by the signer's key, with its own explanation.
fn act(chain: &Chain, actor: Actor, msg: &ExecuteMsg, offline: &Offline) -> Result<Option<Tx>> {
    actor.act(msg, Explanation::of_message(msg, offline, chain.status.time)?.statements())
}

/// Reports a transaction, with the fields of `more` and a sentence for them.
fn done(chain: &Chain, tx: &Tx, mut more: Value, sentence: Option<String>) -> Result<()> {
    more["status"] = json!("done");
    more["tx"] = json!(tx.hash.to_string());
    more["height"] = json!(tx.height);
    let receipt = format!("Done in block {}, as transaction {}.", tx.height, tx.hash);
    let failed = tx.events.iter().filter(|event| event.get("action") == Some(REQUEST_FAILED));
    screen::tell(failed.filter_map(|event| event.get("_contract_address")).map(|contract| {
        format!("warning: {contract} says that a relayed request in this transaction failed.")
    }));
    // It is done, and the exit code must say so even if this cannot.
    if let Err(error) = chain.report(&more, sentence.into_iter().chain([receipt.clone()])) {
        screen::tell([format!("warning: {error:#}"), receipt]);
    }
    Ok(())
}

fn plainly_done(chain: &Chain, tx: Option<Tx>) -> Result<()> {
    tx.map_or(Ok(()), |tx| done(chain, &tx, json!({}), None))
}
