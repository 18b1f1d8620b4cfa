//! The jobs that keys are most often wanted for.

mod forms;
mod parts;
mod routes;
mod swaps;
mod terms;
mod trade;

use cosmwasm_std::{Coin, Timestamp, Uint64};
use serde::{Deserialize, Serialize};
use subkey_api::LimitedPermission;

pub use self::forms::{FieldKind, Form, FormField};
use super::Draft;
use crate::{Offline, Result};

/// A job. Which assets it may move, and how much, is the daily allowance of the owner's terms.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Preset {
    /// Pay these people in coins or cw20 tokens.
    Pay { recipients: Vec<String> },
    /// Claim rewards and commission from these validators, and delegate to them.
    Compound { validators: Vec<String> },
    /// Vote on proposals.
    Vote {},
    /// Transfer these tokens of a cw721 contract to these people.
    Nft { contract: String, token_ids: Vec<String>, recipients: Vec<String> },
    /// Mint a `cw20:` or `factory/` token, up to `cap` over the key's life. It goes to the account,
    /// unless there are `recipients` or `to_anyone` is set.
    Mint {
        cap: Coin,
        #[serde(default)]
        recipients: Vec<String>,
        #[serde(default)]
        to_anyone: bool,
    },
    /// Swap an exact amount in these pools, with each hop giving one of the denoms in `buy`.
    OsmosisSwap { pools: Vec<Uint64>, buy: Vec<String> },
    /// Swap directly with these pairs. `max_spread` is 0.005 by default.
    AstroportSwap { pairs: Vec<String>, max_spread: Option<String> },
    /// Call these methods of a dApp's contract, with any arguments.
    Session {
        contract: String,
        methods: Vec<String>,
        #[serde(default)]
        attest: bool,
    },
    /// Call these methods of these exchanges with any arguments, or swap in these Osmosis pools. The
    /// terms need a loss limit.
    Trade {
        #[serde(default)]
        contracts: Vec<String>,
        #[serde(default)]
        methods: Vec<String>,
        #[serde(default)]
        pools: Vec<Uint64>,
    },
}

impl Preset {
    /// How long its key lasts when the terms name no expiry.
    pub fn default_seconds(&self) -> u64 {
        let days = match self {
            Self::Session { .. } => 1,
            Self::Nft { .. } | Self::OsmosisSwap { .. } | Self::AstroportSwap { .. } => 7,
            Self::Pay { .. } | Self::Mint { .. } | Self::Trade { .. } => 30,
            Self::Compound { .. } | Self::Vote {} => 90,
        };
        days * 86_400
    }
}

impl Draft {
    /// The key always expires, and its fees are always capped: at nothing, unless the terms have a
    /// fee allowance or a `fees` limit.
    pub fn of_preset(
        preset: &Preset,
        terms: LimitedPermission,
        chain: &Offline,
        now: Timestamp,
    ) -> Result<Self> {
        let mut draft = Self::start(terms, chain)?;
        let routes = draft.routes_for(preset, chain)?;
        draft.expire(preset.default_seconds(), now)?;
        draft.cap_fees()?;
        draft.finish(routes, chain)
    }
}
