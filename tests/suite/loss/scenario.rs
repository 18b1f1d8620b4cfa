//! A scenario that brings its own wasm, as a user does to try a key against their exchange.

use subkey_sim::{Backend, scenario::Scenario};

use super::*;

#[test]
fn a_key_trades_on_the_published_wasmswap() {
    // The fixtures are built for the run on the wasm.
    let Backend::Wasm(artifacts) = backend() else { return };
    let pool = json!({"token1_denom": {"native": "uatom"}, "token2_denom": {"native": "uusdc"},
        "lp_token_code_id": "$shares", "protocol_fee_recipient": "$whale",
        "protocol_fee_percent": "0", "lp_fee_percent": "0.3"});
    let add = json!({"token1_amount": "9000000", "max_token2": "9000000", "min_liquidity": "1"});
    let limits =
        json!([loss(50, &[sourced("uatom", &Addr::unchecked("$oracle")), fixed("uusdc", "1")])]);
    let permission =
        with(limited(json!([{"wasm": {"contract": "$pool"}}]), "9000uatom"), "limits", limits);
    let swap = |expect| {
        let swap =
            json!({"swap": {"input_token": "Token1", "input_amount": "1000", "min_output": "1"}});
        let call = json!({"contract_addr": "$pool", "msg": swap, "funds": coins("1000uatom")});
        let msg = execute([json!({"wasm": {"execute": call}})]);
        json!({"execute": {"by": "bot", "to": "acct", "msg": msg, "expect": expect}})
    };
    let scenario = json!({
        "balances": {"alice": "1000000ustake, 9000uatom", "whale": "9000000uatom, 9000000uusdc"},
        "steps": [
            {"create": {"name": "acct", "by": "alice", "funds": "1000000ustake, 9000uatom"}},
            {"store": {"name": "shares", "wasm": "cw20_base.wasm"}},
            {"deploy": {"name": "pool", "wasm": "wasmswap.wasm", "msg": pool}},
            {"execute": {"by": "whale", "to": "pool", "msg": {"add_liquidity": add}, "funds": "9000000uatom, 9000000uusdc"}},
            {"query": {"to": "pool", "msg": {"info": {}}, "name": {"lp": "/lp_token_address"}}},
            {"balance": {"of": "whale", "expect": "9000000cw20:$lp"}},
            {"prices": {"name": "oracle", "set": {"uatom": "1"}}},
            {"execute": {"by": "alice", "to": "acct", "msg": add_credential(json!({"address": "$bot"}), permission)}},
            swap("ok"),
            {"prices": {"name": "oracle", "set": {"uatom": "1.1"}}},
            swap("limit_exceeded"),
        ],
    });
    let scenario = Scenario::from_json(scenario).unwrap().in_folder(artifacts.join("fixtures"));
    let report = scenario.simulate(&backend()).unwrap();
    assert!(report.passed(), "{report:#?}");
    let left = json!(report.steps[10].allowance)["assets"][1].take();
    assert_eq!(left, json!({"denom": "loss (24h)", "allowance": "50", "remaining": "46"}));
}

#[test]
fn a_file_that_is_no_contract_is_named() {
    for (deploy, cause) in [
        (json!({"name": "x", "wasm": "nowhere.wasm"}), "nowhere.wasm"),
        (json!({"name": "x", "wasm": "suite"}), "not a file"),
        (json!({"name": "x", "wasm": "Cargo.toml"}), "refuses this wasm"),
        (json!({"name": "x", "wasm": "a.wasm", "code": "pool"}), "not both"),
    ] {
        let run = Scenario::from_json(json!({"steps": [{"deploy": deploy}]}));
        let error = run.and_then(|it| it.simulate(&Backend::Native)).unwrap_err().to_string();
        assert!(error.starts_with("step 1") && error.contains(cause), "{error}");
    }
}
