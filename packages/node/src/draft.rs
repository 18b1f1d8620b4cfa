//! Writes a transaction with one signer, in the SDK's direct mode.

use cosmrs::{
    Any,
    proto::{
        cosmos::{base::v1beta1 as base, crypto::secp256k1::PubKey, tx::v1beta1 as tx},
        cosmwasm::wasm::v1::MsgExecuteContract,
        traits::{Message, Name},
    },
};
use cosmwasm_std::Coin;
use serde::Serialize;
use subkey_api::Credential;

use crate::{Error, Result};

const SIGN_MODE_DIRECT: i32 = 1;

/// All of a transaction but its signature.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Unsigned {
    pub messages: Vec<Any>,
    /// A compressed secp256k1 key.
    pub public_key: Vec<u8>,
    pub sequence: u64,
    pub fee: Vec<Coin>,
    pub gas_limit: u64,
    /// The last block that can hold it, or 0 for any.
    pub timeout_height: u64,
}

impl Unsigned {
    pub fn new(messages: Vec<Any>, public_key: Vec<u8>, sequence: u64) -> Self {
        Self { messages, public_key, sequence, ..Self::default() }
    }

    pub fn sign_doc(&self, chain_id: &str, account_number: u64) -> Vec<u8> {
        let (body_bytes, auth_info_bytes, chain_id) =
            (self.body(), self.auth_info(), chain_id.into());
        tx::SignDoc { body_bytes, auth_info_bytes, chain_id, account_number }.encode_to_vec()
    }

    /// The bytes to send. An estimate takes any signature.
    pub fn with_signature(&self, signature: Vec<u8>) -> Vec<u8> {
        let (body_bytes, auth_info_bytes) = (self.body(), self.auth_info());
        tx::TxRaw { body_bytes, auth_info_bytes, signatures: vec![signature] }.encode_to_vec()
    }

    fn body(&self) -> Vec<u8> {
        let (messages, timeout_height) = (self.messages.clone(), self.timeout_height);
        tx::TxBody { messages, timeout_height, ..Default::default() }.encode_to_vec()
    }

    fn auth_info(&self) -> Vec<u8> {
        let direct = tx::mode_info::Sum::Single(tx::mode_info::Single { mode: SIGN_MODE_DIRECT });
        let signer = tx::SignerInfo {
            public_key: Some(any(&PubKey { key: self.public_key.clone() })),
            mode_info: Some(tx::ModeInfo { sum: Some(direct) }),
            sequence: self.sequence,
        };
        let (amount, gas_limit) = (proto_coins(&self.fee), self.gas_limit);
        let fee = Some(tx::Fee { amount, gas_limit, ..Default::default() });
        tx::AuthInfo { signer_infos: vec![signer], fee, ..Default::default() }.encode_to_vec()
    }
}

pub fn any<M: Name>(msg: &M) -> Any {
    Any { type_url: M::type_url(), value: msg.encode_to_vec() }
}

pub fn execute(sender: &str, contract: &str, msg: &impl Serialize, funds: &[Coin]) -> Result<Any> {
    let msg = serde_json::to_vec(msg).map_err(|_| Error::BadInput("the message is not JSON"))?;
    let (sender, contract) = (sender.into(), contract.into());
    Ok(any(&MsgExecuteContract { sender, contract, msg, funds: proto_coins(funds) }))
}

/// The chain address of a key. `None` unless it is a secp256k1 key.
pub fn address_of(credential: &Credential, prefix: &str) -> Result<Option<String>> {
    let Credential::Secp256k1(key) = credential else { return Ok(None) };
    let key = cosmrs::tendermint::PublicKey::from_raw_secp256k1(key);
    let key = cosmrs::crypto::PublicKey::from(key.ok_or(Error::BadInput("the key is not valid"))?);
    let address = key.account_id(prefix);
    Ok(Some(address.map_err(|_| Error::BadInput("the address prefix is not valid"))?.into()))
}

fn proto_coins(coins: &[Coin]) -> Vec<base::Coin> {
    let coin = |it: &Coin| base::Coin { denom: it.denom.clone(), amount: it.amount.to_string() };
    let mut coins: Vec<_> = coins.iter().map(coin).collect();
    coins.sort_by(|a, b| a.denom.cmp(&b.denom));
    coins
}
