//! What holds for ordinary transactions under Osmosis's ante handler and XION's alike.

use cosmwasm_std::Addr;
use serde_json::{Value, json};
use subkey_sim::{Example, addr, ante::Handler};

use crate::entries;
use crate::support::{proto::*, transactions::*, *};

fn pay(amount: &str) -> [Value; 1] {
    [send("bob", amount)]
}

/// Runs the table of the other entries, with `prove` making each proof.
fn check_table(
    mut hooked: Hooked,
    table: Vec<(Value, &str)>,
    prove: &dyn Fn(&Tx) -> Value,
) -> Hooked {
    for (msg, expected) in table {
        // A transaction can manage the account only by calling it, which no route allows.
        let (msgs, expected) = match msg["execute"]["msgs"].as_array() {
            Some(msgs) => (msgs.clone(), expected),
            None => (vec![call(&hooked.from, msg.clone())], "route_denied"),
        };
        let tx = hooked.tx(1, &msgs, "");
        assert_eq!(hooked.deliver(&tx.with_proof(prove(&tx))), expected, "{msg}");
    }
    hooked
}

#[test]
fn every_credential_gets_the_verdicts_of_the_other_entries() {
    let (signers, member) = (every_signer(), secp256k1("member"));
    for gas_key in [false, true] {
        let (mut direct, table) = entries::start(json!({"address": addr("phone")}), gas_key);
        for (msg, _) in table {
            let _ = direct.call("phone", &msg);
        }
        for handler in HANDLERS {
            let check = |(world, table), prove: &dyn Fn(&Tx) -> Value| {
                let hooked = check_table(Hooked::new(handler, world), table, prove);
                assert_eq!(hooked.world.entries(1), direct.entries(1));
                assert_eq!(hooked.paid_to_bob(), 100);
            };
            for signer in &signers {
                check(entries::start(credential(signer), gas_key), &|tx| tx.proof(signer));
            }
            let shared = || entries::start(threshold(1, &[&member]), gas_key);
            check(shared(), &|tx| json!({"threshold": [tx.proof(&member)]}));

            let (mut world, table) = shared();
            let credential = json!({"contract": world.yes_man()});
            world.owner(json!({"swap_sub_key": {"sub_key_number": 1, "credential": credential}}));
            check((world, table), &|_| json!({"contract": {"auth_data": ""}}));
        }
    }
}

#[test]
fn nothing_passes_while_the_hook_is_off_and_only_an_owner_turns_it_on() {
    for handler in HANDLERS {
        let (mut hooked, key) = Hooked::with_key(handler, "99uatom", full_access());
        let switch = |enabled| json!({"set_ante_hook": {"enabled": enabled}});
        hooked.world.owner(switch(false));
        hooked.world.add("phone", bank("9uatom"));
        hooked.world.expect("phone", switch(true), "route_denied").unwrap_err();
        let raw = hooked.tx(1, &pay("1uatom"), "1uatom").signed(&key);
        assert_eq!(outcome(&hooked.world.chain.simulate_tx(&raw)), "hook_disabled");
        assert_eq!(hooked.deliver(&raw), "hook_disabled");
        hooked.world.owner(switch(true));
        assert_eq!(hooked.deliver(&raw), "ok");
    }
    assert_eq!(World::new().query(json!({"account": {}}))["ante_hook"], false);
}

#[test]
fn messages_count_together_and_the_fee_once() {
    for handler in HANDLERS {
        let (mut hooked, key) = Hooked::with_key(handler, "999uatom", bank("100uatom"));
        let three = vec![send("bob", "30uatom"); 3];
        assert_eq!(hooked.run(&key, 1, &three, "11uatom"), "allowance_exceeded");
        assert_eq!(hooked.run(&key, 1, &three, "101uatom"), "fee_exceeded");
        assert_eq!(hooked.run(&key, 1, &three, "7uatom"), "ok");
        assert_eq!((hooked.world.remaining(1), hooked.paid_to_bob()), (3, 90));
        assert_eq!((hooked.collected(), hooked.sequence()), ([7, 0], 1));
        let last_is_denied = [send("bob", "1uatom"), call(&addr("other"), json!({"move": {}}))];
        assert_eq!(hooked.run(&key, 1, &last_is_denied, "1uatom"), "route_denied");
    }
}

