//! Tells a real `accept_charges` from a forged one.

use cosmwasm_std::{Addr, Deps, Env, from_json};
use subkey_api::{
    Code, Refusal,
    account::{PendingChargesResponse, QueryMsg, Request},
    dapp::Charges,
};

use crate::Result;

/// Returns the request if `sender` is an account with one of these code ids, and is relaying it now.
///
/// The code id alone would not do: an account's full-access key can have it send any message. So
/// the account is asked back, and only its relay path gives the right answer.
pub fn require_charges(
    deps: Deps,
    env: &Env,
    sender: &Addr,
    charges: &Charges,
    account_code_ids: &[u64],
) -> Result<Request> {
    let info = deps.querier.query_wasm_contract_info(sender);
    if !info.is_ok_and(|info| account_code_ids.contains(&info.code_id)) {
        return Err(Refusal::new(Code::Unauthorized, format!("{sender} is not a Subkey account")));
    }
    let pending: PendingChargesResponse =
        deps.querier.query_wasm_smart(sender, &QueryMsg::PendingCharges {})?;
    if pending.digest != Some(charges.digest(&env.contract.address)) {
        return Err(Refusal::new(
            Code::Unauthorized,
            format!("{sender} is not relaying that request"),
        ));
    }
    Ok(from_json(&charges.request)?)
}
