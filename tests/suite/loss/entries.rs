//! What is lost, and that every entry counts it alike.

use super::*;

#[test]
fn fair_trades_pass_and_bad_ones_add_up() {
    for (entry, handler) in WAYS {
        let mut desk = Desk::with_keys(handler);
        for (msg, expected, lost) in [
            (desk.swap("1000uatom", "5000uosmo"), "ok", 0),
            (desk.swap("100uatom", "470uosmo"), "ok", 30),
            (desk.swap("100uatom", "900uosmo"), "ok", 30),
            (desk.swap("100uatom", "479uosmo"), entry.stopped(), 30),
            (desk.swap("100uatom", "99999ujunk"), entry.stopped(), 30),
            (desk.order("100uatom", [send("thief", "500uosmo")]), entry.stopped(), 30),
            (desk.swap("100uatom", "480uosmo"), "ok", 50),
            (desk.swap("100uatom", "500uosmo"), "ok", 50),
            (desk.swap("2uosmo", "1uosmo"), entry.stopped(), 50),
        ] {
            let found = (desk.act(entry, &[msg], ""), desk.lost(entry));
            assert_eq!(found, (expected.to_owned(), lost), "{entry:?} {handler:?}");
        }
        assert_eq!(desk.chain.world.balance(&addr("thief"), "uosmo"), 0);
        desk.chain.world.chain.wait(DAY - 1);
        assert_eq!(desk.lost(entry), 50);
        desk.chain.world.chain.wait(1);
        assert_eq!(desk.act(entry, &[desk.swap("100uatom", "450uosmo")], ""), "ok");
    }
}

#[test]
fn a_request_is_measured_as_a_whole_and_no_gain_pays_for_a_send() {
    for (entry, handler) in WAYS {
        let mut desk = Desk::with_keys(handler);
        let hand_in = desk.token_call("transfer", "recipient", &desk.pool, 500);
        let (gain, gift) = (desk.swap("", "900uosmo"), send("bob", "2uatom"));
        for (msgs, expected, lost) in [
            (vec![hand_in.clone(), desk.swap("", "993uosmo")], "ok", 7),
            (vec![gift.clone(), gain.clone()], "ok", 17),
            (vec![gain.clone(), gift.clone()], "ok", 27),
            (vec![gift.clone(), desk.swap("9uosmo", "8uosmo")], "ok", 38),
            (vec![gain, gift.clone(), gift.clone()], "limit_exceeded", 38),
            (vec![hand_in], entry.stopped(), 38),
            (vec![gift], "ok", 48),
        ] {
            let found = (desk.act(entry, &msgs, ""), desk.lost(entry));
            assert_eq!(found, (expected.to_owned(), lost), "{entry:?} {handler:?} {msgs:?}");
        }
    }
}

#[test]
fn a_fee_is_lost_once_and_stays_lost_when_the_messages_fail() {
    for (entry, handler) in
        WAYS.into_iter().filter(|(entry, _)| entry.stopped() != "limit_exceeded")
    {
        let mut desk = Desk::with_keys(handler);
        let broken = desk.order("", [send("bob", "1unone")]);
        for (msgs, fee, expected, lost) in [
            (vec![desk.swap("100uatom", "497uosmo"); 2], "1uatom", "ok", 11),
            (vec![desk.swap("100uatom", "900uosmo")], "1uatom", "ok", 16),
            (vec![send("bob", "1uatom"), broken], "2uosmo", "failed", 18),
            (vec![desk.swap("100uatom", "469uosmo")], "2uosmo", entry.stopped(), 20),
            (vec![desk.swap("100uatom", "900uosmo")], "31uosmo", "fee_exceeded", 20),
            (vec![send("bob", "1uosmo")], "30uosmo", "limit_exceeded", 20),
            (vec![desk.swap("100uatom", "500uosmo")], "30uosmo", "ok", 50),
        ] {
            let found = (desk.act(entry, &msgs, fee), desk.lost(entry));
            assert_eq!(found, (expected.to_owned(), lost), "{entry:?} {handler:?} {msgs:?}");
        }
    }
}

