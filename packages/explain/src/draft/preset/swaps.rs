//! Swaps whose output can go only to the account.

use std::cmp::Ordering;

use cosmwasm_std::Uint64;
use subkey_api::{Condition, Refusal, Route, Rule};
use subkey_policy::{Asset, check_asset, compare_decimals};

use super::parts::{Assets, call, message, one_of, some_amount};
use crate::{Error, Offline, Result};

pub(super) const ANY_PRICE: &str = "No rule can make a price fair: a thief who moves a listed pool \
                                    first can take up to the daily allowance, unless you add a loss limit.";

const OSMOSIS_SWAP: &str = "/osmosis.poolmanager.v1beta1.MsgSwapExactAmountIn";

/// Astroport's own default and maximum.
const DEFAULT_SPREAD: &str = "0.005";
const MAX_SPREAD: &str = "0.5";

/// Anyone can make a pool or a denom, so both are listed. The message has no recipient.
pub(super) fn osmosis(pools: &[Uint64], buy: &[String], chain: &Offline) -> Result<Route> {
    let denom = |denom: &String| match chain.judge(check_asset(chain, denom))? {
        Asset::Bank(denom) => Ok(denom),
        Asset::Cw20(_) => Err(Error::unreadable("Osmosis's pools hold no cw20 tokens")),
    };
    let rules = vec![
        Rule::new("sender", Condition::Sender {}),
        one_of("routes[].pool_id", pools.iter().map(Uint64::to_string).collect()),
        one_of("routes[].token_out_denom", buy.iter().map(denom).collect::<Result<_>>()?),
        Rule::new("token_in", Condition::SpentCoin {}),
        // No floor suits every size of swap, and a token one would only look like protection.
        Rule::new("token_out_min_amount", Condition::Any {}),
    ];
    message(OSMOSIS_SWAP, rules)
}

/// There is no route to the router, whose swaps of several hops check no spread.
pub(super) fn astroport(
    pairs: &[String],
    spread: Option<&str>,
    sold: &Assets,
) -> Result<Vec<Route>> {
    let spread = spread.unwrap_or(DEFAULT_SPREAD);
    if compare_decimals(spread, MAX_SPREAD).is_none_or(Ordering::is_gt) {
        let spread = Refusal::quote(spread);
        return Err(Error::unreadable(format!(
            "a spread is a fraction up to {MAX_SPREAD}, as in 0.01 for 1%, not {spread}"
        )));
    }
    let mut routes = Vec::new();
    if !sold.coins.is_empty() {
        let offer = [
            one_of("offer_asset.info.native_token.denom", sold.coins.clone()),
            some_amount("offer_asset.amount"),
        ];
        let rules = [&offer[..], &swap_rules("", spread)].concat();
        routes.extend(pairs.iter().map(|pair| call(pair, "swap", rules.clone())));
    }
    let send = [one_of("contract", pairs.to_vec()), some_amount("amount")];
    let rules = [&send[..], &swap_rules("msg.@base64.swap.", spread)].concat();
    routes.extend(sold.tokens.iter().map(|token| call(token, "send", rules.clone())));
    Ok(routes)
}

fn swap_rules(prefix: &str, spread: &str) -> [Rule; 4] {
    let rule = |name: &str, is, optional| {
        let mut rule = Rule::new(format!("{prefix}{name}"), is);
        rule.optional = optional;
        rule
    };
    [
        rule("max_spread", Condition::Range { min: None, max: Some(spread.into()) }, false),
        // The pair would measure the spread from this price, which the key chooses.
        rule("belief_price", Condition::Absent {}, false),
        rule("to", Condition::Sender {}, true),
        // Clients write it as null. A pair of two assets has no use for it.
        rule("ask_asset_info", Condition::Absent {}, false),
    ]
}
