//! Reads protobuf messages as loosely as a node does: the last of a repeated field wins, unknown
//! fields are skipped, amounts are Go literals, and addresses may be in upper case.

mod authz;
mod wire;

use cosmwasm_std::{Addr, Binary, Coin, Uint256};
use prost::Message as _;

use super::coins::{Coins, go_integer};
use super::failure::{
    Failure, INVALID_COINS, INVALID_MSG, MANY_SENDERS, NO_INPUTS, NO_OUTPUTS, Result, UNAUTHORIZED,
    UNBALANCED,
};
use super::message::{Message, Payment, Staking, Wasm, account, json, validator};
use super::staking::external_pool;
#[cfg(feature = "ante")]
use crate::ante::osmosis::Change;

pub(super) fn read(sender: &Addr, type_url: &str, bytes: &[u8]) -> Result<Message> {
    let (signer, message) = decode(type_url, bytes)?;
    if account(signer)? != sender {
        return Err(UNAUTHORIZED.because(format!("{sender} is not the signer of its {type_url}")));
    }
    Ok(message)
}

/// The signer alone. Every message that runs here names it first, or first in its one input.
#[cfg(feature = "ante")]
pub(super) fn signer(type_url: &str, bytes: &[u8]) -> Result<Addr> {
    let first = |bytes: &[u8]| parse(bytes).map(|wire::FirstField { bytes }| bytes);
    match type_url {
        "/cosmos.bank.v1beta1.MsgMultiSend" => account(first(&first(bytes)?)?),
        _ => account(first(bytes)?),
    }
}

/// The signer that a message names, and the message.
fn decode(type_url: &str, bytes: &[u8]) -> Result<(Vec<u8>, Message)> {
    Ok(match type_url {
        "/cosmos.bank.v1beta1.MsgSend" => {
            let wire::Send { signer, to, coins } = parse(bytes)?;
            (signer, Message::Send(payment(&to, &coins)?))
        }
        "/cosmos.bank.v1beta1.MsgMultiSend" => multi_send(parse(bytes)?)?,
        "/cosmos.staking.v1beta1.MsgDelegate" => {
            let msg: wire::Delegate = parse(bytes)?;
            let (validator, amount) = (validator(msg.validator)?, coin(&msg.coin)?);
            (msg.signer, Message::Staking(Staking::Delegate { validator, amount }))
        }
        "/cosmos.staking.v1beta1.MsgUndelegate" => {
            let msg: wire::Delegate = parse(bytes)?;
            let (validator, amount) = (validator(msg.validator)?, coin(&msg.coin)?);
            (msg.signer, Message::Staking(Staking::Undelegate { validator, amount }))
        }
        "/cosmos.staking.v1beta1.MsgBeginRedelegate" => {
            let msg: wire::Redelegate = parse(bytes)?;
            let (from, to, amount) = (validator(msg.from)?, validator(msg.to)?, coin(&msg.coin)?);
            (msg.signer, Message::Staking(Staking::Redelegate { from, to, amount }))
        }
        "/cosmos.distribution.v1beta1.MsgWithdrawDelegatorReward" => {
            let wire::Withdraw { signer, address } = parse(bytes)?;
            (signer, Message::Staking(Staking::WithdrawReward { validator: validator(address)? }))
        }
        "/cosmos.distribution.v1beta1.MsgSetWithdrawAddress" => {
            let wire::Withdraw { signer, address } = parse(bytes)?;
            (signer, Message::Staking(Staking::SetWithdrawAddress(account(address)?)))
        }
        "/cosmos.distribution.v1beta1.MsgFundCommunityPool" => return Err(external_pool()),
        "/cosmos.protocolpool.v1.MsgFundCommunityPool" => {
            let msg: wire::FundCommunityPool = parse(bytes)?;
            let coins = coins(&msg.coins)?.non_empty()?;
            (msg.signer, Message::Staking(Staking::FundCommunityPool(coins)))
        }
        "/cosmwasm.wasm.v1.MsgExecuteContract" => {
            let wire::Execute { signer, contract, msg, funds } = parse(bytes)?;
            let (contract, msg, funds) = (account(contract)?, json(msg)?, coins(&funds)?);
            (signer, Message::Wasm(Wasm::Execute { contract, msg, funds }))
        }
        "/cosmwasm.wasm.v1.MsgMigrateContract" => {
            let wire::Migrate { signer, contract, code_id, msg } = parse(bytes)?;
            let (contract, msg) = (account(contract)?, json(msg)?);
            (signer, Message::Wasm(Wasm::Migrate { contract, code_id, msg }))
        }
        "/cosmwasm.wasm.v1.MsgUpdateAdmin" => {
            let wire::UpdateAdmin { signer, admin, contract } = parse(bytes)?;
            let (contract, admin) = (account(contract)?, Some(account(admin)?));
            (signer, Message::Wasm(Wasm::SetAdmin { contract, admin }))
        }
        "/cosmwasm.wasm.v1.MsgClearAdmin" => {
            let wire::ClearAdmin { signer, contract } = parse(bytes)?;
            (signer, Message::Wasm(Wasm::SetAdmin { contract: account(contract)?, admin: None }))
        }
        #[cfg(feature = "ante")]
        "/osmosis.smartaccount.v1beta1.MsgAddAuthenticator" => {
            let wire::AddAuthenticator { signer, kind, data } = parse(bytes)?;
            (signer, Message::Authenticator(Change::Add { kind, data }))
        }
        #[cfg(feature = "ante")]
        "/osmosis.smartaccount.v1beta1.MsgRemoveAuthenticator" => {
            let wire::RemoveAuthenticator { signer, id } = parse(bytes)?;
            (signer, Message::Authenticator(Change::Remove { id }))
        }
        #[cfg(feature = "ante")]
        "/abstractaccount.v1.MsgRegisterAccount" => {
            let wire::RegisterAccount { signer, code_id, msg, funds, salt } = parse(bytes)?;
            let instantiate = super::message::Instantiate {
                code_id,
                admin: Some(account(&signer)?),
                label: "abstractaccount".into(),
                salt: Some(salt.into()),
                msg: json(msg)?,
                funds: coins(&funds)?,
            };
            (signer, Message::RegisterAccount(instantiate))
        }
        _ if type_url.starts_with("/cosmos.authz.") => authz::read(type_url, bytes)?,
        _ => return Err(Failure::unsupported(format!("the protobuf message {type_url}"))),
    })
}

