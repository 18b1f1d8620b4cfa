use cosmwasm_schema::{QueryResponses, cw_serde};
use cosmwasm_std::{Addr, Decimal256, Timestamp};

#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[non_exhaustive]
pub struct InstantiateMsg {
    /// Who may change the feeds. With none, they stay as they are.
    pub owner: Option<String>,
    pub feeds: Vec<DenomFeed>,
}

#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[non_exhaustive]
pub struct DenomFeed {
    pub denom: String,
    pub feed: Feed,
}

#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[non_exhaustive]
pub enum Feed {
    /// Any one of the publishers sets the price.
    Published { publishers: Vec<String> },
    /// The pool's mean price over the window, in the smallest unit of `quote_denom`. It is dated at
    /// the window's start.
    OsmosisTwap { pool_id: u64, quote_denom: String, window_seconds: u64 },
    /// The oracle's price for a pair of tickers, such as `ATOM` and `USD`.
    NeutronOracle {
        base: String,
        quote: String,
        /// Of the denom: 6 if a million of it make one `base`.
        decimals: u32,
        /// Of the answer's unit: 6 gives the price in millionths of `quote`.
        quote_decimals: u32,
    },
}

#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[non_exhaustive]
pub enum ExecuteMsg {
    /// By a publisher of each denom. `observed_at` defaults to the block's time.
    Publish { prices: Vec<Published>, observed_at: Option<Timestamp> },
    /// By the owner. It forgets what was published for these denoms.
    SetFeeds { feeds: Vec<DenomFeed> },
    /// By the owner.
    RemoveFeed { denom: String },
    /// By the owner. With none, the feeds stay as they are for good.
    SetOwner { owner: Option<String> },
}

#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[non_exhaustive]
pub struct Published {
    pub denom: String,
    pub price: Decimal256,
}

#[cw_serde]
#[derive(QueryResponses)]
#[non_exhaustive]
pub enum QueryMsg {
    #[returns(subkey_api::PriceResponse)]
    Price { denom: String },
    /// Who controls the prices.
    #[returns(FeedsResponse)]
    Feeds {},
}

#[cw_serde]
#[non_exhaustive]
pub struct FeedsResponse {
    pub owner: Option<Addr>,
    pub feeds: Vec<DenomFeed>,
}
