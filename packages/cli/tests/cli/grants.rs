//! `grants`, for the routes with rules.

use serde_json::{Value, json};
use subkey_sim::addr;

use crate::support::{Run, subkey};

fn grants(routes: Value) -> Run {
    let permission = json!({"limited": {"permissioned_routes": routes}}).to_string();
    let (account, wallet) = (addr("account"), addr("alice"));
    subkey(
        &["grants", &permission, "--account", account.as_str(), "--wallet", wallet.as_str()],
        &[],
    )
}

fn from_sender(type_url: &str) -> Value {
    json!({"message": {"type_url": type_url, "rules": [{"path": "1", "is": {"sender": {}}}]}})
}

#[test]
fn each_route_gets_its_grants_and_the_rest_is_named() {
    let run = grants(json!([
        {"call": {"contract": addr("game"), "method": "play", "rules": []}},
        {"transfer": {"channels": ["channel-0"], "recipients": ["osmo1bob"], "memo": []}},
        {"rewards": {}},
        from_sender("/dex.v1.MsgSwap"),
        {"message": {"type_url": "/dex.v1.MsgJoin", "rules": []}},
        {"unmetered": {"type_urls": ["/dex.v1.MsgExit"]}},
    ]));
    let granted: Vec<_> = run.stdout.split(['.', ' ']).filter(|it| it.starts_with("Msg")).collect();
    let expected = [
        "MsgExecuteContract",
        "MsgTransfer",
        "MsgWithdrawDelegatorReward",
        "MsgWithdrawValidatorCommission",
        "MsgSwap",
    ];
    assert_eq!((run.code, granted), (0, expected.to_vec()));
    assert!(run.stderr.contains(r#"MsgJoin": a message route"#), "{}", run.stderr);
    assert!(run.stderr.contains(r#"MsgExit": an unmetered route"#), "{}", run.stderr);
}

#[test]
fn a_type_that_is_not_one_word_is_never_printed_as_a_command() {
    for type_url in ["/a.MsgB; true", "/a.MsgB --yes", "/a.$(true)"] {
        let run = grants(json!([from_sender(type_url)]));
        run.assert_bad_input("not a type's name");
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn on_neutron_a_transfer_needs_that_chains_message_too() {
    let api = cosmwasm_std::testing::MockApi::default().with_prefix("neutron");
    let [account, wallet] = ["account", "alice"].map(|name| api.addr_make(name).into_string());
    let permission = json!({"limited": {"permissioned_routes": [{"ibc": {}}]}}).to_string();
    let run = subkey(&["grants", &permission, "--account", &account, "--wallet", &wallet], &[]);
    let granted: Vec<_> = run.stdout.split(' ').filter(|it| it.starts_with('/')).collect();
    assert_eq!(
        granted,
        ["/ibc.applications.transfer.v1.MsgTransfer", "/neutron.transfer.MsgTransfer"]
    );
}
