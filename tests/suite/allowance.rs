//! The rolling window and the further limits, at their edges.

use cosmwasm_std::{BlockInfo, Timestamp, Uint256};
use serde_json::{Value, json};
use subkey_sim::addr;

use crate::support::*;

fn phone(permission: Value) -> World {
    let mut world = World::new();
    world.add("phone", permission);
    world
}

fn limits(limits: Value) -> World {
    let routes = json!([{"bank": {}}, {"staking": {}}]);
    phone(with(limited(routes, "100uatom,100ustake"), "limits", limits))
}

fn set_time(world: &mut World, time: Timestamp) {
    let block = world.chain.block();
    world.chain.set_block(BlockInfo { time, height: block.height + 1, ..block });
}

#[test]
fn a_refusal_gives_the_figures() {
    let mut world = phone(bank("100uatom"));
    world.pay("phone", "60uatom", "ok");
    let error = world.call("phone", &execute([send("bob", "60uatom")])).unwrap_err();
    assert_eq!(
        error.message(),
        "allowance_exceeded: key 1 asked for 60uatom with 40 of 100 left; \
         60 more is released at 2030-01-02T00:00:00Z"
    );
}

#[test]
fn the_window_refills_spend_by_spend() {
    for (wait, available) in [(12 * HOUR, 60), (DAY, 100), (365 * DAY, 100)] {
        let mut world = phone(bank("100uatom"));
        world.pay("phone", "60uatom", "ok");
        world.chain.wait(12 * HOUR);
        world.pay("phone", "40uatom", "ok");
        world.chain.wait(wait);
        assert_eq!(world.remaining(1), available);
        world.pay("phone", &format!("{}uatom", available + 1), "allowance_exceeded");
        world.pay("phone", &format!("{available}uatom"), "ok");
    }
}

#[test]
fn new_year_resets_nothing_and_release_is_exact_to_the_nanosecond() {
    let mut world = phone(bank("100uatom"));
    world.chain.wait(365 * DAY - 1);
    let spent_at = world.chain.block().time;
    world.pay("phone", "100uatom", "ok");
    assert_eq!(world.standing(1)["next_release"], json!(spent_at.plus_days(1)));
    for time in [spent_at.plus_seconds(2), spent_at.plus_days(1).minus_nanos(1)] {
        set_time(&mut world, time);
        world.pay("phone", "1uatom", "allowance_exceeded");
    }
    set_time(&mut world, spent_at.plus_days(1));
    world.pay("phone", "100uatom", "ok");
}

#[test]
fn a_failed_send_uses_no_allowance() {
    let mut world = World::holding("10uatom");
    world.add("phone", bank("100uatom"));
    assert!(world.call("phone", &execute([send("bob", "50uatom")])).is_err());
    assert_eq!(world.remaining(1), 100);
    assert_eq!(world.standing(1)["spendable"], "10");
}

#[test]
fn an_unlisted_asset_cannot_move() {
    phone(bank("100uatom")).pay("phone", "1uosmo", "allowance_exceeded");
    let no_allowance = json!({"limited": {"permissioned_routes": [{"bank": {}}]}});
    phone(no_allowance).pay("phone", "1uatom", "allowance_exceeded");
    phone(limited(json!([]), "100uatom")).pay("phone", "1uatom", "route_denied");
}

#[test]
fn odd_coin_lists_work_as_on_chain_or_are_refused() {
    let mut world = phone(bank("100uatom,100uosmo"));
    world.pay("phone", "1uosmo,1uatom", "ok");
    world.pay("phone", "60uatom,60uatom", "allowance_exceeded");
    world.pay("phone", "0uatom", "invalid_input");
    world.pay("phone", "", "invalid_input");
    let overflow =
        json!([{"denom": "uatom", "amount": Uint256::MAX}, {"denom": "uatom", "amount": "1"}]);
    let send_overflow = json!({"bank": {"send": {"to_address": addr("bob"), "amount": overflow}}});
    world.expect("phone", execute([send_overflow]), "invalid_input").unwrap_err();
    world.pay("phone", "4uatom,5uatom", "ok");
    assert_eq!((world.remaining(1), world.balance(&addr("bob"), "uatom")), (90, 10));
}

#[test]
fn an_edit_or_swap_keeps_what_was_spent() {
    let unlimited = json!([{"denom": "uatom", "amount": "unlimited"}]);
    let mut world = phone(with(bank(""), "daily_spendable_allowance", unlimited));
    world.pay("phone", "70uatom", "ok");
    assert_eq!(world.standing(1)["remaining"], "unlimited");
    for detour in [bank("50uatom"), bank("5uosmo"), full_access()] {
        world.owner(edit_key(1, detour));
        world.owner(edit_key(1, bank("100uatom,5uosmo")));
        assert_eq!(world.remaining(1), 30);
    }
    world.owner(swap_key(1, "tablet"));
    world.pay("phone", "1uatom", "unknown_key");
    world.pay("tablet", "31uatom", "allowance_exceeded");
    world.owner(edit_key(1, bank("50uatom")));
    assert_eq!(world.remaining(1), 0);
}

#[test]
fn a_spend_limit_counts_only_its_route() {
    let limit =
        json!({"denom": "ustake", "amount": "10", "window": {"seconds": 60}, "route": "bank"});
    let mut world = limits(json!([{"spend": limit}]));
    let stake = execute([delegate(&world.chain.validator(0), "50ustake")]);
    world.expect("phone", stake, "ok").unwrap();
    world.pay("phone", "10ustake", "ok");
    world.pay("phone", "1ustake", "limit_exceeded");
    world.chain.wait(60);
    world.pay("phone", "10ustake", "ok");
}

