//! Each preset's key does its job, and not what a thief would want of it.

use cosmwasm_std::{WasmQuery, to_json_binary};
use serde_json::{Value, json};
use subkey_sim::{Example, addr};

use crate::{jobs::with, session::Session};

const DENIED: &str = "route_denied";
const EXCEEDED: &str = "allowance_exceeded";

fn call(contract: &str, message: &Value, funds: Value) -> Value {
    json!({"@type": "/cosmwasm.wasm.v1.MsgExecuteContract", "sender": "$ACCOUNT",
        "contract": contract, "msg": message, "funds": funds})
}

fn coin(amount: u32, denom: &str) -> Value {
    json!({"denom": denom, "amount": amount.to_string()})
}

fn fee_verdict(it: &Session, message: &str, fee: &str) -> String {
    it.text(&format!("subkey msg {message} > message.json"));
    let answer = it.query(&format!("dry-run message.json --key 1 --fee {fee}"));
    answer["refusal"]["code"].as_str().unwrap_or("ok").to_owned()
}

#[test]
fn a_payer_pays_only_the_listed_people() {
    let mut it = Session::with_key("--preset pay --recipient $BOB --daily 100uatom,50cw20:$TOKEN");
    it.assert_judged(1, "send $PHONE 1uatom", DENIED);
    it.assert_judged(1, "send $PHONE 1cw20:$TOKEN", DENIED);
    let approve = json!({"increase_allowance": {"spender": "$BOB", "amount": "1"}});
    it.assert_message(&call("$TOKEN", &approve, json!([])), DENIED);
    assert_eq!(fee_verdict(&it, "send $BOB 1uatom", "1uatom"), "fee_exceeded");

    // The whole allowance passes, so the token's amount counts once.
    it.send("phone", "subkey msg send $BOB 100uatom,50cw20:$TOKEN");
    it.assert_holds("bob", 100);
    it.assert_judged(1, "send $BOB 1cw20:$TOKEN", EXCEEDED);
    it.chain.wait(31 * 86_400);
    it.assert_judged(1, "send $BOB 1uatom", "key_inactive");
}

#[test]
fn fees_have_their_own_allowance_and_no_other() {
    let it =
        Session::with_key("--preset pay --recipient $BOB --daily 100uatom --fee-allowance 5ustake");
    for (fee, verdict) in
        [("5ustake", "ok"), ("6ustake", "fee_exceeded"), ("1uatom", "fee_exceeded")]
    {
        assert_eq!(fee_verdict(&it, "send $BOB 1uatom", fee), verdict, "{fee}");
    }
}

#[test]
fn a_compounder_claims_and_delegates_and_gives_nothing_away() {
    let flags = "--validator $VALIDATOR --daily 600ustake --expires 2200-01-01T00:00:00Z";
    let mut it = Session::with_key(&format!("--preset compound {flags}"));
    // A session's clock is the real one, and staking cannot run before the chain's genesis in 2030.
    it.chain.wait(3_650 * 86_400);
    let stake = json!({"validator": "$VALIDATOR", "amount": coin(500, "ustake")});
    it.write("delegate.json", &json!({"staking": {"delegate": stake}}));
    it.write(
        "claim.json",
        &json!({"distribution": {"withdraw_delegator_reward": {"validator": "$VALIDATOR"}}}),
    );
    it.send("phone", "subkey msg execute delegate.json");
    it.chain.wait(60 * 86_400);
    it.send("phone", "subkey msg execute claim.json delegate.json");

    let elsewhere = with(&stake, "/validator", it.chain.validator(1));
    it.assert_message(&json!({"staking": {"delegate": elsewhere}}), DENIED);
    it.assert_message(&json!({"staking": {"undelegate": stake}}), DENIED);
    let gift = json!({"fund_community_pool": {"amount": [coin(1, "ustake")]}});
    it.assert_message(&json!({"distribution": gift}), DENIED);
    it.assert_judged(1, "send $PHONE 1ustake", DENIED);
}

