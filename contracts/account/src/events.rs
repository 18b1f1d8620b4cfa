//! The attributes that an indexer follows.

use cosmwasm_std::{Coin, Response};

use crate::authorize::Verdict;

/// A response whose event names what was done.
pub fn action(name: &str) -> Response {
    Response::new().add_attribute("action", name)
}

/// Adds the acting key and what it was charged for.
pub fn with_figures(response: Response, by: u64, verdict: &Verdict, fee: &[Coin]) -> Response {
    let listed = |name, coins: &[Coin]| (!coins.is_empty()).then(|| (name, list(coins)));
    (response.add_attribute("by", by.to_string()))
        .add_attributes(listed("spent", &verdict.outflows))
        .add_attributes(listed("fee", fee))
}

pub fn list(coins: &[Coin]) -> String {
    coins.iter().map(Coin::to_string).collect::<Vec<_>>().join(",")
}
