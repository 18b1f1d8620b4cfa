//! The flags of the `rewards` route, and of limits on payments, fees, unstaking and loss.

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
        ("loss=5uusdc,per=1d,price=uatom@5", "in the unit that the prices are in"),
        ("loss=5,per=1d", "`price=` is missing"),
        ("loss=5,per=1d,price=5uatom", "as in uatom@4.5"),
        ("loss=5,per=1d,price=uatom@4,5", "not an option"),
        ("loss=5,per=1d,price=uatom@1e3", "18 places"),
        ("loss=5,per=1d,price=uatom@0", "is zero"),
        ("loss=5,per=1d,price=uatom@$TOKEN", "needs `max-age=`"),
        ("loss=5,per=1d,price=uatom@5,max-age=1h", "from a contract"),
    ] {
        it.run(&format!("subkey msg add --address $PHONE --route gov --limit {limit}"))
            .assert_bad_input(cause);
    }
}

const LOSS: &str = "--limit loss=50,per=1d,price=uatom@5,price=cw20:$TOKEN@2";

#[test]
fn a_trading_key_reaches_only_its_exchange_and_loses_only_its_limit() {
    let mut it = Session::with_key(&format!(
        "--preset trade --contract $REGISTRY --method swap --daily 900uatom,900cw20:$TOKEN {LOSS}"
    ));
    let limited = &it.query("key 1")["permission"]["limited"];
    assert!(limited["expires"]["at_time"].is_string());
    assert_eq!(limited["fee_allowance"], json!([{"denom": "uatom", "amount": "0"}]));
    let approve = |spender: &str, amount: u32| {
        let approval =
            json!({"increase_allowance": {"spender": spender, "amount": amount.to_string()}});
        format!("subkey msg call $TOKEN \"{}\"", approval.to_string().replace('"', "\\\""))
    };
    assert_eq!(it.verdict("phone", &approve("$BOB", 1)), "route_denied");
    assert_eq!(it.verdict("phone", &approve("$REGISTRY", 26)), "limit_exceeded");
    it.send("phone", &approve("$REGISTRY", 20));
    assert_eq!(it.query("losses 1")["losses"][0]["remaining"], "10");
    it.assert_judged(1, r#"call $REGISTRY '{"swap":{"any":1}}' --funds 900uatom"#, "ok");
    it.assert_judged(1, r#"call $REGISTRY '{"withdraw":{}}'"#, "route_denied");
}

#[test]
fn a_trading_key_needs_its_bounds() {
    let it = Session::new();
    for (flags, cause) in [
        ("--pool 1 --daily 9uatom".to_owned(), "needs a loss limit"),
        (format!("--pool 1 {LOSS}"), "needs a daily allowance"),
        (format!("--pool 1 --daily unlimited:uatom {LOSS}"), "finite daily allowance"),
        (format!("--pool 1 --daily 9uosmo {LOSS}"), "needs its price"),
        (format!("--daily 9uatom {LOSS}"), "one contract or pool"),
        (format!("--contract $REGISTRY --daily 9uatom {LOSS}"), "its methods"),
    ] {
        it.run(&format!("subkey msg add --address $PHONE --preset trade {flags}"))
            .assert_bad_input(cause);
    }
}
