//! EOSIO's two cases: a dApp that authenticates users itself, and one that trusts their account.

use cosmwasm_std::{Addr, Binary};
use serde_json::{Value, json};
use subkey_api::dapp::Charges;
use subkey_auth::{Signer, call_sign_bytes};
use subkey_sim::{Example, addr};

use crate::support::*;

struct Party {
    world: World,
    game: Addr,
    player: Signer,
}

impl Party {
    /// Key 1 can only make attested calls to the game and send to bob, and has no fee allowance.
    fn new() -> Self {
        let (mut world, player) = (World::holding("9uosmo"), secp256k1("player"));
        let code = world.chain.account_code_id();
        let hosting =
            json!({"host": addr("host"), "fee": coins("5uatom")[0], "account_code_id": code});
        let game = world.chain.deploy(Example::Game, &json!({"hosting": hosting})).unwrap();
        world.chain.mint(&game, &coins("100uatom")).unwrap();
        let routes = json!([{"wasm": {"contract": game, "attest": true}}, {"bank": {}}]);
        world.add_signer(&player, limited(routes, "9uosmo"), json!({}));
        let mut party = Self { world, game, player };
        party.invite(json!({"address": party.world.account}));
        party
    }

    fn tell_game(&mut self, by: &Addr, msg: &Value) -> String {
        verdict(&self.world.chain.execute(by, &self.game, msg, &[]))
    }

    fn invite(&mut self, guest: Value) {
        let invite = json!({"invite": {"guest": guest, "tickets": 2}});
        assert_eq!(self.tell_game(&addr("thief"), &invite), "unauthorized");
        assert_eq!(self.tell_game(&addr("host"), &invite), "ok");
    }

    fn step(&self, steps: u8) -> Value {
        call(&self.game, json!({"move": {"steps": steps}}))
    }

    fn request(&self, sponsor: &Addr, msg: Value, fee: &str) -> Value {
        merged(self.world.request(1, msg, fee), json!({"sponsor": sponsor}))
    }

    fn sponsored(&mut self, sponsor: &Addr, msg: Value, fee: &str) -> String {
        self.world.submit(&signed(&self.player, &self.request(sponsor, msg, fee)))
    }
}

#[test]
fn basic_case_a_user_with_no_account_plays_and_the_game_pays() {
    let mut party = Party::new();
    let (user, stranger) = (secp256k1("user"), secp256k1("stranger"));
    party.invite(credential(&user));
    let first = json!({"chain_id": "subkey-sim", "contract": party.game, "nonce": 0,
        "expires": {"at_height": 9}, "msg": {"move": {"steps": 2}}});
    for (guest, signer, change, expected) in [
        (&user, &stranger, json!({}), "bad_signature"),
        (&stranger, &stranger, json!({}), "unauthorized"),
        (&user, &user, json!({"chain_id": "other"}), "bad_signature"),
        (&user, &user, json!({"contract": addr("other")}), "bad_signature"),
        (&user, &user, json!({"expires": {"at_height": 1}}), "request_expired"),
        (&user, &user, json!({"signer": threshold(1, &[&user])}), "bad_signature"),
        (&user, &user, json!({}), "ok"),
        (&user, &user, json!({}), "bad_nonce"),
        (&user, &user, json!({"nonce": 1}), "ok"),
        (&user, &user, json!({"nonce": 2}), "unauthorized"),
    ] {
        let call = merged(merged(first.clone(), json!({"signer": credential(guest)})), change)
            .to_string()
            .into_bytes();
        let proof = signer.sign(&call_sign_bytes(&call)).unwrap();
        let msg = json!({"signed": {"call": Binary::new(call), "proof": proof}});
        assert_eq!(party.tell_game(&addr("relayer"), &msg), expected);
    }
    let guest: Value = party
        .world
        .chain
        .query(&party.game, &json!({"guest": {"guest": credential(&user)}}))
        .unwrap();
    assert_eq!((&guest["player"]["position"], party.world.earned()), (&json!(4), 10));
}

