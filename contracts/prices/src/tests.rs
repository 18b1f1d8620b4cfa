//! The feeds from chains, against requests and answers written out byte by byte from their formats.

use cosmwasm_std::{
    Binary, ContractResult, Empty, OwnedDeps, Querier, QuerierResult, SystemResult, from_json,
    testing::{MockApi, MockStorage, message_info, mock_env},
};
use serde_json::{Value, json};

use crate::contract::{instantiate, query};

/// Answers one request, and fails any other.
struct Chain(Value, Vec<u8>);

impl Querier for Chain {
    fn raw_query(&self, request: &[u8]) -> QuerierResult {
        SystemResult::Ok(if from_json::<Value>(request).unwrap() == self.0 {
            ContractResult::Ok(self.1.clone().into())
        } else {
            ContractResult::Err("codespace: sdk, code: 18".to_owned())
        })
    }
}

/// The answer for `uatom`, or the refusal's text.
fn price(feed: Value, chain: Chain) -> Value {
    let (storage, api) = (MockStorage::default(), MockApi::default());
    let mut deps = OwnedDeps::<_, _, _, Empty> {
        storage,
        api,
        querier: chain,
        custom_query_type: Default::default(),
    };
    let mut env = mock_env();
    env.block.time = cosmwasm_std::Timestamp::from_nanos(1_000_000_000_007);
    let msg = serde_json::from_value(json!({"feeds": [{"denom": "uatom", "feed": feed}]})).unwrap();
    instantiate(deps.as_mut(), env.clone(), message_info(&api.addr_make("any"), &[]), msg).unwrap();
    match query(deps.as_ref(), env, crate::QueryMsg::Price { denom: "uatom".to_owned() }) {
        Ok(answer) => from_json(answer).unwrap(),
        Err(refusal) => refusal.to_string().into(),
    }
}

#[track_caller]
fn assert_refused(found: Value, why: &str) {
    let text = found.as_str().unwrap_or_else(|| panic!("{found}"));
    assert!(text.starts_with("price_unavailable") && text.contains(why), "{text}");
}

#[test]
fn a_twap_is_dated_at_the_start_of_its_window() {
    let twap = |pool_id: u64, answer: &str| {
        let feed = json!({"pool_id": pool_id, "quote_denom": "uusdc", "window_seconds": 600});
        let data = Binary::from(b"\x08\x07\x12\x05uatom\x1a\x05uusdc\x22\x03\x08\x90\x03");
        let path = "/osmosis.twap.v1beta1.Query/ArithmeticTwapToNow";
        let answer = json!({"arithmetic_twap": answer}).to_string().into();
        price(
            json!({"osmosis_twap": feed}),
            Chain(json!({"stargate": {"path": path, "data": data}}), answer),
        )
    };
    assert_eq!(
        twap(7, "4.500000000000000000"),
        json!({"price": "4.5", "updated_at": "400000000000"})
    );
    assert_eq!(twap(7, "0.000000000000001000")["price"], "0.000000000000001");
    assert_refused(twap(7, "0.000000000000000999"), "too small");
    assert_refused(twap(7, "0.000000000000000000"), "too small");
    assert_refused(twap(7, "-1.0"), "query failed");
    assert_refused(twap(8, "4.5"), "query failed");
}

fn field(tag: u8, bytes: &[u8]) -> Vec<u8> {
    [&[tag << 3 | 2, bytes.len() as u8], bytes].concat()
}

/// `rest` is the nonce and the oracle's decimals.
fn oracle(decimals: [u32; 2], figure: &str, time: &[u8], rest: &[u8]) -> Value {
    let feed = json!({"base": "ATOM", "quote": "USD", "decimals": decimals[0], "quote_decimals": decimals[1]});
    let data = Binary::from(b"\x0a\x0b\x0a\x04ATOM\x12\x03USD");
    let request = json!({"grpc": {"path": "/slinky.oracle.v1.Query/GetPrice", "data": data}});
    let quote = [field(1, figure.as_bytes()), field(2, time), vec![0x18, 9]].concat();
    price(json!({"neutron_oracle": feed}), Chain(request, [&field(1, &quote), rest].concat()))
}

#[test]
fn an_oracles_price_is_for_one_smallest_unit() {
    let found =
        |decimals| oracle(decimals, "4500000000", b"\x08\x64\x10\x05", b"\x10\x01\x18\x09\x20\x02");
    assert_eq!(found([6, 6]), json!({"price": "4.5", "updated_at": "100000000005"}));
    assert_eq!(found([18, 6])["price"], "0.0000000000045");
    assert_eq!(found([0, 2])["price"], "450");
    assert_refused(found([18, 0]), "too small");
}

#[test]
fn an_oracles_price_with_no_date_or_out_of_range_is_none() {
    let (time, set) = (b"\x08\x64", b"\x10\x01\x18\x09");
    let go_zero_time = b"\x08\x80\x92\xb8\xc3\x98\xfe\xff\xff\xff\x01";
    assert_refused(oracle([6, 6], "45", time, b"\x18\x09"), "never set");
    assert_refused(oracle([6, 6], "45", b"", set), "no date");
    assert_refused(oracle([6, 6], "45", go_zero_time, set), "no date");
    assert_refused(oracle([6, 6], "0", time, set), "too small");
    assert_refused(oracle([6, 6], "-45", time, set), "out of range");
    assert_refused(oracle([6, 6], &"9".repeat(77), time, set), "out of range");
    assert_refused(oracle([6, 6], "45", time, b"\x10\x01\x18\xff\xff\xff\xff\x0f"), "out of range");
    assert_refused(oracle([6, 6], "45", time, b"\xff"), "query failed");
}
