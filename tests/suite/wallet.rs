//! Keys that act for an existing wallet through authz. The wallet is alice, who is also key 0.

use serde_json::{Value, json};
use subkey_sim::addr;

use crate::support::{proto::*, *};

const EXECUTE: &str = "/cosmwasm.wasm.v1.MsgExecuteContract";

impl World {
    pub fn grant(&mut self, granter: &str, type_url: &str, seconds: u64) {
        let generic =
            [field(1, "/cosmos.authz.v1beta1.GenericAuthorization"), field(2, field(1, type_url))];
        let until = number(1, self.chain.block().time.seconds() + seconds);
        let grant = [field(1, generic.concat()), field(2, until)].concat();
        let fields =
            [field(1, addr(granter).as_str()), field(2, self.account.as_str()), field(3, grant)];
        let msg = serde_json::from_value(any("/cosmos.authz.v1beta1.MsgGrant", &fields)).unwrap();
        self.chain.send(&addr(granter), msg).unwrap();
    }
}

fn upgraded(routes: Value) -> World {
    let mut world = World::new();
    world.chain.mint(&addr("alice"), &coins("70uatom,5uosmo")).unwrap();
    world.add("phone", limited(routes, "100uatom,5uosmo"));
    world.owner(json!({"bind_wallet": {"address": addr("alice")}}));
    world.grant("alice", MSG_SEND, DAY);
    world
}

#[test]
fn one_allowance_and_one_set_of_routes_cover_wallet_and_account() {
    let mut world = upgraded(json!([{"bank": {"recipients": [addr("bob")]}}]));
    world
        .expect("phone", as_wallet([send("bob", "5uosmo,50uatom"), send("bob", "10uatom")]), "ok")
        .unwrap();
    world.expect("phone", as_wallet([send("carol", "1uatom")]), "route_denied").unwrap_err();
    world.pay("phone", "41uatom", "allowance_exceeded");
    world.pay("phone", "40uatom", "ok");
    world.expect("phone", as_wallet([send("bob", "1uatom")]), "allowance_exceeded").unwrap_err();
    assert_eq!([addr("alice"), addr("bob")].map(|of| world.balance(&of, "uatom")), [10, 100]);
}

#[test]
fn a_missing_or_expired_grant_or_a_failure_uses_no_allowance() {
    let (mut world, key) = (upgraded(json!([{"bank": {}}])), secp256k1("key"));
    world.add_signer(&key, bank("100uatom"), json!({}));
    let both = |world: &mut World, msg: Value| {
        let relay = signed(&key, &world.request(2, msg.clone(), "1uatom"));
        [verdict(&world.call("phone", &msg)), world.submit(&relay)]
    };
    let too_much = as_wallet([send("bob", "1uatom"), send("bob", "70uatom")]);
    assert_eq!(both(&mut world, too_much), ["chain_error", "failed"]);
    assert_eq!([1, 2].map(|key| world.remaining(key)), [100, 99]);

    world.chain.wait(DAY + 1);
    let pay = as_wallet([send("bob", "1uatom")]);
    assert_eq!(both(&mut world, pay.clone()), ["grant_missing"; 2]);
    world.grant("alice", MSG_SEND, DAY);
    assert_eq!(both(&mut world, pay.clone()), ["ok"; 2]);
    world.owner(json!({"unbind_wallet": {}}));
    world.expect("phone", pay, "grant_missing").unwrap_err();
    assert_eq!([1, 2].map(|key| world.remaining(key)), [99, 98]);
}

#[test]
fn no_limited_key_gains_the_wallets_rights_or_another_granters() {
    let dex = "/dex.v1.MsgSwap";
    let mut world = upgraded(
        json!([{"bank": {}}, {"wasm": {"contract": addr("dapp")}}, {"unmetered": {"type_urls": [dex]}}]),
    );
    let me = world.account.clone();
    for type_url in
        [EXECUTE, "/cosmwasm.wasm.v1.MsgMigrateContract", "/cosmos.authz.v1beta1.MsgGrant"]
    {
        world.grant("alice", type_url, DAY);
    }
    world.grant("carol", MSG_SEND, DAY);
    let from = |signer: &str| {
        any(MSG_SEND, &[field(1, signer), field(2, addr("thief").as_str()), coin(3, "1", "uatom")])
    };
    for msg in [
        call(&me, add_key("thief", full_access())),
        json!({"wasm": {"migrate": {"contract_addr": me, "new_code_id": 1, "msg": "e30="}}}),
        any("/cosmos.authz.v1beta1.MsgGrant", &[]),
        any("/cosmos.authz.v1beta1.MsgExec", &[]),
        any(dex, &[]),
        from(addr("carol").as_str()),
        from(me.as_str()),
    ] {
        world.expect("phone", as_wallet([msg]), "route_denied").unwrap_err();
    }
    world.expect("phone", execute([from(addr("alice").as_str())]), "route_denied").unwrap_err();
    world
        .expect("phone", json!({"bind_wallet": {"address": addr("carol")}}), "route_denied")
        .unwrap_err();
    let burn = json!({"bank": {"burn": {"amount": coins("1uatom")}}});
    world.expect("phone", as_wallet([burn]), "invalid_input").unwrap_err();
    world.expect("alice", json!({"bind_wallet": {"address": me}}), "invalid_input").unwrap_err();
}

#[test]
fn a_wallets_tokens_are_counted_and_the_accounts_reserve_does_not_bind_it() {
    let mut world = upgraded(json!([]));
    let token = world.chain.token(&[(addr("alice"), 50u128.into())]).unwrap();
    let routes = json!([{"bank": {}}, {"wasm": {"contract": token}}]);
    world.owner(edit_key(1, limited(routes, &format!("9cw20:{token},9uatom"))));
    world.add_signer(&secp256k1("gas"), bank(""), json!({"gas_key": true}));
    world.owner(prepay(2, "100000uatom"));
    world.grant("alice", EXECUTE, DAY);
    let burn = |amount: &str| call(&token, json!({"burn": {"amount": amount}}));
    world.expect("phone", as_wallet([burn("10")]), "allowance_exceeded").unwrap_err();
    world.expect("phone", as_wallet([burn("9"), send("bob", "9uatom")]), "ok").unwrap();
}
