//! What an account sends to other contracts.

use cosmwasm_schema::{QueryResponses, cw_serde};
use cosmwasm_std::{Addr, Binary};
use sha2::{Digest, Sha256};

/// The method under which an [`Attestation`] arrives. No limited key can call it by itself.
pub const ATTESTED_METHOD: &str = "sub_key_call";

/// The method under which [`Charges`] arrive. No limited key can call it by itself.
pub const CHARGES_METHOD: &str = "accept_charges";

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
    AcceptCharges(Charges),
}

/// Asks a sponsor to send a request's fee to its relayer. To decline, the sponsor returns an error.
///
/// Anyone can send this message. `subkey_auth::require_charges` tells whether it is real.
#[cw_serde]
pub struct Charges {
    pub relayer: Addr,
    /// The JSON of the whole request, which has passed the account's checks and runs next.
    pub request: Binary,
}

impl Charges {
    pub fn digest(&self, sponsor: &Addr) -> Binary {
        // No address has a space.
        let parties = Sha256::new_with_prefix(format!("{sponsor} {} ", self.relayer));
        parties.chain_update(&self.request).finalize().to_vec().into()
    }
}

/// What an auth contract answers.
#[cw_serde]
#[derive(QueryResponses)]
pub enum AuthQuery {
    /// Whether `auth_data` shows consent to `message`, which for a request is its sign bytes.
    #[returns(AuthResponse)]
    Authorize { account: Addr, message: Binary, auth_data: Binary },
}

/// Anything but exactly `{"authorized":true}` is a no.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct AuthResponse {
    pub authorized: bool,
}
