use cosmwasm_std::{DistributionMsg, StakingMsg, coin, coins};

use super::{assert_refused, chain, held};
use crate::{Chain, addr};

const DAY: u64 = 24 * 60 * 60;
const YEAR: u64 = 365 * DAY;

fn delegate(chain: &mut Chain, amount: u128) {
    let (validator, amount) = (chain.validator(0), coin(amount, "ustake"));
    chain.send(&addr("alice"), StakingMsg::Delegate { validator, amount }.into()).unwrap();
}

#[test]
fn blocks_are_five_seconds_long_and_remainders_carry() {
    let (mut chain, _) = chain();
    let start = chain.block();
    assert_eq!(start.time.seconds(), 1_893_456_000);
    for (seconds, blocks) in [(3, 0), (3, 1), (4, 2), (14, 4)] {
        chain.wait(seconds);
        assert_eq!(chain.block().height - start.height, blocks);
    }
    assert_eq!(chain.block().time, start.time.plus_seconds(24));
    chain.wait(u64::MAX);
    assert_eq!(chain.block().time.nanos(), u64::MAX);
}

#[test]
fn stake_comes_back_after_21_days() {
    let (mut chain, alice) = chain();
    delegate(&mut chain, 1_000_000);
    let (validator, amount) = (chain.validator(0).to_uppercase(), coin(400, "ustake"));
    chain.send(&alice, StakingMsg::Undelegate { validator, amount }.into()).unwrap();
    chain.wait(21 * DAY - 1);
    assert_eq!(held(&chain, &alice, "ustake"), 0);
    chain.wait(1);
    assert_eq!(held(&chain, &alice, "ustake"), 400);
}

#[test]
fn rewards_go_to_the_withdraw_address_and_may_be_zero() {
    let ((mut chain, alice), bob) = (chain(), addr("bob"));
    let withdraw = DistributionMsg::WithdrawDelegatorReward { validator: chain.validator(0) };
    assert_refused(chain.send(&alice, withdraw.clone().into()), "no delegation");
    delegate(&mut chain, 1_000);
    chain.send(&alice, withdraw.clone().into()).unwrap();

    let redirect = DistributionMsg::SetWithdrawAddress { address: bob.to_string() };
    chain.send(&alice, redirect.into()).unwrap();
    chain.wait(YEAR);
    chain.send(&alice, withdraw.into()).unwrap();
    assert_eq!(held(&chain, &bob, "ustake"), 95);
}

#[test]
fn changing_a_delegation_pays_its_rewards() {
    let (mut chain, alice) = chain();
    delegate(&mut chain, 1_000_000);
    chain.wait(YEAR);
    let (src_validator, dst_validator) = (chain.validator(0), chain.validator(1));
    let amount = coin(1_000_000, "ustake");
    let msg = StakingMsg::Redelegate { src_validator, dst_validator, amount };
    chain.send(&alice, msg.into()).unwrap();
    assert_eq!(held(&chain, &alice, "ustake"), 95_000);
}

#[test]
fn bad_staking_messages_are_refused() {
    let (mut chain, alice) = chain();
    delegate(&mut chain, 10);
    let [first, stranger] = [0, 2].map(|index| chain.validator(index));
    let stake = |to: &str, amount| StakingMsg::Delegate { validator: to.into(), amount };
    let (one, too_many) = (coin(1, "ustake"), coin(11, "ustake"));
    let (src_validator, dst_validator) = (first.clone(), first.clone());
    for (msg, reason) in [
        (stake(&first, coin(0, "ustake")), "positive amount"),
        (stake(&first, coin(1, "uatom")), "positive amount"),
        (stake(&first, coin(u128::MAX, "ustake")), "insufficient funds"),
        (stake(&stranger, one.clone()), "validator does not exist"),
        (StakingMsg::Undelegate { validator: first.clone(), amount: too_many }, "more than"),
        (StakingMsg::Redelegate { src_validator, dst_validator, amount: one }, "self"),
    ] {
        assert_refused(chain.send(&alice, msg.into()), reason);
    }
}

#[test]
fn the_community_pool_turns_down_the_typed_message() {
    let (mut chain, alice) = chain();
    let fund = DistributionMsg::FundCommunityPool { amount: coins(30, "uatom") };
    let error = chain.send(&alice, fund.into()).unwrap_err();
    assert!(error.message().contains("external community pool"), "{error}");
    assert_eq!(held(&chain, &alice, "uatom"), 1_000);
}
