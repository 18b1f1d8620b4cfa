use cosmwasm_std::{Addr, Api};

use crate::Refusal;

/// Bech32 in upper case is the same address, so it is lowered. Any other text stays as it is: an
/// IBC recipient may be in a format where case matters.
pub fn normalize_address(address: &str) -> String {
    let is_upper_bech32 =
        !address.bytes().any(|byte| byte.is_ascii_lowercase()) && bech32::decode(address).is_ok();
    if is_upper_bech32 { address.to_ascii_lowercase() } else { address.to_owned() }
}

/// An address on this chain, in its one normal form.
pub fn check_address(api: &dyn Api, address: &str) -> Result<Addr, Refusal> {
    api.addr_validate(&normalize_address(address)).map_err(|_| {
        Refusal::invalid(format!("{} is not an address on this chain", Refusal::quote(address)))
    })
}
