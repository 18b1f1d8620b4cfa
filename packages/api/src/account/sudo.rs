//! What chains send. These types take unknown fields, since a chain's upgrade may add some, and
//! `null` for what Go leaves empty.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::{Binary, Coin};

use crate::Proof;

#[cw_serde]
pub enum SudoMsg {
    EndBlock {},
    BeginBlock {},
    /// Juno's x/clock.
    ClockEndBlock {},
    /// Injective's wasmx, as are the next two.
    BeginBlocker {},
    Deactivate {},
    Deregister {},
    /// Archway's x/callback.
    Callback {
        job_id: u64,
    },

    /// From XION's ante handler, or this project's chain module.
    BeforeTx(BeforeTx),
    AfterTx {
        simulate: bool,
        /// What `before_tx` returned, from a chain that carries it.
        pending: Option<Binary>,
    },

    /// From Osmosis's x/smart-account, as are the rest.
    OnAuthenticatorAdded(AuthenticatorCall),
    OnAuthenticatorRemoved {},
    Authenticate(Box<Authenticate>),
    Track(AuthenticatorCall),
    ConfirmExecution(AuthenticatorCall),
}

#[cw_serde]
pub struct TxMsg {
    pub type_url: String,
    pub value: Option<Binary>,
}

#[cw_serde]
pub struct BeforeTx {
    pub msgs: Vec<TxMsg>,
    /// The sign bytes.
    pub tx_bytes: Binary,
    /// The transaction's signature field.
    pub cred_bytes: Option<Binary>,
    pub simulate: bool,
    /// Whether the chain hands `pending` to `after_tx`, which spares the account storing it.
    #[serde(default)]
    pub carries_pending: bool,
}

/// The `data` of `before_tx`.
#[cw_serde]
pub struct BeforeTxResponse {
    /// If false, `after_tx` has nothing to do.
    pub needs_after_tx: bool,
    pub pending: Option<Binary>,
    /// In a simulation, about the gas of the writes and the signature check that were left out.
    pub skipped_gas: u64,
}

/// A transaction's signature field, as JSON, for a key that makes no plain 64-byte signature.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct TxProof {
    pub sub_key_number: u64,
    /// Over the transaction's sign bytes. A simulation needs none.
    pub proof: Option<Proof>,
}

/// As [`TxProof`], with a proof that no other key can use.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[non_exhaustive]
pub struct NumberedTxProof {
    pub sub_key_number: u64,
    /// A simulation needs none.
    pub proof: Option<Proof>,
    /// Says that the proof is over `subkey_auth::tx_sign_bytes`, which name the key. Without it,
    /// this is a [`TxProof`].
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub numbered: bool,
}

impl NumberedTxProof {
    pub fn new(sub_key_number: u64, proof: Option<Proof>) -> Self {
        Self { sub_key_number, proof, numbered: true }
    }
}

/// The `params` of an Osmosis authenticator, as JSON.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct AuthenticatorParams {
    pub sub_key_number: u64,
}

/// Osmosis's calls other than `authenticate`. Only `track` and `confirm_execution` have a message.
#[cw_serde]
pub struct AuthenticatorCall {
    pub account: String,
    pub authenticator_id: String,
    pub authenticator_params: Option<Binary>,
    pub fee: Option<Vec<Coin>>,
    pub msg: Option<TxMsg>,
    pub msg_index: Option<u64>,
}

#[cw_serde]
pub struct Authenticate {
    pub account: String,
    pub authenticator_id: String,
    pub authenticator_params: Option<Binary>,
    pub fee_payer: String,
    pub fee_granter: Option<String>,
    pub fee: Option<Vec<Coin>>,
    pub msg_index: u64,
    pub signature: Option<Binary>,
    pub sign_mode_tx_data: SignModeTxData,
    pub tx_data: TxData,
    pub signature_data: SignatureData,
    pub simulate: bool,
}

#[cw_serde]
pub struct SignModeTxData {
    pub sign_mode_direct: Binary,
}

#[cw_serde]
pub struct TxData {
    pub msgs: Vec<TxMsg>,
}

#[cw_serde]
pub struct SignatureData {
    pub signers: Vec<String>,
}