#[test]
fn a_failing_message_costs_the_fee_and_no_other_allowance() {
    for handler in HANDLERS {
        let calls = json!([{"calls": {"count": 2, "window": {"lifetime": {}}}}]);
        let permission = with(bank("100uatom"), "limits", calls);
        let (mut hooked, key) = Hooked::with_key(handler, "50uatom", permission);
        let msgs = [send("bob", "10uatom"), send("bob", "60uatom")];
        assert_eq!(hooked.run(&key, 1, &msgs, "5uatom"), "failed");
        assert_eq!((hooked.world.remaining(1), hooked.paid_to_bob()), (95, 0));
        assert_eq!((hooked.collected(), hooked.sequence()), ([5, 0], 1));
        assert_eq!(hooked.run(&key, 1, &vec![send("bob", "10uatom"); 2], "5uatom"), "ok");
        assert_eq!(hooked.world.remaining(1), 70);
    }
}

#[test]
fn a_run_of_failing_transactions_drains_no_more_than_the_allowance() {
    let own_fees = with(bank("9uosmo"), "fee_allowance", json!(coins("100uatom")));
    for handler in HANDLERS {
        // The daily allowance comes back, and the fee allowance never does.
        for (permission, next_day) in
            [(bank("100uatom,9uosmo"), "failed"), (own_fees.clone(), "fee_exceeded")]
        {
            let (mut hooked, key) = Hooked::with_key(handler, "9999uatom", permission);
            let outcomes = [(); 5].map(|()| hooked.run(&key, 1, &pay("1uosmo"), "30uatom"));
            assert_eq!(outcomes, ["failed", "failed", "failed", "fee_exceeded", "fee_exceeded"]);
            assert_eq!(hooked.collected(), [90, 0]);
            hooked.world.chain.wait(DAY);
            assert_eq!(hooked.run(&key, 1, &pay("1uosmo"), "30uatom"), next_day);
            hooked.world.chain.mint(&hooked.from, &coins("9ustake")).unwrap();
            assert_eq!(hooked.run(&key, 1, &pay("1uosmo"), "1ustake"), "fee_exceeded");
        }
    }
}

#[test]
fn a_repeated_or_unknown_field_beside_the_fee_is_refused() {
    for handler in HANDLERS {
        let (mut hooked, key) =
            Hooked::with_key(handler, "99uatom,99uosmo", bank("99uatom,99uosmo"));
        let (second_fee, tip) = (field(2, coin(1, "50", "uosmo")), field(3, coin(1, "5", "uosmo")));
        for auth_suffix in [second_fee, field(2, []), tip, number(9, 1)] {
            let tx = Tx { auth_suffix, ..hooked.tx(1, &pay("1uatom"), "1uatom") };
            assert_eq!(hooked.deliver(&tx.signed(&key)), "invalid_input");
        }
    }
}

#[test]
fn a_signature_serves_one_key_one_transaction_and_one_chain() {
    for handler in HANDLERS {
        let (mut hooked, key) = Hooked::with_key(handler, "99uatom", bank("99uatom"));
        let tx = hooked.tx(1, &pay("1uatom"), "1uatom");
        for raw in [
            tx.signed(&secp256k1("thief")),
            tx.with_proof(Value::Null),
            tx.with_signature(&[]),
            Tx { chain_id: "other".into(), ..tx.clone() }.signed(&key),
            hooked.tx(1, &pay("1uatom"), "2uatom").with_proof(tx.proof(&key)),
            hooked.tx(0, &pay("1uatom"), "1uatom").signed(&key),
        ] {
            assert_eq!(hooked.deliver(&raw), "bad_signature");
        }
        assert_eq!(hooked.deliver(&tx.signed(&key)), "ok");
        assert_eq!(hooked.deliver(&tx.signed(&key)), "account sequence mismatch, expected 1");
        hooked.world.owner(delete_key(1));
        assert_eq!(hooked.run(&key, 1, &pay("1uatom"), "1uatom"), "unknown_key");
    }
}

