//! One devnet for all tests, which keep apart by giving their wallets a prefix.

pub mod crowd;
pub mod exchange;
pub mod http;
mod live;
#[path = "../../suite/support/msgs.rs"]
#[allow(dead_code, reason = "shared with the simulator's suite")]
mod msgs;
pub mod ordinary;
pub mod programs;
#[path = "../../suite/support/proto.rs"]
#[allow(dead_code, reason = "shared with the simulator's suite")]
pub mod proto;
pub mod proxy;
#[path = "../../suite/support/signing.rs"]
#[allow(dead_code, reason = "shared with the simulator's suite")]
mod signing;

use std::{path::PathBuf, sync::LazyLock};

use serde_json::{Value, json};
use subkey_devnet::{Client, Devnet, Options, Rejected, Tx, Wallet};

pub use self::{live::Live, msgs::*, signing::*};

pub fn artifacts() -> PathBuf {
    let built = || concat!(env!("CARGO_MANIFEST_DIR"), "/../artifacts").into();
    std::env::var_os("SUBKEY_WASM").map_or_else(built, PathBuf::from)
}

/// A devnet of the caller's own, with nothing pinned.
pub fn start_devnet() -> Devnet {
    start(true)
}

/// The same on stock wasmd, without the Subkey module.
pub fn start_stock_devnet() -> Devnet {
    start(false)
}

fn start(module: bool) -> Devnet {
    Devnet::start(&Options { artifacts: artifacts(), rpc_port: None, pin: false, module }).unwrap()
}

pub fn devnet() -> &'static Devnet {
    static SHARED: LazyLock<Devnet> = LazyLock::new(start_devnet);
    &SHARED
}

/// The code id of one of artifacts/fixtures, newly stored on the shared devnet.
pub fn store_fixture(name: &str) -> u64 {
    devnet().client.store(&artifacts().join(format!("fixtures/{name}.wasm"))).unwrap()
}

/// A name's address on the node. Names that send or hold anything need their test's prefix.
pub fn addr(name: &str) -> cosmwasm_std::Addr {
    cosmwasm_std::Addr::unchecked(Wallet::named(name).address)
}

/// The refusal code in a node's log, which wraps the contract's text in its own.
pub fn refusal_code(log: &str) -> Option<subkey_api::Code> {
    // The last part is the SDK's own name for the error, which can be `unauthorized` too.
    log.rsplit_once(": ")?.0.split(": ").find_map(|part| serde_json::from_value(part.into()).ok())
}

/// `"ok"`, or the refusal's code, or the whole log if it has none.
pub fn verdict(result: &anyhow::Result<Tx>) -> String {
    let Err(error) = result else { return "ok".to_owned() };
    let Rejected { log, .. } = error.downcast_ref().unwrap_or_else(|| panic!("{error:#}"));
    refusal_code(log).map_or_else(|| log.clone(), |code| code.to_string())
}

/// An account whose key 0 is `<test>/owner`. The wallet `<test>/phone` can send too.
pub struct Account {
    pub client: Client,
    pub address: cosmwasm_std::Addr,
    pub owner: String,
    pub phone: String,
}

impl Account {
    /// On the shared devnet, with 100,000 of each denom.
    pub fn new(test: &str) -> Self {
        Self::on(devnet(), test)
    }

    pub fn on(devnet: &Devnet, test: &str) -> Self {
        let (client, owner, phone) =
            (devnet.client.clone(), format!("{test}/owner"), format!("{test}/phone"));
        let funds = "1100000ustake,100000uatom";
        client.fund(&[(addr(&owner).as_str(), funds), (addr(&phone).as_str(), "1ustake")]).unwrap();
        let create = json!({"create_sub_key_account": {}});
        let tx = client.execute(&Wallet::named(&owner), &devnet.registry, &create, funds).unwrap();
        let address = cosmwasm_std::Addr::unchecked(tx.attribute("wasm", "address").unwrap());
        Self { client, address, owner, phone }
    }

    pub fn call(&self, by: &str, msg: &Value) -> anyhow::Result<Tx> {
        self.client.execute(&Wallet::named(by), self.address.as_str(), msg, "")
    }

    /// A call by the owner that must succeed.
    #[track_caller]
    pub fn manage(&self, msg: Value) -> Tx {
        self.call(&self.owner, &msg).unwrap()
    }

    /// The phone sends one message, and gets `"ok"` or this refusal code.
    #[track_caller]
    pub fn expect(&self, msg: Value, expected: &str) {
        assert_eq!(verdict(&self.call(&self.phone, &execute([msg.clone()]))), expected, "{msg}");
    }

    #[track_caller]
    pub fn query(&self, msg: Value) -> Value {
        self.client.query_contract(self.address.as_str(), &msg).unwrap()
    }

    /// The next request in lane 0.
    pub fn request(&self, number: u64, msg: Value, fee: &str) -> Value {
        json!({
            "chain_id": subkey_devnet::CHAIN_ID, "account": self.address, "sub_key_number": number,
            "nonce": self.query(json!({"nonce": {"sub_key_number": number}}))["nonce"],
            "expires": {"at_height": 1_000_000}, "fee": coins(fee), "msg": msg,
        })
    }

    /// The phone's wallet relays. Returns `"ok"`, `"failed"` or the refusal's code.
    pub fn submit(&self, relay: &Value) -> String {
        match self.call(&self.phone, relay) {
            Ok(tx) if tx.attribute("wasm", "error").is_ok() => "failed".to_owned(),
            result => verdict(&result),
        }
    }

    pub fn entries(&self, number: u64) -> usize {
        self.query(json!({"spent_queue": {"sub_key_number": number}}))["entries"]
            .as_array()
            .unwrap()
            .len()
    }

    /// What the key has spent today of its first asset.
    #[track_caller]
    pub fn spent(&self, number: u64) -> u128 {
        let answer = self.query(json!({"spendable": {"sub_key_number": number}}));
        answer["assets"][0]["spent"].as_str().unwrap().parse().unwrap()
    }

    pub fn balance(&self, of: &cosmwasm_std::Addr, denom: &str) -> u128 {
        self.client.balance(of.as_str(), denom).unwrap()
    }
}