#[test]
fn a_voter_cannot_deposit_even_the_denom_of_its_fees() {
    let it = Session::with_key("--preset vote --fee-allowance 50ustake");
    it.assert_message(&json!({"gov": {"vote": {"proposal_id": 7, "option": "yes"}}}), "ok");
    let deposit = json!({"@type": "/cosmos.gov.v1.MsgDeposit", "proposal_id": "7",
        "depositor": "$ACCOUNT", "amount": [coin(1, "ustake")]});
    it.assert_message(&deposit, EXCEEDED);
}

#[test]
fn an_nft_key_moves_its_tokens_to_its_people() {
    let it = Session::with_key(
        "--preset nft --contract $REGISTRY --token-id 7 --token-id a,b --recipient $BOB",
    );
    let check = |message: Value, verdict| {
        it.assert_message(&call("$REGISTRY", &message, json!([])), verdict)
    };
    let transfer = json!({"transfer_nft": {"token_id": "a,b", "recipient": "$BOB"}});
    check(transfer.clone(), "ok");
    check(with(&transfer, "/transfer_nft/token_id", "8"), DENIED);
    check(with(&transfer, "/transfer_nft/recipient", "$PHONE"), DENIED);
    check(json!({"approve_all": {"operator": "$BOB"}}), DENIED);
    check(json!({"burn": {"token_id": "7"}}), DENIED);
}

#[test]
fn a_cw20_minter_stops_at_its_cap_for_good() {
    let mut it = Session::new();
    let code = WasmQuery::ContractInfo { contract_addr: it.token.to_string() };
    let info: Value = it.chain.query_chain(code).unwrap();
    let token = json!({"name": "Gold", "symbol": "GOLD", "decimals": 6, "initial_balances": [],
        "mint": {"minter": it.account}});
    let code_id = info["code_id"].as_u64().unwrap();
    it.token = it.chain.instantiate(code_id, &addr("alice"), &token, &[], None).unwrap();
    it.send(
        "alice",
        "subkey msg add --address $PHONE --preset mint --cap 100cw20:$TOKEN --recipient $BOB",
    );

    let mint = |to: &str, amount: &str| {
        call("$TOKEN", &json!({"mint": {"recipient": to, "amount": amount}}), json!([]))
    };
    it.assert_message(&mint("$PHONE", "1"), DENIED);
    it.assert_judged(1, "send $BOB 1cw20:$TOKEN", DENIED);
    it.write("mint.json", &mint("$BOB", "100"));
    it.send("phone", "subkey msg execute mint.json");
    it.chain.wait(2 * 86_400);
    it.assert_message(&mint("$BOB", "1"), "limit_exceeded");
}

#[test]
fn a_factory_minter_mints_to_whom_it_was_told() {
    let mint = json!({"@type": "/osmosis.tokenfactory.v1beta1.MsgMint", "sender": "$ACCOUNT",
        "amount": coin(100, "factory/$ACCOUNT/gold"), "mintToAddress": ""});
    for (flags, to_self, to_bob, to_thief) in [
        ("", "ok", DENIED, DENIED),
        ("--recipient $BOB", DENIED, "ok", DENIED),
        ("--to-anyone", "ok", "ok", "ok"),
    ] {
        let it =
            Session::with_key(&format!("--preset mint --cap 100factory/$ACCOUNT/gold {flags}"));
        it.assert_message(&mint, to_self);
        it.assert_message(&with(&mint, "/mintToAddress", "$BOB"), to_bob);
        it.assert_message(&with(&mint, "/mintToAddress", "$PHONE"), to_thief);
    }
    let it = Session::with_key("--preset mint --cap 99factory/$ACCOUNT/gold");
    it.assert_message(&mint, EXCEEDED);
    it.assert_message(&with(&mint, "/amount/denom", "factory/$ACCOUNT/silver"), DENIED);
}

#[test]
fn an_osmosis_key_keeps_to_its_pools_and_denoms() {
    let it = Session::with_key(
        "--preset osmosis-swap --pool 1 --pool 678 --buy uosmo --buy uusdc --daily 100uatom",
    );
    let swap = json!({"@type": "/osmosis.poolmanager.v1beta1.MsgSwapExactAmountIn", "sender": "$ACCOUNT",
        "routes": [{"pool_id": "1", "token_out_denom": "uosmo"}, {"pool_id": "678", "token_out_denom": "uusdc"}],
        "token_in": coin(100, "uatom"), "token_out_min_amount": "400"});
    it.assert_message(&swap, "ok");
    for (pointer, value, verdict) in [
        ("/routes/1/pool_id", "666", DENIED),
        ("/routes/0/token_out_denom", "uworthless", DENIED),
        ("/sender", "$BOB", DENIED),
        ("/token_in/amount", "101", EXCEEDED),
        ("/token_in/denom", "ustake", EXCEEDED),
    ] {
        it.assert_message(&with(&swap, pointer, value), verdict);
    }
}

