//! Prices and tokens that cannot be trusted refuse a request by name, and keep no key alive.

use cosmwasm_std::{Decimal256, Uint256};
use subkey_api::bounds::{MAX_LOSS_LIMITS, MAX_PRICED_ASSETS};

use super::*;

#[test]
fn a_bad_price_refuses_the_request_and_anyone_with_the_right_can_still_delete_the_key() {
    let now = World::new().chain.block().time;
    let answer =
        |price: &str, at| json!({"answers": json!({"price": price, "updated_at": at}).to_string()});
    for (script, expected) in [
        (answer("5", now.minus_seconds(60)), "ok"),
        (answer("5", now.minus_nanos(60_000_000_001)), "price_unavailable"),
        (answer("5", now.plus_nanos(1)), "price_unavailable"),
        (answer("0", now), "price_unavailable"),
        (answer("-5", now), "price_unavailable"),
        (answer("5e3", now), "price_unavailable"),
        (answer(&"9".repeat(99), now), "price_unavailable"),
        (answer(&Decimal256::MAX.to_string(), now), "limit_exceeded"),
        (json!({"answers": r#"{"price":"5"}"#}), "price_unavailable"),
        (json!({"answers": format!(r#"["5","{}"]"#, now.nanos())}), "price_unavailable"),
        (json!({}), "price_unavailable"),
    ] {
        for (entry, handler) in WAYS {
            let mut desk = Desk::new(handler);
            let source = desk.chain.world.mock(script.clone());
            let prices =
                [sourced("uatom", &source), fixed("uosmo", "1"), fixed(&desk.denom(), "2")];
            desk.add_keys(desk.trading(json!([loss(50, &prices)])));
            assert_eq!(desk.act(entry, &[send("bob", "2uatom")], ""), expected, "{script}");
            let world = &mut desk.chain.world;
            world.standing(1);
            assert_eq!(world.relay(&desk.signer, 2, delete_key(2), "1uosmo"), "ok");
            world.expect("bot", delete_key(1), "ok").unwrap();
        }
    }
}

#[test]
fn a_token_that_cannot_give_a_balance_refuses_only_what_is_measured() {
    let most = json!({"balance": Uint256::MAX}).to_string();
    for script in [json!({}), json!({"answers": "{}"}), json!({"answers": most})] {
        for (entry, handler) in WAYS {
            let mut desk = Desk::new(handler);
            let broken = format!("cw20:{}", desk.chain.world.mock(script.clone()));
            let prices = [&desk.prices()[..], &[fixed(&broken, "1")]].concat();
            desk.add_keys(desk.trading(json!([loss(50, &prices)])));
            assert_eq!(desk.act(entry, &[desk.swap("1uatom", "5uosmo")], ""), "chain_error");
            assert_eq!(desk.act(entry, &[send("bob", "1uatom")], ""), "ok");
            desk.chain.world.expect("bot", delete_key(1), "ok").unwrap();
        }
    }
}

#[test]
fn a_measured_value_too_large_to_hold_is_refused() {
    for (entry, handler) in WAYS {
        let mut desk = Desk::new(handler);
        let dear = Decimal256::MAX.to_string();
        let prices = [fixed("uatom", &dear), fixed("uosmo", &dear), fixed(&desk.denom(), "2")];
        desk.add_keys(desk.trading(json!([loss(50, &prices)])));
        assert_eq!(desk.act(entry, &[desk.swap("9uatom", "2uosmo")], ""), entry.stopped());
    }
}

#[test]
fn a_limit_that_could_not_count_is_refused_when_it_is_granted() {
    let mut world = World::new();
    let good = || fixed("uatom", "5");
    let many = |count| {
        let others = (1..count).map(|index| fixed(&format!("u{index}"), "1"));
        json!([loss(1, &others.chain([good()]).collect::<Vec<_>>())])
    };
    let windows = |count: usize| -> Value {
        let limit = |seconds| json!({"loss": {"amount": "1", "window": {"seconds": seconds}, "prices": [good()]}});
        (1..=count).map(limit).collect()
    };
    let aged = json!({"denom": "uatom", "price": {"source": {"contract": addr("source"), "max_age_seconds": u64::MAX}}});
    for limits in [
        json!([loss(1, &[])]),
        json!([loss(1, &[fixed("uatom", "0")])]),
        json!([loss(1, &[fixed("uosmo", "1")])]),
        json!([loss(1, &[good(), good()])]),
        json!([loss(1, &[good(), fixed("1", "1")])]),
        json!([loss(1, &[good(), fixed("cw20:nowhere", "1")])]),
        json!([loss(1, &[sourced("uatom", &Addr::unchecked("nowhere"))])]),
        json!([loss(1, &[aged])]),
        json!([loss(1, &[good()]), loss(2, &[good()])]),
        many(MAX_PRICED_ASSETS + 1),
        windows(MAX_LOSS_LIMITS + 1),
    ] {
        let add = add_key("bot", with(bank("9uatom"), "limits", limits));
        world.expect("alice", add, "invalid_input").unwrap_err();
    }
    world.add("many", with(bank("9uatom"), "limits", many(MAX_PRICED_ASSETS)));
    world.add("windows", with(bank("9uatom"), "limits", windows(MAX_LOSS_LIMITS)));
}

#[test]
fn a_childs_limit_names_only_contracts_that_its_root_names() {
    let mut desk = Desk::new(Handler::Xion);
    let (source, other, token) = (addr("source"), addr("other"), desk.denom());
    let priced = format!("cw20:{}", addr("priced"));
    let prices =
        [sourced("uatom", &source), fixed("uosmo", "1"), fixed(&token, "2"), fixed(&priced, "1")];
    let (root, free) = (desk.trading(json!([loss(50, &prices)])), desk.trading(json!([])));
    let child = |prices: &[Value]| {
        with(limited(json!([{"auth": {}}]), ""), "limits", json!([loss(1, prices)]))
    };
    let world = &mut desk.chain.world;
    world.add("bot", root);
    world.add("free", free);
    // The owner may name anything, also for a child. That gives the child's own children nothing.
    world.call("bot", &add_key("child", child(&[fixed("uatom", "1")]))).unwrap();
    world.owner(edit_key(3, child(&[sourced("uatom", &other)])));
    for (index, (by, price, expected)) in [
        ("bot", sourced("uosmo", &source), "ok"),
        ("bot", fixed(&priced, "9"), "ok"),
        ("free", fixed(&token, "9"), "ok"),
        ("free", sourced("uatom", &source), "invalid_input"),
        ("bot", sourced("uatom", &other), "invalid_input"),
        ("bot", fixed(&format!("cw20:{source}"), "1"), "invalid_input"),
        ("child", sourced("uatom", &other), "invalid_input"),
    ]
    .into_iter()
    .enumerate()
    {
        let _ = world.expect(by, add_key(&format!("new {index}"), child(&[price])), expected);
    }
    let _ = world.expect("bot", edit_key(3, child(&[sourced("uatom", &other)])), "invalid_input");
}
