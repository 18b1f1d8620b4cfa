//! Reads a transaction's sign bytes. Its signer chose them, so they are held to one reading too:
//! a second `fee` field would otherwise be paid and not counted.

use cosmwasm_std::Coin;
use prost::Message;
use subkey_api::{Credential, Refusal, normalize_address};

use super::{
    fields::coins,
    plain::{Field, Kind::*, Shaped, decode, shapes},
    types::{self, Any},
};
use crate::Result;

const OSMOSIS_EXTENSION: &str = "/osmosis.smartaccount.v1beta1.TxExtension";

/// A `SIGN_MODE_DIRECT` transaction with one signer.
#[derive(Clone, Debug, PartialEq)]
pub struct SignedTx {
    pub chain_id: String,
    pub fee: Vec<Coin>,
    pub gas_limit: u64,
    pub fee_payer: Option<String>,
    pub fee_granter: Option<String>,
    /// The public key in the signer info, if it is one that makes plain signatures.
    pub signer_key: Option<Credential>,
    body: Vec<u8>,
}

impl SignedTx {
    pub fn read(sign_bytes: &[u8]) -> Result<Self> {
        let doc: SignDoc = decode(sign_bytes).map_err(|_| {
            Refusal::invalid(
                "the sign bytes are not those of SIGN_MODE_DIRECT, the only mode taken",
            )
        })?;
        let AuthInfo { signer_infos, fee } = decode(&doc.auth_info)?;
        let [signer] = signer_infos.as_slice() else {
            return Err(Refusal::invalid("the transaction must have exactly one signer"));
        };
        let fee = fee.unwrap_or_default();
        let named = |address: &str| (!address.is_empty()).then(|| normalize_address(address));
        Ok(Self {
            chain_id: doc.chain_id,
            fee: coins(&fee.amount)?,
            gas_limit: fee.gas_limit,
            fee_payer: named(&fee.payer),
            fee_granter: named(&fee.granter),
            signer_key: signer_key(signer),
            body: doc.body,
        })
    }

    /// The authenticator that Osmosis asks about each message.
    pub fn selected_authenticators(&self) -> Result<Vec<u64>> {
        let body = Body::decode(&self.body[..]).unwrap_or_default();
        let [extension] = body.non_critical_extensions.as_slice() else {
            return Err(Refusal::invalid("the transaction must have exactly one extension"));
        };
        match decode(extension)? {
            Any { type_url, value } if type_url == OSMOSIS_EXTENSION => {
                Ok(decode::<TxExtension>(&value)?.selected_authenticators)
            }
            Any { .. } => Err(Refusal::invalid("the transaction selects no authenticator")),
        }
    }
}

/// Only a hint at which key signed, since the signature is then checked against that key.
fn signer_key(signer_info: &[u8]) -> Option<Credential> {
    let Any { type_url, value } = SignerInfo::decode(signer_info).ok()?.public_key?;
    let key = PublicKey::decode(&value[..]).ok()?.key.into();
    match type_url.as_str() {
        "/cosmos.crypto.secp256k1.PubKey" => Some(Credential::Secp256k1(key)),
        "/cosmos.crypto.ed25519.PubKey" => Some(Credential::Ed25519(key)),
        _ => None,
    }
}

shapes! {
    SignDoc { 1 body_bytes Text, 2 auth_info_bytes Text, 3 chain_id Text, 4 account_number Number }
    AuthInfo { 1 signer_infos List, 2 fee One(Fee::FIELDS) }
    Fee { 1 amount Many(types::Coin::FIELDS), 2 gas_limit Number, 3 payer Text, 4 granter Text }
    TxExtension { 1 selected_authenticators Text }
}

#[derive(Clone, PartialEq, Message)]
struct SignDoc {
    #[prost(bytes = "vec", tag = "1")]
    body: Vec<u8>,
    #[prost(bytes = "vec", tag = "2")]
    auth_info: Vec<u8>,
    #[prost(string, tag = "3")]
    chain_id: String,
    #[prost(uint64, tag = "4")]
    account_number: u64,
}

/// A tip, field 3, is left out and so refused.
#[derive(Clone, PartialEq, Message)]
struct AuthInfo {
    #[prost(bytes = "vec", repeated, tag = "1")]
    signer_infos: Vec<Vec<u8>>,
    #[prost(message, optional, tag = "2")]
    fee: Option<Fee>,
}

#[derive(Clone, PartialEq, Message)]
struct Fee {
    #[prost(message, repeated, tag = "1")]
    amount: Vec<types::Coin>,
    #[prost(uint64, tag = "2")]
    gas_limit: u64,
    #[prost(string, tag = "3")]
    payer: String,
    #[prost(string, tag = "4")]
    granter: String,
}

#[derive(Clone, PartialEq, Message)]
struct SignerInfo {
    #[prost(message, optional, tag = "1")]
    public_key: Option<Any>,
}

#[derive(Clone, PartialEq, Message)]
struct PublicKey {
    #[prost(bytes = "vec", tag = "1")]
    key: Vec<u8>,
}

#[derive(Clone, PartialEq, Message)]
struct Body {
    #[prost(bytes = "vec", repeated, tag = "2047")]
    non_critical_extensions: Vec<Vec<u8>>,
}

#[derive(Clone, PartialEq, Message)]
struct TxExtension {
    #[prost(uint64, repeated, tag = "1")]
    selected_authenticators: Vec<u64>,
}
