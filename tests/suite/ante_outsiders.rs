//! What others can do to a transaction on its way through an ante hook.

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
