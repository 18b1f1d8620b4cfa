//! The flags of the `rewards` route, and of limits on payments, fees and unstaking.

use serde_json::json;

use crate::session::Session;

#[test]
fn the_account_holds_what_the_flags_say() {
    let mut it = Session::new();
    it.send(
        "alice",
        "subkey msg add --address $PHONE --route rewards,validator=$VALIDATOR --route bank \
         --daily 100uatom --limit payment=20uatom --limit fees=5uatom,per=1d \
         --limit unstake=7,per=lifetime",
    );
    let limited = &it.query("key 1")["permission"]["limited"];
    let rewards = json!({"rewards": {"validators": [it.chain.validator(0)]}});
    assert_eq!(limited["permissioned_routes"][0], rewards);
    let limits = json!([
        {"payment": {"denom": "uatom", "amount": "20"}},
        {"fees": {"denom": "uatom", "amount": "5", "window": {"seconds": 86_400}}},
        {"unstake": {"amount": "7", "window": {"lifetime": {}}}},
    ]);
    assert_eq!(limited["limits"], limits);
    assert_eq!(it.verdict("phone", "subkey msg send $BOB 21uatom"), "limit_exceeded");
    it.send("phone", "subkey msg send $BOB 20uatom");
}

#[test]
fn a_bad_limit_names_its_cause() {
    let it = Session::new();
    for (limit, cause) in [
        ("payment=5uatom,per=1d", "not an option"),
        ("fees=5uatom", "`per=` is missing"),
        ("fees=5uatom,per=1d,route=bank", "not an option"),
        ("fees=5cw20:$TOKEN,per=1d", "bank coins"),
        ("unstake=5ustake,per=1d", "with no denom"),
    ] {
        it.run(&format!("subkey msg add --address $PHONE --route gov --limit {limit}"))
            .assert_bad_input(cause);
    }
}
