//! Messages that have passed the checks which need no state. Addresses are in lower case.

use cosmwasm_std::testing::MockApi;
use cosmwasm_std::{Addr, Api, Binary, Coin};
use serde::de::IgnoredAny;

use super::coins::Coins;
use super::failure::{INVALID, INVALID_ADDRESS, Result};
use crate::address::{ACCOUNT_PREFIX, VALIDATOR_PREFIX};
#[cfg(feature = "ante")]
use crate::ante::osmosis::Change;

pub(super) enum Message {
    Send(Payment),
    MultiSend(Vec<Payment>),
    Burn(Coins),
    Staking(Staking),
    Wasm(Wasm),
    Authz(Authz),
    #[cfg(feature = "ante")]
    Authenticator(Change),
    /// XION's `MsgRegisterAccount`.
    #[cfg(feature = "ante")]
    RegisterAccount(Instantiate),
}

pub(super) enum Authz {
    /// `until` is in seconds.
    Grant {
        grantee: Addr,
        type_url: String,
        until: Option<u64>,
    },
    Revoke {
        grantee: Addr,
        type_url: String,
    },
    /// Each with its signer and type URL.
    Exec(Vec<(Addr, String, Message)>),
}

pub(super) struct Payment {
    pub to: Addr,
    pub coins: Coins,
}

/// The messages of the staking and distribution modules.
pub(super) enum Staking {
    Delegate { validator: String, amount: Coin },
    Undelegate { validator: String, amount: Coin },
    Redelegate { from: String, to: String, amount: Coin },
    WithdrawReward { validator: String },
    SetWithdrawAddress(Addr),
    FundCommunityPool(Coins),
}

pub(super) enum Wasm {
    Instantiate(Instantiate),
    Execute { contract: Addr, msg: Binary, funds: Coins },
    Migrate { contract: Addr, code_id: u64, msg: Binary },
    SetAdmin { contract: Addr, admin: Option<Addr> },
}

pub(super) struct Instantiate {
    pub code_id: u64,
    pub admin: Option<Addr>,
    pub label: String,
    pub salt: Option<Binary>,
    pub msg: Binary,
    pub funds: Coins,
}

impl Message {
    pub fn response_type_url(&self) -> Option<&'static str> {
        Some(match self {
            Self::Burn(_) => return None,
            Self::Authz(Authz::Grant { .. }) => "/cosmos.authz.v1beta1.MsgGrantResponse",
            Self::Authz(Authz::Revoke { .. }) => "/cosmos.authz.v1beta1.MsgRevokeResponse",
            Self::Authz(Authz::Exec(_)) => "/cosmos.authz.v1beta1.MsgExecResponse",
            Self::Send(_) => "/cosmos.bank.v1beta1.MsgSendResponse",
            Self::MultiSend(_) => "/cosmos.bank.v1beta1.MsgMultiSendResponse",
            #[cfg(feature = "ante")]
            Self::Authenticator(Change::Add { .. }) => {
                "/osmosis.smartaccount.v1beta1.MsgAddAuthenticatorResponse"
            }
            #[cfg(feature = "ante")]
            Self::Authenticator(Change::Remove { .. }) => {
                "/osmosis.smartaccount.v1beta1.MsgRemoveAuthenticatorResponse"
            }
            #[cfg(feature = "ante")]
            Self::RegisterAccount(_) => "/abstractaccount.v1.MsgRegisterAccountResponse",
            Self::Staking(message) => match message {
                Staking::Delegate { .. } => "/cosmos.staking.v1beta1.MsgDelegateResponse",
                Staking::Undelegate { .. } => "/cosmos.staking.v1beta1.MsgUndelegateResponse",
                Staking::Redelegate { .. } => "/cosmos.staking.v1beta1.MsgBeginRedelegateResponse",
                Staking::WithdrawReward { .. } => {
                    "/cosmos.distribution.v1beta1.MsgWithdrawDelegatorRewardResponse"
                }
                Staking::SetWithdrawAddress(_) => {
                    "/cosmos.distribution.v1beta1.MsgSetWithdrawAddressResponse"
                }
                Staking::FundCommunityPool(_) => {
                    "/cosmos.protocolpool.v1.MsgFundCommunityPoolResponse"
                }
            },
            Self::Wasm(message) => match message {
                Wasm::Instantiate(Instantiate { salt: None, .. }) => {
                    "/cosmwasm.wasm.v1.MsgInstantiateContractResponse"
                }
                Wasm::Instantiate(_) => "/cosmwasm.wasm.v1.MsgInstantiateContract2Response",
                Wasm::Execute { .. } => "/cosmwasm.wasm.v1.MsgExecuteContractResponse",
                Wasm::Migrate { .. } => "/cosmwasm.wasm.v1.MsgMigrateContractResponse",
                Wasm::SetAdmin { admin: None, .. } => "/cosmwasm.wasm.v1.MsgClearAdminResponse",
                Wasm::SetAdmin { .. } => "/cosmwasm.wasm.v1.MsgUpdateAdminResponse",
            },
        })
    }
}

/// An account's address, which may be written in upper case.
pub(super) fn account(text: impl AsRef<[u8]>) -> Result<Addr> {
    normalize(ACCOUNT_PREFIX, text.as_ref()).map(Addr::unchecked)
}

pub(super) fn validator(text: impl AsRef<[u8]>) -> Result<String> {
    normalize(VALIDATOR_PREFIX, text.as_ref())
}

fn normalize(prefix: &'static str, text: &[u8]) -> Result<String> {
    let text = String::from_utf8_lossy(text);
    let api = MockApi::default().with_prefix(prefix);
    let address = api.addr_canonicalize(&text).and_then(|bytes| api.addr_humanize(&bytes));
    address.map(String::from).map_err(|_| INVALID_ADDRESS.because(format!("{text:?}")))
}

/// A contract's message. wasmd checks that it is JSON before it calls the contract.
pub(super) fn json(msg: impl Into<Binary>) -> Result<Binary> {
    let msg = msg.into();
    serde_json::from_slice::<IgnoredAny>(&msg).map_err(|error| {
        INVALID.because(format!("the contract's message is not JSON ({error})"))
    })?;
    Ok(msg)
}
