use cosmwasm_schema::cw_serde;
use cosmwasm_std::Binary;

/// How a key proves that it is the one asking. All but `address` sign requests, which anyone relays.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum Credential {
    /// A wallet, multisig or DAO, which calls the account directly.
    Address(String),
    /// A public key of 33 or 65 bytes.
    Secp256k1(Binary),
    /// A public key of 32 bytes.
    Ed25519(Binary),
    /// A `0x` address.
    Ethereum(String),
    /// A WebAuthn credential: its P-256 key of 33 or 65 bytes, and the domain that it belongs to.
    Passkey { public_key: Binary, rp_id: String },
    /// An auth contract, which the account asks about each request.
    Contract(String),
    /// Any `threshold` of the members. A member is neither an `address` nor a `threshold`.
    Threshold { threshold: u32, members: Vec<Credential> },
}

/// A credential's consent to some bytes. ECDSA signatures are r and then s, 64 bytes.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum Proof {
    /// Over the SHA-256 of the bytes, with a low s.
    Secp256k1(Binary),
    /// From a `secp256k1` key, by a wallet's `signArbitrary` under this bech32 prefix.
    Adr36 {
        prefix: String,
        signature: Binary,
    },
    Ed25519(Binary),
    /// From `personal_sign`: r, s and v.
    Ethereum(Binary),
    Passkey(PasskeyAssertion),
    /// Whatever the auth contract wants to see.
    Contract {
        auth_data: Binary,
    },
    /// One place for each member, in order, with `null` for those who did not sign.
    Threshold(Vec<Option<Proof>>),
}

/// What `navigator.credentials.get` returns when its challenge is the SHA-256 of the bytes.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct PasskeyAssertion {
    pub authenticator_data: Binary,
    pub client_data_json: Binary,
    /// As r and s, not in the DER form that browsers return.
    pub signature: Binary,
}
