//! The simulator's gas against the node's. Each is taken above a contract that only forwards,
//! which cancels the work that the simulator does not meter.

use cosmwasm_std::{Addr, Coin};
use serde_json::json;
use subkey_devnet::Wallet;
use subkey_sim::scenario::Node;
use subkey_sim::{Backend, Chain, addr};

use crate::support::{Live, artifacts, bank, devnet, execute, store_fixture, with};

const TOLERANCE_PERCENT: u64 = 3;
/// Stands in for the day, so that entries are released while the test runs.
const WINDOW_SECONDS: u64 = 2;

/// What a limited key's send costs above the forwarder's: on an empty queue, on a queue with
/// entries that still count, and in the steady state, where each send also clears a released one.
fn overheads(chain: &mut impl Node, forwarder: &Addr) -> [u64; 3] {
    let [owner, phone, bot, bob] =
        ["owner", "phone", "bot", "bob"].map(|name| chain.wallet(name).unwrap());
    let (registry, deposit) = (chain.registry(), [Coin::new(1_000_000u32, "ustake")]);
    chain.fund(&owner, &deposit).unwrap();
    chain.execute(&owner, &registry, &json!({"create_sub_key_account": {}}), &deposit).unwrap();
    let predicted =
        chain.query(&registry, &json!({"predict_address": {"creator": owner}})).unwrap();
    let account = Addr::unchecked(predicted["address"].as_str().unwrap());
    // Balances keep their number of digits, and so their cost.
    for holder in [&account, forwarder, &bob] {
        chain.fund(holder, &[Coin::new(5_000u32, "uatom")]).unwrap();
    }
    let window = json!({"seconds": WINDOW_SECONDS});
    let limits = json!([{"spend": {"denom": "uatom", "amount": "1000", "window": window}}]);
    let daily = bank("1000uatom");
    for (key, permission) in [(&phone, daily.clone()), (&bot, with(daily, "limits", limits))] {
        let add =
            json!({"add_sub_key": {"credential": {"address": key}, "permission": permission}});
        chain.execute(&owner, &account, &add, &[]).unwrap();
    }

    let amount = [Coin::new(10u8, "uatom")];
    let pay = execute([json!({"bank": {"send": {"to_address": bob, "amount": amount}}})]);
    let mut gas = |by: &Addr, contract: &Addr, wait: u64| {
        chain.wait(wait).unwrap();
        chain.execute(by, contract, &pay, &[]).unwrap().gas.unwrap()
    };
    // A wallet's first transaction also stores its public key.
    let [_, _, floor] = [&bot, &phone, &phone].map(|by| gas(by, forwarder, 0));
    let [empty, _, filling] = [0, 1, 1].map(|wait| gas(&phone, &account, wait));
    let [_, _, steady] = [0, WINDOW_SECONDS, WINDOW_SECONDS].map(|wait| gas(&bot, &account, wait));
    [empty, filling, steady].map(|gas| gas - floor)
}

#[test]
fn the_simulators_gas_for_a_limited_send_is_close_to_the_nodes() {
    let mut chain = Chain::new(&Backend::Wasm(artifacts())).unwrap();
    let code = std::fs::read(artifacts().join("fixtures/forwarder.wasm")).unwrap();
    let code_id = chain.store_wasm(&code).unwrap();
    let forwarder = chain.instantiate(code_id, &addr("owner"), &json!({}), &[], None).unwrap();
    let simulated = overheads(&mut chain, &forwarder);

    let (mut live, creator) = (Live::new("gas", json!({})), Wallet::named("gas/governance"));
    let forwarder = devnet().client.instantiate(&creator, store_fixture("forwarder"), &json!({}));
    let real = overheads(&mut live, &Addr::unchecked(forwarder.unwrap()));

    let report = format!("simulator {simulated:?}, node {real:?}");
    println!("{report}");
    for (simulated, real) in simulated.into_iter().zip(real) {
        assert!(simulated.abs_diff(real) * 100 <= real * TOLERANCE_PERCENT, "{report}");
    }
}