#[test]
fn manager_case_the_account_attests_and_the_game_pays_for_its_own_calls_alone() {
    let mut party = Party::new();
    let game = party.game.clone();
    let (step, other) = (party.step(3), send("bob", "1uosmo"));
    let request = party.request(&game, execute([step.clone()]), "5uatom");
    assert_eq!(
        party.world.query(json!({"dry_run": request})),
        json!({"charges": [], "refusal": null})
    );
    for (msg, fee, expected) in [
        (execute([step.clone(), other]), "5uatom", "sponsor_refused"),
        (json!({"void_requests": {}}), "5uatom", "sponsor_refused"),
        (execute([step.clone()]), "6uatom", "sponsor_refused"),
        (execute([step.clone()]), "5uatom", "ok"),
        (execute([party.step(7)]), "4uatom", "failed"),
        (execute([step]), "1uatom", "sponsor_refused"),
    ] {
        assert_eq!(party.sponsored(&game, msg, fee), expected);
    }
    let player = json!({"player": {"address": party.world.account, "sub_key_number": 1}});
    assert_eq!(party.world.chain.query::<Value>(&game, &player).unwrap()["position"], 3);
    assert_eq!((party.world.earned(), party.world.balance(&game, "uatom")), (9, 91));
    assert_eq!(party.world.query(json!({"pending_charges": {}})), json!({"digest": null}));
}

#[test]
fn the_sponsor_is_a_signed_field() {
    let mut party = Party::new();
    let request = party.request(&party.game, execute([party.step(1)]), "1uosmo");
    let unsponsored = merged(request.clone(), json!({"sponsor": null}));
    assert_eq!(
        party.world.submit(&relay_with(&unsponsored, proof(&party.player, &request))),
        "bad_signature"
    );
}

#[test]
fn a_sponsor_pays_no_impostor_and_no_forgery() {
    let mut party = Party::new();
    let request = party.request(&party.game, execute([party.step(1)]), "5uatom").to_string();
    let charges = Charges { relayer: addr("thief"), request: request.into_bytes().into() };
    let forged = json!({"accept_charges": charges});
    let digest = charges.digest(&party.game);

    let impostor = party.world.mock(json!({"answers": json!({"digest": digest}).to_string()}));
    party.invite(json!({"address": impostor}));
    assert_eq!(party.tell_game(&impostor, &forged), "unauthorized");

    let through_account = execute([call(&party.game, forged.clone())]);
    assert_eq!(party.world.relay(&party.player, 1, through_account.clone(), ""), "route_denied");
    assert_eq!(verdict(&party.world.call("alice", &through_account)), "unauthorized");

    // As if the owner had migrated to code that plants the record, and is now migrating back.
    let (account, code) = (party.world.account.clone(), party.world.chain.account_code_id());
    party.world.chain.set_raw(&account, &[12], Some(&digest));
    assert_eq!(party.world.query(json!({"pending_charges": {}}))["digest"], json!(digest));
    let back = json!({"wasm": {"migrate": {"contract_addr": account, "new_code_id": code, "msg": "e30="}}});
    let result = party.world.call("alice", &execute([back, call(&party.game, forged)]));
    assert_eq!(verdict(&result), "unauthorized");
}

#[test]
fn a_sponsor_that_errs_pays_short_or_calls_back_gains_nothing() {
    let mut party = Party::new();
    let account = party.world.account.clone();
    let paying = |extra: Value| json!({"sends": [send("relayer", "5uatom"), extra]});
    for script in [
        json!({}),
        json!({"sends": []}),
        json!({"sends": [send("relayer", "4uatom")]}),
        paying(call(&account, add_key("thief", full_access()))),
        paying(call(&account, json!({"run_batch": {"msgs": [send("thief", "9uosmo")]}}))),
    ] {
        let sponsor = party.world.mock(script);
        party.world.chain.mint(&sponsor, &coins("5uatom")).unwrap();
        assert_eq!(
            party.sponsored(&sponsor, execute([party.step(1)]), "5uatom"),
            "sponsor_refused"
        );
    }
    assert_eq!(party.sponsored(&account, execute([party.step(1)]), "5uatom"), "invalid_input");
    assert_eq!(party.world.relay(&party.player, 1, execute([party.step(1)]), ""), "ok");
}

