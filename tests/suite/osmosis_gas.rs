//! Osmosis's cap on the first `authenticate`, and the gas floor that keeps a fee from leaving
//! uncounted. Only compiled contracts use gas; `--nocapture` prints the figures.

use serde_json::{Value, json};
use subkey_api::bounds::{MAX_DELEGATION_DEPTH, MAX_LIMITS, MAX_MEMBERS, MAX_NAME_BYTES};
use subkey_auth::{Scheme, Signer};
use subkey_sim::{Backend, Error, Example, addr, ante::Handler};

use crate::loss::{fixed, sourced};
use crate::pruning::trickle;
use crate::support::{transactions::*, *};

const CAP: u64 = 250_000;
const LOAD: u64 = 60_000;
/// Set aside for the modules' own work, which the simulator does not meter: taking the fee and
/// raising the sequence, and reading the account and the authenticator for each message.
const FEE_GAS: u64 = 60_000;
const MODULE_GAS_PER_MESSAGE: u64 = 8_000;
const GAS_PER_TX_BYTE: u64 = 10;
const DEEPEST_CHILD: u64 = MAX_DELEGATION_DEPTH as u64 + 1;

fn is_metered() -> bool {
    !matches!(backend(), Backend::Native)
}

fn sends(hooked: &Hooked, number: u64, count: usize) -> Tx {
    hooked.tx(number, &vec![send("bob", "1uatom"); count], "1uatom")
}

fn with_credential(credential: Value) -> Hooked {
    let mut world = World::new();
    world.owner(add_credential(credential, bank("9999uatom")));
    Hooked::new(Handler::Osmosis, world)
}

/// A line of keys that all have `permission`, the last with `credential`.
fn with_deepest_child(credential: Value, permission: Value) -> Hooked {
    let mut world = World::new();
    let mut parent = "alice".to_owned();
    for depth in 0..MAX_DELEGATION_DEPTH {
        let child = format!("depth {depth}");
        world.call(&parent, &add_key(&child, permission.clone())).unwrap();
        parent = child;
    }
    world.call(&parent, &add_credential(credential, permission)).unwrap();
    Hooked::new(Handler::Osmosis, world)
}

/// Finds the lowest gas limit that the account takes, and checks that the ante handler finishes
/// within it.
#[track_caller]
fn check_floor(case: &str, hooked: &mut Hooked, mut tx: Tx, prove: &dyn Fn(&Tx) -> Value) {
    let messages = tx.msgs.len() as u64;
    let mut deliver = |gas_limit| {
        tx.auth.fee.gas_limit = gas_limit;
        let raw = tx.with_proof(prove(&tx));
        (hooked.report(&raw), GAS_PER_TX_BYTE * raw.len() as u64)
    };
    // The limit is part of the transaction, so its own length can raise the floor.
    let too_low = deliver(0).1 + CAP;
    let mut floor = too_low;
    let (report, size_gas) = loop {
        let (report, size_gas) = deliver(floor);
        let Some(error) = report.result.as_ref().err().filter(|_| !report.passed_ante) else {
            break (report, size_gas);
        };
        assert_eq!(error.code(), Some("fee_exceeded"), "{case}: {error}");
        let named = error.message().rsplit(' ').find_map(|word| word.parse().ok()).unwrap();
        assert!(named > floor, "{case}: {error}");
        floor = named;
    };
    assert!(floor > too_low, "{case}: no gas limit was refused");
    let ante = report.hooks.iter().filter(|(hook, _)| *hook != "confirm_execution");
    let used = size_gas + ante.map(|(_, gas)| gas).sum::<u64>();
    println!(
        "{case}, {messages} messages: first {}, ante {used}, floor {floor}",
        report.hooks[0].1
    );
    let needed = used + FEE_GAS + MODULE_GAS_PER_MESSAGE * messages;
    assert!(needed <= floor, "{case}: {needed} is above the floor of {floor}");
}

#[test]
fn the_first_authenticate_of_ten_messages_fits_the_cap() {
    for signer in every_signer() {
        let mut hooked = with_credential(credential(&signer));
        let tx = sends(&hooked, 1, 10);
        let report = hooked.report(&tx.signed(&signer));
        assert_eq!(outcome(&report), "ok");
        let [first, track, confirm] = [0, 10, 20].map(|call| report.hooks[call].1);
        let kind = tx.proof(&signer).as_object().unwrap().keys().next().unwrap().clone();
        println!("{kind}: authenticate {first}, track {track}, confirm_execution {confirm}");
        assert!(first + FEE_GAS <= CAP, "{first}");
        assert!(report.hooks.iter().all(|(_, gas)| (*gas > LOAD) == is_metered()));
    }
}

#[test]
fn a_first_authenticate_above_the_cap_takes_no_fee() {
    let (mut hooked, key) = Hooked::with_key(Handler::Osmosis, "9uatom", bank("9uatom"));
    let tx = Tx { memo: "m".repeat(1_200_000), ..sends(&hooked, 1, 1) };
    let report = hooked.report(&tx.signed(&key));
    assert_eq!(
        matches!(report.result, Err(Error::OutOfGas(_))),
        is_metered(),
        "{:?}",
        report.hooks
    );
}

