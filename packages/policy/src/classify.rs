use cosmwasm_std::{
    AnyMsg, BankMsg, CosmosMsg, DistributionMsg, GovMsg, IbcMsg, StakingMsg, WasmMsg,
};
use subkey_api::{
    Refusal,
    StakingAction::{Delegate, Redelegate, Undelegate},
    bounds::MAX_BATCH,
};

use crate::{
    Action, Result, call::Call, check_len, coins::check_some_coins, denied, normalize_address,
    proto,
};

pub fn check_batch(msgs: &[CosmosMsg]) -> Result<()> {
    if msgs.is_empty() {
        return Err(Refusal::invalid("there are no messages to execute"));
    }
    check_len("messages", msgs.len(), MAX_BATCH)
}

/// Says what `msg` does when `sender` sends it, or refuses a message that no route can allow.
pub fn classify(msg: &CosmosMsg, sender: &str) -> Result<Action> {
    match msg {
        CosmosMsg::Bank(BankMsg::Send { to_address, amount }) => Ok(Action::Send {
            recipients: vec![normalize_address(to_address)],
            coins: check_some_coins(amount)?,
        }),
        CosmosMsg::Bank(BankMsg::Burn { amount }) => {
            Ok(Action::Burn { coins: check_some_coins(amount)? })
        }
        CosmosMsg::Staking(StakingMsg::Delegate { validator, amount }) => {
            Action::stake(Delegate, &[validator], amount)
        }
        CosmosMsg::Staking(StakingMsg::Undelegate { validator, amount }) => {
            Action::stake(Undelegate, &[validator], amount)
        }
        CosmosMsg::Staking(StakingMsg::Redelegate { src_validator, dst_validator, amount }) => {
            Action::stake(Redelegate, &[src_validator, dst_validator], amount)
        }
        CosmosMsg::Distribution(DistributionMsg::WithdrawDelegatorReward { .. }) => {
            Ok(Action::ClaimRewards)
        }
        CosmosMsg::Distribution(DistributionMsg::FundCommunityPool { amount }) => {
            Ok(Action::FundCommunityPool { coins: check_some_coins(amount)? })
        }
        CosmosMsg::Gov(GovMsg::Vote { .. } | GovMsg::VoteWeighted { .. }) => Ok(Action::Vote),
        CosmosMsg::Ibc(IbcMsg::Transfer { channel_id, to_address, amount, memo, .. }) => {
            Action::transfer(channel_id, to_address, memo.as_deref().unwrap_or_default(), amount)
        }
        CosmosMsg::Wasm(WasmMsg::Execute { contract_addr, msg, funds }) => {
            Call::read(contract_addr, msg, funds).map(Action::Call)
        }
        #[expect(deprecated, reason = "chains still accept the older name of `any`")]
        CosmosMsg::Any(AnyMsg { type_url, value }) | CosmosMsg::Stargate { type_url, value } => {
            proto::classify(type_url, value, sender)
        }
        _ => Err(denied("only a full-access key can send this kind of message")),
    }
}
