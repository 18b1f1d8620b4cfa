//! The loss limit, on every entry.

mod bad_input;
mod entries;
mod masking;
mod model;
#[cfg(feature = "vm")]
mod scenario;
mod source;
mod ticket;

use cosmwasm_std::{Addr, Uint128};
use serde_json::{Value, json};
use subkey_auth::Signer;
use subkey_sim::{addr, ante::Handler};

use crate::support::{transactions::*, *};

const EXECUTE_CONTRACT: &str = "/cosmwasm.wasm.v1.MsgExecuteContract";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Entry {
    Direct,
    Relayed,
    Ordinary,
    /// A direct call that acts for the bound wallet.
    Wallet,
}

const WAYS: [(Entry, Handler); 5] = [
    (Entry::Direct, Handler::Xion),
    (Entry::Relayed, Handler::Xion),
    (Entry::Wallet, Handler::Xion),
    (Entry::Ordinary, Handler::Xion),
    (Entry::Ordinary, Handler::Osmosis),
];

impl Entry {
    /// What a measured loss above the limit comes to.
    fn stopped(self) -> &'static str {
        match self {
            Self::Direct | Self::Wallet => "limit_exceeded",
            Self::Relayed => "failed",
            Self::Ordinary => "failed: limit_exceeded",
        }
    }
}

pub fn fixed(denom: &str, price: &str) -> Value {
    json!({"denom": denom, "price": {"fixed": price}})
}

pub fn sourced(denom: &str, source: &Addr) -> Value {
    json!({"denom": denom, "price": {"source": {"contract": source, "max_age_seconds": 60}}})
}

pub fn loss(amount: u128, prices: &[Value]) -> Value {
    json!({"loss": {"amount": amount.to_string(), "window": {"seconds": DAY}, "prices": prices}})
}

/// An account with a bound wallet, a token, and a pool that does what it is told.
struct Desk {
    chain: Hooked,
    handler: Handler,
    pool: Addr,
    token: Addr,
    signer: Signer,
}

impl Desk {
    fn new(handler: Handler) -> Self {
        let mut world = World::new();
        let pool = world.puppet();
        let funds = coins("100000uatom,100000uosmo,100000ujunk");
        for holder in [&pool, &addr("alice")] {
            world.chain.mint(holder, &funds).unwrap();
        }
        let holders = [&world.account, &pool, &addr("alice")];
        let token = world.chain.token(&holders.map(|it| (it.clone(), Uint128::new(100_000))));
        world.owner(json!({"bind_wallet": {"address": addr("alice")}}));
        for type_url in [proto::MSG_SEND, EXECUTE_CONTRACT] {
            world.grant("alice", type_url, 999 * DAY);
        }
        let (chain, signer) = (Hooked::new(handler, world), secp256k1("bot"));
        Self { chain, handler, pool, token: token.unwrap(), signer }
    }

    /// Keys 1 and 2 may each lose 50 a day, at 5 for uatom, 1 for uosmo and 2 for the token.
    fn with_keys(handler: Handler) -> Self {
        let mut desk = Self::new(handler);
        let prices = desk.prices();
        desk.add_keys(desk.trading(json!([loss(50, &prices)])));
        desk
    }

    fn prices(&self) -> [Value; 3] {
        [fixed("uatom", "5"), fixed("uosmo", "1"), fixed(&self.denom(), "2")]
    }

    fn denom(&self) -> String {
        format!("cw20:{}", self.token)
    }

    fn trading(&self, limits: Value) -> Value {
        let routes = json!([{"wasm": {"contract": self.pool}}, {"wasm": {"contract": self.token}},
            {"bank": {}}, {"auth": {}}, {"staking": {}}, {"rewards": {}}]);
        let permission = with_token(limited(routes, "99999uatom,99999uosmo"), &self.token, "99999");
        with(permission, "limits", limits)
    }

    /// Key 1 is the address `bot`, and key 2 the signer.
    fn add_keys(&mut self, permission: Value) {
        self.chain.world.add("bot", permission.clone());
        self.add_signer("alice", permission);
    }

    fn add_signer(&mut self, by: &str, permission: Value) {
        self.chain.world.call(by, &add_credential(credential(&self.signer), permission)).unwrap();
        if self.handler == Handler::Osmosis {
            self.chain.register(2).unwrap();
        }
    }

    fn account(&self) -> Addr {
        self.chain.world.account.clone()
    }

    /// The pool takes `funds`, and sends these messages.
    fn order(&self, funds: &str, msgs: impl IntoIterator<Item = Value>) -> Value {
        call_raw(&self.pool, &json!({"go": {"msgs": Vec::from_iter(msgs)}}).to_string(), funds)
    }

    fn swap(&self, offer: &str, back: &str) -> Value {
        self.order(offer, [pay(&self.account(), back)])
    }

    fn token_call(&self, method: &str, field: &str, to: &Addr, amount: u128) -> Value {
        call(&self.token, json!({method: {field: to, "amount": amount.to_string()}}))
    }

    /// A direct call pays no fee.
    #[track_caller]
    fn act(&mut self, entry: Entry, msgs: &[Value], fee: &str) -> String {
        let world = &mut self.chain.world;
        match entry {
            Entry::Direct => verdict(&world.call("bot", &execute(msgs.to_vec()))),
            Entry::Wallet => verdict(&world.call("bot", &as_wallet(msgs.to_vec()))),
            Entry::Relayed => world.relay(&self.signer, 2, execute(msgs.to_vec()), fee),
            Entry::Ordinary => self.chain.run(&self.signer, 2, msgs, fee),
        }
    }

    fn lost_by(&self, number: u64) -> u128 {
        let answer = self.chain.world.query(json!({"losses": {"sub_key_number": number}}));
        answer["losses"][0]["lost"].as_str().unwrap().parse().unwrap()
    }

    fn lost(&self, entry: Entry) -> u128 {
        self.lost_by(if matches!(entry, Entry::Direct | Entry::Wallet) { 1 } else { 2 })
    }
}

fn pay(to: &Addr, amount: &str) -> Value {
    json!({"bank": {"send": {"to_address": to, "amount": coins(amount)}}})
}