#[test]
fn a_simulation_skips_the_signature_alone() {
    for handler in HANDLERS {
        let (mut hooked, _) = Hooked::with_key(handler, "99uatom", bank("10uatom"));
        let before = hooked.world.storage();
        for (msg, fee, expected) in [
            (send("bob", "9uatom"), "1uatom", "ok"),
            (send("bob", "10uatom"), "1uatom", "allowance_exceeded"),
            (send("bob", "1uatom"), "11uatom", "fee_exceeded"),
            (call(&addr("other"), json!({"move": {}})), "", "route_denied"),
        ] {
            let unsigned = hooked.tx(1, &[msg], fee).with_signature(br#"{"sub_key_number":1}"#);
            assert_eq!(outcome(&hooked.world.chain.simulate_tx(&unsigned)), expected);
            assert_eq!(hooked.deliver(&unsigned), "bad_signature");
        }
        assert_eq!((hooked.world.storage(), hooked.sequence()), (before, 0));
        assert_eq!((hooked.collected(), hooked.paid_to_bob()), ([0, 0], 0));
    }
}

/// Key 1 is a gas key with 20 of the account's 50uatom, and key 2 has full access.
fn with_gas_key(handler: Handler) -> Hooked {
    let mut world = World::holding("50uatom");
    world.add_signer(&secp256k1("gas"), bank("100uatom,1uosmo"), json!({"gas_key": true}));
    world.add_signer(&secp256k1("owner"), full_access(), json!({}));
    world.owner(prepay(1, "20uatom"));
    Hooked::new(handler, world)
}

#[test]
fn a_gas_key_pays_from_its_own_balance_whatever_the_outcome() {
    for handler in HANDLERS {
        let (mut hooked, key) = (with_gas_key(handler), secp256k1("gas"));
        assert_eq!(hooked.run(&key, 1, &vec![send("bob", "5uatom"); 2], "5uatom"), "ok");
        assert_eq!(hooked.run(&key, 1, &pay("1uosmo"), "5uatom"), "failed");
        assert_eq!(hooked.world.query(json!({"account": {}}))["prepaid"], json!(coins("10uatom")));
        assert_eq!(hooked.world.remaining(1), 90);
        assert_eq!(hooked.run(&key, 1, &pay("1uatom"), "11uatom"), "fee_exceeded");
        assert_eq!(hooked.run(&key, 1, &pay("21uatom"), "10uatom"), "prepaid_reserved");
        assert_eq!(hooked.run(&key, 1, &vec![send("bob", "10uatom"); 2], "10uatom"), "ok");
        assert_eq!(hooked.world.balance(&hooked.from, "uatom"), 0);
    }
}

#[test]
fn no_other_key_spends_what_is_prepaid() {
    for handler in HANDLERS {
        let (mut hooked, owner) = (with_gas_key(handler), secp256k1("owner"));
        let two = vec![send("bob", "14uatom"); 2];
        assert_eq!(hooked.run(&owner, 2, &two, "31uatom"), "fee_exceeded");
        assert_eq!(hooked.run(&owner, 2, &two, "3uatom"), "prepaid_reserved");
        assert_eq!(hooked.run(&owner, 2, &two, "2uatom"), "ok");
        assert_eq!(hooked.world.balance(&hooked.from, "uatom"), 20);
    }
}

/// Another account, which does whatever this one tells it.
fn proxy(world: &mut World) -> Addr {
    let (code, master) =
        (world.chain.account_code_id(), json!({"master": {"address": world.account}}));
    world.chain.instantiate(code, &addr("alice"), &master, &[], None).unwrap()
}

#[test]
fn a_call_that_reaches_the_prepaid_balance_unseen_is_undone() {
    for handler in HANDLERS {
        let (mut hooked, owner) = (with_gas_key(handler), secp256k1("owner"));
        let proxy = proxy(&mut hooked.world);
        hooked.world.owner(add_credential(json!({"address": proxy}), bank("100uatom")));
        let call_back = call(&proxy, execute([call(&hooked.from, execute(pay("25uatom")))]));
        let msgs = |rest| [call_back.clone(), send("bob", rest)];
        assert_eq!(hooked.run(&owner, 2, &msgs("5uatom"), "1uatom"), "failed: prepaid_reserved");
        assert_eq!(hooked.run(&owner, 2, &msgs("3uatom"), "1uatom"), "ok");
    }
}

#[test]
fn a_relayed_request_within_the_transaction_shares_its_allowance() {
    for handler in HANDLERS {
        let (mut world, key) = (World::new(), secp256k1("key"));
        let proxy = proxy(&mut world);
        let routes = json!([{"bank": {}}, {"wasm": {"contract": proxy}}]);
        world.add_signer(&key, limited(routes, "100uatom"), json!({}));
        let relay = signed(&key, &world.request(1, execute(pay("60uatom")), ""));
        let call_back = call(&proxy, execute([call(&world.account, relay)]));
        let msgs = |own| [send("bob", own), call_back.clone()];

        let mut hooked = Hooked::new(handler, world);
        assert_eq!(hooked.run(&key, 1, &msgs("40uatom"), "1uatom"), "failed: allowance_exceeded");
        assert_eq!((hooked.world.remaining(1), hooked.paid_to_bob()), (99, 0));
        assert_eq!(hooked.run(&key, 1, &msgs("38uatom"), "1uatom"), "ok");
        assert_eq!((hooked.world.remaining(1), hooked.paid_to_bob()), (0, 98));
    }
}

#[test]
fn a_child_is_charged_with_its_parent() {
    for handler in HANDLERS {
        let (mut world, child) = (World::holding("999uatom"), secp256k1("child"));
        world.add("parent", limited(json!([{"bank": {}}, {"auth": {}}]), "50uatom,1uosmo"));
        world.call("parent", &add_credential(credential(&child), bank("80uatom,1uosmo"))).unwrap();
        let mut hooked = Hooked::new(handler, world);
        assert_eq!(hooked.run(&child, 2, &pay("46uatom"), "5uatom"), "allowance_exceeded");
        assert_eq!(hooked.run(&child, 2, &pay("30uatom"), "5uatom"), "ok");
        assert_eq!(hooked.run(&child, 2, &pay("1uosmo"), "5uatom"), "failed");
        assert_eq!([1, 2].map(|number| hooked.world.remaining(number)), [10, 40]);
        assert_eq!(hooked.run(&child, 2, &pay("1uosmo"), "11uatom"), "fee_exceeded");
    }
}

#[test]
fn an_attested_route_and_a_guardian_are_refused() {
    for handler in HANDLERS {
        let (mut world, key, friend) = (World::new(), secp256k1("key"), secp256k1("friend"));
        let game = world.chain.deploy(Example::Game, &json!({})).unwrap();
        let routes = json!([{"wasm": {"contract": game, "attest": true}}]);
        world.add_signer(&key, limited(routes, ""), json!({}));
        world.add_signer(&friend, json!({"guardian": {"delay_seconds": DAY}}), json!({}));
        let step = [call(&game, json!({"move": {"steps": 1}}))];
        let mut hooked = Hooked::new(handler, world);
        assert_eq!(hooked.run(&key, 1, &step, ""), "route_denied");
        assert_eq!(hooked.run(&friend, 2, &step, ""), "route_denied");
    }
}
