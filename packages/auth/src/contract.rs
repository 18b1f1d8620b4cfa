//! Credentials whose rule lives in another contract.

use cosmwasm_std::{Addr, Binary, Deps};
use subkey_api::{
    Refusal,
    bounds::MAX_PROOF_BYTES,
    check_address,
    dapp::{AuthQuery, AuthResponse},
};

use crate::{Result, bad_signature};

/// An address with no contract behind it could never say yes.
pub fn check(deps: Deps, address: &str) -> Result<Addr> {
    let address = check_address(deps.api, address)?;
    let info = cosmwasm_std::WasmQuery::ContractInfo { contract_addr: address.to_string() };
    if deps.querier.query::<serde::de::IgnoredAny>(&info.into()).is_err() {
        return Err(Refusal::invalid(format!("there is no contract at {address}")));
    }
    Ok(address)
}

/// By a query, so the contract can change nothing, here or anywhere else.
pub fn ask(
    deps: Deps,
    contract: &str,
    account: &Addr,
    message: &[u8],
    auth_data: &Binary,
) -> Result<()> {
    if auth_data.len() > MAX_PROOF_BYTES {
        return Err(bad_signature(format!("`auth_data` is above {MAX_PROOF_BYTES} bytes")));
    }
    let (account, auth_data) = (account.clone(), auth_data.clone());
    let query = AuthQuery::Authorize { account, message: message.into(), auth_data };
    let answer =
        deps.querier.query_wasm_smart::<Box<serde_json::value::RawValue>>(contract, &query);
    // A derived reader would also take `[true]`.
    let answer = answer.ok().filter(|json| json.get().starts_with('{'));
    match answer.and_then(|json| serde_json::from_slice(json.get().as_bytes()).ok()) {
        Some(AuthResponse { authorized: true }) => Ok(()),
        Some(AuthResponse { authorized: false }) => Err(bad_signature("the auth contract said no")),
        None => Err(bad_signature("the auth contract failed, or gave no clear answer")),
    }
}
