//! An account and its keys as they stand.

use anyhow::Result;
use cw_utils::Expiration;
use serde::Serialize;
use serde_json::json;
use subkey_api::account::{
    LossStanding, LossesResponse, QueryMsg, RecoveriesResponse, Recovery, SpendableAsset,
    SpendableResponse, SubKey, SubKeysResponse,
};
use subkey_api::{Ceiling, Limit, Permission, Route, bounds::MAX_PAGE, describe_expiration};
use subkey_explain::{Document, Explanation, Statement};

use crate::online::{chain::Chain, screen};
use crate::terminal;

/// Of keys or proposals. It ends a node that never stops answering.
const MAX_PAGES: usize = 10_000;

#[derive(Serialize)]
struct Standing {
    #[serde(flatten)]
    key: SubKey,
    words: Vec<Statement>,
    spendable: Vec<SpendableAsset>,
    losses: Vec<LossStanding>,
}

/// A page can be short, so only an empty one is the end.
fn every<T>(page: impl Fn(Option<u64>) -> Result<Vec<T>>, number: fn(&T) -> u64) -> Result<Vec<T>> {
    let mut all = Vec::new();
    for _ in 0..MAX_PAGES {
        let next = page(all.last().map(number))?;
        if next.is_empty() {
            return Ok(all);
        }
        all.extend(next);
    }
    anyhow::bail!("the list has more than {MAX_PAGES} pages")
}

fn standings(chain: &Chain, account: &str) -> Result<Vec<Standing>> {
    let page = |start_after| {
        let question = QueryMsg::SubKeys { start_after, limit: Some(MAX_PAGE) };
        Ok(chain.ask::<SubKeysResponse>(account, &question)?.sub_keys)
    };
    let keys = every(page, |key| key.sub_key_number)?;
    let has_protobuf = |key: &SubKey| {
        matches!(&key.permission, Permission::Limited(it)
            if it.permissioned_routes.iter().any(|route| matches!(route, Route::Message { .. })))
    };
    let offline =
        if keys.iter().any(has_protobuf) { chain.offline_with_types() } else { chain.offline() }?;
    let mut standings = Vec::new();
    for key in keys {
        let (sub_key_number, document) = (key.sub_key_number, Document::Keys(vec![key.clone()]));
        // No key, however odd, may keep an owner from seeing the others.
        let unknown = |what: &str, error: &dyn std::fmt::Display| {
            screen::tell([format!(
                "warning: {what} of key {sub_key_number} cannot be shown: {error}"
            )]);
        };
        let words = Explanation::of_document(&document, &offline, chain.status.time);
        let words = words.inspect_err(|error| unknown("the permission", error));
        let words = words.map(|it| it.statements().to_vec()).unwrap_or_default();
        let (mut spendable, mut losses) = (Vec::new(), Vec::new());
        if let Permission::Limited(permission) = &key.permission {
            match chain.ask(account, &QueryMsg::Spendable { sub_key_number }) {
                Ok(SpendableResponse { assets }) => spendable = assets,
                Err(error) => unknown("the allowance", &error),
            }
            if permission.limits.iter().any(|limit| matches!(limit, Limit::Loss { .. })) {
                losses = chain
                    .ask::<LossesResponse>(account, &QueryMsg::Losses { sub_key_number })?
                    .losses;
            }
        }
        standings.push(Standing { key, words, spendable, losses });
    }
    Ok(standings)
}

fn print(standings: &[Standing]) -> Result<()> {
    let mut rows = Vec::new();
    for Standing { key, words, spendable, losses } in standings {
        screen::print([String::new()].into_iter().chain(words.iter().map(Statement::to_string)))?;
        let mut row = |left: String, of: String, next: Option<Expiration>| {
            let next = next.map(describe_expiration).unwrap_or_default();
            let label = key.label.clone().unwrap_or_default();
            rows.push([key.sub_key_number.to_string(), label, left, of, next]);
        };
        for asset in spendable {
            let amount = |ceiling| match ceiling {
                Ceiling::Limited(amount) => format!("{amount}{}", asset.denom),
                Ceiling::Unlimited => format!("unlimited {}", asset.denom),
            };
            row(
                amount(asset.remaining),
                amount(asset.allowance),
                asset.next_release.map(Expiration::AtTime),
            );
        }
        for loss in losses {
            row(format!("{} of loss", loss.remaining), loss.limit.to_string(), loss.next_release);
        }
    }
    if rows.is_empty() {
        return Ok(());
    }
    screen::print([""])?;
    screen::table(["key", "label", "left", "of", "more is released at"], rows)
}

pub fn keys(chain: &Chain) -> Result<()> {
    let standings = standings(chain, &chain.account(None)?.0)?;
    if chain.flags.json {
        terminal::print_message(&json!({"keys": standings}))
    } else {
        print(&standings)
    }
}

pub fn recoveries(chain: &Chain, account: &str) -> Result<Vec<Recovery>> {
    let page = |start_after| {
        let question = QueryMsg::Recoveries { start_after, limit: Some(MAX_PAGE) };
        Ok(chain.ask::<RecoveriesResponse>(account, &question)?.recoveries)
    };
    every(page, |it| it.sub_key_number)
}

pub fn alarm(account: &str, recovery: &Recovery) -> String {
    format!(
        "ALARM: a recovery is pending. {} \
         To stop it: subkey submit \"$(subkey msg cancel-recovery {})\" --account {account}",
        subkey_explain::account::recovery_naming(recovery, json!(recovery.credential)),
        recovery.sub_key_number,
    )
}

pub fn account(chain: &Chain, at: Option<String>) -> Result<()> {
    let (account, state) = chain.account(at)?;
    let (info, balances) = (chain.node.contract_info(&account)?, chain.node.balances(&account)?);
    let recoveries = recoveries(chain, &account)?;
    let mut warnings: Vec<_> = recoveries.iter().map(|it| alarm(&account, it)).collect();
    let risks = subkey_explain::account::warnings(&account, info.admin.as_deref(), &state);
    warnings.extend(risks.iter().map(|risk| format!("warning: {risk}")));
    let keys = standings(chain, &account)?;
    if chain.flags.json {
        return terminal::print_message(&json!({
            "account": account, "code_id": info.code_id, "admin": info.admin, "settings": state,
            "balances": balances, "keys": keys, "recoveries": recoveries, "warnings": warnings,
        }));
    }
    let mut lines = vec![format!(
        "Account {account} on {}, with code {}.",
        chain.status.chain_id, info.code_id
    )];
    lines.extend(balances.iter().map(|coin| format!("It holds {coin}.")));
    lines.extend(balances.is_empty().then(|| "It holds no coins.".to_owned()));
    lines.extend(subkey_explain::account::wallet(&state));
    lines.extend(state.ante_hook.then(|| "Its keys can sign ordinary transactions.".to_owned()));
    screen::print(lines)?;
    print(&keys)?;
    // Last, so that a long list does not push them off the screen.
    screen::print(warnings.iter().flat_map(|warning| ["", warning]))
}