#[test]
fn an_astroport_key_keeps_the_output_and_the_spread() {
    let it = Session::with_key(
        "--preset astroport-swap --pair $REGISTRY --max-spread 0.01 --daily 100uatom,50cw20:$TOKEN",
    );
    let terms =
        json!({"max_spread": "0.01", "belief_price": null, "to": null, "ask_asset_info": null});
    let offer = json!({"info": {"native_token": {"denom": "uatom"}}, "amount": "100"});
    let check = |pair: &str, terms: &Value, verdict| {
        let swap = json!({"swap": with(terms, "/offer_asset", offer.clone())});
        it.assert_message(&call(pair, &swap, json!([coin(100, "uatom")])), verdict);
        let hook = to_json_binary(&json!({"swap": terms})).unwrap();
        let send = json!({"send": {"contract": pair, "amount": "50", "msg": hook}});
        it.assert_message(&call("$TOKEN", &send, json!([])), verdict);
    };
    check("$REGISTRY", &terms, "ok");
    check("$REGISTRY", &with(&terms, "/to", it.account.as_str()), "ok");
    check("$BOB", &terms, DENIED);
    check("$REGISTRY", &with(&terms, "/to", addr("phone").as_str()), DENIED);
    check("$REGISTRY", &with(&terms, "/max_spread", "0.011"), DENIED);
    check("$REGISTRY", &with(&terms, "/belief_price", "1000000"), DENIED);
}

#[test]
fn a_session_plays_for_a_day() {
    let mut it = Session::new();
    let game = it.chain.deploy(Example::Game, &json!({})).unwrap();
    it.send("alice", &format!("subkey msg add --address $PHONE --preset session --contract {game} --method move --attest"));
    let play = format!(r#"call {game} '{{"move":{{"steps":3}}}}'"#);
    it.send("phone", &format!("subkey msg {play}"));
    it.assert_judged(1, &format!("{play} --funds 1uatom"), EXCEEDED);
    it.assert_judged(1, &format!(r#"call {game} '{{"buy_boost":{{}}}}'"#), DENIED);
    it.chain.wait(25 * 3_600);
    it.assert_judged(1, &play, "key_inactive");
}

#[test]
fn a_preset_drops_no_flag_and_assumes_no_list() {
    let it = Session::new();
    for (flags, cause) in [
        ("--preset pay --daily 1uatom", "at least one recipient"),
        ("--preset pay --recipient $BOB", "needs a daily allowance"),
        ("--preset pay --recipient ${BOB}x --daily 1cw20:$TOKEN", "not a valid cosmwasm1"),
        ("--preset vote --daily 1uatom", "no use for a daily allowance of uatom"),
        ("--preset vote --recipient $BOB", "takes no --recipient"),
        ("--preset vote --expires never", "has to expire"),
        ("--preset vote --not-before block:5", "needs its expiry"),
        ("--preset vote --fee-allowance unlimited:uatom", "a cap on its fees"),
        ("--preset vote --full-access", "cannot be used with"),
        ("--route bank --recipient $BOB", "--recipient needs --preset"),
        ("--full-access --recipient $BOB", "--recipient needs --preset"),
        ("--preset mint --cap 5uatom", "neither a cw20: nor a factory/"),
        ("--preset mint --cap 5cw20:$TOKEN --recipient $BOB --to-anyone", "not both"),
        ("--preset nft --token-id 1 --recipient $BOB", "needs --contract"),
        ("--preset session --contract $TOKEN", "at least one method"),
        ("--preset astroport-swap --pair $BOB --daily 1uatom --max-spread 1", "0.01 for 1%"),
    ] {
        it.run(&format!("subkey msg edit 1 {flags}")).assert_bad_input(cause);
    }
}
