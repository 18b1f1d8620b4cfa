//! `subkey account history`.

use std::{thread, time::Duration};

use anyhow::Result;
use serde::Serialize;
use serde_json::json;
use subkey_explain::Deed;
use subkey_node::{Error, Order, Tx, TxHash};

use super::show;
use crate::online::{chain::Chain, screen};
use crate::terminal;

const POLL_INTERVAL: Duration = Duration::from_secs(1);
const FOLLOW_PAGE_SIZE: u8 = 100;

#[derive(clap::Args)]
#[group(id = "history")]
pub struct Args {
    #[arg(value_name = "ACCOUNT")]
    at: Option<String>,
    /// Go on, and print each event as it comes; with --json, one to a line
    #[arg(long, conflicts_with = "page")]
    follow: bool,
    /// How many transactions make a page
    #[arg(long, default_value_t = 25, value_parser = clap::value_parser!(u8).range(1..=100))]
    limit: u8,
    /// 1 is the newest
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    page: u32,
}

/// One event of the account's own.
#[derive(Serialize)]
struct Entry {
    height: u64,
    /// `None` if the node has pruned the block.
    time: Option<String>,
    tx: String,
    action: String,
    attributes: Vec<(String, String)>,
    alarm: bool,
}

impl Entry {
    fn details(&self) -> String {
        let details = self.attributes.iter().map(|(key, value)| format!("{key} {value}"));
        details.collect::<Vec<_>>().join("; ")
    }

    fn row(&self) -> [String; 4] {
        let action =
            if self.alarm { format!("ALARM: {}", self.action) } else { self.action.clone() };
        [self.time.clone().unwrap_or_default(), self.height.to_string(), action, self.details()]
    }
}

fn entries(chain: &Chain, account: &str, tx: &Tx) -> Vec<Entry> {
    let time = chain.node.block_time(tx.height).ok().map(screen::time);
    let entry = |event: &subkey_node::Event| {
        let action =
            event.get("action").unwrap_or(event.kind.trim_start_matches("wasm-")).to_owned();
        let mut attributes = event.attributes.clone();
        attributes.retain(|(key, _)| {
            !["_contract_address", "action", "msg_index"].contains(&key.as_str())
        });
        // An ante hook's event stays in a transaction that failed.
        attributes.extend(tx.failure.as_ref().map(|no| ("failed".to_owned(), no.log.clone())));
        let alarm = Deed::raises_alarm(&action);
        Entry {
            height: tx.height,
            time: time.clone(),
            tx: tx.hash.to_string(),
            action,
            attributes,
            alarm,
        }
    };
    tx.events.iter().filter(|event| event.is_from(account)).map(entry).collect()
}

pub fn run(chain: &Chain, args: Args) -> Result<()> {
    let (account, _) = chain.account(args.at)?;
    let about = ("_contract_address", account.as_str());
    let page = match chain.node.history(about, Order::NewestFirst, args.page, args.limit) {
        Err(Error::Declined(why)) if why.contains("page should be") => {
            anyhow::bail!("there is no such page")
        }
        page => page?,
    };
    if chain.status.earliest_height > 1 {
        let first = chain.status.earliest_height;
        screen::tell([format!(
            "warning: the node is pruned before block {first}, so older events may be missing."
        )]);
    }
    let past: Vec<_> = page.txs.iter().rev().flat_map(|tx| entries(chain, &account, tx)).collect();
    if args.follow {
        past.iter().try_for_each(|entry| announce(chain, entry))?;
        screen::tell(show::recoveries(chain, &account)?.iter().map(|it| show::alarm(&account, it)));
        let height = page.txs.first().map_or(0, |tx| tx.height);
        return follow(chain, &account, height, page.txs.iter().map(|tx| tx.hash).collect());
    }
    if chain.flags.json {
        return terminal::print_message(&json!({"events": past, "transactions": page.total}));
    }
    screen::table(["time", "block", "action", "details"], past.iter().map(Entry::row).collect())?;
    if page.total > args.page.saturating_mul(args.limit.into()) {
        screen::tell([format!(
            "There are {} transactions; --page {} has older ones.",
            page.total,
            args.page + 1
        )]);
    }
    Ok(())
}

fn announce(chain: &Chain, entry: &Entry) -> Result<()> {
    let [time, height, action, details] = entry.row();
    chain.report(&json!(entry), [format!("{action}: {details} ({time}, block {height})")])
}

/// `seen` has been printed of the block at `height`. An outage is told once, and loses nothing.
fn follow(chain: &Chain, account: &str, mut height: u64, mut seen: Vec<TxHash>) -> Result<()> {
    let (mut page, mut since, mut is_cut_off) = (1, height, false);
    loop {
        match chain.node.history(
            ("_contract_address", account),
            Order::From(since),
            page,
            FOLLOW_PAGE_SIZE,
        ) {
            Ok(found) => {
                if std::mem::take(&mut is_cut_off) {
                    screen::tell(["The node answers again."]);
                }
                for tx in found.txs {
                    if tx.height > height {
                        (height, seen) = (tx.height, Vec::new());
                    }
                    if tx.height == height && !seen.contains(&tx.hash) {
                        seen.push(tx.hash);
                        entries(chain, account, &tx)
                            .iter()
                            .try_for_each(|it| announce(chain, it))?;
                    }
                }
                if found.total > page.saturating_mul(FOLLOW_PAGE_SIZE.into()) {
                    page += 1;
                    continue;
                }
            }
            Err(error) if !std::mem::replace(&mut is_cut_off, true) => {
                screen::tell([format!("warning: no events can be seen for now: {error}")]);
            }
            Err(_) => {}
        }
        (page, since) = (1, height);
        thread::sleep(POLL_INTERVAL);
    }
}
