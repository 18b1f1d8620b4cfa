//! Quotes, batches, and each request's own outcome.

use cosmwasm_std::Addr;
use subkey_auth::Scheme;

use super::*;

#[test]
fn a_quoted_fee_is_enough_for_each_shape_and_not_twice_too_much() {
    let scene = Scene::new("quotes", 1, &[]);
    let (member, before) = (&scene.crowd[0], funds(&devnet().client, &scene.relayer));
    devnet().client.fund(&[(member.address.as_str(), "9ustake")]).unwrap();
    let passkey = signer("quotes", Scheme::Passkey { rp_id: "example.org".into() });
    member.manage(add_credential(credential(&passkey), full_access()));
    let to_new = |count: usize| {
        execute((0..count).map(|it| send(&format!("quotes/{count}/{it}"), "1uatom")))
    };
    for (key, number, nonce, msg) in [
        (&member.key, 1, 0, to_new(1)),
        (&member.key, 1, 1, to_new(10)),
        (&passkey, 2, 0, to_new(2)),
        (&passkey, 2, 1, add_key("quotes/phone", bank("5uatom"))),
        (&passkey, 2, 2, execute([delegate(&devnet().client.validator(), "1ustake")])),
        (&passkey, 2, 3, revoke_all()),
    ] {
        let question = json!({"account": member.address, "sub_key_number": number, "msg": msg});
        let quote = http::post(scene.url(), "/v1/quote", &question).unwrap().json();
        let request =
            merged(merged(member.request(0, nonce, msg.clone()), question), quote.clone());
        let body = |request| {
            merged(signed(key, &request)["relay"].take(), json!({"account": member.address}))
        };
        let half = quote["fee"][0]["amount"].as_str().unwrap().parse::<u128>().unwrap() / 2;
        let stingy = merged(request.clone(), json!({"fee": coins(&format!("{half}uatom"))}));
        assert_eq!(scene.verdict(&body(stingy)), "400 fee_too_low", "{msg}");
        assert_eq!(scene.run(&body(request)), "done", "{msg}");
    }
    assert!(funds(&devnet().client, &scene.relayer) > before);
}

#[test]
fn sixty_four_lanes_share_a_few_transactions_and_a_lane_keeps_its_order() {
    let scene = Scene::new("lanes", 2, &[]);
    let lanes = (0..64).map(|lane| scene.crowd[0].pays(lane, 0, &scene.shop, "1uatom"));
    let ids = at_once(lanes, |body| hand_in(scene.url(), &body));
    assert!(ids.iter().all(|id| scene.outcome(id) == "done"));
    assert!(scene.transactions("succeeded") < 32.0);

    let ids = Vec::from_iter((0..20).map(|nonce| hand_in(scene.url(), &scene.payment(1, nonce))));
    assert!(ids.iter().all(|id| scene.outcome(id) == "done"));
    assert_eq!(hand_in(scene.url(), &scene.payment(1, 3)), ids[3]);
    assert_eq!((scene.paid(), scene.transactions("failed")), (84, 0.0));
}

#[test]
fn a_failure_is_its_own_requests_alone_and_no_callee_can_fake_one() {
    let meddled = faults::Meddled::new("outcomes", 3, &[]);
    let scene = &meddled.scene;
    let code = store_fixture("forwarder");
    let member = &scene.crowd[0];
    let callee =
        Addr::unchecked(member.client.instantiate(&member.owner, code, &json!({})).unwrap());
    member.manage(edit_key(
        1,
        limited(json!([{"bank": {}}, {"wasm": {"contract": callee}}]), "900000uatom"),
    ));
    // The callee relays another request of the same account, which fails.
    let too_much = || execute([send("outcomes/shop", "150000uatom")]);
    let inner = call(&member.address, signed(&member.key, &member.request(1, 0, too_much())));
    let forging = member.request(0, 0, execute([call(&callee, execute([inner]))]));
    let bodies = [
        member.body(&merged(forging, json!({"fee": coins("90uatom")}))),
        scene.crowd[1].body(&scene.crowd[1].request(0, 0, too_much())),
        scene.payment(1, 1),
        // Within the allowance by itself, and not after the next.
        scene.crowd[2].pays(0, 0, "outcomes/bank", "90000uatom"),
        scene.crowd[2].pays(0, 1, "outcomes/bank", "110000uatom"),
        scene.payment(2, 2),
    ];
    let held = meddled.hold();
    let ids = bodies.map(|body| hand_in(scene.url(), &body));
    drop(held);
    assert_eq!(
        ids.map(|id| scene.outcome(&id)),
        [
            "done",
            "failed request_failed",
            "done",
            "done",
            "refused allowance_exceeded",
            "refused bad_nonce"
        ]
    );
    assert_eq!(scene.paid(), 1);
}

