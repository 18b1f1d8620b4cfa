//! Osmosis's arithmetic TWAP. Tested against its formats only, and not on Osmosis.

use cosmwasm_std::{Decimal256, Deps, Env, QueryRequest, Timestamp};
use prost::Message;
use serde::Deserialize;
use subkey_api::Refusal;

use crate::wire::{Found, Time, dated};

const PATH: &str = "/osmosis.twap.v1beta1.Query/ArithmeticTwapToNow";
/// A mean over less time is a spot price, which the key itself can move.
const MIN_WINDOW_SECONDS: u64 = 5 * 60;
/// Osmosis keeps no more history.
const MAX_WINDOW_SECONDS: u64 = 48 * 60 * 60;

#[derive(Clone, PartialEq, Message)]
struct Request {
    #[prost(uint64, tag = "1")]
    pool_id: u64,
    #[prost(string, tag = "2")]
    base_asset: String,
    #[prost(string, tag = "3")]
    quote_asset: String,
    #[prost(message, optional, tag = "4")]
    start_time: Option<Time>,
}

#[derive(Deserialize)]
struct Answer {
    arithmetic_twap: Decimal256,
}

pub fn check_window(seconds: u64) -> Result<(), Refusal> {
    if !(MIN_WINDOW_SECONDS..=MAX_WINDOW_SECONDS).contains(&seconds) {
        return Err(Refusal::invalid(format!(
            "`window_seconds` must be from {MIN_WINDOW_SECONDS} to {MAX_WINDOW_SECONDS}"
        )));
    }
    Ok(())
}

/// A pool's prices are between smallest units already.
pub fn price(deps: Deps, env: &Env, pool_id: u64, [base, quote]: [&str; 2], window: u64) -> Found {
    let start = env.block.time.seconds().checked_sub(window).map(Timestamp::from_seconds);
    let start = start.ok_or("the window starts before all time")?;
    let (base_asset, quote_asset) = (base.to_owned(), quote.to_owned());
    let request = Request { pool_id, base_asset, quote_asset, start_time: Some(Time::of(start)) };
    #[expect(deprecated, reason = "Osmosis answers only this form")]
    let query = QueryRequest::Stargate { path: PATH.into(), data: request.encode_to_vec().into() };
    let answer: Answer = deps.querier.query(&query).map_err(|_| "the TWAP query failed")?;
    dated(answer.arithmetic_twap, start)
}
