//! Ordinary transactions, built by cosmrs, on a chain with an ante hook.

use std::collections::BTreeMap;

use cosmrs::proto::cosmos::tx::v1beta1::TxRaw;
use cosmrs::tx::{AuthInfo, Body, Fee, Msg, Raw, SignDoc, SignerInfo};
use cosmrs::{AccountId, Any, bank::MsgSend, cosmwasm::MsgExecuteContract};
use cosmwasm_std::{BankMsg, Binary, Coin, CosmosMsg, WasmMsg};
use subkey_auth::Signer;
use subkey_sim::ante::{ACCOUNT_NUMBER, Handler, TxReport};

use super::{proto::*, *};

pub const HANDLERS: [Handler; 2] = [Handler::Osmosis, Handler::Xion];
const AMPLE_GAS: u64 = 1_000_000_000;

pub fn id(address: &Addr) -> AccountId {
    address.as_str().parse().unwrap()
}

fn sdk_coins(coins: &[Coin]) -> Vec<cosmrs::Coin> {
    let coin = |coin: &Coin| cosmrs::Coin::new(coin.amount.to_string().parse()?, &coin.denom);
    coins.iter().map(|it| coin(it).unwrap()).collect()
}

/// A send, a call or an `any`, as `from` puts it in a transaction.
pub fn encode(from: &Addr, msg: &Value) -> Any {
    match serde_json::from_value::<CosmosMsg>(msg.clone()).unwrap() {
        CosmosMsg::Bank(BankMsg::Send { to_address, amount }) => {
            let (to_address, amount) = (to_address.parse().unwrap(), sdk_coins(&amount));
            MsgSend { from_address: id(from), to_address, amount }.to_any().unwrap()
        }
        CosmosMsg::Wasm(WasmMsg::Execute { contract_addr, msg, funds }) => {
            let (contract, funds) = (contract_addr.parse().unwrap(), sdk_coins(&funds));
            MsgExecuteContract { sender: id(from), contract, msg: msg.into(), funds }
                .to_any()
                .unwrap()
        }
        CosmosMsg::Any(msg) => Any { type_url: msg.type_url, value: msg.value.into() },
        other => panic!("no test sends {other:?}"),
    }
}

pub fn add_authenticator(sender: &Addr, contract: &Addr, params: Value) -> Value {
    let data =
        json!({"contract": contract, "params": Binary::new(params.to_string().into_bytes())});
    any(
        "/osmosis.smartaccount.v1beta1.MsgAddAuthenticator",
        &[
            field(1, sender.as_str()),
            field(2, "CosmwasmAuthenticatorV1"),
            field(3, data.to_string()),
        ],
    )
}

#[derive(Clone)]
pub struct Tx {
    /// The key that a JSON signature names.
    pub number: u64,
    pub msgs: Vec<Any>,
    pub memo: String,
    /// Encoded fields that follow those of the body.
    pub body_suffix: Vec<u8>,
    pub auth: AuthInfo,
    /// Encoded fields that follow those of `auth`.
    pub auth_suffix: Vec<u8>,
    pub authenticators: Vec<u64>,
    pub chain_id: String,
}

impl Tx {
    fn doc(&self) -> SignDoc {
        let mut body = Body::new(self.msgs.clone(), &self.memo, 0_u32);
        if !self.authenticators.is_empty() {
            let mut value = Vec::new();
            prost::encoding::uint64::encode_packed(1, &self.authenticators, &mut value);
            let type_url = "/osmosis.smartaccount.v1beta1.TxExtension".to_owned();
            body.non_critical_extension_options.push(Any { type_url, value });
        }
        let chain_id = self.chain_id.parse().unwrap();
        let mut doc = SignDoc::new(&body, &self.auth, &chain_id, ACCOUNT_NUMBER).unwrap();
        doc.body_bytes.extend(&self.body_suffix);
        doc.auth_info_bytes.extend(&self.auth_suffix);
        doc
    }

    pub fn sign_bytes(&self) -> Vec<u8> {
        self.doc().into_bytes().unwrap()
    }

    /// The encoded transaction, with this signature field for each signer.
    pub fn with_signature(&self, signature: &[u8]) -> Vec<u8> {
        let SignDoc { body_bytes, auth_info_bytes, .. } = self.doc();
        let signatures = vec![signature.to_vec(); self.auth.signer_infos.len()];
        Raw::from(TxRaw { body_bytes, auth_info_bytes, signatures }).to_bytes().unwrap()
    }

    pub fn with_proof(&self, proof: Value) -> Vec<u8> {
        let signature = json!({"sub_key_number": self.number, "proof": proof});
        self.with_signature(signature.to_string().as_bytes())
    }

    pub fn proof(&self, signer: &Signer) -> Value {
        json!(signer.sign(&self.sign_bytes()).unwrap())
    }