#[test]
fn a_fee_from_a_sponsor_or_a_prepaid_balance_is_no_loss_and_a_sponsors_gift_hides_none() {
    let mut desk = Desk::with_keys(Handler::Xion);
    let (account, bad) = (desk.account(), execute([desk.swap("100uatom", "490uosmo")]));
    let permission = desk.trading(json!([loss(50, &desk.prices())]));
    let world = &mut desk.chain.world;
    let sponsor =
        world.mock(json!({"sends": [send("relayer", "9uatom"), pay(&account, "9uatom")]}));
    world.chain.mint(&sponsor, &coins("99uatom")).unwrap();
    let request = merged(world.request(2, bad.clone(), "9uatom"), json!({"sponsor": sponsor}));
    assert_eq!(world.relay_request(&desk.signer, &request), "ok");

    let gas_key = secp256k1("gas");
    world.add_signer(&gas_key, permission, json!({"gas_key": true}));
    world.owner(prepay(3, "99uatom"));
    assert_eq!(world.relay(&gas_key, 3, bad, "20uatom"), "ok");
    assert_eq!([desk.lost_by(2), desk.lost_by(3)], [10, 10]);
}

#[test]
fn an_approval_is_lost_as_far_as_it_is_left_unused() {
    for (entry, handler) in WAYS {
        let mut desk = Desk::with_keys(handler);
        let owner = if entry == Entry::Wallet { addr("alice") } else { desk.account() };
        let approve = |amount| desk.token_call("increase_allowance", "spender", &desk.pool, amount);
        let take = json!({"owner": owner, "recipient": desk.pool, "amount": "100"});
        let take = call(&desk.token, json!({"transfer_from": take}));
        let trade = desk.order("", [take, pay(&owner, "300uosmo")]);
        let shouted = Addr::unchecked(desk.pool.as_str().to_uppercase());
        let shouted = desk.token_call("increase_allowance", "spender", &shouted, 99);
        for (msgs, passes, lost) in [
            (vec![approve(100), trade.clone()], true, 0),
            (vec![approve(60), approve(45), trade.clone()], true, 10),
            (vec![approve(21)], false, 10),
            (vec![approve(121), trade], false, 10),
            (vec![shouted], false, 10),
            (vec![approve(20)], true, 50),
        ] {
            let found = (desk.act(entry, &msgs, "") == "ok", desk.lost(entry));
            assert_eq!(found, (passes, lost), "{entry:?} {handler:?} {msgs:?}");
        }
    }
}

#[test]
fn a_child_is_bound_by_its_parents_prices_and_by_its_own() {
    for (entry, handler) in
        WAYS.into_iter().filter(|(entry, _)| entry.stopped() != "limit_exceeded")
    {
        let mut desk = Desk::new(handler);
        desk.chain.world.add("bot", desk.trading(json!([loss(50, &desk.prices())])));
        let flattering = [fixed("uosmo", "9"), fixed(&desk.denom(), "1"), fixed("uatom", "0.5")];
        desk.add_signer("bot", desk.trading(json!([loss(20, &flattering)])));
        for (msg, expected, lost) in [
            (desk.swap("100uatom", "449uosmo"), entry.stopped(), [0, 0]),
            (desk.swap("100uatom", "490uosmo"), "ok", [10, 0]),
            (send("bob", "1uatom"), "ok", [15, 1]),
            (desk.swap("4uosmo", "1uosmo"), entry.stopped(), [15, 1]),
            (desk.swap("3uosmo", "1uosmo"), "ok", [17, 19]),
        ] {
            let found = (desk.act(entry, &[msg], ""), [desk.lost_by(1), desk.lost_by(2)]);
            assert_eq!(found, (expected.to_owned(), lost), "{entry:?} {handler:?}");
        }
        desk.chain.world.call("bot", &edit_key(2, desk.trading(json!([])))).unwrap();
        assert_eq!(desk.act(entry, &[desk.swap("35uosmo", "1uosmo")], ""), entry.stopped());
        assert_eq!(desk.act(entry, &[desk.swap("34uosmo", "1uosmo")], ""), "ok");
    }
}

