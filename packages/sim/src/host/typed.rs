//! Reads a `CosmosMsg` as wasmd's encoders do.

use cosmwasm_std::{Addr, AnyMsg, BankMsg, CosmosMsg, DistributionMsg, StakingMsg, WasmMsg};

use super::coins::Coins;
use super::failure::{EMPTY, Failure, Result};
use super::message::{Instantiate, Message, Payment, Staking, Wasm, account, json, validator};
use super::proto;
use super::staking::external_pool;

/// `None` for a send of no coins, which wasmd drops unread.
pub(super) fn read(sender: &Addr, msg: CosmosMsg) -> Result<Option<Message>> {
    Ok(Some(match msg {
        CosmosMsg::Bank(BankMsg::Send { amount, .. }) if amount.is_empty() => return Ok(None),
        CosmosMsg::Bank(msg) => bank(msg)?,
        CosmosMsg::Staking(msg) => Message::Staking(staking(msg)?),
        CosmosMsg::Distribution(msg) => Message::Staking(distribution(msg)?),
        CosmosMsg::Wasm(msg) => Message::Wasm(wasm(msg)?),
        #[allow(deprecated)]
        CosmosMsg::Any(AnyMsg { type_url, value }) | CosmosMsg::Stargate { type_url, value } => {
            proto::read(sender, &type_url, &value)?
        }
        other => return Err(unsupported(other)),
    }))
}

fn bank(msg: BankMsg) -> Result<Message> {
    match msg {
        BankMsg::Send { to_address, amount } => Ok(Message::Send(Payment {
            to: account(to_address)?,
            coins: Coins::sum(&amount)?.non_empty()?,
        })),
        BankMsg::Burn { amount } => {
            let coins = Coins::sum(&amount)?.non_empty();
            coins.map(Message::Burn).map_err(|_| EMPTY.because("the amount to burn"))
        }
        other => Err(unsupported(other)),
    }
}

fn staking(msg: StakingMsg) -> Result<Staking> {
    Ok(match msg {
        StakingMsg::Delegate { validator: to, amount } => {
            Staking::Delegate { validator: validator(to)?, amount }
        }
        StakingMsg::Undelegate { validator: from, amount } => {
            Staking::Undelegate { validator: validator(from)?, amount }
        }
        StakingMsg::Redelegate { src_validator: from, dst_validator: to, amount } => {
            Staking::Redelegate { from: validator(from)?, to: validator(to)?, amount }
        }
        other => return Err(unsupported(other)),
    })
}

fn distribution(msg: DistributionMsg) -> Result<Staking> {
    Ok(match msg {
        DistributionMsg::WithdrawDelegatorReward { validator: from } => {
            Staking::WithdrawReward { validator: validator(from)? }
        }
        DistributionMsg::SetWithdrawAddress { address } => {
            Staking::SetWithdrawAddress(account(address)?)
        }
        DistributionMsg::FundCommunityPool { .. } => return Err(external_pool()),
        other => return Err(unsupported(other)),
    })
}

fn wasm(msg: WasmMsg) -> Result<Wasm> {
    let salt =
        if let WasmMsg::Instantiate2 { salt, .. } = &msg { Some(salt.clone()) } else { None };
    Ok(match msg {
        WasmMsg::Instantiate { admin, code_id, msg, funds, label }
        | WasmMsg::Instantiate2 { admin, code_id, msg, funds, label, .. } => {
            let admin = admin.filter(|admin| !admin.is_empty()).map(account).transpose()?;
            let (msg, funds) = (json(msg)?, Coins::sum(&funds)?);
            Wasm::Instantiate(Instantiate { code_id, admin, label, salt, msg, funds })
        }
        WasmMsg::Execute { contract_addr, msg, funds } => Wasm::Execute {
            contract: account(contract_addr)?,
            msg: json(msg)?,
            funds: Coins::sum(&funds)?,
        },
        WasmMsg::Migrate { contract_addr, new_code_id: code_id, msg } => {
            Wasm::Migrate { contract: account(contract_addr)?, code_id, msg: json(msg)? }
        }
        WasmMsg::UpdateAdmin { contract_addr, admin } => {
            Wasm::SetAdmin { contract: account(contract_addr)?, admin: Some(account(admin)?) }
        }
        WasmMsg::ClearAdmin { contract_addr } => {
            Wasm::SetAdmin { contract: account(contract_addr)?, admin: None }
        }
        other => return Err(unsupported(other)),
    })
}

fn unsupported(msg: impl Into<CosmosMsg>) -> Failure {
    Failure::unsupported(format!("the message {}", serde_json::json!(msg.into())))
}