    /// The 64 bytes that a wallet would make.
    pub fn plain_signature(&self, signer: &Signer) -> Binary {
        let proof = self.proof(signer);
        serde_json::from_value(proof.as_object().unwrap().values().next().unwrap().clone()).unwrap()
    }

    pub fn signed(&self, signer: &Signer) -> Vec<u8> {
        self.with_proof(self.proof(signer))
    }
}

/// `"ok"`, the ante handler's refusal, or `"failed"` with the code of a later error if it has one.
pub fn outcome(report: &TxReport) -> String {
    match &report.result {
        Err(error) if report.passed_ante => {
            error.code().map_or("failed".to_owned(), |code| format!("failed: {code}"))
        }
        result => verdict(result),
    }
}

pub fn hook_names(report: &TxReport) -> Vec<&'static str> {
    report.hooks.iter().map(|(name, _)| *name).collect()
}

/// An account with its ante hook on.
pub struct Hooked {
    pub world: World,
    /// Whom transactions are from: the account, unless a test names a wallet.
    pub from: Addr,
    authenticators: BTreeMap<(Addr, u64), u64>,
}

impl Hooked {
    /// On Osmosis, each key that the account has by now gets an authenticator.
    pub fn new(handler: Handler, mut world: World) -> Self {
        world.chain.set_ante_handler(handler);
        world.owner(json!({"set_ante_hook": {"enabled": true}}));
        let from = world.account.clone();
        let mut hooked = Self { world, from, authenticators: BTreeMap::new() };
        if handler == Handler::Osmosis {
            for number in hooked.world.numbers() {
                hooked.register(number).unwrap();
            }
        }
        hooked
    }

    /// Key 1 is the returned signer.
    pub fn with_key(handler: Handler, funds: &str, permission: Value) -> (Self, Signer) {
        let (mut world, key) = (World::holding(funds), secp256k1("key"));
        world.add_signer(&key, permission, json!({}));
        (Self::new(handler, world), key)
    }

    /// Sends a message as `self.from`, by alice's `execute` if that is the account.
    pub fn as_owner(&mut self, msg: Value) -> Result<Receipt, Error> {
        if self.from == self.world.account {
            return self.world.call("alice", &execute([msg]));
        }
        self.world.chain.send(&self.from, serde_json::from_value(msg).unwrap())
    }

    /// Adds the key's authenticator to `self.from`, and returns its id.
    pub fn register(&mut self, number: u64) -> Result<u64, Error> {
        let params = json!({"sub_key_number": number});
        let receipt = self.as_owner(add_authenticator(&self.from, &self.world.account, params))?;
        let id = attribute(&receipt, "authenticator_id")[0].parse().unwrap();
        self.authenticators.insert((self.from.clone(), number), id);
        Ok(id)
    }

    /// The next transaction of `self.from`.
    pub fn tx(&self, number: u64, msgs: &[Value], fee: &str) -> Tx {
        let amount = sdk_coins(&coins(fee));
        let fee = Fee { amount, gas_limit: AMPLE_GAS, payer: None, granter: None };
        let authenticator = self.authenticators.get(&(self.from.clone(), number));
        Tx {
            number,
            msgs: msgs.iter().map(|msg| encode(&self.from, msg)).collect(),
            memo: String::new(),
            body_suffix: Vec::new(),
            auth: SignerInfo::single_direct(None, self.sequence()).auth_info(fee),
            auth_suffix: Vec::new(),
            authenticators: authenticator.map_or(Vec::new(), |id| vec![*id; msgs.len()]),
            chain_id: self.world.chain.block().chain_id,
        }
    }

    pub fn sequence(&self) -> u64 {
        self.world.chain.sequence(&self.from)
    }

    /// The fees that the chain has taken.
    pub fn collected(&self) -> [u128; 2] {
        ["uatom", "uosmo"].map(|denom| self.world.balance(&addr("fee_collector"), denom))
    }

    pub fn paid_to_bob(&self) -> u128 {
        self.world.balance(&addr("bob"), "uatom")
    }

    /// Delivers a transaction. One that the ante handler refuses must have changed nothing, so
    /// every test also checks that no fee leaves uncounted.
    #[track_caller]
    pub fn report(&mut self, raw: &[u8]) -> TxReport {
        let state = |it: &Self| (it.sequence(), it.collected(), it.world.storage());
        let before = state(self);
        let report = self.world.chain.deliver_tx(raw);
        assert!(report.passed_ante || state(self) == before, "a refusal wrote: {report:?}");
        report
    }

    #[track_caller]
    pub fn deliver(&mut self, raw: &[u8]) -> String {
        outcome(&self.report(raw))
    }

    #[track_caller]
    pub fn run(&mut self, signer: &Signer, number: u64, msgs: &[Value], fee: &str) -> String {
        self.deliver(&self.tx(number, msgs, fee).signed(signer))
    }
}
