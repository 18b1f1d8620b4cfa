//! The prices of a loss limit, and what an account asks a source of prices.

use cosmwasm_schema::{QueryResponses, cw_serde};
use cosmwasm_std::{Decimal256, Timestamp};

#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[non_exhaustive]
pub struct AssetPrice {
    /// A bank denom, or `cw20:<address>`.
    pub denom: String,
    pub price: Price,
}

impl AssetPrice {
    pub fn new(denom: impl Into<String>, price: Price) -> Self {
        Self { denom: denom.into(), price }
    }
}

/// The worth of an asset's smallest unit, in whatever unit its limit's `amount` is in.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[non_exhaustive]
pub enum Price {
    Fixed(Decimal256),
    /// A contract that answers [`PriceQuery`], and how old its answer may be.
    Source {
        contract: String,
        max_age_seconds: u64,
    },
}

/// What a source of prices answers.
#[cw_serde]
#[derive(QueryResponses)]
#[non_exhaustive]
pub enum PriceQuery {
    #[returns(PriceResponse)]
    Price { denom: String },
}

#[cw_serde]
#[non_exhaustive]
pub struct PriceResponse {
    pub price: Decimal256,
    pub updated_at: Timestamp,
}

impl PriceResponse {
    pub fn new(price: Decimal256, updated_at: Timestamp) -> Self {
        Self { price, updated_at }
    }
}
