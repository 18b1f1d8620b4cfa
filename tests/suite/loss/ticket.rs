//! A relayed batch waits for `run_batch` while its sponsor runs. Here the pool has the account's authz
//! grant to call contracts, so the sponsor can send `run_batch` as the account.

use cosmwasm_std::{
    CosmosMsg, Storage, WasmMsg, from_json,
    testing::{MockApi, message_info, mock_dependencies, mock_env},
};
use subkey_account::contract;

use super::*;

/// Relays `msgs`, with a sponsor that first has the account run `batch`.
fn relay_with_intruder(desk: &mut Desk, msgs: &[Value], batch: &[Value]) -> String {
    let account = desk.account();
    let call = [
        proto::field(1, account.as_str()),
        proto::field(2, account.as_str()),
        proto::field(3, json!({"run_batch": {"msgs": batch}}).to_string()),
    ];
    let call = [proto::field(1, EXECUTE_CONTRACT), proto::field(2, call.concat())].concat();
    let exec = [proto::field(1, desk.pool.as_str()), proto::field(2, call)];
    let order = desk.order("", [proto::any("/cosmos.authz.v1beta1.MsgExec", &exec)]);
    let generic = [
        proto::field(1, "/cosmos.authz.v1beta1.GenericAuthorization"),
        proto::field(2, proto::field(1, EXECUTE_CONTRACT)),
    ];
    let grant = [
        proto::field(1, account.as_str()),
        proto::field(2, desk.pool.as_str()),
        proto::field(3, proto::field(1, generic.concat())),
    ];
    let world = &mut desk.chain.world;
    world.owner(execute([proto::any("/cosmos.authz.v1beta1.MsgGrant", &grant)]));
    let sponsor = world.mock(json!({"sends": [order, send("relayer", "1uosmo")]}));
    world.chain.mint(&sponsor, &coins("1uosmo")).unwrap();
    let request = world.request(2, execute(msgs.to_vec()), "1uosmo");
    world.submit(&signed(&desk.signer, &merged(request, json!({"sponsor": sponsor}))))
}

#[test]
fn a_waiting_batch_lets_no_other_messages_through() {
    let mut desk = Desk::with_keys(Handler::Xion);
    let trade = [desk.swap("1uatom", "5uosmo")];
    for batch in [&[send("thief", "999uatom")], &trade] {
        assert_eq!(relay_with_intruder(&mut desk, &trade, batch), "sponsor_refused");
    }
}

#[test]
fn a_batch_that_its_sponsor_has_run_is_not_refunded_as_failed() {
    let mut desk = Desk::with_keys(Handler::Xion);
    let gifts = [send("thief", "1uatom"), send("thief", "2uatom")];
    assert_eq!(relay_with_intruder(&mut desk, &gifts, &gifts), "unauthorized");
    assert_eq!(desk.chain.world.balance(&addr("thief"), "uatom"), 0);
}

/// What `run_batch` will get for a sponsored request, with its settlement. Anyone can work that out.
fn foreseen_batch(desk: &Desk, msgs: &[Value]) -> Vec<Value> {
    let (world, mut deps, mut env) = (&desk.chain.world, mock_dependencies(), mock_env());
    let prefix = world.account.as_str().rsplit_once('1').unwrap().0;
    deps.api = MockApi::default().with_prefix(prefix.to_owned().leak());
    world.storage().iter().for_each(|(key, value)| deps.storage.set(key, value));
    (env.block, env.contract.address) = (world.chain.block(), desk.account());
    let request = world.request(2, execute(msgs.to_vec()), "1uosmo");
    let relay = signed(&desk.signer, &merged(request, json!({"sponsor": desk.pool})));
    let (info, relay) =
        (message_info(&addr("relayer"), &[]), from_json(relay.to_string()).unwrap());
    let last = contract::execute(deps.as_mut(), env, info, relay).unwrap().messages.pop().unwrap();
    let CosmosMsg::Wasm(WasmMsg::Execute { msg, .. }) = last.msg else { panic!("{last:?}") };
    serde_json::from_slice::<Value>(&msg).unwrap()["run_batch"]["msgs"].as_array().unwrap().clone()
}

#[test]
fn a_measured_batch_that_its_sponsor_has_run_fails_the_transaction() {
    // The second loses too much, which stops it in the sponsor's call too.
    for (back, expected) in [("490uosmo", "unauthorized"), ("449uosmo", "sponsor_refused")] {
        let mut desk = Desk::new(Handler::Xion);
        let permission = limited(json!([{"wasm": {"contract": desk.pool}}]), "999uatom,999uosmo");
        let limits = json!([loss(50, &[fixed("uatom", "5"), fixed("uosmo", "1")])]);
        desk.add_keys(with(permission, "limits", limits));
        let trade = [desk.swap("100uatom", back)];
        let batch = foreseen_batch(&desk, &trade);
        assert_eq!(relay_with_intruder(&mut desk, &trade, &batch), expected);
        assert_eq!(desk.chain.world.balance(&desk.account(), "uatom"), 100_000);
        assert_eq!(desk.act(Entry::Relayed, &[desk.swap("100uatom", "490uosmo")], "1uosmo"), "ok");
        assert_eq!(desk.lost(Entry::Relayed), 11);
    }
}
