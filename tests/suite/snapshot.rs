//! Storage as a release wrote it must open, whole, in today's code.
//!
//! A snapshot is never written again. For a new format, add a file: [`record`] writes the current
//! format's if it is missing, and fails so that it gets looked at and committed.

use std::{collections::BTreeSet, fs};

use cosmwasm_std::{Addr, BlockInfo, HexBinary};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use subkey_sim::{Backend, Chain, addr, ante::Handler};

use crate::support::{transactions::*, *};

const CURRENT: &str = "snapshots/format-1.json";

#[derive(Serialize, Deserialize)]
struct Snapshot {
    block: BlockInfo,
    account: Contract,
    registry: Contract,
}

#[derive(Serialize, Deserialize)]
struct Contract {
    /// A key and a value in hex, with a space between.
    storage: Vec<String>,
    /// Each query with the answer that the release gave.
    answers: Vec<(Value, Value)>,
}

impl Contract {
    fn read(chain: &Chain, address: &Addr, queries: Vec<Value>) -> Self {
        let line = |(key, value)| format!("{} {}", HexBinary::from(key), HexBinary::from(value));
        let answered = |query: Value| (query.clone(), chain.query(address, &query).unwrap());
        Self {
            storage: chain.dump(address).into_iter().map(line).collect(),
            answers: queries.into_iter().map(answered).collect(),
        }
    }

    /// Puts the storage in place of `address`'s own, migrates, and asks everything again.
    fn open(&self, chain: &mut Chain, address: &Addr, admin: &Addr, code_id: u64) {
        for (key, _) in chain.dump(address) {
            chain.set_raw(address, &key, None);
        }
        for line in &self.storage {
            let (key, value) = line.split_once(' ').unwrap();
            let [key, value] = [key, value].map(|hex| HexBinary::from_hex(hex).unwrap());
            chain.set_raw(address, &key, Some(&value));
        }
        let msg = cosmwasm_std::WasmMsg::Migrate {
            contract_addr: address.into(),
            new_code_id: code_id,
            msg: b"{}".into(),
        };
        chain.send(admin, msg.into()).unwrap();
        for (query, answer) in &self.answers {
            let today: Value = chain.query(address, query).unwrap();
            assert!(contains(&today, answer), "{query} gave {today}, not {answer}");
        }
    }
}

/// A later release may add fields to an answer.
fn contains(today: &Value, then: &Value) -> bool {
    match (today, then) {
        (Value::Object(today), Value::Object(then)) => then
            .iter()
            .all(|(field, then)| today.get(field).is_some_and(|today| contains(today, then))),
        (Value::Array(today), Value::Array(then)) => {
            today.len() == then.len()
                && today.iter().zip(then).all(|(today, then)| contains(today, then))
        }
        _ => today == then,
    }
}

fn every_route(block: &BlockInfo, validator: String) -> Value {
    json!({"limited": {
        "permissioned_routes": [
            {"bank": {"recipients": [addr("bob")]}},
            {"staking": {"validators": [validator], "actions": ["delegate", "undelegate", "redelegate"]}},
            {"distr": {}}, {"gov": {}}, {"slashing": {}}, {"crisis": {"fee": coins("7ustake")[0]}},
            {"ibc": {"channels": ["channel-0"], "recipients": ["far"], "allow_memo": true}},
            {"wasm": {"contract": addr("dapp"), "methods": ["move"], "attest": true}},
            {"unmetered": {"type_urls": ["/dex.v1.MsgSwap"]}}, {"auth": {}},
        ],
        "daily_spendable_allowance": [{"denom": "uatom", "amount": "100"}, {"denom": "uosmo", "amount": "unlimited"}],
        "fee_allowance": coins("9uatom"),
        "limits": [
            {"spend": {"denom": "uatom", "amount": "500", "window": {"lifetime": {}}, "route": "bank"}},
            {"spend": {"denom": "uatom", "amount": "90", "window": {"seconds": 60}}},
            {"calls": {"count": 50, "window": {"blocks": 9_000}}},
        ],
        "not_before": {"at_height": 1},
        "expires": {"at_time": block.time.plus_days(400)},
    }})
}

