use std::fmt;

use cosmwasm_schema::cw_serde;
use cosmwasm_std::Uint256;
use cw_utils::{Expiration, Scheduled};

use crate::{Allowance, AssetPrice, Rule};

/// What a key may do. Unknown fields are refused throughout: a mistyped `recipients` would
/// otherwise mean "anyone".
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum Permission {
    /// Anything, managing keys and migrating the account included.
    FullAccess {},
    Limited(LimitedPermission),
    /// Only proposing a new full-access key, which can be added `delay_seconds` later.
    Guardian {
        delay_seconds: u64,
    },
}

#[cw_serde]
#[derive(Default)]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct LimitedPermission {
    /// What the key may send. A message needs one route that matches it.
    pub permissioned_routes: Vec<Route>,
    /// What the key may move in any 24 hours. An asset that is not listed cannot move.
    #[serde(default)]
    pub daily_spendable_allowance: Vec<Allowance>,
    /// Further caps, each on top of the daily allowance.
    #[serde(default)]
    pub limits: Vec<Limit>,
    /// What the key may pay in fees over its whole life.
    #[serde(default)]
    pub fee_allowance: Vec<Allowance>,
    pub not_before: Option<Scheduled>,
    pub expires: Option<Expiration>,
}

/// A kind of message that a key may send. An omitted list means "any"; an empty one is refused.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum Route {
    /// Send and multi-send. Burn too, if there is no list of recipients.
    Bank { recipients: Option<Vec<String>> },
    /// Delegate, undelegate and redelegate. A redelegation needs both validators listed.
    Staking { validators: Option<Vec<String>>, actions: Option<Vec<StakingAction>> },
    /// Claim rewards and fund the community pool.
    Distr {},
    /// Vote and deposit.
    Gov {},
    /// Unjail.
    Slashing {},
    /// Verify an invariant, charged at `fee` because the message does not carry the chain's price.
    Crisis { fee: CrisisFee },
    /// ICS-20 transfers. A memo can forward funds, so it needs `allow_memo`.
    Ibc {
        channels: Option<Vec<String>>,
        recipients: Option<Vec<String>>,
        #[serde(default)]
        allow_memo: bool,
    },
    /// Execute on one contract. The method is the message's single top-level JSON key.
    Wasm {
        contract: String,
        methods: Option<Vec<String>>,
        /// Wraps each call in `sub_key_call`, which tells the contract which key acted.
        #[serde(default)]
        attest: bool,
    },
    /// Protobuf messages whose outflow the account cannot see, and so does not count.
    Unmetered { type_urls: Vec<String> },
    /// Add, edit and delete child keys, whose requests must also pass this key's permission.
    Auth {},
    /// One method of one contract, with arguments that fit the rules.
    Call {
        contract: String,
        method: String,
        /// An empty list allows no arguments.
        rules: Vec<Rule>,
        /// As on a `wasm` route.
        #[serde(default)]
        attest: bool,
    },
    /// One protobuf message that has no route of its own, with fields that fit the rules.
    Message { type_url: String, rules: Vec<Rule> },
    /// ICS-20 transfers whose memo is JSON that fits the rules. No memo is read as `{}`.
    Transfer { channels: Vec<String>, recipients: Vec<String>, memo: Vec<Rule> },
    /// Claim rewards, and the commission of the sender's own validator.
    Rewards { validators: Option<Vec<String>> },
}

impl Route {
    pub fn name(&self) -> RouteName {
        match self {
            Self::Bank { .. } => RouteName::Bank,
            Self::Staking { .. } => RouteName::Staking,
            Self::Distr {} => RouteName::Distr,
            Self::Gov {} => RouteName::Gov,
            Self::Slashing {} => RouteName::Slashing,
            Self::Crisis { .. } => RouteName::Crisis,
            Self::Ibc { .. } => RouteName::Ibc,
            Self::Wasm { .. } => RouteName::Wasm,
            Self::Unmetered { .. } => RouteName::Unmetered,
            Self::Auth {} => RouteName::Auth,
            Self::Call { .. } => RouteName::Call,
            Self::Message { .. } => RouteName::Message,
            Self::Transfer { .. } => RouteName::Transfer,
            Self::Rewards { .. } => RouteName::Rewards,
        }
    }

    /// Whether the contract that it calls is told the key's number.
    pub fn attests(&self) -> bool {
        matches!(self, Self::Wasm { attest: true, .. } | Self::Call { attest: true, .. })
    }
}

#[cw_serde]
#[derive(Copy, Eq)]
pub enum RouteName {
    Bank,
    Staking,
    Distr,
    Gov,
    Slashing,
    Crisis,
    Ibc,
    Wasm,
    Unmetered,
    Auth,
    Call,
    Message,
    Transfer,
    Rewards,
}

impl fmt::Display for RouteName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        serde::Serialize::serialize(self, f)
    }
}

#[cw_serde]
#[derive(Copy, Eq)]
pub enum StakingAction {
    Delegate,
    Undelegate,
    Redelegate,
}

impl fmt::Display for StakingAction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        serde::Serialize::serialize(self, f)
    }
}

/// The chain's constant fee for verifying an invariant.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct CrisisFee {
    pub denom: String,
    pub amount: Uint256,
}

/// A cap over a window of the owner's choice, on one route or on all.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum Limit {
    Spend {
        denom: String,
        amount: Uint256,
        window: Window,
        route: Option<RouteName>,
    },
    /// A call is one message.
    Calls {
        count: u64,
        window: Window,
        route: Option<RouteName>,
    },
    /// The most that one message moves of an asset.
    Payment {
        denom: String,
        amount: Uint256,
    },
    /// The fees that the account or its wallet pays for the key.
    Fees {
        denom: String,
        amount: Uint256,
        window: Window,
    },
    /// The stake that the key undelegates or redelegates.
    Unstake {
        amount: Uint256,
        window: Window,
    },
    /// The fall in the value of the priced assets, in the unit that the prices are in.
    Loss {
        amount: Uint256,
        window: Window,
        prices: Vec<AssetPrice>,
    },
}

/// How long a use counts. It is released exactly that long after it happened.
#[cw_serde]
#[derive(Copy, Eq)]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum Window {
    Seconds(u64),
    Blocks(u64),
    Lifetime {},
}

/// What one spent queue counts. An edit keeps the count of every meter, whatever its new ceiling.
#[cw_serde]
pub enum Meter {
    /// An entry of `daily_spendable_allowance`.
    Daily { denom: String },
    /// An entry of `fee_allowance`.
    Fees { denom: String },
    /// A `spend` limit.
    Spend { denom: String, window: Window, route: Option<RouteName> },
    /// A `calls` limit.
    Calls { window: Window, route: Option<RouteName> },
    /// A `payment` limit. It judges each message alone, so its queue stays empty.
    Payment { denom: String },
    /// A `fees` limit.
    FeeLimit { denom: String, window: Window },
    /// An `unstake` limit.
    Unstake { window: Window },
    /// A `loss` limit. It keeps its count when its prices are edited.
    Loss { window: Window },
}

impl Meter {
    pub fn window(&self) -> Window {
        match self {
            Self::Daily { .. } => Window::Seconds(24 * 60 * 60),
            Self::Fees { .. } | Self::Payment { .. } => Window::Lifetime {},
            Self::Spend { window, .. }
            | Self::Calls { window, .. }
            | Self::FeeLimit { window, .. }
            | Self::Unstake { window }
            | Self::Loss { window } => *window,
        }
    }
}
