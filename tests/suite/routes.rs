//! Every route, in typed and protobuf form.

use cosmwasm_std::{
    Addr, Api, Binary, from_json,
    testing::{message_info, mock_dependencies, mock_env},
};
use serde_json::{Value, json};
use subkey_account::contract;
use subkey_sim::addr;

use crate::support::{proto::*, *};

/// One kind of message in all of its forms.
struct Row {
    route: Value,
    /// Of ustake.
    charged: u128,
    forms: Vec<Value>,
}

fn operator(of: &Addr) -> String {
    let bytes = cosmwasm_std::testing::MockApi::default().addr_canonicalize(of.as_str()).unwrap();
    let api = cosmwasm_std::testing::MockApi::default().with_prefix("cosmwasmvaloper");
    api.addr_humanize(&bytes).unwrap().into()
}

fn transfer(to: &str, memo: Option<&str>) -> Value {
    json!({"ibc": {"transfer": {"channel_id": "channel-0", "to_address": to, "memo": memo,
        "amount": coins("60ustake")[0], "timeout": {"timestamp": "1"}}}})
}

fn multi_send(from: &Addr, outputs: &[(&str, &str)]) -> Value {
    let share = |tag, who: &Addr, amount| {
        field(tag, [field(1, who.as_str()), coin(2, amount, "ustake")].concat())
    };
    let outputs = outputs.iter().map(|(to, amount)| share(2, &addr(to), amount));
    let fields: Vec<_> = [share(1, from, "60")].into_iter().chain(outputs).collect();
    any("/cosmos.bank.v1beta1.MsgMultiSend", &fields)
}

