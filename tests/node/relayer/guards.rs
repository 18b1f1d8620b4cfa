//! What keeps the payers from being drained.

use super::{faults::Meddled, *};

#[test]
fn a_bad_request_is_turned_away_and_costs_nothing() {
    let scene = Scene::new("turned away", 1, &["--max-request-gas=400000"]);
    let member = &scene.crowd[0];
    let changed = |fields| {
        member.body(&merged(member.request(0, 0, execute([send("bob", "1uatom")])), fields))
    };
    let elsewhere =
        |account: &str| merged(changed(json!({"account": account})), json!({"account": account}));
    let many = execute((0..20).map(|it| send(&format!("turned away/{it}"), "1uatom")));
    for (body, expected) in [
        (changed(json!({"fee": []})), "400 fee_too_low"),
        (changed(json!({"fee": coins("5uatom")})), "400 fee_too_low"),
        (changed(json!({"msg": many, "fee": coins("900uatom")})), "400 gas_too_high"),
        (changed(json!({"msg": execute([send("bob", "200000uatom")])})), "400 allowance_exceeded"),
        (changed(json!({"msg": revoke_all()})), "400 route_denied"),
        (changed(json!({"nonce": 1})), "400 bad_nonce"),
        (changed(json!({"nonce": 900})), "400 bad_nonce"),
        (changed(json!({"lane": 64})), "400 bad_nonce"),
        (changed(json!({"sub_key_number": 9})), "400 unknown_key"),
        (changed(json!({"chain_id": "other"})), "400 bad_signature"),
        (changed(json!({"expires": {"at_height": 2}})), "400 request_expired"),
        (changed(json!({"relayer": addr("bob")})), "400 unauthorized"),
        (
            merged(changed(json!({})), json!({"proof": scene.payment(0, 7)["proof"]})),
            "400 bad_signature",
        ),
        (merged(changed(json!({})), json!({"request": "e30="})), "400 invalid_input"),
        (elsewhere(&devnet().registry), "400 unknown_account"),
        (elsewhere(addr("bob").as_str()), "400 unknown_account"),
        (elsewhere("' OR 1=1"), "400 unknown_account"),
    ] {
        assert_eq!(scene.verdict(&body), expected, "{body}");
    }
    let create =
        http::post(scene.url(), "/v1/accounts", &json!({"master": credential(&member.key)}));
    assert_eq!(create.unwrap().verdict(), "403 not_offered");
    assert_eq!(devnet().client.account(&scene.relayer.payers[0].address).unwrap().sequence, 0);

    let told = http::post(scene.url(), "/v1/relay", &changed(json!({"fee": []}))).unwrap().json();
    assert_eq!(scene.run(&changed(json!({"fee": told["fee"]}))), "done");
}

#[test]
fn a_key_that_sinks_a_transaction_is_backed_off_and_the_others_go_on() {
    let meddled = Meddled::new("sunk", 3, &[]);
    let scene = &meddled.scene;
    meddled.race(0, json!({"void_requests": {"sub_key_number": 1}}));
    let ids =
        [0, 1, 2].map(|member| scene.payment(member, 0)).map(|body| hand_in(scene.url(), &body));
    assert_eq!(ids.map(|id| scene.outcome(&id)), ["refused bad_nonce", "done", "done"]);

    meddled.race(0, edit_key(1, bank("1uatom")));
    assert_eq!(scene.run(&scene.payment(0, 1 << 32)), "refused fee_exceeded");
    scene.crowd[0].manage(edit_key(1, bank("9000uatom")));
    assert_eq!(scene.verdict(&scene.payment(0, 1 << 32)), "429 backed_off");
    assert_eq!(scene.run(&scene.payment(1, 1)), "done");
}

#[test]
fn a_request_that_needs_more_gas_in_its_block_is_found_and_the_others_go_on() {
    let meddled = Meddled::new("hungry", 2, &[]);
    let (scene, member) = (&meddled.scene, &meddled.scene.crowd[0]);
    member.manage(edit_key(1, full_access()));
    // In the simulation it stops at its first message.
    let sends = (0..40).map(|it| send(&format!("hungry/{it}"), "1ustake"));
    let hungry = merged(member.request(0, 0, execute(sends)), json!({"fee": coins("60uatom")}));
    meddled.race_with_funds(0, "40ustake");
    let ids = [member.body(&hungry), scene.payment(1, 0)].map(|body| hand_in(scene.url(), &body));
    let [hungry, other] = ids.map(|id| scene.outcome(&id));
    assert!(hungry.starts_with("refused") && other == "done", "{hungry}, {other}");
    assert_eq!(scene.transactions("failed"), 1.0);
}

#[test]
fn past_its_budget_for_losses_it_pauses() {
    let meddled = Meddled::new("paused", 2, &["--max-loss-gas=100000"]);
    let (scene, before) = (&meddled.scene, funds(&devnet().client, &meddled.scene.relayer));
    meddled.race(0, revoke_all());
    assert_eq!(scene.run(&scene.payment(0, 0)), "refused unknown_key");
    assert_eq!(scene.verdict(&scene.payment(1, 0)), "503 paused");
    assert_eq!(http::get(scene.url(), "/healthz").unwrap().verdict(), "503 paused");
    let lost = before - funds(&devnet().client, &scene.relayer);
    assert_eq!(lost as f64, (metric(scene.url(), "gas_paid_total") / 10_000.0).ceil());
}

#[test]
fn large_requests_go_in_several_transactions() {
    let scene = Scene::new("large", 1, &["--max-wait-ms=5000", "--max-batch-gas=90000000"]);
    let member = &scene.crowd[0];
    let ids = at_once(0..12, |lane| {
        let request = member.request(lane, 0, execute([send(&scene.shop, "1uatom")]));
        let json =
            merged(request, json!({"fee": coins("200uatom")})).to_string() + &" ".repeat(48_000);
        let proof = member.key.sign(&subkey_auth::sign_bytes(json.as_bytes())).unwrap();
        let request = cosmwasm_std::Binary::from(json.as_bytes());
        hand_in(
            scene.url(),
            &json!({"account": member.address, "request": request, "proof": proof}),
        )
    });
    assert!(ids.iter().all(|id| scene.outcome(id) == "done"));
}

#[test]
fn an_owners_revocation_overtakes_what_a_thief_has_queued() {
    let meddled = Meddled::new("overtakes", 1, &["--max-batch=2"]);
    let (scene, owner) = (&meddled.scene, secp256k1("overtakes/owner key"));
    let member = &scene.crowd[0];
    member.manage(add_credential(credential(&owner), full_access()));
    let held = meddled.hold();
    let thefts = Vec::from_iter((0..8).map(|nonce| hand_in(scene.url(), &scene.payment(0, nonce))));
    assert_eq!(scene.verdict(&member.pays(0, 8, "bob", "200001uatom")), "400 allowance_exceeded");
    let revoke = merged(member.request(0, 0, revoke_all()), json!({"sub_key_number": 2}));
    let id = hand_in(
        scene.url(),
        &merged(signed(&owner, &revoke)["relay"].take(), json!({"account": member.address})),
    );
    drop(held);
    assert_eq!(
        (scene.outcome(&id), scene.outcome(&thefts[2])),
        ("done".into(), "refused unknown_key".into())
    );
    assert!(scene.paid() <= 2);
}
