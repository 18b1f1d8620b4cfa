//! Ordinary transactions that a key signs as its account.

use std::fs;

use cosmrs::{
    Any,
    proto::{
        cosmos::{
            bank::v1beta1::MsgSend,
            base::v1beta1::Coin,
            crypto::secp256k1::PubKey,
            tx::v1beta1::{
                AuthInfo, Fee, ModeInfo, SignDoc, SignerInfo, SimulateRequest, SimulateResponse,
                TxBody, TxRaw, mode_info,
            },
        },
        cosmwasm::wasm::v1::MsgExecuteContract,
        traits::Message,
    },
};
use cosmwasm_std::{CosmosMsg, WasmMsg};
use serde_json::{Value, json};
use subkey_api::{Credential, Proof};
use subkey_auth::Signer;
use subkey_devnet::{CHAIN_ID, Client, Devnet};

use super::{addr, proto};

/// Starts the node again with each `(file, old text, new text)` changed in its settings.
pub fn reconfigure(devnet: &mut Devnet, changes: &[(&str, &str, &str)]) {
    for (file, old, new) in changes {
        let path = devnet.info().home.join("config").join(file);
        let settings = fs::read_to_string(&path).unwrap();
        assert!(settings.contains(old), "{file} has no {old}");
        fs::write(path, settings.replace(old, new)).unwrap();
    }
    devnet.restart().unwrap();
}

pub const APP_MEMPOOL: (&str, &str, &str) = ("app.toml", "max-txs = -1", "max-txs = 5000");

pub const SECOND: u64 = 1_000_000_000;

pub fn proto_coins(list: &str) -> Vec<Coin> {
    let coin =
        |coin: cosmwasm_std::Coin| Coin { denom: coin.denom, amount: coin.amount.to_string() };
    super::coins(list).into_iter().map(coin).collect()
}

pub fn msg_send(from: &str, to: &str, amount: &str) -> Any {
    let send = MsgSend {
        from_address: from.into(),
        to_address: addr(to).into(),
        amount: proto_coins(amount),
    };
    Any::from_msg(&send).unwrap()
}

/// The protobuf form of a `wasm` message that executes.
pub fn msg_call(from: &str, msg: &Value) -> Any {
    let CosmosMsg::<cosmwasm_std::Empty>::Wasm(WasmMsg::Execute { contract_addr, msg, funds }) =
        serde_json::from_value(msg.clone()).unwrap()
    else {
        panic!("{msg} is no call");
    };
    let funds = funds.iter().flat_map(|coin| proto_coins(&coin.to_string())).collect();
    let call =
        MsgExecuteContract { sender: from.into(), contract: contract_addr, msg: msg.into(), funds };
    Any::from_msg(&call).unwrap()
}

/// A transaction that a test can still change in any way.
#[derive(Clone)]
pub struct Draft {
    pub body: TxBody,
    pub signer: SignerInfo,
    pub fee: Fee,
    pub chain_id: String,
    pub account_number: u64,
    /// Makes it unordered. In nanoseconds.
    pub timeout: Option<u64>,
}

impl Draft {
    pub fn new(
        client: &Client,
        account: &str,
        key: &Signer,
        messages: Vec<Any>,
        fee: &str,
    ) -> Self {
        let on_chain = client.account(account).unwrap();
        let key = match key.credential().unwrap() {
            Credential::Secp256k1(key) => key.to_vec(),
            // The signature names the key, and any public key will do.
            _ => vec![2; 33],
        };
        let direct = mode_info::Sum::Single(mode_info::Single { mode: 1 });
        Self {
            body: TxBody { messages, ..Default::default() },
            signer: SignerInfo {
                public_key: Some(Any::from_msg(&PubKey { key }).unwrap()),
                mode_info: Some(ModeInfo { sum: Some(direct) }),
                sequence: on_chain.sequence,
            },
            fee: Fee { amount: proto_coins(fee), gas_limit: 600_000, ..Default::default() },
            chain_id: CHAIN_ID.to_owned(),
            account_number: on_chain.account_number,
            timeout: None,
        }
    }

    pub fn unordered(mut self, timeout: u64) -> Self {
        (self.timeout, self.signer.sequence) = (Some(timeout), 0);
        self
    }

    /// cosmrs's `TxBody` predates unordered transactions.
    fn body_bytes(&self) -> Vec<u8> {
        let mut body = self.body.encode_to_vec();
        if let Some(nanos) = self.timeout {
            let time = [proto::number(1, nanos / SECOND), proto::number(2, nanos % SECOND)];
            body.extend([proto::number(4, 1), proto::field(5, time.concat())].concat());
        }
        body
    }

    /// `number` is used only if the key makes no plain secp256k1 signature.
    pub fn sign(&self, key: &Signer, number: u64) -> TxRaw {
        let auth_info = AuthInfo {
            signer_infos: vec![self.signer.clone()],
            fee: Some(self.fee.clone()),
            ..Default::default()
        };
        self.sign_parts(self.body_bytes(), auth_info.encode_to_vec(), key, number)
    }

    /// With a signature that is as long as the real one, and by nobody.
    pub fn unsigned(&self, key: &Signer, number: u64) -> TxRaw {
        let mut tx = self.sign(key, number);
        tx.signatures = vec![match tx.signatures[0].len() {
            64 => Vec::new(),
            length => format!("{:length$}", json!({"sub_key_number": number}).to_string()).into(),
        }];
        tx
    }

    /// The node's estimate of the gas.
    pub fn simulate(&self, client: &Client, key: &Signer, number: u64) -> u64 {
        let tx_bytes = self.unsigned(key, number).encode_to_vec();
        let request = SimulateRequest { tx_bytes, ..Default::default() };
        let estimate: SimulateResponse =
            client.query("/cosmos.tx.v1beta1.Service/Simulate", &request).unwrap();
        estimate.gas_info.unwrap().gas_used
    }

    pub fn sign_parts(
        &self,
        body_bytes: Vec<u8>,
        auth_info_bytes: Vec<u8>,
        key: &Signer,
        number: u64,
    ) -> TxRaw {
        let (chain_id, account_number) = (self.chain_id.clone(), self.account_number);
        let doc = SignDoc { body_bytes, auth_info_bytes, chain_id, account_number };
        let signature = match key.sign(&doc.encode_to_vec()).unwrap() {
            Proof::Secp256k1(signature) => signature.to_vec(),
            proof => json!({"sub_key_number": number, "proof": proof}).to_string().into(),
        };
        TxRaw {
            body_bytes: doc.body_bytes,
            auth_info_bytes: doc.auth_info_bytes,
            signatures: vec![signature],
        }
    }
}