/// Osmosis takes the fee under the same cap, so the account cannot have all of it.
#[test]
fn a_first_authenticate_that_leaves_no_gas_for_the_fee_takes_none() {
    const LEAST_FEE_GAS: u64 = 25_000;
    let (mut hooked, key) = Hooked::with_key(Handler::Osmosis, "99uatom", bank("999uatom"));
    let mut most = 0;
    for step in 0..if is_metered() { 40 } else { 1 } {
        let tx = Tx { memo: "m".repeat(step * 20_000), ..sends(&hooked, 1, 1) };
        let report = hooked.report(&tx.signed(&key));
        if !report.passed_ante {
            assert!(matches!(report.result, Err(Error::OutOfGas(_))), "{:?}", report.result);
            break;
        }
        most = report.hooks[0].1;
    }
    assert!(most + LEAST_FEE_GAS <= CAP, "{most}");
    assert_eq!(most + FEE_GAS > CAP, is_metered(), "{most} is not near the cap");
}

#[test]
fn the_floor_covers_any_number_of_messages() {
    for count in [1, 10, 50] {
        let (mut hooked, key) = Hooked::with_key(Handler::Osmosis, "99uatom", bank("99uatom"));
        let tx = sends(&hooked, 1, count);
        check_floor("sends", &mut hooked, tx, &|tx| tx.proof(&key));
        assert!(hooked.world.remaining(1) < 99);
    }
}

#[test]
fn the_floor_covers_large_messages() {
    let dense = json!({"move": vec![0; 2_000]});
    for (signer, msg) in
        every_signer().iter().zip([dense, json!({"move": "m".repeat(4_000)})].iter().cycle())
    {
        for count in [1, 8] {
            let mut world = World::new();
            let target = world.mock(json!({"sends": []}));
            let routes = json!([{"wasm": {"contract": target, "methods": ["move"]}}]);
            world.add_signer(signer, limited(routes, "9uatom"), json!({}));
            let mut hooked = Hooked::new(Handler::Osmosis, world);
            let tx = hooked.tx(1, &vec![call(&target, msg.clone()); count], "1uatom");
            check_floor("large calls", &mut hooked, tx, &|tx| tx.proof(signer));
        }
    }
}

#[test]
fn the_floor_covers_the_largest_threshold_keys() {
    let passkey = |bytes| Scheme::Passkey { rp_id: "r".repeat(bytes) };
    for (case, scheme, needed, memo) in [
        ("20 Ethereum keys", Scheme::Ethereum, MAX_MEMBERS, 0),
        ("20 passkeys", passkey(9), MAX_MEMBERS, 0),
        ("1 of 20 long passkeys", passkey(MAX_NAME_BYTES - 3), 1, 0),
        (
            "20 wallets, each hashing 12 kB",
            Scheme::Adr36 { prefix: "osmo".into() },
            MAX_MEMBERS,
            12_000,
        ),
    ] {
        let member = |index| signer(&format!("member {index}"), scheme.clone());
        let members: Vec<Signer> = (0..MAX_MEMBERS).map(member).collect();
        let prove = |tx: &Tx| {
            let proof = |(index, member)| (index < needed).then(|| tx.proof(member));
            json!({"threshold": Vec::from_iter(members.iter().enumerate().map(proof))})
        };
        for count in [1, 10] {
            let mut hooked = with_credential(threshold(needed as u32, &Vec::from_iter(&members)));
            let tx = Tx { memo: "m".repeat(memo), ..sends(&hooked, 1, count) };
            check_floor(case, &mut hooked, tx, &prove);
        }
    }
}

#[test]
fn the_floor_covers_the_deepest_child_with_large_permissions() {
    let limit = |index| json!({"spend": {"denom": "uatom", "amount": "999", "window": {"seconds": HOUR + index}}});
    let recipients =
        |count| Vec::from_iter((1..count).map(|it| addr(&format!("{it}"))).chain([addr("bob")]));
    for (case, limits, listed) in
        [("child, many caps", MAX_LIMITS as u64 / 2, 1), ("child, long lists", 0, 60)]
    {
        for count in [1, 10] {
            let routes = json!([{"bank": {"recipients": recipients(listed)}}, {"auth": {}}]);
            let permission =
                with(limited(routes, "999uatom"), "limits", (0..limits).map(limit).collect());
            let key = secp256k1("child");
            let mut hooked = with_deepest_child(credential(&key), permission);
            let tx = sends(&hooked, DEEPEST_CHILD, count);
            check_floor(case, &mut hooked, tx, &|tx| tx.proof(&key));
        }
    }
}

#[test]
fn the_floor_covers_a_backlog_of_released_entries() {
    for count in [1, 10] {
        let (mut world, key) = (World::new(), secp256k1("key"));
        world.add("phone", bank("999uatom"));
        trickle(&mut world, "phone", 150);
        world.chain.wait(DAY - 300);
        world.owner(json!({"swap_sub_key": {"sub_key_number": 1, "credential": credential(&key)}}));
        let mut hooked = Hooked::new(Handler::Osmosis, world);
        let tx = sends(&hooked, 1, count);
        check_floor("backlog", &mut hooked, tx, &|tx| tx.proof(&key));
    }
}

