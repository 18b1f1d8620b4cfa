//! Many accounts whose keys have no funds, and how they talk to a relayer.

use std::{
    thread,
    time::{Duration, Instant},
};

use cosmwasm_std::{Addr, Binary};
use serde_json::{Value, json};
use subkey_auth::Signer;
use subkey_devnet::{CHAIN_ID, Client, Devnet, Wallet};

use super::{http::Answer, ordinary::msg_call, *};

/// Enough for a send at the devnet's price.
pub const FEE: &str = "30uatom";
const MAX_WAIT: Duration = Duration::from_secs(600);
pub const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// An account with 100,000uatom. Its key 1 has 64 lanes, and may send 200,000 a day.
pub struct Member {
    pub client: Client,
    pub address: Addr,
    pub owner: Wallet,
    pub key: Signer,
}

pub fn crowd(devnet: &Devnet, test: &str, count: usize) -> Vec<Member> {
    let (client, owner) = (&devnet.client, Wallet::named(&format!("{test}/owner")));
    client.fund(&[(&owner.address, "1000000000uatom,1000000000ustake")]).unwrap();
    let in_one = |calls: Vec<Value>| {
        client.send(&owner, calls.iter().map(|it| msg_call(&owner.address, it)).collect()).unwrap()
    };
    let create = |place: usize| {
        let msg = json!({"create_sub_key_account": {"salt": Binary::from(place.to_be_bytes())}});
        call_raw(&Addr::unchecked(&devnet.registry), &msg.to_string(), "100000uatom,1000000ustake")
    };
    let member = |address: String| {
        let (client, owner, key) =
            (client.clone(), owner.clone(), secp256k1(&address[address.len() - 20..]));
        Member { client, address: Addr::unchecked(address), owner, key }
    };
    let created = in_one((0..count).map(create).collect()).attributes("wasm", "address");
    let crowd = Vec::from_iter(created.into_iter().map(member));
    let add = |it: &Member| {
        let mut add = add_credential(credential(&it.key), bank("200000uatom"));
        add["add_sub_key"]["lanes"] = json!(64);
        call(&it.address, add)
    };
    in_one(crowd.iter().map(add).collect());
    crowd
}

impl Member {
    pub fn request(&self, lane: u32, nonce: u64, msg: Value) -> Value {
        json!({"chain_id": CHAIN_ID, "account": self.address, "sub_key_number": 1, "lane": lane,
            "nonce": nonce, "expires": {"at_height": 1_000_000}, "fee": coins(FEE), "msg": msg})
    }

    /// What `POST /v1/relay` takes.
    pub fn body(&self, request: &Value) -> Value {
        merged(signed(&self.key, request)["relay"].take(), json!({"account": self.address}))
    }

    pub fn pays(&self, lane: u32, nonce: u64, to: &str, amount: &str) -> Value {
        self.body(&self.request(lane, nonce, execute([send(to, amount)])))
    }

    #[track_caller]
    pub fn manage(&self, msg: Value) {
        self.client.execute(&self.owner, self.address.as_str(), &msg, "").unwrap();
    }
}

#[track_caller]
pub fn until<T>(what: &str, mut ready: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = ready() {
            return value;
        }
        assert!(start.elapsed() < MAX_WAIT, "gave up waiting for {what}");
        thread::sleep(POLL_INTERVAL);
    }
}

/// Posts again until the relayer is there to give a verdict.
#[track_caller]
pub fn insist(url: &str, body: &Value) -> Answer {
    until("a verdict", || {
        let answer = http::post(url, "/v1/relay", body).ok();
        answer.filter(|it| it.status != 503 && serde_json::from_str::<Value>(&it.body).is_ok())
    })
}

/// The id of a request that must be taken.
#[track_caller]
pub fn hand_in(url: &str, body: &Value) -> String {
    let answer = insist(url, body);
    assert_eq!(answer.status, 202, "{}", answer.body);
    answer.json()["id"].as_str().unwrap().to_owned()
}

#[track_caller]
pub fn final_status(url: &str, id: &str) -> Value {
    until("a final status", || {
        let answer = http::get(url, &format!("/v1/requests/{id}")).ok()?;
        assert_eq!(answer.status, 200, "{}", answer.body);
        Some(answer.json()).filter(|it| it["status"] != "pending")
    })
}

/// The sum of a metric's lines that start with `name`.
pub fn metric(url: &str, name: &str) -> f64 {
    let (text, name) = (http::get(url, "/metrics").unwrap().body, format!("subkey_relayer_{name}"));
    let lines = text.lines().filter(|line| line.starts_with(&name));
    lines.map(|line| line.rsplit_once(' ').unwrap().1.parse::<f64>().unwrap()).sum()
}

/// Each item on a thread of its own.
pub fn at_once<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    thread::scope(|scope| {
        let threads = Vec::from_iter(items.into_iter().map(|item| scope.spawn(|| work(item))));
        threads.into_iter().map(|it| it.join().unwrap()).collect()
    })
}
