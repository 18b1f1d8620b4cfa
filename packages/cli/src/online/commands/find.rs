//! `subkey account list`.

use std::collections::BTreeSet;

use anyhow::Result;
use serde_json::json;
use subkey_api::{Credential, Permission, bounds::MAX_PAGE, registry};
use subkey_node::draft::address_of;
use subkey_node::{Error, Order};

use crate::online::{chain::Chain, screen};
use crate::terminal;

/// Of transactions, or of a registry's accounts, a hundred to a page.
const MAX_PAGES: u32 = 50;
const PAGE_SIZE: u8 = 100;

pub fn run(chain: &Chain, named: Option<Credential>) -> Result<()> {
    let own = named.map_or_else(|| Ok::<_, anyhow::Error>(chain.signer()?.credential()?), Ok)?;
    let address = address_of(&own, &chain.prefix)?.map(Credential::Address);
    let registry = chain.registry()?;
    let mut found = Vec::new();
    for credential in address.into_iter().chain([own]) {
        let candidates =
            screen::waiting("searching", || candidates(chain, &credential, registry.as_deref()))?;
        for account in candidates {
            // Any contract can write such an event, and any can fail the question.
            let key = match chain.key_of(&account, credential.clone()) {
                Err(error)
                    if matches!(
                        error.downcast_ref(),
                        Some(Error::Rejected(_) | Error::Unreadable(_))
                    ) =>
                {
                    None
                }
                key => key?,
            };
            let Some(key) = key else { continue };
            let question = registry::QueryMsg::Account { address: account.clone() };
            let is_listed = |it: &String| chain.ask::<serde_json::Value>(it, &question).is_ok();
            found.push((account, key, registry.as_ref().map(is_listed)));
        }
    }
    if chain.flags.json {
        let item = |(account, key, listed): (String, subkey_api::account::SubKey, _)| json!({"account": account, "sub_key_number": key.sub_key_number, "key": key, "in_registry": listed});
        return terminal::print_message(
            &json!({"accounts": Vec::from_iter(found.into_iter().map(item))}),
        );
    }
    if found.is_empty() {
        return screen::print(["It is a key of no account that this node knows."]);
    }
    let rows = found.into_iter().map(|(account, key, listed)| {
        let access = match key.permission {
            Permission::FullAccess {} => "full access",
            Permission::Limited(_) => "limited",
            Permission::Guardian { .. } => "guardian",
        };
        let doubt = if listed == Some(false) { "not made by this registry" } else { "" };
        [
            account,
            key.sub_key_number.to_string(),
            access.into(),
            key.label.unwrap_or_default(),
            doubt.into(),
        ]
    });
    screen::table(["account", "key", "access", "label", ""], rows.collect())?;
    screen::tell([
        "Anyone can make you a key of their own account. Pay into one only if you know it.",
    ]);
    Ok(())
}

/// From the index, and from the registry's list if the index cannot be whole.
fn candidates(
    chain: &Chain,
    credential: &Credential,
    registry: Option<&str>,
) -> Result<BTreeSet<String>> {
    let is_whole = chain.status.has_index && chain.status.earliest_height <= 1;
    let mut accounts = match registry.filter(|_| !is_whole) {
        Some(registry) => listed(chain, registry)?,
        None if is_whole => BTreeSet::new(),
        None if chain.status.has_index => {
            let first = chain.status.earliest_height;
            screen::tell([format!(
                "warning: the node is pruned before block {first}; --registry finds older keys."
            )]);
            BTreeSet::new()
        }
        None => return Err(anyhow::Error::new(Error::NoIndex).context("without --registry")),
    };
    let text = serde_json::to_string(credential)?;
    for page in (1..=MAX_PAGES).take_while(|_| chain.status.has_index) {
        let found = chain.node.history(("credential", &text), Order::From(0), page, PAGE_SIZE)?;
        let events = found.txs.iter().flat_map(|tx| &tx.events);
        let naming = events.filter(|event| event.get("credential") == Some(&text));
        accounts
            .extend(naming.filter_map(|event| event.get("_contract_address")).map(str::to_owned));
        if found.total <= page * u32::from(PAGE_SIZE) {
            break;
        } else if page == MAX_PAGES {
            screen::tell([format!(
                "warning: only the oldest of {} transactions were read.",
                found.total
            )]);
        }
    }
    Ok(accounts)
}

fn listed(chain: &Chain, registry: &str) -> Result<BTreeSet<String>> {
    let mut accounts = BTreeSet::<String>::new();
    for _ in 0..MAX_PAGES {
        let question = registry::QueryMsg::Accounts {
            start_after: accounts.last().cloned(),
            limit: Some(MAX_PAGE),
        };
        let page: registry::AccountsResponse = chain.ask(registry, &question)?;
        if page.accounts.is_empty() {
            return Ok(accounts);
        }
        accounts.extend(page.accounts.into_iter().map(|it| it.address.into_string()));
    }
    screen::tell([format!(
        "warning: only the registry's first {} accounts were read.",
        accounts.len()
    )]);
    Ok(accounts)
}
