//! What only an Osmosis authenticator has to deal with: registration, wallets and strangers.

use cosmrs::tx::SignerInfo;
use cosmwasm_std::{Addr, Binary, Deps, DepsMut, Env, MessageInfo, Response, StdError, StdResult};
use cw_authenticator::AuthenticatorSudoMsg;
use cw_multi_test::ContractWrapper;
use serde_json::{Value, json};
use subkey_auth::{Scheme, Signer};
use subkey_sim::{addr, ante::Handler};

use crate::support::{proto::*, transactions::*, *};

fn start() -> (Hooked, Signer) {
    Hooked::with_key(Handler::Osmosis, "999uatom", bank("100uatom"))
}

/// Binds `name`'s wallet, and makes it the sender of what follows.
fn bind(hooked: &mut Hooked, name: &str) {
    hooked.from = addr(name);
    hooked.world.chain.mint(&hooked.from, &coins("500uatom")).unwrap();
    hooked.world.owner(json!({"bind_wallet": {"address": hooked.from}}));
}

fn remove_authenticator(sender: &Addr, id: u64) -> Value {
    let fields = [field(1, sender.as_str()), number(2, id)];
    any("/osmosis.smartaccount.v1beta1.MsgRemoveAuthenticator", &fields)
}

/// The verdicts of the hooks that have no signature to check, each called alone for key 1.
fn unsigned_hooks(hooked: &mut Hooked, account: &Addr, id: &str) -> [String; 3] {
    let msg = encode(account, &send("bob", "1uatom"));
    let fields = json!({
        "account": account, "authenticator_id": id, "fee_payer": account, "fee": coins("1uatom"),
        "authenticator_params": Binary::from(br#"{"sub_key_number":1}"#), "msg_index": 0,
        "msg": {"type_url": msg.type_url, "value": Binary::new(msg.value)},
    });
    ["on_authenticator_added", "track", "confirm_execution"].map(|hook| {
        let msg: AuthenticatorSudoMsg = serde_json::from_value(json!({hook: fields})).unwrap();
        verdict(&hooked.world.chain.sudo(&hooked.world.account, &msg))
    })
}

#[test]
fn each_hook_runs_for_every_message_and_plain_signatures_serve() {
    for scheme in [Scheme::Secp256k1, Scheme::Ed25519] {
        let (mut world, key) = (World::new(), signer("plain", scheme));
        world.add_signer(&key, bank("9uatom"), json!({}));
        let mut hooked = Hooked::new(Handler::Osmosis, world);
        let tx = hooked.tx(1, &vec![send("bob", "1uatom"); 2], "1uatom");
        let report = hooked.report(&tx.with_signature(&tx.plain_signature(&key)));
        assert_eq!((&*outcome(&report), hooked.world.remaining(1)), ("ok", 6));
        let order = ["authenticate", "track", "confirm_execution"].map(|hook| [hook; 2]);
        assert_eq!(hook_names(&report), order.concat());
    }
}

#[test]
fn an_authenticator_needs_the_hook_on_a_live_key_and_to_stand_alone() {
    let (mut hooked, _) = start();
    let account = hooked.from.clone();
    assert_eq!(verdict(&hooked.register(9)), "unknown_key");
    for params in [json!({}), json!({"sub_key_number": 1, "limit": 5})] {
        let add = add_authenticator(&account, &account, params);
        assert_eq!(verdict(&hooked.as_owner(add)), "invalid_input");
    }
    assert_eq!(unsigned_hooks(&mut hooked, &account, "2"), ["ok"; 3]);
    assert_eq!(unsigned_hooks(&mut hooked, &account, "2.1"), ["invalid_input"; 3]);
    hooked.world.owner(json!({"set_ante_hook": {"enabled": false}}));
    assert_eq!(unsigned_hooks(&mut hooked, &account, "2"), ["hook_disabled"; 3]);
}

#[test]
fn a_removed_authenticator_serves_no_more_and_no_limited_key_adds_one() {
    let (mut hooked, key) = start();
    let (account, id) = (hooked.from.clone(), hooked.register(1).unwrap());
    let add = add_authenticator(&account, &account, json!({"sub_key_number": 0}));
    for msg in [add, remove_authenticator(&account, 1)] {
        assert_eq!(hooked.run(&key, 1, &[msg], "1uatom"), "route_denied");
    }
    hooked.as_owner(remove_authenticator(&account, id)).unwrap();
    let refusal = hooked.run(&key, 1, &[send("bob", "1uatom")], "1uatom");
    assert_eq!(refusal, format!("{account} has no authenticator {id}"));
}

#[test]
fn a_wallet_keeps_its_funds_and_shares_the_accounts_allowance() {
    let (mut hooked, key) = start();
    assert_eq!(hooked.run(&key, 1, &[send("bob", "35uatom")], "5uatom"), "ok");
    bind(&mut hooked, "wallet");
    hooked.register(1).unwrap();
    assert_eq!(hooked.run(&key, 1, &[send("bob", "56uatom")], "5uatom"), "allowance_exceeded");
    assert_eq!(hooked.run(&key, 1, &vec![send("bob", "25uatom"); 2], "5uatom"), "ok");
    let held = [&hooked.from, &hooked.world.account].map(|of| hooked.world.balance(of, "uatom"));
    assert_eq!((held, hooked.world.remaining(1)), ([445, 959], 5));
    let relayed = execute([send("bob", "6uatom")]);
    assert_eq!(hooked.world.relay(&key, 1, relayed, ""), "allowance_exceeded");
}

/// The wallet is key 0, so a call from it to the account has full access.
#[test]
fn a_limited_key_cannot_call_the_account_as_its_owners_wallet() {
    let (mut hooked, key) = start();
    bind(&mut hooked, "alice");
    hooked.register(1).unwrap();
    let account = hooked.world.account.clone();
    let takeover = [call(&account, add_key("thief", full_access()))];
    assert_eq!(hooked.run(&key, 1, &takeover, ""), "route_denied");
    let route_to_account = edit_key(1, limited(json!([{"wasm": {"contract": account}}]), ""));
    assert_eq!(verdict(&hooked.world.call("alice", &route_to_account)), "invalid_input");
}

#[test]
fn a_stranger_or_a_former_wallet_uses_up_nothing_and_can_always_leave() {
    let (mut hooked, key) = start();
    hooked.from = addr("wallet");
    assert_eq!(verdict(&hooked.register(1)), "unauthorized");
    for change in [json!({"unbind_wallet": {}}), json!({"bind_wallet": {"address": addr("new")}})] {
        bind(&mut hooked, "wallet");
        let id = hooked.register(1).unwrap();
        hooked.world.owner(change);
        let before = hooked.world.storage();
        assert_eq!(hooked.run(&key, 1, &[send("bob", "1uatom")], "1uatom"), "unauthorized");
        for stranger in [addr("wallet"), addr("stranger")] {
            assert_eq!(unsigned_hooks(&mut hooked, &stranger, "9"), ["unauthorized"; 3]);
        }
        hooked.as_owner(remove_authenticator(&addr("wallet"), id)).unwrap();
        assert_eq!(hooked.world.storage(), before);
    }
}

#[test]
fn a_gas_key_cannot_pay_a_wallets_fee() {
    let (mut hooked, gas) = (start().0, secp256k1("gas"));
    hooked.world.add_signer(&gas, bank("100uatom"), json!({"gas_key": true}));
    hooked.world.owner(prepay(2, "20uatom"));
    bind(&mut hooked, "wallet");
    hooked.register(2).unwrap();
    assert_eq!(hooked.run(&gas, 2, &[send("bob", "1uatom")], "1uatom"), "fee_exceeded");
    assert_eq!(hooked.run(&gas, 2, &[send("bob", "1uatom")], ""), "ok");
}

/// Each of these would fail at message 1, with the fee gone and not counted.
#[test]
fn what_could_fail_after_the_fee_is_refused_before_it() {
    let (mut hooked, key) = start();
    let tx = hooked.tx(1, &vec![send("bob", "1uatom"); 2], "9uatom");
    let own = tx.authenticators[0];
    let mut two_signers = tx.clone();
    two_signers.msgs[1] = encode(&addr("carol"), &send("bob", "1uatom"));
    two_signers.auth.signer_infos.push(SignerInfo::single_direct(None, 0));
    let mut granted = tx.clone();
    granted.auth.fee.granter = Some(id(&addr("carol")));
    let selecting = |other| Tx { authenticators: vec![own, other], ..tx.clone() };
    for tx in [selecting(own - 1), selecting(99), two_signers, granted] {
        let report = hooked.report(&tx.signed(&key));
        assert_eq!(outcome(&report), "invalid_input");
        assert_eq!(hook_names(&report), ["authenticate"]);
    }
}

/// An authenticator that records each hook, and fails the one that its params name for message 1.
fn recorder(hooked: &mut Hooked) -> Addr {
    fn nothing(_: DepsMut, _: Env, _: MessageInfo, _: Value) -> StdResult<Response> {
        Ok(Response::new())
    }
    fn query(_: Deps, _: Env, _: Value) -> StdResult<Binary> {
        Ok(Binary::default())
    }
    fn sudo(deps: DepsMut, _: Env, msg: Value) -> StdResult<Response> {
        let (hook, fields) = msg.as_object().unwrap().iter().next().unwrap();
        deps.storage.set(hook.as_bytes(), b"ran");
        let params = Binary::from_base64(fields["authenticator_params"].as_str().unwrap())?;
        if fields["msg_index"] == 1 && cosmwasm_std::from_json::<Value>(params)?["fail"] == *hook {
            return Err(StdError::msg("as told"));
        }
        Ok(Response::new())
    }
    let code = ContractWrapper::new(nothing, nothing, query).with_sudo(sudo);
    let code = hooked.world.chain.store(Box::new(code));
    hooked.world.chain.instantiate(code, &addr("anyone"), &json!({}), &[], None).unwrap()
}

/// The other tests mean something only if the simulator has these traps.
#[test]
fn the_handler_keeps_the_writes_that_osmosis_keeps() {
    for (fail, kept, sequence, sent) in [
        ("authenticate", &["on_authenticator_added"][..], 0, 0),
        ("track", &["on_authenticator_added"], 0, 0),
        ("confirm_execution", &["on_authenticator_added", "track"], 1, 0),
        ("none", &["confirm_execution", "on_authenticator_added", "track"], 1, 2),
    ] {
        let (mut hooked, _) = start();
        let contract = recorder(&mut hooked);
        let added =
            hooked.as_owner(add_authenticator(&hooked.from, &contract, json!({"fail": fail})));
        let id = attribute(&added.unwrap(), "authenticator_id")[0].parse().unwrap();
        let tx = hooked.tx(1, &vec![send("bob", "1uatom"); 2], "9uatom");
        hooked
            .world
            .chain
            .deliver_tx(&Tx { authenticators: vec![id; 2], ..tx }.with_signature(&[]));

        let written = hooked.world.chain.dump(&contract).into_iter();
        assert_eq!(Vec::from_iter(written.map(|(key, _)| String::from_utf8(key).unwrap())), kept);
        assert_eq!((hooked.collected(), hooked.sequence()), ([9, 0], sequence), "{fail}");
        assert_eq!(hooked.paid_to_bob(), sent);
    }
}
