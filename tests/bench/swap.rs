//! A swap's whole transaction on a node, with and without a loss limit.

use cosmrs::proto::traits::Message;
use serde_json::json;

use crate::{
    node::{exchange::Exchange, ordinary::*, *},
    report::Report,
};

const WAYS: [&str; 3] = ["direct", "relayed", "by the ante handler"];
const FEE: &str = "500uatom";

/// The third swap of each way, since the first stores things that later ones only change.
fn measure(test: &str, pool: &Exchange, loss: Option<&str>) -> [u64; 3] {
    let (account, key) = (Account::new(test), secp256k1("key"));
    account.manage(add_key(&account.phone, pool.permission(loss)));
    account.manage(add_credential(credential(&key), pool.permission(loss)));
    account.manage(json!({"set_ante_hook": {"enabled": true}}));
    let (from, swap) = (account.address.as_str(), || pool.swap("1000uatom", None));
    let ways: [&dyn Fn() -> anyhow::Result<subkey_devnet::Tx>; 3] = [
        &|| account.call(&account.phone, &execute([swap()])),
        &|| {
            account.call(&account.phone, &signed(&key, &account.request(2, execute([swap()]), FEE)))
        },
        &|| {
            let draft = Draft::new(&account.client, from, &key, vec![msg_call(from, &swap())], FEE);
            account.client.broadcast(&draft.sign(&key, 2).encode_to_vec())
        },
    ];
    ways.map(|way| {
        let [.., tx] = [(); 3].map(|()| way().unwrap());
        assert_eq!(tx.attribute("wasm-loss", "lost").is_ok(), loss.is_some());
        assert!(tx.attribute("wasm", "error").is_err());
        tx.gas_used
    })
}

pub fn run(report: &mut Report) {
    let pool = Exchange::new("bench");
    devnet().client.pin(&[devnet().account_code_id, pool.code_id]).unwrap();
    let (without, with) =
        (measure("no limit", &pool, None), measure("a limit", &pool, Some("9000")));
    report.table(
        "A swap on a node",
        &["on wasmswap, pinned", "no loss limit", "a limit with two fixed prices"],
    );
    for (index, way) in WAYS.into_iter().enumerate() {
        report.row(way, &[without[index], with[index]]);
        report.ratio(
            &format!("a swap with a loss limit, {way}"),
            with[index],
            without[index],
            1.25,
        );
    }
}
