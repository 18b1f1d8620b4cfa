//! What other contracts and clients need in order to talk to Subkey accounts and their registry.
//!
//! Everything here is wire format. Released variants and fields keep their meaning, and types that
//! an account stores also keep their order, because storage is positional.

pub mod account;
pub mod bounds;
pub mod dapp;
pub mod registry;

mod address;
mod amount;
mod credential;
mod hook;
mod permission;
mod price;
mod refusal;
mod rule;
mod time;

pub use address::{check_address, normalize_address};
pub use amount::{Allowance, CW20_PREFIX, Ceiling, parse_amount};
pub use credential::{Credential, PasskeyAssertion, Proof};
pub use hook::BlockHook;
pub use permission::{
    CrisisFee, Limit, LimitedPermission, Meter, Permission, Route, RouteName, StakingAction, Window,
};
pub use price::{AssetPrice, Price, PriceQuery, PriceResponse};
pub use refusal::{Code, Refusal};
pub use rule::{Condition, Rule};
pub use time::describe_expiration;
