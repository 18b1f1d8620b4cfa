//! The part that all accounts share: parameters, creation, deposits, and one hook that prunes them.
//!
//! The owner sets parameters. It has no message that moves a deposit or reaches an account.

pub mod contract;

mod accounts;
mod params;
mod state;
mod sweep;

type Result<T> = std::result::Result<T, subkey_api::Refusal>;

/// A response whose event names what was done.
fn action(name: &str) -> cosmwasm_std::Response {
    cosmwasm_std::Response::new().add_attribute("action", name)
}
