//! A source of prices for loss limits. Each denom has one feed: prices that named publishers push,
//! Osmosis's TWAP, or Neutron's oracle.
//!
//! A price is the worth of one smallest unit. It never comes without the time that it stands for.

pub mod contract;
mod msg;
mod neutron;
mod osmosis;
#[cfg(test)]
mod tests;
mod wire;

pub use msg::{DenomFeed, ExecuteMsg, Feed, FeedsResponse, InstantiateMsg, Published, QueryMsg};
