//! The edges of the ante hooks: what outsiders can do to a transaction, and what chains rely on.

use cosmwasm_std::{
    Binary, Deps, DepsMut, Empty, Env, MessageInfo, Response, StdResult, to_json_binary,
};
use serde_json::{Value, json};
use subkey_sim::{addr, ante::Handler};

use crate::support::{transactions::*, *};

#[test]
fn nobody_can_pad_a_signature_to_use_up_its_gas() {
    for handler in HANDLERS {
        let (mut hooked, key) = Hooked::with_key(handler, "50uatom", bank("100uatom"));
        let tx = hooked.tx(1, &[send("bob", "1uatom")], "5uatom");
        let padded = json!({"sub_key_number": 1, "proof": tx.proof(&key)}).to_string() + " ";
        assert_eq!(hooked.deliver(&tx.with_signature(padded.as_bytes())), "bad_signature");
        assert_eq!(hooked.deliver(&tx.signed(&key)), "ok");
    }
}

/// It says yes only until the account's balance has dropped by the fee.
#[test]
fn an_auth_contract_cannot_turn_on_a_transaction_whose_fee_is_gone() {
    fn idle(_: DepsMut, _: Env, _: MessageInfo, _: Empty) -> StdResult<Response> {
        Ok(Response::new())
    }
    fn fickle(deps: Deps, _: Env, query: Value) -> StdResult<Binary> {
        let held =
            deps.querier.query_balance(query["authorize"]["account"].as_str().unwrap(), "uatom")?;
        to_json_binary(&json!({"authorized": held.amount.to_string() == "50"}))
    }
    let mut world = World::holding("50uatom");
    let code = world.chain.store(Box::new(cw_multi_test::ContractWrapper::new(idle, idle, fickle)));
    let contract = world.chain.instantiate(code, &addr("thief"), &json!({}), &[], None).unwrap();
    world.owner(add_credential(json!({"contract": contract}), bank("100uatom")));
    let mut hooked = Hooked::new(Handler::Osmosis, world);
    let tx = hooked.tx(1, &[send("bob", "1uatom"), send("bob", "1uatom")], "5uatom");
    assert_eq!(hooked.deliver(&tx.with_proof(json!({"contract": {"auth_data": ""}}))), "ok");
    assert_eq!(hooked.world.remaining(1), 93);
}

#[test]
fn a_key_that_is_deleted_in_mid_transaction_commits_nothing() {
    for handler in HANDLERS {
        let (mut world, key, owner) = (World::new(), secp256k1("key"), secp256k1("owner"));
        world.add_signer(&key, bank(""), json!({}));
        world.add_signer(&owner, full_access(), json!({}));
        let deletion = call(&world.account, signed(&owner, &world.request(2, delete_key(1), "")));
        let (accomplice, dapp) =
            (world.mock(json!({"sends": [deletion]})), world.mock(json!({"sends": []})));
        world.owner(edit_key(
            1,
            limited(json!([{"wasm": {"contract": accomplice}}, {"wasm": {"contract": dapp}}]), ""),
        ));
        let msgs = [accomplice, dapp].map(|contract| call(&contract, json!({"go": {}})));
        assert_eq!(Hooked::new(handler, world).run(&key, 1, &msgs, ""), "failed: unknown_key");
    }
}

/// The figures are those that `osmosis_gas` shows to be enough on the wasm. A wallet sets its gas
/// limit from them, so they must not drift either way.
#[test]
fn the_osmosis_gas_floor_is_exact() {
    let (mut world, key) = (World::new(), secp256k1("key"));
    world.add("parent", limited(json!([{"bank": {}}, {"auth": {}}]), "100uatom"));
    world.call("parent", &add_credential(credential(&key), bank("100uatom"))).unwrap();
    let is_limited_key = |key: &[u8]| key == [4, 1, 1] || key == [4, 1, 2];
    let key_bytes: usize = world
        .storage()
        .iter()
        .filter(|(key, _)| is_limited_key(key))
        .map(|(_, value)| value.len())
        .sum();
    let mut hooked = Hooked::new(Handler::Osmosis, world);
    let mut tx = hooked.tx(2, &vec![send("bob", "1uatom"); 3], "5uatom");
    tx.auth.fee.gas_limit = 500_000;

    let signature = json!({"sub_key_number": 2, "proof": tx.proof(&key)}).to_string().len();
    let size = tx.sign_bytes().len();
    let each = 150_000 + 4 * size + 30 * signature + 16 * key_bytes + 8_000 * 2;
    let floor = (100_000 + 5_000 + 10 * size + 3 * each) as u64;
    for limit in [500_000, floor - 1] {
        tx.auth.fee.gas_limit = limit;
        assert_eq!(hooked.deliver(&tx.signed(&key)), "fee_exceeded", "{limit}");
    }
    // The floor pays for the ante handler alone. On the metered wasm, gas runs out after it.
    tx.auth.fee.gas_limit = floor;
    let report = hooked.report(&tx.signed(&key));
    assert!(report.passed_ante);
    let sent = if report.result.is_ok() { 3 } else { 0 };
    assert_eq!(hooked.world.remaining(2), 100 - 5 - sent);
}

/// As the chain module calls the hooks.
#[test]
fn what_is_pending_is_carried_or_stored_but_never_both_nor_from_a_simulation() {
    for (carries, simulate) in [(false, false), (false, true), (true, false), (true, true)] {
        let (mut hooked, key) = Hooked::with_key(Handler::Xion, "50uatom", bank("100uatom"));
        let tx = hooked.tx(1, &[send("bob", "7uatom")], "");
        let proof = json!({"sub_key_number": 1, "proof": tx.proof(&key)}).to_string();
        let before = json!({"before_tx": {
            "msgs": [{"type_url": tx.msgs[0].type_url, "value": Binary::from(&tx.msgs[0].value[..])}],
            "tx_bytes": Binary::new(tx.sign_bytes()), "cred_bytes": Binary::new(proof.into_bytes()),
            "simulate": simulate, "carries_pending": carries,
        }});
        let (world, account) = (&mut hooked.world, &hooked.from);
        let records = world.storage().len();
        let answer: Value =
            serde_json::from_slice(&world.chain.sudo(account, &before).unwrap().data.unwrap())
                .unwrap();
        assert_eq!(answer["pending"].is_string(), carries && !simulate);
        assert_eq!(world.storage().len() - records, usize::from(!carries && !simulate));
        assert_eq!(
            (&answer["needs_after_tx"], answer["skipped_gas"] != 0),
            (&json!(true), simulate)
        );
        let after = json!({"after_tx": {"simulate": false, "pending": answer["pending"]}});
        world.chain.sudo(account, &after).unwrap();
        assert_eq!(world.remaining(1), if simulate { 100 } else { 93 });
    }
}
