//! The contracts' own gas on cosmwasm-vm, under one meter at wasmd's default prices.

use cosmwasm_std::BlockInfo;
use serde_json::{Value, json};
use subkey_sim::{Backend, Chain, Gas, Receipt, addr};

use crate::{node::artifacts, report::Report, support::*};

const ALLOWANCE: &str = "1000000000uatom";
const PAYMENT: &str = "1000uatom";
const MAX_WASM_KIB: u64 = 720;

pub fn run(report: &mut Report) {
    against_the_peer(report);
    at_scale(report);
    pruning(report);
    relaying(report);
    managing(report);
    rules(report);
    let kib =
        std::fs::metadata(artifacts().join("subkey_account.wasm")).unwrap().len().div_ceil(1_024);
    report.target(
        &format!("the account's wasm: at most {MAX_WASM_KIB} KiB"),
        format!("{kib} KiB"),
        kib <= MAX_WASM_KIB,
    );
}

fn gas(receipt: Receipt) -> Gas {
    receipt.gas.expect("SUBKEY_WASM names the compiled contracts")
}

fn with_phone() -> World {
    let mut world = World::holding(ALLOWANCE);
    world.add("phone", bank(ALLOWANCE));
    world
}

/// cw1-subkeys 2.0.0, where the phone has the same allowance.
fn peer() -> World {
    let mut world = World::new();
    let code = world
        .chain
        .store_wasm(&std::fs::read(artifacts().join("fixtures/cw1_subkeys.wasm")).unwrap())
        .unwrap();
    let admins = json!({"admins": [addr("alice")], "mutable": true});
    world.account = world.chain.instantiate(code, &addr("alice"), &admins, &[], None).unwrap();
    world.chain.mint(&world.account, &coins(ALLOWANCE)).unwrap();
    world.owner(
        json!({"increase_allowance": {"spender": addr("phone"), "amount": coins(ALLOWANCE)[0]}}),
    );
    world
}

/// A batch from the phone, in a new block this many milliseconds on.
fn spend(world: &mut World, millis: u64, messages: usize) -> Receipt {
    let block = world.chain.block();
    let time = block.time.plus_nanos(millis * 1_000_000);
    world.chain.set_block(BlockInfo { time, height: block.height + 1, ..block });
    world.call("phone", &execute(vec![send("bob", PAYMENT); messages])).unwrap()
}

/// With `entries` in its queue, of which the oldest is released in every block.
fn steady(world: &mut World, entries: u64) -> Gas {
    // Filled natively, which is many times quicker, and copied over.
    let mut chain = Chain::new(&Backend::Native).unwrap();
    chain.set_block(world.chain.block());
    let master = json!({"master": {"address": addr("alice")}});
    let account =
        chain.instantiate(chain.account_code_id(), &addr("alice"), &master, &[], None).unwrap();
    chain.mint(&account, &coins(ALLOWANCE)).unwrap();
    let mut native = World { chain, account };
    for (key, value) in world.storage() {
        native.chain.set_raw(&native.account, &key, Some(&value));
    }
    let interval = DAY * 1_000 / entries;
    for _ in 0..entries {
        spend(&mut native, interval, 1);
    }
    for (key, value) in native.storage() {
        world.chain.set_raw(&world.account, &key, Some(&value));
    }
    world.chain.set_block(native.chain.block());

    let records = world.storage().len();
    let gas = gas(spend(world, interval, 1));
    assert_eq!(world.storage().len(), records, "the spend prunes one entry");
    gas
}

fn against_the_peer(report: &mut Report) {
    let columns = [
        "a send of one coin",
        "storage",
        "iteration",
        "compute",
        "queries",
        "events",
        "result",
        "**sum**",
        "load and lookup",
    ];
    report.table("Against cw1-subkeys", &columns);
    let theirs = gas(spend(&mut peer(), 5_000, 1));
    let empty = gas(spend(&mut with_phone(), 5_000, 1));
    let steady = steady(&mut with_phone(), 100);
    for (name, gas) in [
        ("cw1-subkeys 2.0.0", theirs),
        ("Subkey, empty queue", empty),
        ("Subkey, steady state", steady),
    ] {
        let Gas { storage, iteration, compute, queries, events, result, .. } = gas;
        let own = gas.without_loads();
        report.row(
            name,
            &[storage, iteration, compute, queries, events, result, own, gas.total() - own],
        );
    }
    report.ratio(
        "a send in steady state, to cw1-subkeys",
        steady.without_loads(),
        theirs.without_loads(),
        0.75,
    );
    report.ratio(
        "a send on an empty queue, to cw1-subkeys",
        empty.without_loads(),
        theirs.without_loads(),
        0.6,
    );

    report.table("Batches, on an empty queue", &["sends", "cw1-subkeys", "Subkey"]);
    for size in [1, 10, 100] {
        report.row(
            size,
            &[peer(), with_phone()]
                .map(|mut world| gas(spend(&mut world, 5_000, size)).without_loads()),
        );
    }
}

