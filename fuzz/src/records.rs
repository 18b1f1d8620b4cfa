//! The storage snapshot with one record damaged. Every entry must answer or refuse.

use std::sync::LazyLock;

use cosmwasm_std::{
    Addr, Api, BlockInfo, CanonicalAddr, Record, Storage, from_hex, from_json,
    testing::{message_info, mock_dependencies, mock_env},
};
use serde_json::{Value, json};
use subkey_account::contract;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/snapshots/format-1.json");

struct Snapshot {
    block: BlockInfo,
    storage: Vec<Record>,
    queries: Vec<Vec<u8>>,
}

static SNAPSHOT: LazyLock<Snapshot> = LazyLock::new(|| {
    let json: Value = serde_json::from_slice(&std::fs::read(PATH).unwrap()).unwrap();
    let list = |name: &str| json["account"][name].as_array().unwrap().iter();
    let record = |line: &Value| {
        let (key, value) = line.as_str().unwrap().split_once(' ').unwrap();
        (from_hex(key).unwrap(), from_hex(value).unwrap())
    };
    Snapshot {
        block: serde_json::from_value(json["block"].clone()).unwrap(),
        storage: list("storage").map(record).collect(),
        queries: list("answers").map(|pair| pair[0].to_string().into_bytes()).collect(),
    }
});

/// The bytes are a record's index, whether its key or its value changes, an offset, and what is
/// written from there on. Returns whether every query still answered.
pub fn records(bytes: &[u8]) -> bool {
    let [index, part, offset, damage @ ..] = bytes else { return false };
    let mut storage = SNAPSHOT.storage.clone();
    let index = usize::from(*index) % storage.len();
    let target = if part % 4 == 3 { &mut storage[index].0 } else { &mut storage[index].1 };
    let offset = usize::from(*offset) % target.len();
    let end = if part % 4 == 2 { target.len() } else { target.len().min(offset + damage.len()) };
    target.splice(offset..end, damage.iter().copied());

    let (mut deps, mut env) = (mock_dependencies(), mock_env());
    env.block = SNAPSHOT.block.clone();
    for (key, value) in storage.iter().filter(|(_, value)| !value.is_empty()) {
        deps.storage.set(key, value);
    }
    let answers = SNAPSHOT
        .queries
        .iter()
        .map(|query| contract::query(deps.as_ref(), env.clone(), from_json(query).unwrap()));
    let answered = answers.filter(Result::is_ok).count();

    // Every address that is a key, as the index of identities has them.
    let addresses = SNAPSHOT.storage.iter().filter_map(|(key, _)| key.strip_prefix(&[3, 0]));
    let senders: Vec<Addr> = addresses
        .map(|bytes| deps.api.addr_humanize(&CanonicalAddr::from(bytes)).unwrap())
        .collect();
    let send = json!({"bank": {"send": {"to_address": senders[0], "amount": [{"denom": "uatom", "amount": "1"}]}}});
    let permission = json!({"limited": {"permissioned_routes": [], "daily_spendable_allowance": [{"denom": "uatom", "amount": "1"}]}});
    let messages = [
        json!({"execute": {"msgs": [send]}}),
        json!({"edit_sub_key_permission": {"sub_key_number": 29, "permission": permission}}),
        json!({"delete_sub_key": {"sub_key_number": 29}}),
        json!({"delete_sub_key": {"sub_key_number": 30}}),
        json!({"complete_recovery": {"sub_key_number": 36}}),
    ];
    for msg in messages {
        for sender in &senders {
            let msg = from_json(msg.to_string()).unwrap();
            contract::execute(deps.as_mut(), env.clone(), message_info(sender, &[]), msg).ok();
        }
    }
    env.block.time = env.block.time.plus_days(2);
    for hook in [json!({"after_tx": {"simulate": false}}), json!({"end_block": {}})] {
        contract::sudo(deps.as_mut(), env.clone(), from_json(hook.to_string()).unwrap()).ok();
    }
    answered == SNAPSHOT.queries.len()
}
