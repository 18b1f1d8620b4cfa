//! What an account sends to other contracts.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::Binary;

/// The method under which an [`Attestation`] arrives. No limited key can call it by itself.
pub const ATTESTED_METHOD: &str = "sub_key_call";

/// A call made on a route with `attest`. A contract takes it as a variant `SubKeyCall(Attestation)`.
///
/// It is the sender's word about the sender's own keys, so keep state by sender and number together.
#[cw_serde]
pub struct Attestation {
    pub sub_key_number: u64,
    /// The JSON that the key sent.
    pub msg: Binary,
}

#[cw_serde]
pub enum DappMsg {
    SubKeyCall(Attestation),
}
