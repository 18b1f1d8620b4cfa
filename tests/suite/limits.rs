//! The limits on one payment, on fees and on unstaking.

use serde_json::json;

use crate::support::*;

#[test]
fn unstaking_and_fees_roll_bind_children_and_outlast_an_edit() {
    let (mut world, key) = (World::new(), secp256k1("key"));
    let [one, two] = [0, 1].map(|index| world.chain.validator(index));
    world.owner(execute([delegate(&one, "900ustake")]));
    let routes = json!([{"staking": {}}, {"auth": {}}]);
    let capped = |stake: &str| {
        let window = json!({"seconds": HOUR});
        let limits = json!([{"unstake": {"amount": stake, "window": window}},
            {"fees": {"denom": "ustake", "amount": "5", "window": window}}]);
        with(limited(routes.clone(), "999ustake"), "limits", limits)
    };
    world.add("parent", capped("100"));
    world
        .call("parent", &add_credential(credential(&key), limited(routes.clone(), "999ustake")))
        .unwrap();
    let unbond = |amount| {
        execute([
            json!({"staking": {"undelegate": {"validator": one, "amount": coins(amount)[0]}}}),
        ])
    };
    let shift = json!({"src_validator": one, "dst_validator": two, "amount": coins("60ustake")[0]});
    assert_eq!(
        world.relay(&key, 2, execute([json!({"staking": {"redelegate": shift}})]), "3ustake"),
        "ok"
    );
    assert_eq!(world.relay(&key, 2, execute([delegate(&one, "500ustake")]), ""), "ok");
    world.owner(edit_key(1, capped("90")));
    assert_eq!(world.relay(&key, 2, unbond("31ustake"), ""), "limit_exceeded");
    assert_eq!(world.relay(&key, 2, unbond("30ustake"), "3ustake"), "fee_exceeded");
    assert_eq!(world.relay(&key, 2, unbond("30ustake"), "2ustake"), "ok");
    world.chain.wait(HOUR);
    assert_eq!(world.relay(&key, 2, unbond("90ustake"), "5ustake"), "ok");
}

#[test]
fn a_payment_limit_bounds_each_message_and_is_no_cap_on_fees() {
    let (mut world, key) = (World::new(), secp256k1("key"));
    let payment = json!([{"payment": {"denom": "uatom", "amount": "30"}}]);
    let unlimited = json!([{"denom": "uatom", "amount": "unlimited"}]);
    let permission =
        with(with(bank(""), "daily_spendable_allowance", unlimited), "limits", payment);
    world.add_signer(&key, permission, json!({}));
    assert_eq!(world.standing(1)["spendable"], "30");
    assert_eq!(world.relay(&key, 1, execute(vec![send("bob", "30uatom"); 3]), ""), "ok");
    assert_eq!(
        world.relay(&key, 1, execute([send("bob", "20uatom,11uatom")]), ""),
        "limit_exceeded"
    );
    assert_eq!(world.relay(&key, 1, execute([send("bob", "1uatom")]), "99uatom"), "fee_exceeded");
    assert_eq!(world.entries(1).len(), 1);
}
