//! A key with a loss limit, on a published exchange.

use cosmrs::proto::traits::Message;
use serde_json::{Value, json};

use crate::support::{exchange::Exchange, ordinary::*, *};

const LIMIT: u128 = 1_000;
const FEE: &str = "2uatom";

/// `send` runs one message by key 1. `stopped` is its verdict when too much is lost.
fn trade_and_be_stolen(
    account: &Account,
    pool: &Exchange,
    send: &dyn Fn(Value) -> String,
    stopped: &str,
) {
    let thief = addr(&format!("{}/thief", account.owner));
    let worth = |of| account.balance(of, "uatom") + account.balance(of, "ustake");
    let lost = || -> u128 {
        let answer = account.query(json!({"losses": {"sub_key_number": 1}}));
        answer["losses"][0]["lost"].as_str().unwrap().parse().unwrap()
    };
    let start = worth(&account.address);

    for denom in ["uatom", "ustake"].repeat(3) {
        assert_eq!(send(pool.swap(&format!("{}{denom}", 10 * LIMIT), None)), "ok");
    }
    assert!((180..200).contains(&lost()), "{}", lost());

    assert_eq!(send(pool.swap("900uatom", Some(&thief))), stopped);
    pool.push("200000000uatom");
    assert_eq!(send(pool.swap("10000uatom", None)), stopped);
    let small = [(); 5].map(|()| send(pool.swap("600uatom", None)));
    assert_eq!(small, ["ok", "ok", "ok", "ok", stopped]);

    assert_eq!((start - worth(&account.address), worth(&thief)), (lost(), 0));
    assert!(lost() <= LIMIT);
    account.manage(delete_key(1));
}

#[test]
fn by_direct_calls() {
    let (account, pool) = (Account::new("trade"), Exchange::new("trade"));
    account.manage(add_key(&account.phone, pool.permission(Some(&LIMIT.to_string()))));
    let send = |msg| verdict(&account.call(&account.phone, &execute([msg])));
    trade_and_be_stolen(&account, &pool, &send, "limit_exceeded");
}

#[test]
fn by_relayed_requests() {
    let (account, pool) = (Account::new("relay trade"), Exchange::new("relay trade"));
    let key = secp256k1("bot");
    account.manage(add_credential(credential(&key), pool.permission(Some(&LIMIT.to_string()))));
    let send = |msg| account.submit(&signed(&key, &account.request(1, execute([msg]), FEE)));
    trade_and_be_stolen(&account, &pool, &send, "failed");
}

#[test]
fn by_ordinary_transactions_with_the_gas_of_a_simulation() {
    let (account, pool) = (Account::new("tx trade"), Exchange::new("tx trade"));
    let (key, from) = (secp256k1("bot"), account.address.as_str());
    account.manage(add_credential(credential(&key), pool.permission(Some(&LIMIT.to_string()))));
    account.manage(json!({"set_ante_hook": {"enabled": true}}));
    let send = |msg| {
        let mut draft = Draft::new(&account.client, from, &key, vec![msg_call(from, &msg)], FEE);
        draft.fee.gas_limit = draft.simulate(&account.client, &key, 1);
        verdict(&account.client.broadcast(&draft.sign(&key, 1).encode_to_vec()))
    };
    trade_and_be_stolen(&account, &pool, &send, "limit_exceeded");
}
