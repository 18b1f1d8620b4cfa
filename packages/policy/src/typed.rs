//! Reads the messages that CosmWasm has types for.

use cosmwasm_std::{BankMsg, CosmosMsg, DistributionMsg, GovMsg, IbcMsg, StakingMsg, WasmMsg};
use subkey_api::StakingAction::{Delegate, Redelegate, Undelegate};

use crate::{
    Action, Result, action::Detail, call::Call, coins::check_some_coins, denied, normalize_address,
};

pub(crate) fn read(msg: &CosmosMsg) -> Result<(Action, Detail)> {
    let action = match msg {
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
        CosmosMsg::Distribution(DistributionMsg::WithdrawDelegatorReward { validator }) => {
            return Ok(Action::claim(validator));
        }
        CosmosMsg::Distribution(DistributionMsg::FundCommunityPool { amount }) => {
            Ok(Action::FundCommunityPool { coins: check_some_coins(amount)? })
        }
        CosmosMsg::Gov(GovMsg::Vote { .. } | GovMsg::VoteWeighted { .. }) => Ok(Action::Vote),
        CosmosMsg::Ibc(IbcMsg::Transfer { channel_id, to_address, amount, memo, .. }) => {
            let memo = memo.as_deref().unwrap_or_default();
            return Action::transfer(channel_id, to_address, memo, amount);
        }
        CosmosMsg::Wasm(WasmMsg::Execute { contract_addr, msg, funds }) => {
            Call::read(contract_addr, msg, funds).map(Action::Call)
        }
        _ => Err(denied("only a full-access key can send this kind of message")),
    };
    Ok((action?, Detail::Nothing))
}