/// Each member hashes the whole transaction, which is nearly as large as the cap allows.
#[test]
fn the_floor_covers_the_dearest_bytes() {
    for (count, zeros) in [(10, 1_900), (MAX_MEMBERS, 1_040)] {
        let wallet =
            |index| signer(&format!("member {index}"), Scheme::Adr36 { prefix: "a".into() });
        let members = Vec::from_iter((0..count).map(wallet));
        let mut world = World::new();
        let target = world.mock(json!({"sends": []}));
        let routes = json!([{"wasm": {"contract": target, "methods": ["move"]}}]);
        let credential = threshold(count as u32, &Vec::from_iter(&members));
        world.owner(add_credential(credential, limited(routes, "9uatom")));
        let mut hooked = Hooked::new(Handler::Osmosis, world);
        let tx = hooked.tx(1, &vec![call(&target, json!({"move": vec![0; zeros]})); 10], "1uatom");
        let prove =
            |tx: &Tx| json!({"threshold": Vec::from_iter(members.iter().map(|it| tx.proof(it)))});
        check_floor(&format!("{count} wallets, dense calls"), &mut hooked, tx, &prove);
    }
}

/// A child's own rules can be as costly as its parent likes: each route is tried to its last value.
#[test]
fn the_floor_covers_the_matching_of_rules() {
    let spent = json!({"spent": {"denom": "uatom"}});
    let coin = json!({"denom": "uatom", "amount": "0"});
    let largest = json!(cosmwasm_std::Uint256::MAX);
    let many_keys = (0..300).map(|key| (key.to_string(), 0)).collect();
    for (case, is, item, items, messages) in [
        ("any", json!("any"), json!(0), 105, 8),
        ("one_of", json!({"one_of": ["0"]}), json!(0), 60, 8),
        ("range", json!({"range": {}}), largest.clone(), 12, 8),
        ("spent", spent.clone(), json!(0), 20, 8),
        ("large amounts", spent, largest, 3, 8),
        ("coins", json!("spent_coin"), coin, 8, 8),
        ("text for a coin", json!("spent_coin"), json!("\u{1fbf0}".repeat(500)), 1, 8),
        ("many keys", json!("spent_coin"), many_keys, 1, 1),
    ] {
        let (mut world, key) = (World::new(), secp256k1("key"));
        let target = world.mock(json!({"sends": []}));
        let near_miss = call_route(&target, "go", &[rule("a[]", is), rule("b", "any")]);
        let mut routes = vec![near_miss; 15];
        routes.push(json!({"wasm": {"contract": target}}));
        world.add_signer(&key, limited(json!(routes), "9uatom"), json!({}));
        let mut hooked = Hooked::new(Handler::Osmosis, world);
        let msg = call(&target, json!({"go": {"a": vec![item; items]}}));
        let tx = hooked.tx(1, &vec![msg; messages], "1uatom");
        check_floor(case, &mut hooked, tx, &|tx| tx.proof(&key));
    }
}

/// Each case has nearly as much as the cap on the first `authenticate` allows.
#[test]
fn the_floor_covers_prices_and_balances() {
    for (case, coins, sourced_coins, limits) in
        [("fixed prices", 40, 0, 1), ("four limits", 16, 0, 4), ("a source", 2, 1, 1)]
    {
        for count in [1, 6] {
            let (mut world, key) = (World::new(), secp256k1("key"));
            let target = world.mock(json!({"sends": []}));
            let feed = json!({"denom": "u1", "feed": {"published": {"publishers": [addr("ann")]}}});
            let source = world.chain.deploy(Example::Prices, &json!({"feeds": [feed]})).unwrap();
            let publish = json!({"publish": {"prices": [{"denom": "u1", "price": "1"}]}});
            world.chain.execute(&addr("ann"), &source, &publish, &[]).unwrap();
            world.owner(json!({"bind_wallet": {"address": addr("alice")}}));

            let price = |index| match format!("u{index}") {
                denom if index <= sourced_coins => sourced(&denom, &source),
                denom => fixed(&denom, "1.000000000000000001"),
            };
            let prices = Vec::from_iter((1..coins).map(price).chain([fixed("uatom", "1")]));
            let limit = |seconds| json!({"loss": {"amount": "99", "window": {"seconds": seconds}, "prices": prices}});
            let permission = limited(json!([{"wasm": {"contract": target}}]), "9uatom");
            world.add_signer(
                &key,
                with(permission, "limits", (1..=limits).map(limit).collect()),
                json!({}),
            );
            let mut hooked = Hooked::new(Handler::Osmosis, world);
            let tx = hooked.tx(1, &vec![call(&target, json!({"go": {}})); count], "1uatom");
            check_floor(case, &mut hooked, tx, &|tx| tx.proof(&key));
        }
    }
}
