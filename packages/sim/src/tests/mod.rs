//! The chain's own rules, seen through its public API and a contract that does as it is told.

mod bank;
mod contracts;
pub(crate) mod probe;
mod protobuf;
mod staking;

use cosmwasm_std::{Addr, BankMsg, Coin, CosmosMsg, Uint128, coin};

use crate::{Backend, Chain, Error, addr};

/// A chain on which alice has 1,000 uatom and 1,000,000 ustake.
fn chain() -> (Chain, Addr) {
    let (mut chain, alice) = (Chain::new(&Backend::Native).unwrap(), addr("alice"));
    chain.mint(&alice, &[coin(1_000, "uatom"), coin(1_000_000, "ustake")]).unwrap();
    (chain, alice)
}

fn held(chain: &Chain, owner: &Addr, denom: &str) -> u128 {
    Uint128::try_from(chain.balance(owner, denom)).unwrap().u128()
}

fn send(to: impl Into<String>, coins: &[Coin]) -> CosmosMsg {
    BankMsg::Send { to_address: to.into(), amount: coins.to_vec() }.into()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, reason: &str) {
    let is_expected = matches!(&result, Err(Error::Chain(text)) if text.contains(reason));
    assert!(is_expected, "expected {reason:?}, got {result:?}");
}