fn at_scale(report: &mut Report) {
    report.table("A send in steady state, at scale", &["", "gas"]);
    let measure = |keys: u32, entries: u64| {
        let mut world = World::holding(ALLOWANCE);
        world.set_key_limit(keys + 1);
        for other in 1..keys {
            world.add(&format!("bot{other}"), bank(ALLOWANCE));
        }
        world.add("phone", bank(ALLOWANCE));
        let gas = steady(&mut world, entries).without_loads();
        report.row(format!("key {keys} of {keys}, {entries} entries"), &[gas]);
        gas
    };
    let (small, many_keys, many_entries) =
        (measure(1, 100), measure(10_000, 100), measure(1, 100_000));
    report.ratio("a send with 10,000 keys, to 1", many_keys, small, 1.05);
    report.ratio("a send with 100,000 entries, to 100", many_entries, small, 1.05);
}

fn pruning(report: &mut Report) {
    report.table("Pruning", &["entries deleted", "gas", "for each"]);
    let mut world = with_phone();
    steady(&mut world, 2_000);
    world.chain.wait(DAY);
    let each = [10, 100, 1_000].map(|limit| {
        let receipt = world.call("anyone", &json!({"prune": {"limit": limit}})).unwrap();
        assert_eq!(attribute(&receipt, "pruned"), [limit.to_string()]);
        let gas = gas(receipt).without_loads();
        report.row(limit, &[gas, gas / limit]);
        gas / limit
    });
    report.ratio("pruning, for each of 1,000 entries, to each of 100", each[2], each[1], 1.0);
}

fn relaying(report: &mut Report) {
    report.table("A relayed send with a fee, on an empty queue", &["signed by", "gas", "loads"]);
    let mut most_loads = 0;
    let mut measure = |name: &str, credential: Value, sign: &dyn Fn(&Value) -> Value| {
        let mut world = World::holding(ALLOWANCE);
        world.owner(add_credential(credential, bank(ALLOWANCE)));
        let relay = sign(&world.request(1, execute([send("bob", PAYMENT)]), "500uatom"));
        let gas = gas(world.call("relayer", &relay).unwrap());
        most_loads = most_loads.max(gas.loads);
        report.row(name, &[gas.without_loads(), gas.loads]);
    };
    let signers = every_signer();
    for (name, signer) in
        ["secp256k1", "ADR-36", "ed25519", "Ethereum", "passkey"].into_iter().zip(&signers)
    {
        measure(name, credential(signer), &|request| signed(signer, request));
    }
    let [one, _, two, three, _] = &signers;
    measure("2 of 3", threshold(2, &[one, two, three]), &|request| {
        signed_by(&[Some(one), Some(two), None], request)
    });
    report.target(
        "a relayed send: loads the contract once",
        most_loads.to_string(),
        most_loads == 1,
    );
}

fn managing(report: &mut Report) {
    report.table("Managing an account", &["", "gas", "loads", "bytes stored"]);
    let mut world = World::new();
    let bytes = |world: &World| {
        world.storage().iter().map(|(key, value)| (key.len() + value.len()) as u64).sum::<u64>()
    };
    let create = json!({"create_sub_key_account": {}});
    let created = gas(world
        .chain
        .execute(&addr("alice"), &world.chain.registry(), &create, &coins("1000000ustake"))
        .unwrap());
    report.row("create", &[created.without_loads(), created.loads, bytes(&world)]);
    let [secp256k1, _, ed25519, ..] = every_signer();
    for (name, msg) in [
        ("add an address", add_key("phone", bank(ALLOWANCE))),
        ("add a secp256k1 key", add_credential(credential(&secp256k1), bank(ALLOWANCE))),
        ("add an ed25519 key", add_credential(credential(&ed25519), bank(ALLOWANCE))),
        ("edit", edit_key(1, bank("2000000000uatom"))),
        ("delete", delete_key(1)),
        ("revoke all", revoke_all()),
    ] {
        let before = bytes(&world);
        let gas = gas(world.owner(msg));
        report.row(name, &[gas.without_loads(), gas.loads, bytes(&world).saturating_sub(before)]);
    }
}

fn rules(report: &mut Report) {
    report.table("A swap with five arguments and one coin, on an empty queue", &["route", "gas"]);
    let measure = |route: &dyn Fn(&cosmwasm_std::Addr) -> Value| {
        // The pool is native, so only the account's gas is counted.
        let mut world = World::holding(ALLOWANCE);
        let pool = world.mock(json!({"sends": []}));
        world.add("phone", limited(json!([route(&pool)]), ALLOWANCE));
        let swap = json!({"swap": {
            "offer_asset": {"info": {"native_token": {"denom": "uatom"}}, "amount": "1000"},
            "max_spread": "0.005", "to": world.account, "belief_price": null,
        }});
        let msg = execute([call_raw(&pool, &swap.to_string(), PAYMENT)]);
        gas(world.call("phone", &msg).unwrap()).without_loads()
    };
    let plain = measure(&|pool| json!({"wasm": {"contract": pool, "methods": ["swap"]}}));
    let ruled = measure(&|pool| {
        let rules = [
            one_of("offer_asset.info.native_token.denom", &["uatom", "uosmo"]),
            rule("offer_asset.amount", json!({"range": {"max": "1000000"}})),
            rule("max_spread", json!({"range": {"max": "0.01"}})),
            rule("to", "sender"),
            rule("belief_price", "absent"),
        ];
        call_route(pool, "swap", &rules)
    });
    report.row("`wasm`", &[plain]);
    report.row("`call`, with five rules", &[ruled]);
    report.ratio("a call with five rules, to the same on a `wasm` route", ruled, plain, 1.5);
}
