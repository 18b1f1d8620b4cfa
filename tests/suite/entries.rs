//! Every kind of credential, on every entry, gets the same verdicts.

use serde_json::{Value, json};
use subkey_sim::{Example, addr};

use crate::support::*;

/// A key that may make moves in the game and send 100uatom a day to bob.
pub fn start(credential: Value, gas_key: bool) -> (World, Vec<(Value, &'static str)>) {
    let mut world = World::new();
    let game = world.chain.deploy(Example::Game, &json!({})).unwrap();
    let routes = json!([{"wasm": {"contract": game, "methods": ["move"]}}, {"bank": {"recipients": [addr("bob")]}}]);
    let limit = json!([{"calls": {"count": 2, "window": {"lifetime": {}}, "route": "wasm"}}]);
    let permission = with(limited(routes, "100uatom"), "limits", limit);
    world.owner(json!({"add_sub_key": {"credential": credential, "permission": permission, "gas_key": gas_key}}));

    let step = || call(&game, json!({"move": {"steps": 1}}));
    let prepaid = json!({"sub_key_number": 1, "amount": coins("1uatom")});
    let table = vec![
        (execute([send("bob", "60uatom"), send("bob", "60uatom")]), "allowance_exceeded"),
        (execute([send("bob", "60uatom")]), "ok"),
        (execute([send("bob", "60uatom")]), "allowance_exceeded"),
        (execute([send("bob", "1uosmo")]), "allowance_exceeded"),
        (execute([send("bob", "0uatom")]), "invalid_input"),
        (execute([send("carol", "1uatom")]), "route_denied"),
        (execute([step(), step()]), "ok"),
        (execute([step()]), "limit_exceeded"),
        (execute([call(&game, json!({"buy_boost": {}}))]), "route_denied"),
        (execute([call(&addr("other"), json!({"move": {}}))]), "route_denied"),
        (execute([call(&world.account, json!({"run_batch": {"msgs": []}}))]), "route_denied"),
        (add_key("thief", full_access()), "route_denied"),
        (edit_key(1, full_access()), "route_denied"),
        (swap_key(0, "thief"), "route_denied"),
        (delete_key(0), "route_denied"),
        (revoke_all(), "route_denied"),
        (destroy("thief", &[]), "route_denied"),
        (json!({"transfer_to_gas_key": prepaid}), "route_denied"),
        (json!({"withdraw_from_gas_key": prepaid}), "route_denied"),
        (json!({"void_requests": {"sub_key_number": 0}}), "route_denied"),
        (json!({"void_requests": {}}), "ok"),
        (execute([send("bob", "40uatom")]), "ok"),
    ];
    (world, table)
}

/// `expect` and `relay` each hold their verdict against the dry run too.
#[test]
fn direct_relayed_and_dry_run_agree_for_every_credential() {
    for gas_key in [false, true] {
        let (mut direct, table) = start(json!({"address": addr("phone")}), gas_key);
        for (msg, expected) in table {
            let _ = direct.expect("phone", msg, expected);
        }
        for signer in every_signer() {
            let (mut world, table) = start(credential(&signer), gas_key);
            for (msg, expected) in table {
                assert_eq!(world.relay(&signer, 1, msg.clone(), ""), expected, "{msg}");
            }
            assert_eq!(world.entries(1), direct.entries(1));
            assert_eq!(world.balance(&addr("bob"), "uatom"), 100);
        }

        let member = secp256k1("member");
        for by_contract in [false, true] {
            let (mut world, table) = start(threshold(1, &[&member]), gas_key);
            if by_contract {
                let credential = json!({"contract": world.yes_man()});
                world.owner(
                    json!({"swap_sub_key": {"sub_key_number": 1, "credential": credential}}),
                );
            }
            for (msg, expected) in table {
                let request = world.request(1, msg, "");
                let relay = match by_contract {
                    true => relay_with(&request, json!({"contract": {"auth_data": ""}})),
                    false => signed_by(&[Some(&member)], &request),
                };
                assert_eq!(world.submit(&relay), expected, "{request}");
            }
        }
    }
}

#[test]
fn a_credential_takes_only_its_own_proof() {
    let mut world = World::new();
    let signers = every_signer();
    for signer in &signers {
        world.add_signer(signer, full_access(), json!({}));
    }
    // Key 0 is an address, which no signature speaks for.
    for number in 0..=signers.len() {
        for (own, signer) in (1..).zip(&signers) {
            let request = world.request(number as u64, execute([send("bob", "1uatom")]), "");
            let expected = if own == number { "ok" } else { "bad_signature" };
            assert_eq!(world.submit(&signed(signer, &request)), expected);
        }
    }
}

#[test]
fn nobody_but_the_account_runs_a_batch_and_no_request_nests() {
    let mut world = World::new();
    let owner = secp256k1("owner");
    world.add_signer(&owner, full_access(), json!({}));
    let batch = json!({"run_batch": {"msgs": [send("thief", "1uatom")]}});
    for by in ["alice", "thief"] {
        assert_eq!(verdict(&world.call(by, &batch)), "unauthorized");
    }
    // As a grantee of the account could send it.
    let account = world.account.clone();
    assert_eq!(verdict(&world.chain.execute(&account, &account, &batch, &[])), "unauthorized");
    let failing = execute([send("bob", "1uatom"), send("bob", "1unheld")]);
    let records = world.storage().len();
    assert_eq!(world.relay(&owner, 1, failing, ""), "failed");
    assert_eq!(world.storage().len(), records + 1, "only the nonce is new");
    let inner = signed(&owner, &world.request(1, execute([send("bob", "1uatom")]), ""));
    for msg in [batch, inner] {
        assert_eq!(world.relay(&owner, 1, msg, ""), "invalid_input");
    }
}

#[test]
fn a_struct_is_an_object_at_every_depth() {
    let mut world = World::new();
    let send_to = |fields: Value| execute([json!({"bank": {"send": fields}})]);
    let as_arrays = [
        json!({"execute": [[send("bob", "1uatom")]]}),
        send_to(json!([addr("bob"), coins("1uatom")])),
        send_to(json!({"to_address": addr("bob"), "amount": [["uatom", "1"]]})),
    ];
    for msg in as_arrays {
        let error = world.call("alice", &msg).unwrap_err();
        assert!(error.to_string().contains("invalid type: sequence"), "{error}");
    }
    assert_eq!(world.balance(&addr("bob"), "uatom"), 0);
}