/// Keys 29 to 33 are the five signers, of which the first has every route and two lanes.
fn record() -> Snapshot {
    let mut chain = Chain::new(&Backend::Native).unwrap();
    chain.mint(&addr("alice"), &coins("1000000ustake,1000uatom")).unwrap();
    let account =
        chain.create_account(&addr("alice"), None, &coins("1000000ustake,1000uatom")).unwrap();
    let mut world = World { chain, account };
    world.set_key_limit(40);
    for filler in 1..27 {
        world.add(&format!("old{filler}"), full_access());
    }
    world.owner(json!({"hand_over": {"credential": {"address": addr("alice")}}}));
    world.prune(100);
    world.add("revoked", bank("1uatom"));
    world.pay("revoked", "1uatom", "ok");
    world.owner(revoke_all());

    let signers = every_signer();
    world.add_signer(
        &signers[0],
        every_route(&world.chain.block(), world.chain.validator(0)),
        json!({"lanes": 2, "label": "phone"}),
    );
    for (signer, permission) in
        signers[1..].iter().zip([bank("9uatom"), full_access(), bank("9999uatom"), bank("9uatom")])
    {
        world.add_signer(signer, permission, json!({"gas_key": true}));
    }
    world.owner(prepay(30, "20uatom"));
    world.owner(prepay(31, "30uatom"));
    let contract = world.yes_man();
    world.owner(add_credential(json!({"contract": contract}), bank("")));
    world.owner(add_credential(threshold(2, &[&signers[0], &signers[2]]), full_access()));
    world.add("friend", json!({"guardian": {"delay_seconds": DAY}}));
    world
        .call("friend", &json!({"propose_recovery": {"credential": {"address": addr("heir")}}}))
        .unwrap();
    world.owner(json!({"void_requests": {"sub_key_number": 29}}));
    assert_eq!(world.relay(&signers[0], 29, add_key("child", bank("70uatom")), ""), "ok");
    for _ in 0..2 {
        assert_eq!(world.relay(&signers[0], 29, execute([send("bob", "20uatom")]), "1uatom"), "ok");
        world.chain.wait(HOUR);
    }
    world.pay("child", "8uatom", "ok");
    let deleted = world.add("deleted", bank("1uatom"));
    world.owner(delete_key(deleted));
    world.owner(json!({"bind_wallet": {"address": addr("alice")}}));

    let mut hooked = Hooked::new(Handler::Xion, world);
    hooked.world.owner(edit_key(32, bank("9999uosmo")));
    assert_eq!(hooked.run(&signers[3], 32, &[send("bob", "5uosmo")], ""), "failed");
    let mut world = hooked.world;
    // Only a run that stops among the queues leaves a cursor, and it would clear the dead keys first.
    world.chain.set_raw(&world.account, &[8], Some(&[7, 1, 29, 1]));

    let registry = world.chain.registry();
    for msg in [
        json!({"update_params": {"hook_gas_limit": 250_000}}),
        json!({"propose_owner": {"owner": addr("dao")}}),
    ] {
        world.chain.execute(&addr("governance"), &registry, &msg, &[]).unwrap();
    }
    world.chain.set_raw(
        &registry,
        b"sweep_cursor",
        Some(json!(world.account).to_string().as_bytes()),
    );

    let whole = |names: &[&str]| names.iter().map(|name| json!({*name: {}})).collect::<Vec<_>>();
    let mut queries = whole(&["sub_keys", "recoveries", "account"]);
    for number in world.numbers() {
        queries.extend(
            ["spendable", "spent_queue", "nonce"]
                .map(|name| json!({name: {"sub_key_number": number}})),
        );
    }
    Snapshot {
        block: world.chain.block(),
        account: Contract::read(&world.chain, &world.account, queries),
        registry: Contract::read(
            &world.chain,
            &registry,
            whole(&["params", "ownership", "accounts"]),
        ),
    }
}

fn load(path: &str) -> Snapshot {
    let Ok(json) = fs::read(path) else {
        fs::write(
            CURRENT,
            serde_json::to_string(&record())
                .unwrap()
                .replace("],[{", "],\n[{")
                .replace("\",\"0", "\",\n\"0")
                + "\n",
        )
        .unwrap();
        panic!("wrote {CURRENT}; commit it");
    };
    serde_json::from_slice(&json).unwrap()
}

#[test]
fn format_1_migrates_reads_whole_and_goes_on_working() {
    let snapshot = load("snapshots/format-1.json");
    // The two other kinds of record exist only inside a transaction.
    let kinds: BTreeSet<_> = snapshot.account.storage.iter().map(|line| &line[..2]).collect();
    assert_eq!(
        Vec::from_iter(kinds),
        ["01", "02", "03", "04", "05", "06", "07", "08", "09", "0a", "0b", "0d", "63"]
    );

    let mut world = World::holding("949uatom");
    let (account, registry, code) =
        (world.account.clone(), world.chain.registry(), world.chain.account_code_id());
    world.chain.set_block(snapshot.block);
    snapshot.registry.open(&mut world.chain, &registry, &addr("governance"), code + 1);
    snapshot.account.open(&mut world.chain, &account, &account, code);

    world.pay("revoked", "1uatom", "unknown_key");
    world.pay("old26", "1uatom", "unknown_key");
    world.pay("child", "51uatom", "allowance_exceeded");
    world.pay("child", "50uatom", "ok");
    for (number, signer) in (29..).zip(every_signer()) {
        assert_eq!(world.relay(&signer, number, json!({"prune": {}}), ""), "ok");
    }
    world.chain.sudo(&account, &json!({"after_tx": {"simulate": false}})).unwrap();
    world.chain.sudo(&registry, &json!({"end_block": {}})).unwrap();
    world.chain.wait(DAY);
    assert_eq!(world.remaining(29), 100);
    world.expect("heir", json!({"complete_recovery": {"sub_key_number": 36}}), "ok").unwrap();
    world.expect("heir", delete_key(29), "ok").unwrap();
    world.pay("child", "1uatom", "unknown_key");
}

/// A change to a stored type shows here first, while it can still get a new format and a migration.
#[test]
fn todays_code_writes_the_current_format_byte_for_byte() {
    let (then, today) = (load(CURRENT), record());
    // All but `contract_info`, which has the release's version.
    let records = |it: &Contract| {
        it.storage.iter().filter(|line| !line.starts_with("636f6e")).cloned().collect::<Vec<_>>()
    };
    assert_eq!(records(&today.account), records(&then.account));
    assert_eq!(records(&today.registry), records(&then.registry));
}
