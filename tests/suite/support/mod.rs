//! What the tests share: a chain with one funded account, and short ways to write messages.

mod mock;
pub mod msgs;
pub mod proto;
mod relaying;
mod signing;
pub mod transactions;

use cosmwasm_std::{Addr, Uint256};
use serde_json::{Value, json};
use subkey_sim::{Backend, Chain, Error, Receipt, addr};

pub use self::{msgs::*, signing::*};

pub const HOUR: u64 = 3_600;
pub const DAY: u64 = 24 * HOUR;

/// The compiled wasm in the folder that `SUBKEY_WASM` names, or else the native contracts.
pub fn backend() -> Backend {
    match std::env::var_os("SUBKEY_WASM") {
        #[cfg(feature = "vm")]
        Some(folder) => Backend::Wasm(folder.into()),
        #[cfg(not(feature = "vm"))]
        Some(_) => panic!("SUBKEY_WASM needs the `vm` feature"),
        None => Backend::Native,
    }
}

/// `"ok"`, or the refusal's code, or the whole error if it has none.
pub fn verdict<T>(result: &Result<T, Error>) -> String {
    match result {
        Ok(_) => "ok".to_owned(),
        Err(error) => error.code().map_or_else(|| error.to_string(), str::to_owned),
    }
}

/// The values of an attribute, over all events.
pub fn attribute(receipt: &Receipt, key: &str) -> Vec<String> {
    let attributes = receipt.events.iter().flat_map(|event| &event.attributes);
    attributes.filter(|found| found.key == key).map(|found| found.value.clone()).collect()
}

/// An account whose key 0 is alice.
pub struct World {
    pub chain: Chain,
    pub account: Addr,
}

impl World {
    pub fn new() -> Self {
        Self::holding("100000ustake,100000uatom,100000uosmo")
    }

    pub fn holding(funds: &str) -> Self {
        let mut chain = Chain::new(&backend()).unwrap();
        chain.mint(&addr("alice"), &coins("1000000000ustake")).unwrap();
        let account = chain.create_account(&addr("alice"), None, &coins("1000000ustake")).unwrap();
        if !funds.is_empty() {
            chain.mint(&account, &coins(funds)).unwrap();
        }
        Self { chain, account }
    }

    pub fn call(&mut self, by: &str, msg: &Value) -> Result<Receipt, Error> {
        self.chain.execute(&addr(by), &self.account, msg, &[])
    }

    /// A call by alice that must succeed.
    #[track_caller]
    pub fn owner(&mut self, msg: Value) -> Receipt {
        self.call("alice", &msg).unwrap()
    }

    /// Adds `name`'s address as a key and returns its number.
    #[track_caller]
    pub fn add(&mut self, name: &str, permission: Value) -> u64 {
        attribute(&self.owner(add_key(name, permission)), "sub_key_number")[0].parse().unwrap()
    }

    pub fn set_key_limit(&mut self, limit: u32) {
        let update = json!({"update_params": {"sub_key_limit": limit}});
        self.chain.execute(&addr("governance"), &self.chain.registry(), &update, &[]).unwrap();
    }

    /// Calls the account and expects `"ok"` or a refusal code. Also checks that the dry run says
    /// the same, and that a refusal changes nothing.
    #[track_caller]
    pub fn expect(&mut self, by: &str, msg: Value, expected: &str) -> Result<Receipt, Error> {
        let before = self.storage();
        let rehearsal = self.number_of(by).map(|number| self.dry_run(number, &msg));
        let result = self.call(by, &msg);
        assert_eq!(verdict(&result), expected, "{by} sent {msg}: {:?}", result.as_ref().err());
        if let Some(rehearsal) = rehearsal {
            assert_eq!(rehearsal["refusal"]["code"].as_str().unwrap_or("ok"), expected, "dry run");
        }
        if result.is_err() {
            assert_eq!(self.storage(), before, "a refusal changed storage");
        }
        result
    }

    /// As [`Self::expect`], for a send of `amount` to bob.
    #[track_caller]
    pub fn pay(&mut self, by: &str, amount: &str, expected: &str) {
        let _ = self.expect(by, execute([send("bob", amount)]), expected);
    }

    #[track_caller]
    pub fn query(&self, msg: Value) -> Value {
        self.chain.query(&self.account, &msg).unwrap()
    }

    pub fn number_of(&self, name: &str) -> Option<u64> {
        let query = json!({"sub_key_by_credential": {"credential": {"address": addr(name)}}});
        self.chain.query::<Value>(&self.account, &query).ok()?["sub_key_number"].as_u64()
    }

    pub fn numbers(&self) -> Vec<u64> {
        let page = self.query(json!({"sub_keys": {"limit": 100}}));
        let keys = page["sub_keys"].as_array().unwrap();
        keys.iter().map(|key| key["sub_key_number"].as_u64().unwrap()).collect()
    }

    #[track_caller]
    pub fn dry_run(&self, number: u64, msg: &Value) -> Value {
        self.query(json!({"dry_run": {"sub_key_number": number, "msg": msg}}))
    }

    /// The `spendable` answer for the key's first asset.
    pub fn standing(&self, number: u64) -> Value {
        self.query(json!({"spendable": {"sub_key_number": number}}))["assets"][0].clone()
    }

    #[track_caller]
    pub fn remaining(&self, number: u64) -> u128 {
        self.standing(number)["remaining"].as_str().unwrap().parse().unwrap()
    }

    /// The key's first hundred stored entries.
    pub fn entries(&self, number: u64) -> Vec<Value> {
        let page = self.query(json!({"spent_queue": {"sub_key_number": number, "limit": 100}}));
        page["entries"].as_array().unwrap().clone()
    }

    /// Returns how many records went.
    pub fn prune(&mut self, limit: u32) -> u32 {
        let receipt = self.call("anyone", &json!({"prune": {"limit": limit}})).unwrap();
        attribute(&receipt, "pruned").first().map_or(0, |count| count.parse().unwrap())
    }

    pub fn balance(&self, of: &Addr, denom: &str) -> u128 {
        let balance: Uint256 = self.chain.balance(of, denom);
        balance.to_string().parse().unwrap()
    }

    pub fn storage(&self) -> Vec<(Vec<u8>, Vec<u8>)> {
        self.chain.dump(&self.account)
    }
}
