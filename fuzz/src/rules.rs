//! The matcher. Whatever it accepts, serde_json or prost must read with the same values.

use cosmwasm_std::{AnyMsg, Binary, Coin, CosmosMsg, Uint256, WasmMsg, testing::MockApi};
use prost::Message;
use serde::Deserialize;
use serde_json::{Value, json};
use subkey_policy::{Reading, Rules, Sender};

const SWAP: &str = "/dex.v1.MsgSwap";

/// An even first byte is followed by a call's arguments, and an odd one by protobuf.
pub fn rules(bytes: &[u8]) -> bool {
    match bytes.split_first() {
        Some((kind, json)) if kind % 2 == 0 => arguments(json),
        Some((_, bytes)) => protobuf(bytes),
        None => false,
    }
}

/// What the route counts of uatom, if it allows the message.
fn judge(route: Value, msg: CosmosMsg) -> Option<Uint256> {
    let allowance = [Coin::new(Uint256::MAX, "uatom")];
    let permission =
        json!({"permissioned_routes": [route], "daily_spendable_allowance": allowance});
    let api = MockApi::default();
    let rules =
        Rules::new(serde_json::from_value(permission).unwrap(), &api, &api.addr_make("account"));
    let reading = Reading::of(&msg, Sender::Account("me")).ok()?;
    let outflows = rules.unwrap().judge(1, &reading).ok()?.effect.outflows;
    Some(subkey_policy::amount_of(&outflows, "uatom"))
}

fn total<'a>(amounts: impl Iterator<Item = &'a str>) -> Uint256 {
    amounts.fold(Uint256::zero(), |sum, amount| sum.saturating_add(amount.parse().unwrap()))
}

/// Derived readers refuse a repeated field, and these an unknown one too.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Arguments {
    to: Option<String>,
    legs: Vec<Leg>,
    msg: Option<Binary>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Leg {
    pool: String,
    amount: Box<serde_json::value::RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Hook {
    to: String,
}

fn arguments(json: &[u8]) -> bool {
    let dapp = MockApi::default().addr_make("dapp");
    let route = json!({"call": {"contract": dapp, "method": "go", "rules": [
        {"path": "to", "is": {"sender": {}}, "optional": true},
        {"path": "legs[].pool", "is": {"one_of": ["a", "b"]}},
        {"path": "legs[].amount", "is": {"spent": {"denom": "uatom"}}},
        {"path": "msg.@base64.to", "is": {"sender": {}}},
    ]}});
    let msg = [br#"{"go":"#, json, b"}"].concat().into();
    let call = WasmMsg::Execute { contract_addr: dapp.into(), msg, funds: vec![] };
    let Some(spent) = judge(route, call.into()) else { return false };

    let Arguments { to, legs, msg } = serde_json::from_slice(json).unwrap();
    assert!(to.is_none_or(|to| to == "me"));
    assert_eq!(serde_json::from_slice::<Hook>(&msg.unwrap()).unwrap().to, "me");
    assert!(!legs.is_empty() && legs.iter().all(|leg| ["a", "b"].contains(&leg.pool.as_str())));
    let text =
        |leg: &Leg| serde_json::from_str(leg.amount.get()).unwrap_or(leg.amount.get().to_owned());
    let amounts: Vec<String> = legs.iter().map(text).collect();
    assert_eq!(spent, total(amounts.iter().map(String::as_str)));
    true
}

#[derive(Message)]
struct Swap {
    #[prost(string, tag = "1")]
    sender: String,
    #[prost(uint64, repeated, tag = "2")]
    pools: Vec<u64>,
    #[prost(message, repeated, tag = "3")]
    coins: Vec<WireCoin>,
    #[prost(uint64, tag = "4")]
    slippage: u64,
}

#[derive(Message)]
struct WireCoin {
    #[prost(string, tag = "1")]
    denom: String,
    #[prost(string, tag = "2")]
    amount: String,
}

fn protobuf(bytes: &[u8]) -> bool {
    let route = json!({"message": {"type_url": SWAP, "rules": [
        {"path": "1", "is": {"sender": {}}},
        {"path": "2[]", "is": {"one_of": ["1", "678"]}, "varint": true},
        {"path": "3[]", "is": {"spent_coin": {}}},
        {"path": "4", "is": {"range": {"min": "1", "max": "50"}}, "varint": true},
    ]}});
    let msg = CosmosMsg::Any(AnyMsg { type_url: SWAP.to_owned(), value: bytes.into() });
    let Some(spent) = judge(route, msg) else { return false };

    let Swap { sender, pools, coins, slippage } = Swap::decode(bytes).unwrap();
    assert!(sender.eq_ignore_ascii_case("me") && (1..=50).contains(&slippage));
    assert!(!pools.is_empty() && pools.iter().all(|pool| [1, 678].contains(pool)));
    assert!(coins.iter().all(|coin| coin.denom == "uatom"));
    assert_eq!(spent, total(coins.iter().map(|coin| coin.amount.as_str())));
    true
}