#[test]
fn it_creates_an_account_for_a_key_with_nothing_and_pays_for_it_within_a_budget() {
    let flags = [Relayer::NEW_ACCOUNTS[1], "--new-accounts=1", "--free-gas-per-account=300000"];
    let (scene, key) = (Scene::new("gifts", 1, &flags), secp256k1("gifts/newcomer"));
    let create =
        |key| http::post(scene.url(), "/v1/accounts", &json!({"master": credential(key)})).unwrap();
    let created = create(&key).json();
    assert_eq!(scene.outcome(created["id"].as_str().unwrap()), "done");
    assert_eq!(create(&key).json(), created);
    assert_eq!(create(&scene.crowd[0].key).status, 429);

    let (client, owner) = (devnet().client.clone(), scene.crowd[0].owner.clone());
    let newcomer = Member {
        client,
        address: Addr::unchecked(created["account"].as_str().unwrap()),
        owner,
        key,
    };
    let free = |of: &Member, number: u64, nonce| {
        let request = of.request(0, nonce, execute([send(&scene.shop, "1uatom")]));
        of.body(&merged(request, json!({"sub_key_number": number, "fee": []})))
    };
    assert_eq!(scene.run(&free(&newcomer, 0, 0)), "done");
    assert_eq!(scene.verdict(&free(&newcomer, 0, 1)), "400 fee_too_low");
    assert_eq!(scene.verdict(&free(&scene.crowd[0], 1, 0)), "400 fee_too_low");
}

#[test]
fn two_relayers_serve_one_chain_and_agree_on_a_request_that_both_have() {
    let scene = Scene::new("two", 4, &[]);
    let other = programs::relayer(devnet(), "two others", 1, &[]);
    for member in 0..4 {
        let body = scene.payment(member, 0);
        let answers = at_once([scene.url(), &other.url], |url| (url, insist(url, &body)));
        let taken = answers.iter().filter(|(_, it)| it.verdict() != "400 bad_nonce");
        let ends = Vec::from_iter(
            taken.map(|(url, it)| final_status(url, it.json()["id"].as_str().unwrap())),
        );
        assert!(
            ends.iter().all(|it| it["status"] == "done" && it["tx"] == ends[0]["tx"]),
            "{ends:?}"
        );
    }
    assert_eq!(scene.paid(), 4);
}

#[test]
fn a_sponsors_fee_counts_and_its_requests_have_their_own_outcomes() {
    let scene = Scene::new("sponsored", 1, &[]);
    let (member @ Member { client, owner, .. }, code_id) =
        (&scene.crowd[0], devnet().account_code_id);
    let hosting =
        json!({"host": owner.address, "fee": coins("90uatom")[0], "account_code_id": code_id});
    let code = client.store(&artifacts().join("subkey_game.wasm")).unwrap();
    let game =
        Addr::unchecked(client.instantiate(owner, code, &json!({"hosting": hosting})).unwrap());
    let invite = json!({"invite": {"guest": {"address": member.address}, "tickets": 2}});
    client.execute(owner, game.as_str(), &invite, "900uatom").unwrap();
    member.manage(edit_key(1, limited(json!([{"wasm": {"contract": game}}]), "")));
    let moves = |nonce, steps: u8| {
        let request =
            member.request(0, nonce, execute([call(&game, json!({"move": {"steps": steps}}))]));
        member.body(&merged(request, json!({"sponsor": game, "fee": coins("90uatom")})))
    };
    assert_eq!(
        [moves(0, 2), moves(1, 9)].map(|body| scene.run(&body)),
        ["done", "failed request_failed"]
    );
    assert_eq!(scene.verdict(&moves(2, 2)), "400 sponsor_refused");
}