fn multi_send(msg: wire::MultiSend) -> Result<(Vec<u8>, Message)> {
    let input = match &msg.inputs[..] {
        [] => return Err(NO_INPUTS.because("a multi-send")),
        [input] => input,
        _ => return Err(MANY_SENDERS.because("a multi-send")),
    };
    if msg.outputs.is_empty() {
        return Err(NO_OUTPUTS.because("a multi-send"));
    }
    let outputs = msg.outputs.iter().map(|output| payment(&output.address, &output.coins));
    let payments = outputs.collect::<Result<Vec<_>>>()?;
    if coins(&input.coins)? != Coins::sum(payments.iter().flat_map(|it| it.coins.iter()))? {
        return Err(UNBALANCED.because("a multi-send"));
    }
    Ok((input.address.clone(), Message::MultiSend(payments)))
}

fn parse<T: prost::Message + Default>(bytes: &[u8]) -> Result<T> {
    T::decode(bytes).map_err(|error| INVALID_MSG.because(error))
}

fn payment(to: &[u8], amount: &[wire::Coin]) -> Result<Payment> {
    Ok(Payment { to: account(to)?, coins: coins(amount)?.non_empty()? })
}

fn coins(coins: &[wire::Coin]) -> Result<Coins> {
    Coins::exact(coins.iter().map(coin).collect::<Result<_>>()?)
}

fn coin(coin: &wire::Coin) -> Result<Coin> {
    let (mut is_negative, mut amount) = (false, Uint256::zero());
    for text in coin.amounts.iter().filter(|text| !text.is_empty()) {
        (is_negative, amount) = go_integer(text).ok_or_else(|| {
            INVALID_MSG.because(format!("the amount {:?}", String::from_utf8_lossy(text)))
        })?;
    }
    if is_negative {
        return Err(INVALID_COINS.because(format!("the amount -{amount}")));
    }
    Ok(Coin::new(amount, String::from_utf8_lossy(&coin.denom)))
}

/// The body of a message's response. With neither part it is empty.
pub(super) fn response(created: Option<&Addr>, data: Option<&Binary>) -> Binary {
    let data = data.map(|data| data.to_vec()).unwrap_or_default();
    Binary::new(match created {
        Some(address) => {
            wire::InstantiateResponse { address: address.into(), data }.encode_to_vec()
        }
        None => wire::DataResponse { data }.encode_to_vec(),
    })
}