#[test]
fn a_request_is_rounded_up_once_and_an_edit_keeps_the_count() {
    for (entry, handler) in WAYS {
        let mut desk = Desk::new(handler);
        let priced =
            |price| [fixed("uatom", price), fixed("uosmo", "1"), fixed(&desk.denom(), "1")];
        let [before, after] = ["0.3", "7"].map(|it| desk.trading(json!([loss(50, &priced(it))])));
        desk.add_keys(before);
        assert_eq!(desk.act(entry, &vec![send("bob", "1uatom"); 4], ""), "ok");
        assert_eq!(desk.act(entry, &[desk.swap("2uatom", "1uatom")], ""), "ok");
        assert_eq!(desk.lost(entry), 3, "{entry:?} {handler:?}");
        for number in [1, 2] {
            desk.chain.world.owner(edit_key(number, after.clone()));
        }
        assert_eq!(desk.act(entry, &[send("bob", "1uatom")], ""), "ok");
        assert_eq!(desk.lost(entry), 10);
        let key = desk.chain.world.query(json!({"sub_key": {"sub_key_number": 1}}));
        assert_eq!(key["permission"]["limited"]["limits"], after["limited"]["limits"]);
    }
}

#[test]
fn queries_and_events_show_what_is_lost_and_what_is_left() {
    let mut desk = Desk::with_keys(Handler::Xion);
    let (trade, gift) =
        (execute([desk.swap("9uatom", "30uosmo")]), execute([send("bob", "2uatom")]));
    let world = &mut desk.chain.world;
    let charged = |answer: Value| {
        let charges = answer["charges"].as_array().unwrap().iter();
        let loss = charges.filter(|it| it["meter"]["loss"].is_object()).map(|it| &it["amount"]);
        json!([Vec::from_iter(loss), answer["loss_unknown"]])
    };
    assert_eq!(charged(world.dry_run(1, &trade)), json!([[], true]));
    assert_eq!(charged(world.dry_run(1, &gift)), json!([["10"], null]));
    for (msg, expected) in [(trade, ["15", "35"]), (gift, ["10", "25"])] {
        let receipt = world.call("bot", &msg).unwrap();
        assert!(receipt.events.iter().any(|event| event.ty == "wasm-loss"));
        let figures = ["lost", "remaining"].map(|key| attribute(&receipt, key).concat());
        assert_eq!(figures, expected);
    }
    let release = world.chain.block().time.plus_days(1);
    let standing = json!({"window": {"seconds": DAY}, "limit": "50", "lost": "25", "remaining": "25",
        "next_release": {"at_time": release}});
    assert_eq!(
        world.query(json!({"losses": {"sub_key_number": 1}})),
        json!({"losses": [standing]})
    );
    assert_eq!(world.query(json!({"losses": {"sub_key_number": 0}})), json!({"losses": []}));

    let payer = with(bank("999uatom"), "limits", json!([loss(52, &[fixed("uatom", "5")])]));
    let number = world.add("payer", payer);
    assert_eq!(world.standing(number)["spendable"], "10");
    assert_eq!(world.standing(1)["spendable"], "99988");
}