/// Every message that has a route, as `account` sends it.
fn rows(account: &Addr) -> Vec<Row> {
    let (me, dapp) = (account.as_str(), addr("dapp"));
    let (one, two) = (operator(&addr("one")), operator(&addr("two")));
    let sixty = |tag| coin(tag, "60", "ustake");
    let amount = coins("60ustake");
    let staking = |name: &str| format!("/cosmos.staking.v1beta1.Msg{name}");
    let gov = |name: &str, rest: Vec<u8>| {
        ["v1", "v1beta1"].map(|version| {
            any(
                &format!("/cosmos.gov.{version}.Msg{name}"),
                &[number(1, 7), field(2, me), rest.clone()],
            )
        })
    };
    let row = |route: &str, charged, forms| Row { route: json!({route: {}}), charged, forms };
    vec![
        row(
            "bank",
            60,
            vec![
                send("bob", "60ustake"),
                any(MSG_SEND, &[field(1, me), field(2, addr("bob").as_str()), sixty(3)]),
                multi_send(account, &[("bob", "25"), ("carol", "35")]),
                json!({"bank": {"burn": {"amount": amount}}}),
            ],
        ),
        row(
            "staking",
            60,
            vec![
                delegate(&one, "60ustake"),
                any(&staking("Delegate"), &[field(1, me), field(2, &one), sixty(3)]),
            ],
        ),
        row(
            "staking",
            0,
            vec![
                json!({"staking": {"undelegate": {"validator": one, "amount": amount[0]}}}),
                any(&staking("Undelegate"), &[field(1, me), field(2, &one), sixty(3)]),
                json!({"staking": {"redelegate":
                {"src_validator": one, "dst_validator": two, "amount": amount[0]}}}),
                any(
                    &staking("BeginRedelegate"),
                    &[field(1, me), field(2, &one), field(3, &two), sixty(4)],
                ),
            ],
        ),
        row(
            "distr",
            0,
            vec![
                json!({"distribution": {"withdraw_delegator_reward": {"validator": one}}}),
                any(
                    "/cosmos.distribution.v1beta1.MsgWithdrawDelegatorReward",
                    &[field(1, me), field(2, &one)],
                ),
            ],
        ),
        row(
            "distr",
            60,
            vec![
                json!({"distribution": {"fund_community_pool": {"amount": amount}}}),
                any("/cosmos.distribution.v1beta1.MsgFundCommunityPool", &[sixty(1), field(2, me)]),
                any("/cosmos.protocolpool.v1.MsgFundCommunityPool", &[field(1, me), sixty(2)]),
            ],
        ),
        row(
            "gov",
            0,
            [
                [
                    json!({"gov": {"vote": {"proposal_id": 7, "option": "yes"}}}),
                    json!({"gov": {"vote_weighted":
                    {"proposal_id": 7, "options": [{"option": "no", "weight": "1"}]}}}),
                ],
                gov("Vote", number(3, 1)),
                gov("VoteWeighted", field(3, [number(1, 1), field(2, "1.0")].concat())),
            ]
            .concat(),
        ),
        row("gov", 60, gov("Deposit", sixty(3)).to_vec()),
        row(
            "slashing",
            0,
            vec![any("/cosmos.slashing.v1beta1.MsgUnjail", &[field(1, operator(account))])],
        ),
        Row {
            route: json!({"crisis": {"fee": amount[0]}}),
            charged: 60,
            forms: vec![any(
                "/cosmos.crisis.v1beta1.MsgVerifyInvariant",
                &[field(1, me), field(2, "bank"), field(3, "total-supply")],
            )],
        },
        row(
            "ibc",
            60,
            vec![
                transfer("far", None),
                any(
                    "/ibc.applications.transfer.v1.MsgTransfer",
                    &[
                        field(1, "transfer"),
                        field(2, "channel-0"),
                        sixty(3),
                        field(4, me),
                        field(5, "far"),
                        field(6, ""),
                        number(7, 1),
                    ],
                ),
            ],
        ),
        Row {
            route: json!({"wasm": {"contract": dapp}}),
            charged: 60,
            forms: vec![
                call_raw(&dapp, r#"{"play":{}}"#, "60ustake"),
                any(
                    "/cosmwasm.wasm.v1.MsgExecuteContract",
                    &[field(1, me), field(2, dapp.as_str()), field(3, r#"{"play":{}}"#), sixty(5)],
                ),
            ],
        },
        Row {
            route: json!({"unmetered": {"type_urls": ["/dex.v1.MsgSwap"]}}),
            charged: 0,
            forms: vec![any("/dex.v1.MsgSwap", &[sixty(1)])],
        },
    ]
}

/// What the account says to one message from key 1: the ustake charged, or the refusal's code.
fn judge(world: &World, msg: &Value) -> Result<u128, String> {
    let answer = world.dry_run(1, &execute([msg.clone()]));
    match answer["refusal"]["code"].as_str() {
        Some(code) => Err(code.to_owned()),
        None => Ok(answer["charges"][0]["amount"].as_str().map_or(0, |sum| sum.parse().unwrap())),
    }
}

fn key_with(routes: Value) -> World {
    let mut world = World::new();
    world.add("phone", limited(routes, "100ustake"));
    world
}

fn denied() -> Result<u128, String> {
    Err("route_denied".to_owned())
}

#[test]
fn each_message_needs_its_own_route_and_costs_the_same_in_every_form() {
    let mut world = key_with(json!([]));
    let rows = rows(&world.account);
    for row in &rows {
        let others: Vec<_> =
            rows.iter().map(|row| &row.route).filter(|r| **r != row.route).collect();
        for (routes, expected) in [(json!([row.route]), Ok(row.charged)), (json!(others), denied())]
        {
            world.owner(edit_key(1, limited(routes, "100ustake")));
            let older = row.forms.iter().filter(|form| form["any"].is_object()).map(as_stargate);
            for form in row.forms.iter().cloned().chain(older) {
                assert_eq!(judge(&world, &form), expected, "{form}");
            }
        }
    }
}

/// Calls the contract with no chain behind it, so that routes the simulator lacks are covered too.
#[test]
fn usage_is_saved_on_every_route() {
    let env = mock_env();
    for row in rows(&env.contract.address).into_iter().filter(|row| row.charged > 0) {
        for form in row.forms {
            let mut deps = mock_dependencies();
            let master = json!({"master": {"address": addr("alice")}}).to_string();
            let info = |name| message_info(&addr(name), &[]);
            contract::instantiate(
                deps.as_mut(),
                env.clone(),
                info("alice"),
                from_json(master).unwrap(),
            )
            .unwrap();
            let mut call = |by, msg: Value| {
                contract::execute(
                    deps.as_mut(),
                    env.clone(),
                    info(by),
                    from_json(msg.to_string()).unwrap(),
                )
                .map_err(|refusal| refusal.to_string())
            };
            call("alice", add_key("phone", limited(json!([row.route]), "100ustake"))).unwrap();
            let batch = call("phone", execute([form.clone(), form.clone()])).unwrap_err();
            assert!(batch.starts_with("allowance_exceeded"), "{batch}");
            assert_eq!(call("phone", execute([form.clone()])).unwrap().messages.len(), 1);
            let again = call("phone", execute([form])).unwrap_err();
            assert!(again.contains("60ustake with 40 of 100 left"), "{again}");
        }
    }
}

#[test]
fn a_protobuf_message_from_another_signer_is_refused() {
    let rows = rows(&addr("victim"));
    let world = key_with(rows.iter().map(|row| row.route.clone()).collect());
    for row in rows.iter().filter(|row| row.route["unmetered"].is_null()) {
        for form in row.forms.iter().filter(|form| form["any"].is_object()) {
            assert_eq!(judge(&world, form), denied(), "{form}");
        }
    }
}

#[test]
fn a_recipient_list_holds_for_an_exact_spend_a_multi_send_and_a_burn() {
    let mut world =
        key_with(json!([{"bank": {"recipients": [addr("bob").as_str().to_uppercase()]}}]));
    let account = world.account.clone();
    assert_eq!(judge(&world, &multi_send(&account, &[("bob", "59"), ("carol", "1")])), denied());
    assert_eq!(judge(&world, &multi_send(&account, &[("bob", "61")])), Err("invalid_input".into()));
    assert_eq!(judge(&world, &json!({"bank": {"burn": {"amount": coins("1ustake")}}})), denied());
    world.expect("phone", execute([send("carol", "100ustake")]), "route_denied").unwrap_err();
    let mut shouted = send("bob", "100ustake");
    shouted["bank"]["send"]["to_address"] = json!(addr("bob").as_str().to_uppercase());
    world.expect("phone", execute([shouted]), "ok").unwrap();
    assert_eq!((world.balance(&addr("bob"), "ustake"), world.remaining(1)), (100, 0));
}

#[test]
fn staking_keeps_to_its_validators_and_actions() {
    let mut world = World::new();
    let (one, two) = (world.chain.validator(0), world.chain.validator(1));
    let route = json!([{"staking": {"validators": [one], "actions": ["delegate", "redelegate"]}}]);
    world.add("phone", limited(route, "100ustake"));
    world.expect("phone", execute([delegate(&one, "60ustake")]), "ok").unwrap();
    assert_eq!(world.balance(&world.account, "ustake"), 99_940);
    let amount = &coins("1ustake")[0];
    let redelegate = |from, to| json!({"staking": {"redelegate": {"src_validator": from, "dst_validator": to, "amount": amount}}});
    let undelegate = json!({"staking": {"undelegate": {"validator": one, "amount": amount}}});
    for msg in
        [delegate(&two, "1ustake"), redelegate(&one, &two), redelegate(&two, &one), undelegate]
    {
        assert_eq!(judge(&world, &msg), denied(), "{msg}");
    }
}

#[test]
fn ibc_keeps_to_its_channels_and_recipients_and_has_no_memo_by_default() {
    let mut world = key_with(json!([{"ibc": {"channels": ["channel-0"], "recipients": ["0xAb"]}}]));
    assert_eq!(judge(&world, &transfer("0xAb", Some(""))), Ok(60));
    assert_eq!(judge(&world, &transfer("0xab", None)), denied());
    assert_eq!(judge(&world, &transfer("0xAb", Some("{\"forward\":{}}"))), denied());
    world.owner(edit_key(1, limited(json!([{"ibc": {"allow_memo": true}}]), "100ustake")));
    assert_eq!(judge(&world, &transfer("far", Some("hello"))), Ok(60));
    world.owner(edit_key(1, limited(json!([{"ibc": {"channels": ["channel-1"]}}]), "100ustake")));
    assert_eq!(judge(&world, &transfer("far", None)), denied());
}

#[test]
fn protobuf_with_a_second_reading_is_refused() {
    let mut world = key_with(json!([{"bank": {}}]));
    let (from, to) = (field(1, world.account.as_str()), field(2, addr("bob").as_str()));
    let amounts = |all: &[&str]| {
        let amounts: Vec<_> = all.iter().flat_map(|amount| field(2, amount)).collect();
        field(3, [field(1, "ustake"), amounts].concat())
    };
    let mut tails: Vec<_> =
        [&["0x64"][..], &["0144"], &["1_00"], &["+100"], &["1", "100"], &["100", ""]]
            .map(amounts)
            .into();
    tails.push([field(2, addr("carol").as_str()), amounts(&["1"])].concat());
    tails.push([amounts(&["1"]), field(9, "unknown")].concat());
    tails.push(vec![0x1a, 0xff]);
    // Groups nested far deeper than any stack.
    tails.push(vec![0x4b; 100_000]);
    for tail in tails {
        let msg = any(MSG_SEND, &[from.clone(), to.clone(), tail]);
        world.expect("phone", execute([msg]), "invalid_input").unwrap_err();
    }
    let plain = any(MSG_SEND, &[from, to, amounts(&["100"])]);
    world.expect("phone", execute([plain]), "ok").unwrap();
    assert_eq!(world.balance(&addr("bob"), "ustake"), 100);
}

#[test]
fn no_route_hands_out_a_right() {
    let mut world = World::new();
    let me = world.account.clone();
    let routes: Value = rows(&me).into_iter().map(|row| row.route).collect();
    world.add("phone", limited(routes, "100ustake"));
    let (thief, empty) = (addr("thief"), Binary::from(b"{}"));
    for msg in [
        call(&me, add_key("thief", full_access())),
        call(&Addr::unchecked(me.as_str().to_uppercase()), revoke_all()),
        json!({"wasm": {"migrate": {"contract_addr": me, "new_code_id": 1, "msg": empty}}}),
        json!({"wasm": {"update_admin": {"contract_addr": me, "admin": thief}}}),
        json!({"wasm": {"clear_admin": {"contract_addr": me}}}),
        json!({"wasm": {"instantiate": {"code_id": 1, "msg": empty, "funds": [], "label": "x"}}}),
        json!({"distribution": {"set_withdraw_address": {"address": thief}}}),
        json!({"ibc": {"close_channel": {"channel_id": "channel-0"}}}),
        json!({"custom": {}}),
    ] {
        world.expect("phone", execute([msg]), "route_denied").unwrap_err();
    }
    for type_url in [
        "/cosmos.authz.v1beta1.MsgGrant",
        "/cosmos.authz.v1beta1.MsgExec",
        "/cosmos.feegrant.v1beta1.MsgGrantAllowance",
        "/cosmos.distribution.v1beta1.MsgSetWithdrawAddress",
        "/cosmos.gov.v1.MsgSubmitProposal",
        "/cosmos.group.v1.MsgVote",
        "/cosmwasm.wasm.v1.MsgMigrateContract",
        "/cosmwasm.wasm.v1.MsgUpdateAdmin",
        "/cosmwasm.wasm.v1.MsgClearAdmin",
        "/ibc.applications.interchain_accounts.controller.v1.MsgSendTx",
        "/injective.wasmx.v1.MsgExecuteContractCompat",
        "/osmosis.smartaccount.v1beta1.MsgAddAuthenticator",
        "cosmos.bank.v1beta1.MsgSend",
    ] {
        let error =
            world.expect("phone", execute([any(type_url, &[])]), "route_denied").unwrap_err();
        // By its type, and not only for want of a route, so a key stored before the list grew is held too.
        assert_eq!(error.message().contains("full-access"), type_url.starts_with('/'), "{error}");
        let unmetered = limited(json!([{"unmetered": {"type_urls": [type_url]}}]), "");
        world.expect("alice", add_key("bot", unmetered), "invalid_input").unwrap_err();
    }
}
