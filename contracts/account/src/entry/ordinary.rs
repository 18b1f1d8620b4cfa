//! Ordinary transactions, on chains whose ante handler asks the account about them.
//!
//! The chain takes the fee, keeps the sequence and runs the messages. The adapters only find the
//! key, call `authorize`, and place each charge where the chain's rules let it last: the fee in a
//! hook whose writes outlive a failure, and the messages in one whose writes do not.

use cosmwasm_std::{AnyMsg, CosmosMsg, Deps, Env};
use subkey_api::{
    Code, Refusal,
    account::{ExecuteMsg, TxMsg},
};
use subkey_auth::check_target;
use subkey_policy::SignedTx;

use crate::{
    error::Result,
    request::{
        authenticate::Caller,
        authorize::{Ask, Verdict, authorize},
    },
    store::account::Header,
};

pub fn require_enabled(deps: Deps) -> Result<Header> {
    let header = Header::load_live(deps.storage)?;
    if !header.ante_hook {
        let message = "a full-access key has to send `set_ante_hook` first";
        return Err(Refusal::new(Code::HookDisabled, message));
    }
    Ok(header)
}

pub fn read_tx(env: &Env, sign_bytes: &[u8]) -> Result<SignedTx> {
    let tx = SignedTx::read(sign_bytes)?;
    check_target(env, &tx.chain_id, env.contract.address.as_str())?;
    Ok(tx)
}

/// `authorize`, for messages that the chain runs as they are.
pub fn authorize_msgs(
    deps: Deps,
    env: &Env,
    caller: &Caller,
    msgs: Vec<TxMsg>,
    ask: Ask,
) -> Result<Verdict> {
    let any = |TxMsg { type_url, value }| {
        CosmosMsg::Any(AnyMsg { type_url, value: value.unwrap_or_default() })
    };
    let batch = ExecuteMsg::Execute { msgs: msgs.into_iter().map(any).collect() };
    let verdict = authorize(deps, env, caller, Ask { msg: Some(&batch), ..ask })?;
    if !verdict.attested.is_empty() {
        let message = "a hook cannot wrap a call, so an attested route needs `execute` or `relay`";
        return Err(Refusal::new(Code::RouteDenied, message));
    }
    Ok(verdict)
}

/// The lock of a measured transaction outlives its failure. With no index to tell it by, it would
/// hold for the rest of the block.
pub fn require_placed(env: &Env, verdict: &Verdict) -> Result<()> {
    if verdict.settlement.loss_fits.is_some() && env.transaction.is_none() {
        let message =
            "this chain does not number its transactions, so a loss cannot be measured here";
        return Err(Refusal::new(Code::ChainError, message));
    }
    Ok(())
}
