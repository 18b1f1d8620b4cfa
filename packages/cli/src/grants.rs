//! `subkey grants`.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use subkey_api::Permission;
use subkey_api::account::{ExecuteMsg, NewSubKey};
use subkey_explain::{Document, Offline};

use crate::{input, terminal};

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
    let mut type_urls = Vec::new();
    for permission in input::load(&args.source, |json| permissions(Document::read(json)?))? {
        let Permission::Limited(limited) = permission else { continue };
        chain.rules(limited.clone())?;
        for type_url in limited.permissioned_routes.iter().flat_map(subkey_policy::type_urls) {
            if !type_urls.contains(&type_url) {
                type_urls.push(type_url);
            }
        }
    }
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

fn permissions(document: Document) -> Result<Vec<Permission>> {
    Ok(match document {
        Document::Permission(permission)
        | Document::Message(
            ExecuteMsg::AddSubKey(NewSubKey { permission, .. })
            | ExecuteMsg::EditSubKeyPermission { permission, .. },
        ) => vec![permission],
        Document::Keys(keys) => keys.into_iter().map(|key| key.permission).collect(),
        _ => bail!("this holds no permission"),
    })
}