#[test]
fn a_lifetime_limit_is_never_released() {
    let limit = json!({"denom": "uatom", "amount": "150", "window": {"lifetime": {}}});
    let mut world = limits(json!([{"spend": limit}]));
    world.pay("phone", "100uatom", "ok");
    world.chain.wait(20 * 365 * DAY);
    world.prune(100);
    assert_eq!((world.remaining(1), &world.standing(1)["spendable"]), (100, &json!("50")));
    world.pay("phone", "51uatom", "limit_exceeded");
    world.pay("phone", "50uatom", "ok");
}

#[test]
fn a_call_is_one_message() {
    let mut world = limits(json!([{"calls": {"count": 3, "window": {"blocks": 20}}}]));
    let batch = |size| execute(vec![send("bob", "1uatom"); size]);
    assert_eq!(world.dry_run(1, &batch(5))["refusal"]["msg_index"], 3);
    world.expect("phone", batch(4), "limit_exceeded").unwrap_err();
    world.expect("phone", batch(3), "ok").unwrap();
    assert_eq!(world.standing(1)["spendable"], "0");
    world.chain.wait(19 * 5);
    world.pay("phone", "1uatom", "limit_exceeded");
    world.chain.wait(5);
    world.expect("phone", batch(3), "ok").unwrap();
}

#[test]
fn a_window_of_no_length_or_of_the_largest_is_refused() {
    let mut world = phone(bank("100uatom"));
    for (unit, length) in
        [("seconds", 0), ("blocks", 0), ("seconds", u64::MAX), ("blocks", u64::MAX)]
    {
        let limit = json!([{"calls": {"count": 1, "window": {unit: length}}}]);
        let permission = with(bank("100uatom"), "limits", limit);
        world.expect("alice", add_key("bot", permission.clone()), "invalid_input").unwrap_err();
        world.expect("alice", edit_key(1, permission), "invalid_input").unwrap_err();
    }
}

#[test]
fn a_key_works_from_not_before_until_it_expires() {
    let mut world = World::new();
    let start = world.chain.block();
    let permission = with(bank("100uatom"), "not_before", json!({"at_height": start.height + 2}));
    world
        .add("phone", with(permission, "expires", json!({"at_time": start.time.plus_seconds(60)})));
    for (wait, status, verdict) in [
        (5, "pending", "key_inactive"),
        (5, "active", "ok"),
        (49, "active", "ok"),
        (1, "expired", "key_inactive"),
    ] {
        world.chain.wait(wait);
        assert_eq!(world.query(json!({"sub_key": {"sub_key_number": 1}}))["status"], status);
        assert_eq!(world.standing(1)["spendable"] == "0", verdict != "ok");
        world.pay("phone", "1uatom", verdict);
    }
}

#[test]
fn the_dry_run_lists_every_charge() {
    let world = limits(json!([{"calls": {"count": 9, "window": {"lifetime": {}}}}]));
    let answer = world.dry_run(1, &execute([send("bob", "3uatom"), send("carol", "4uatom")]));
    let calls = json!({"calls": {"window": {"lifetime": {}}, "route": null}});
    assert_eq!(
        answer["charges"],
        json!([
            {"sub_key_number": 1, "meter": {"daily": {"denom": "uatom"}}, "amount": "7"},
            {"sub_key_number": 1, "meter": calls, "amount": "2"},
        ])
    );
    assert_eq!(world.remaining(1), 100);
}

#[test]
fn can_execute_answers_as_cw1_clients_expect() {
    let world = phone(bank("100uatom"));
    for (sender, amount, can) in [
        (addr("phone").to_string(), "100uatom", true),
        (addr("phone").to_string(), "101uatom", false),
        (addr("alice").to_string(), "101uatom", true),
        (addr("thief").to_string(), "1uatom", false),
        ("nonsense".to_owned(), "1uatom", false),
    ] {
        let query = json!({"can_execute": {"sender": sender, "msg": send("bob", amount)}});
        assert_eq!(world.query(query), json!({"can_execute": can}), "{sender} {amount}");
    }
}

#[test]
fn only_an_asset_that_some_route_can_move_is_spendable() {
    let mut world = World::holding("50uatom");
    let token = world.chain.token(&[(world.account.clone(), 50u128.into())]).unwrap();
    world.add("phone", bank(""));
    let crisis = |denom: &str| json!({"crisis": {"fee": {"denom": denom, "amount": "1"}}});
    for (route, coins, tokens) in [
        (json!({"bank": {}}), "9", "0"),
        (json!({"distr": {}}), "9", "0"),
        (json!({"gov": {}}), "9", "0"),
        (json!({"ibc": {}}), "9", "0"),
        (json!({"staking": {}}), "9", "0"),
        (json!({"staking": {"actions": ["undelegate"]}}), "0", "0"),
        (crisis("uatom"), "9", "0"),
        (crisis("uosmo"), "0", "0"),
        (json!({"wasm": {"contract": token}}), "9", "9"),
        (json!({"wasm": {"contract": addr("dapp")}}), "9", "0"),
        (json!({"slashing": {}}), "0", "0"),
        (json!({"auth": {}}), "0", "0"),
    ] {
        world.owner(edit_key(1, limited(json!([route]), &format!("9uatom,9cw20:{token}"))));
        let assets = &world.query(json!({"spendable": {"sub_key_number": 1}}))["assets"];
        assert_eq!([&assets[0]["spendable"], &assets[1]["spendable"]], [coins, tokens], "{route}");
    }
}
