//! Prices, and amounts valued by them.

use cosmwasm_std::{Deps, Env, Timestamp, Uint256};
use serde::{Deserialize, Serialize};
use subkey_api::{AssetPrice, Code, Price, PriceQuery, PriceResponse, Refusal};

use crate::{error::Result, json::Json};

/// A price has 18 places.
const ONE: Uint256 = Uint256::new(1_000_000_000_000_000_000);
const NANOS_PER_SECOND: u64 = 1_000_000_000;

/// In a loss limit's unit, exactly, with 18 places. A price is the value of an amount of 1.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Value(Uint256);

fn too_large<E>(_: E) -> Refusal {
    Refusal::new(Code::LimitExceeded, "the amounts are too large to value at their prices")
}

impl Value {
    pub fn times(self, amount: Uint256) -> Result<Self> {
        self.0.checked_mul(amount).map(Self).map_err(too_large)
    }

    pub fn plus(self, other: Self) -> Result<Self> {
        self.0.checked_add(other.0).map(Self).map_err(too_large)
    }

    /// Zero if `other` is more.
    pub fn less(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }

    pub fn rounded_up(self) -> Uint256 {
        let whole = self.0 / ONE;
        if whole * ONE == self.0 { whole } else { whole + Uint256::one() }
    }

    /// The largest amount that `budget` covers at this price.
    pub fn most_within(self, budget: Uint256) -> Uint256 {
        budget.saturating_mul(ONE).checked_div(self.0).unwrap_or(Uint256::MAX)
    }
}

/// Reads prices, and asks a source about a denom only once.
#[derive(Default)]
pub struct Prices<'a> {
    answers: Vec<(&'a str, &'a str, PriceResponse)>,
}

impl<'a> Prices<'a> {
    pub fn has_asked_a_source(&self) -> bool {
        !self.answers.is_empty()
    }

    /// Never zero.
    pub fn read(&mut self, deps: Deps, env: &Env, asset: &'a AssetPrice) -> Result<Value> {
        let denom = asset.denom.as_str();
        let unavailable =
            |why: &str| Refusal::new(Code::PriceUnavailable, format!("the price of {denom} {why}"));
        let price = match &asset.price {
            Price::Fixed(price) => *price,
            Price::Source { contract, max_age_seconds } => {
                let answer = self.ask(deps, contract, denom);
                let answer =
                    answer.ok_or_else(|| unavailable(&format!("cannot be had from {contract}")))?;
                check_age(answer.updated_at, env, *max_age_seconds)
                    .map_err(|why| unavailable(&why))?;
                answer.price
            }
            _ => return Err(unavailable("is of a kind that is not known here")),
        };
        if price.is_zero() {
            return Err(unavailable("is zero"));
        }
        Ok(Value(price.atomics()))
    }

    fn ask(&mut self, deps: Deps, contract: &'a str, denom: &'a str) -> Option<PriceResponse> {
        if let Some((.., known)) = self.answers.iter().find(|it| (it.0, it.1) == (contract, denom))
        {
            return Some(known.clone());
        }
        let query = PriceQuery::Price { denom: denom.to_owned() };
        let Json::<PriceResponse>(answer) = deps.querier.query_wasm_smart(contract, &query).ok()?;
        self.answers.push((contract, denom, answer.clone()));
        Some(answer)
    }
}

/// A price from the future would never grow old.
fn check_age(
    updated_at: Timestamp,
    env: &Env,
    max_seconds: u64,
) -> std::result::Result<(), String> {
    let age =
        env.block.time.nanos().checked_sub(updated_at.nanos()).ok_or("is dated in the future")?;
    if age > max_seconds.saturating_mul(NANOS_PER_SECOND) {
        let seconds = age.div_ceil(NANOS_PER_SECOND);
        return Err(format!("is {seconds} seconds old, and may be {max_seconds}"));
    }
    Ok(())
}
