//! Neutron's oracle. Tested against its formats only, and not on Neutron.

use cosmwasm_std::{Decimal256, Deps, Uint256};
use prost::Message;
use subkey_api::Refusal;

use crate::wire::{Found, Time, dated};

const PATH: &str = "/slinky.oracle.v1.Query/GetPrice";
const MAX_DECIMALS: u32 = 36;

#[derive(Clone, PartialEq, Message)]
struct Request {
    #[prost(message, optional, tag = "1")]
    currency_pair: Option<Pair>,
}

#[derive(Clone, PartialEq, Message)]
struct Pair {
    #[prost(string, tag = "1")]
    base: String,
    #[prost(string, tag = "2")]
    quote: String,
}

#[derive(Clone, PartialEq, Message)]
struct Answer {
    #[prost(message, optional, tag = "1")]
    price: Option<Quote>,
    /// How often the price has been set.
    #[prost(uint64, tag = "2")]
    nonce: u64,
    #[prost(uint64, tag = "3")]
    decimals: u64,
}

#[derive(Clone, PartialEq, Message)]
struct Quote {
    #[prost(string, tag = "1")]
    price: String,
    #[prost(message, optional, tag = "2")]
    block_timestamp: Option<Time>,
}

pub fn check_decimals(decimals: u32) -> Result<(), Refusal> {
    if decimals > MAX_DECIMALS {
        return Err(Refusal::invalid(format!("decimals must be {MAX_DECIMALS} at most")));
    }
    Ok(())
}

/// The oracle gives whole units of the quote for a whole unit of the base, with decimals of its own.
pub fn price(
    deps: Deps,
    [base, quote]: [String; 2],
    [decimals, quote_decimals]: [u32; 2],
) -> Found {
    let request = Request { currency_pair: Some(Pair { base, quote }) }.encode_to_vec();
    let answer = deps.querier.query_grpc(PATH.into(), request.into());
    let answer = answer.ok().and_then(|bytes| Answer::decode(bytes.as_slice()).ok());
    let answer = answer.ok_or("the oracle's query failed")?;
    let found = answer.price.filter(|_| answer.nonce > 0).ok_or("the oracle has never set it")?;
    let at = found.block_timestamp.and_then(|it| it.read()).ok_or("the oracle gives no date")?;
    let price = u32::try_from(answer.decimals).ok().and_then(|own| {
        shift(found.price.parse().ok()?, quote_decimals, own.checked_add(decimals)?)
    });
    dated(price.ok_or("the oracle's figure is out of range")?, at)
}

/// `figure` times ten to the power of `up - down`, rounded down.
fn shift(figure: Uint256, up: u32, down: u32) -> Option<Decimal256> {
    let up = up.checked_add(Decimal256::DECIMAL_PLACES)?;
    let factor = Uint256::new(10).checked_pow(up.abs_diff(down)).ok()?;
    let atomics =
        if up >= down { figure.checked_mul(factor).ok() } else { figure.checked_div(factor).ok() };
    atomics.map(Decimal256::new)
}