/// The thief's own sponsor relays a second request while the first is under way.
#[test]
fn a_request_inside_a_sponsors_call_passes_neither_the_allowance_nor_the_reserve() {
    for (daily, expected) in [("9uosmo", "sponsor_refused"), ("99uosmo", "prepaid_reserved")] {
        let mut party = Party::new();
        party.world.owner(edit_key(1, bank(daily)));
        party.world.add_signer(&secp256k1("gas"), bank(""), json!({"gas_key": true}));
        party.world.chain.mint(&party.world.account, &coins("9uosmo")).unwrap();
        party.world.owner(prepay(2, "9uosmo"));
        let pay = execute([send("thief", "9uosmo")]);
        let second = merged(party.world.request(1, pay.clone(), ""), json!({"nonce": 1}));
        let inner = call(&party.world.account, signed(&party.player, &second));
        let sponsor = party.world.mock(json!({"sends": [send("relayer", "1uatom"), inner]}));
        party.world.chain.mint(&sponsor, &coins("1uatom")).unwrap();
        assert_eq!(party.sponsored(&sponsor, pay, "1uatom"), expected);
    }
}

#[test]
fn a_request_that_fails_inside_a_sponsors_call_does_not_fail_the_sponsored_one() {
    for (inner_steps, outer_steps, expected) in [(7, 1, "ok"), (1, 7, "failed")] {
        let mut party = Party::new();
        let second = party.world.request(1, execute([party.step(inner_steps)]), "");
        let second = signed(&party.player, &merged(second, json!({"nonce": 1})));
        let sends = [send("relayer", "1uatom"), call(&party.world.account, second)];
        let sponsor = party.world.mock(json!({"sends": sends}));
        party.world.chain.mint(&sponsor, &coins("1uatom")).unwrap();
        let outer = execute([party.step(outer_steps)]);
        assert_eq!(party.sponsored(&sponsor, outer, "1uatom"), expected);
    }
}

/// The owner's signed request is public, and the thief relays it in the middle of his own.
#[test]
fn a_keys_messages_do_not_outlast_what_the_owner_does_meanwhile() {
    let owner = secp256k1("owner");
    for (meanwhile, expected) in [
        (destroy("alice", &[]), "account_destroyed"),
        (delete_key(1), "unknown_key"),
        (prepay(2, "9ustake"), "prepaid_reserved"),
    ] {
        let Party { mut world, player, .. } = Party::new();
        world.chain.mint(&world.account, &coins("9ustake")).unwrap();
        world.add_signer(&owner, full_access(), json!({"gas_key": true}));
        let inner = call(&world.account, signed(&owner, &world.request(2, meanwhile, "")));
        let accomplice = world.mock(json!({"sends": [send("relayer", "1uatom"), inner]}));
        world.chain.mint(&accomplice, &coins("1uatom")).unwrap();
        let routes = json!([{"staking": {}}, {"wasm": {"contract": accomplice}}]);
        world.owner(edit_key(1, limited(routes, "9ustake")));
        let stake = delegate(&world.chain.validator(0), "9ustake");

        let sponsored = merged(
            world.request(1, execute([stake.clone()]), "1uatom"),
            json!({"sponsor": accomplice}),
        );
        let batch = execute([call(&accomplice, json!({"go": {}})), stake]);
        for request in [sponsored, world.request(1, batch.clone(), "")] {
            assert_eq!(world.submit(&signed(&player, &request)), expected);
        }
        world.owner(swap_key(1, "phone"));
        assert_eq!(verdict(&world.call("phone", &batch)), expected);
    }
}
