//! A relayed batch waits for `run_batch` while its sponsor runs. Here the pool has the account's authz
//! grant to call contracts, so the sponsor can send `run_batch` as the account.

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