#[test]
fn an_approval_counts_when_it_has_expired_and_in_full_when_it_is_extended() {
    let mut desk = Desk::new(Handler::Xion);
    let (token, now) = (desk.token.clone(), desk.chain.world.chain.block().time);
    let approve = |amount: &str, seconds: Option<u64>| {
        let expires = seconds.map(|seconds| json!({"at_time": now.plus_seconds(seconds)}));
        let approval = json!({"spender": addr("dex"), "amount": amount, "expires": expires});
        call(&token, json!({"increase_allowance": approval}))
    };
    let rules = [
        rule("spender", "any"),
        rule("amount", "any"),
        merged(rule("expires", "any"), json!({"optional": true})),
    ];
    let routes = json!([call_route(&token, "increase_allowance", &rules)]);
    desk.add_keys(with(
        desk.trading(json!([loss(50, &desk.prices())])),
        "permissioned_routes",
        routes,
    ));
    desk.chain.world.owner(execute([approve("999", Some(60))]));
    assert_eq!(desk.act(Entry::Direct, &[approve("1", Some(61))], ""), "limit_exceeded");
    assert_eq!(desk.act(Entry::Direct, &[approve("1", Some(59))], ""), "ok");
    desk.chain.world.chain.wait(60);
    assert_eq!(desk.act(Entry::Direct, &[approve("25", None)], ""), "limit_exceeded");
    assert_eq!(desk.act(Entry::Direct, &[approve("24", None)], ""), "ok");
    assert_eq!(desk.act(Entry::Direct, &[approve("0", Some(DAY))], ""), "limit_exceeded");

    let rules = ["spender", "amount", "expires"].map(|name| rule(name, "any"));
    let routes = json!([call_route(&token, "decrease_allowance", &rules)]);
    let permission =
        with(desk.trading(json!([loss(50, &desk.prices())])), "permissioned_routes", routes);
    desk.chain.world.owner(edit_key(1, permission));
    let revive = json!({"spender": addr("dex"), "amount": "1", "expires": {"never": {}}});
    let revive = call(&token, json!({"decrease_allowance": revive}));
    assert_eq!(desk.act(Entry::Direct, &[revive], ""), "limit_exceeded");
}

#[test]
fn a_loss_limit_caps_the_accounts_fees_and_not_those_of_a_prepaid_balance() {
    let (mut world, parent, key) = (World::new(), secp256k1("parent"), secp256k1("key"));
    let routes = json!([{"bank": {"recipients": [addr("bob")]}}, {"auth": {}}]);
    let unlimited = json!([{"denom": "uatom", "amount": "unlimited"}]);
    let permission = with(limited(routes, ""), "daily_spendable_allowance", unlimited);
    let permission = with(permission, "limits", json!([loss(5, &[fixed("uatom", "1")])]));
    world.add_signer(&parent, permission.clone(), json!({"gas_key": true}));
    world.owner(prepay(1, "999uatom"));
    assert_eq!(
        world.relay(&parent, 1, add_credential(credential(&key), permission.clone()), ""),
        "ok"
    );
    let gift = execute([send("bob", "1uatom")]);
    assert_eq!(world.relay(&key, 2, gift.clone(), "999uatom"), "fee_exceeded");

    let other = secp256k1("other");
    world.add_signer(&other, permission, json!({}));
    assert_eq!(world.relay(&other, 3, gift.clone(), "6uatom"), "fee_exceeded");
    assert_eq!(world.relay(&other, 3, gift, "4uatom"), "ok");
}

#[test]
fn a_relayed_request_on_coins_alone_is_measured_and_its_fee_is_lost_for_each_ancestor() {
    let mut desk = Desk::new(Handler::Xion);
    let routes = json!([{"wasm": {"contract": desk.pool}}, {"auth": {}}]);
    let limit = |amount| json!([loss(amount, &[fixed("uatom", "5"), fixed("uosmo", "1")])]);
    let permission = limited(routes, "99999uatom,99999uosmo");
    desk.chain.world.add("bot", with(permission.clone(), "limits", limit(50)));
    desk.add_signer("bot", with(permission, "limits", limit(90)));
    for (back, expected, lost) in
        [("480uosmo", "ok", 25), ("479uosmo", "failed", 30), ("485uosmo", "ok", 50)]
    {
        let found = desk.act(Entry::Relayed, &[desk.swap("100uatom", back)], "1uatom");
        assert_eq!((found.as_str(), desk.lost_by(1), desk.lost_by(2)), (expected, lost, lost));
    }
}
