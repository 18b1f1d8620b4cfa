//! Where and until when signed bytes hold.

use cosmwasm_std::Env;
use cw_utils::Expiration;
use subkey_api::{Code, Refusal, describe_expiration, normalize_address};

use crate::Result;

/// Refuses what was signed for another chain, or for another contract than the running one.
pub fn check_target(env: &Env, chain_id: &str, contract: &str) -> Result<()> {
    let other = if chain_id != env.block.chain_id {
        chain_id
    } else if normalize_address(contract) != env.contract.address.as_str() {
        contract
    } else {
        return Ok(());
    };
    let message = format!("the request was signed for {}", Refusal::quote(other));
    Err(Refusal::new(Code::BadSignature, message))
}

/// Refuses what has expired, and what never would.
pub fn check_expiry(env: &Env, expires: Expiration) -> Result<()> {
    if expires == (Expiration::Never {}) {
        return Err(Refusal::invalid("a request must expire"));
    }
    if expires.is_expired(&env.block) {
        let message = format!("the request expired at {}", describe_expiration(expires));
        return Err(Refusal::new(Code::RequestExpired, message));
    }
    Ok(())
}
