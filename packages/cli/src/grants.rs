//! `subkey grants`.

use std::{path::PathBuf, slice};

use anyhow::{Result, ensure};
use subkey_api::{Permission, Route};
use subkey_explain::{Document, Offline};
use subkey_policy::wallet_grants;

use crate::{explain::permissions, input, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// A permission, a message that adds or edits a key, or a query's keys: JSON, a file, or -
    #[arg(default_value = input::STDIN)]
    source: PathBuf,
    /// The account, which gets the grants
    #[arg(long, value_name = "ADDRESS")]
    account: String,
    /// The wallet, which gives them
    #[arg(long, value_name = "ADDRESS")]
    wallet: String,
    /// The start of each command
    #[arg(long, value_name = "WORDS", default_value = "wasmd tx", value_parser = plain_words)]
    command: String,
}

/// What is printed may go straight to a shell.
fn plain_words(text: &str) -> Result<String> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || " ./_-".contains(c);
    ensure!(text.chars().all(is_plain), "only letters, digits, spaces and ./_- fit here");
    Ok(text.to_owned())
}

pub fn run(args: &Args) -> Result<()> {
    let chain = Offline::default();
    let (account, wallet) = (chain.address(&args.account)?, chain.address(&args.wallet)?);
    let (account, wallet) = (plain_words(&account)?, plain_words(&wallet)?);
    let mut routes = Vec::new();
    for held in input::load(&args.source, |json| permissions(Document::read(json)?, &chain))? {
        let Permission::Limited(limited) = held.permission else { continue };
        routes.extend(chain.rules(limited)?.to_permission().permissioned_routes);
    }
    let mut type_urls = Vec::new();
    for type_url in routes.iter().flat_map(|it| grants(it, &account)).filter(|it| is_type_url(it)) {
        if !type_urls.contains(&type_url) {
            type_urls.push(type_url);
        }
    }
    terminal::print_notes(routes.iter().flat_map(uncovered));
    ensure!(!type_urls.is_empty(), "no limited key here has a route that a wallet could grant");
    terminal::print_notes([
        "warning: the account's full-access keys can use these grants without limit.",
        "Leave out any message that the key will not send, or that your chain does not have.",
    ]);
    let command = &args.command;
    terminal::print_lines(type_urls.iter().map(|type_url| {
        format!("{command} authz grant {account} generic --msg-type {type_url} --from {wallet}")
    }))
}

/// A chain refuses a grant for a type that it lacks, and only Neutron has Neutron's transfer.
fn grants<'a>(route: &'a Route, account: &str) -> Vec<&'a str> {
    match route {
        Route::Ibc { .. } | Route::Transfer { .. } if !account.starts_with("neutron1") => {
            subkey_policy::type_urls(route)
        }
        route => wallet_grants(route),
    }
}

/// A `message` route's type is free text, which must not reach a shell as anything but one word.
fn is_type_url(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_alphanumeric() || "./_".contains(c))
}

/// A note for each message of the route that gets no grant. The `auth` route sends none.
fn uncovered(route: &Route) -> Vec<String> {
    let (type_urls, why) = match route {
        Route::Unmetered { type_urls } => {
            (&type_urls[..], "an unmetered route cannot act for a wallet")
        }
        Route::Message { type_url, .. } if wallet_grants(route).is_empty() => (
            slice::from_ref(type_url),
            "a message route acts for a wallet only with a required `sender` rule",
        ),
        Route::Message { type_url, .. } if !is_type_url(type_url) => {
            (slice::from_ref(type_url), "it is not a type's name")
        }
        _ => return Vec::new(),
    };
    type_urls.iter().map(|name| format!("warning: no grant covers {name:?}: {why}.")).collect()
}
