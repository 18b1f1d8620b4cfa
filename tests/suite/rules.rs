//! Routes with rules, and the limits that came with them, on every entry.

use cosmwasm_std::{Addr, Binary};
use serde_json::{Value, json};
use subkey_api::bounds::*;
use subkey_sim::{Example, addr, ante::Handler};

use crate::support::{proto::*, transactions::*, *};

const EXECUTE: &str = "/cosmwasm.wasm.v1.MsgExecuteContract";
const SWAP: &str = "/dex.v1.MsgSwap";
const COMMISSION: &str = "/cosmos.distribution.v1beta1.MsgWithdrawValidatorCommission";

fn optional(rule: Value) -> Value {
    merged(rule, json!({"optional": true}))
}

fn message_route(type_url: &str, rules: &[Value]) -> Value {
    json!({"message": {"type_url": type_url, "rules": rules}})
}

/// The dry run's refusal as `code: message`, or `ok` and what the daily allowance is charged.
fn foresee(world: &World, number: u64, request: Value) -> String {
    let answer = world.dry_run(number, &request);
    if let Some(message) = answer["refusal"]["message"].as_str() {
        return format!("{}: {message}", answer["refusal"]["code"].as_str().unwrap());
    }
    let charge = |it: &Value| {
        let denom = it["meter"]["daily"]["denom"].as_str()?;
        Some(format!(" {}{denom}", it["amount"].as_str()?))
    };
    "ok".to_owned()
        + &answer["charges"].as_array().unwrap().iter().filter_map(charge).collect::<String>()
}

#[track_caller]
fn assert_says(found: String, expected: &str) {
    let holds =
        if expected.starts_with("ok") { found == expected } else { found.contains(expected) };
    assert!(holds, "wanted {expected:?}, and got {found:?}");
}

/// A key that mints up to 100 a day to bob, 60 at a time, and the verdicts of its calls in turn.
fn minting(world: &mut World) -> (Value, Vec<(Value, &'static str)>) {
    let minter = world.mock(json!({"sends": []}));
    let rules = [one_of("to", &[addr("bob").as_str()]), rule("coin", "spent_coin")];
    let routes = json!([call_route(&minter, "mint", &rules), {"auth": {}}]);
    let payment = json!([{"payment": {"denom": "ugold", "amount": "60"}}]);
    let mint =
        |to, amount| call(&minter, json!({"mint": {"to": addr(to), "coin": coins(amount)[0]}}));
    let table = vec![
        (mint("eve", "1ugold"), "route_denied"),
        (mint("bob", "61ugold"), "limit_exceeded"),
        (mint("bob", "1usilver"), "allowance_exceeded"),
        (mint("bob", "60ugold"), "ok"),
        (mint("bob", "41ugold"), "allowance_exceeded"),
        (mint("bob", "40ugold"), "ok"),
    ];
    (with(limited(routes, "100ugold"), "limits", payment), table)
}

#[test]
fn every_entry_gives_the_same_verdicts() {
    let key = secp256k1("key");
    for entry in ["direct", "relayed", "wallet", "child", "xion", "osmosis"] {
        let mut world = World::new();
        let (permission, table) = minting(&mut world);
        match entry {
            "direct" | "wallet" | "child" => world.add("bot", permission.clone()),
            _ => world.add_signer(&key, permission.clone(), json!({})),
        };
        world.owner(json!({"bind_wallet": {"address": addr("alice")}}));
        world.grant("alice", EXECUTE, DAY);
        if entry == "child" {
            let contract = &permission["limited"]["permissioned_routes"][0]["call"]["contract"];
            let wide = limited(json!([{"wasm": {"contract": contract}}]), "999ugold,9usilver");
            world.call("bot", &add_key("child", wide)).unwrap();
        }
        let handler = if entry == "osmosis" { Handler::Osmosis } else { Handler::Xion };
        let mut it = Hooked::new(handler, world);
        for (msg, expected) in table {
            let found = match entry {
                "direct" => verdict(&it.world.expect("bot", execute([msg]), expected)),
                "child" => verdict(&it.world.expect("child", execute([msg]), expected)),
                "wallet" => verdict(&it.world.expect("bot", as_wallet([msg]), expected)),
                "relayed" => it.world.relay(&key, 1, execute([msg]), ""),
                _ => it.run(&key, 1, &[msg], ""),
            };
            assert_eq!(found, expected, "{entry}");
        }
        assert_eq!(it.world.remaining(1), 0, "{entry}");
    }
}

/// Holds each text, as the arguments of a call, against the rules.
#[track_caller]
fn check_json(rules: &[Value], table: &[(&str, &str)]) {
    let (mut world, dapp) = (World::new(), addr("dapp"));
    world.add("bot", limited(json!([call_route(&dapp, "go", rules)]), "100uatom,100uosmo"));
    for (arguments, expected) in table {
        let msg = call_raw(&dapp, &format!(r#"{{"go":{arguments}}}"#), "");
        assert_says(foresee(&world, 1, execute([msg])), expected);
    }
}

#[test]
fn a_refusal_names_the_path_and_the_value() {
    check_json(
        &[one_of("hops[].pool", &["1", "true"]), optional(rule("hops[0].note", "any"))],
        &[
            (r#"{"hops":[{"pool":1,"note":{}},{"pool":"1"},{"pool":true}]}"#, "ok"),
            (
                r#"{"hops":[{"pool":1},{"pool":9}]}"#,
                r#""hops[1].pool" is "9", which is not listed"#,
            ),
            (r#"{"hops":[{"pool":1.0}]}"#, r#""hops[0].pool" is "1.0""#),
            (
                r#"{"hops":[{"pool":1},{"pool":1,"note":2}]}"#,
                r#""hops[1].note" is "2", which no rule"#,
            ),
            (r#"{"hops":[{"pool":1}],"to":null}"#, r#""to" is "null", which no rule names"#),
            (r#"{"hops":[]}"#, r#""hops" is missing"#),
            (r#"{"hops":[null]}"#, r#""hops[0]" is missing"#),
            (r#"{"hops":{"pool":1}}"#, "which is no list"),
            (r#"[[{"pool":1}]]"#, "which is no object"),
        ],
    );
    check_json(
        &[],
        &[("{}", "ok"), (r#"{"a":1}"#, "no rule"), ("null", "no object"), ("[]", "no object")],
    );
}

#[test]
fn the_callee_reads_what_the_account_read() {
    check_json(
        &[rule("a", "any"), optional(one_of("a.ask", &["x"]))],
        &[
            (r#"{"\u0061":{"as\u006b":"\u0078","b":{"c":1,"c":2}}}"#, "ok"),
            (r#"{"a":{"ask":"x","ask":"y"}}"#, r#""a.ask" is there twice"#),
            (r#"{"a":{"ask":"x","\u0061sk":"y"}}"#, "twice"),
            (r#"{"a":{"ASK":"y"}}"#, "in another case"),
            (r#"{"a":{"a\u017f\u212a":"y"}}"#, "in another case"),
            (r#"{"a":{"b":1,"B":2}}"#, "twice"),
            (r#"{"a":{"ask":"\ud800"}}"#, "is not listed"),
            (r#"{"a":["y"]}"#, "is no object"),
        ],
    );
}

#[test]
fn decimals_are_compared_exactly() {
    let largest = cosmwasm_std::Uint256::MAX.to_string();
    let of = |number: &str| format!(r#"{{"n":{number}}}"#);
    let range = rule("n", json!({"range": {"min": "0.25", "max": "10"}}));
    for (number, expected) in [
        ("0.25", "ok"),
        (r#""10.000""#, "ok"),
        ("9.999999999999999999", "ok"),
        ("0.249999999999999999", "is below 0.25"),
        ("10.000000000000000001", "is above 10"),
        ("100", "is above 10"),
        ("1.0000000000000000000", "no plain decimal"),
    ] {
        check_json(std::slice::from_ref(&range), &[(&of(number), expected)]);
    }
    let odd =
        ["1e0", "-1", r#""+1""#, r#""01""#, r#""1_0""#, r#""1.""#, r#"".5""#, r#""""#, "true"];
    let beyond = [format!("{largest}.1"), format!("{largest}0")];
    let odd: Vec<_> = odd.into_iter().chain(beyond.iter().map(String::as_str)).map(of).collect();
    let mut table: Vec<_> = odd.iter().map(|text| (text.as_str(), "no plain decimal")).collect();
    let largest = of(&largest);
    table.push((&largest, "ok"));
    check_json(&[rule("n", json!({"range": {}}))], &table);
}

#[test]
fn what_the_rules_count_is_added_up() {
    let spent = |path, how| optional(rule(path, json!({"spent": how})));
    check_json(
        &[
            spent("legs[].amount", json!({"denom_at": "denom"})),
            spent("tip", json!({"denom": "uatom"})),
            optional(rule("coins[]", "spent_coin")),
        ],
        &[
            ("{}", "ok"),
            (
                r#"{"legs":[{"amount":"3"},{"amount":4}],"denom":"uosmo","tip":"5"}"#,
                "ok 5uatom 7uosmo",
            ),
            (r#"{"coins":[{"amount":"6","denom":"uatom"}],"tip":5}"#, "ok 11uatom"),
            (r#"{"legs":[{"amount":"3"}]}"#, r#""denom" is missing"#),
            (r#"{"legs":[{"amount":"3"}],"denom":true}"#, "no bank denom"),
            (r#"{"legs":[{"amount":"3"}],"denom":"cw20:x"}"#, "no bank denom"),
            (r#"{"legs":[{"amount":"3"}],"denom":"ujunk"}"#, "allowance_exceeded"),
            (r#"{"tip":"1.0"}"#, "no plain whole amount"),
            (r#"{"coins":[{"amount":"6","denom":"uatom","to":"x"}]}"#, "one amount alone"),
        ],
    );
}

#[test]
fn rules_reach_into_strings_that_hold_json() {
    let inner = |json: &str| format!(r#"{{"msg":"{}"}}"#, Binary::from(json.as_bytes()));
    check_json(
        &[one_of("msg.@base64.next.@json.to", &["bob"])],
        &[
            (&inner(r#"{"next":"{\"to\":\"bob\"}"}"#), "ok"),
            (&inner(r#"{"next":"{\"to\":\"eve\"}"}"#), r#""msg.@base64.next.@json.to" is "eve""#),
            (&inner(r#"{"next":{"to":"bob"}}"#), "is no string"),
            (&inner(r#"{"next":"{\"to\":\"bob\"}{}"}"#), "holds no JSON"),
            (r#"{"msg":"%%"}"#, "is not base64"),
        ],
    );
}

#[test]
fn protobuf_numbers_never_pass_for_text_and_a_single_field_occurs_once() {
    let mut world = World::new();
    let varint = |rule| merged(rule, json!({"varint": true}));
    let rules = [
        rule("1", "sender"),
        varint(one_of("2[]", &["1", "49"])),
        optional(one_of("3", &["1"])),
        optional(varint(rule("4", json!({"spent": {"denom": "uatom"}})))),
        rule("5", "absent"),
    ];
    world.add("bot", limited(json!([message_route(SWAP, &rules)]), "100uatom"));
    let (me, pool) = (field(1, world.account.as_str()), number(2, 1));
    for (fields, expected) in [
        (vec![field(2, [1, 49]), number(4, 7)], "ok 7uatom"),
        (vec![field(3, ""), number(4, 0), number(5, 0)], "ok"),
        (vec![field(2, [1, 2])], r#""2[2]" is "2", which is not listed"#),
        (vec![field(2, [0x80])], "holds no varints"),
        (vec![number(3, 1)], r#""3" is "1", which is a varint"#),
        (vec![field(4, "7")], "which is no varint"),
        (vec![field(3, "1"), field(3, "")], r#""3" is there twice"#),
        (vec![field(5, "x")], "must be left out"),
        (vec![number(6, 0)], r#""6" is "0", which no rule names"#),
        (vec![vec![0x33]], "is no message"),
    ] {
        let msg = any(SWAP, &[vec![me.clone(), pool.clone()], fields].concat());
        assert_says(foresee(&world, 1, execute([msg])), expected);
    }
}

#[test]
fn as_the_wallet_a_message_needs_a_required_sender_rule_from_every_key_in_the_line() {
    let (strict, loose) = (rule("1", "sender"), optional(rule("1", "sender")));
    let permission = |rule: &Value| {
        limited(json!([message_route(SWAP, std::slice::from_ref(rule)), {"auth": {}}]), "")
    };
    let from = |name| as_wallet([any(SWAP, &[field(1, addr(name).as_str())])]);
    for (parent, child, expected) in [
        (&strict, &strict, "ok"),
        (&loose, &strict, "needs a required `sender` rule"),
        (&strict, &rule("1", "any"), "needs a required `sender` rule"),
    ] {
        let mut world = World::new();
        world.owner(json!({"bind_wallet": {"address": addr("alice")}}));
        world.add("parent", permission(parent));
        world.call("parent", &add_key("child", permission(child))).unwrap();
        assert_says(foresee(&world, 2, from("alice")), expected);
        assert_says(foresee(&world, 2, from("other granter")), "route_denied");
    }
}

#[test]
fn a_memo_must_fit_and_no_memo_is_an_empty_object() {
    let mut world = World::new();
    let route = |channel, memo: &[Value]| json!({"transfer": {"channels": [channel], "recipients": ["far"], "memo": memo}});
    let routes = json!([route("plain", &[]), route("onward", &[one_of("forward.to", &["bob"])])]);
    world.add("bot", limited(routes, "9uatom"));
    for (channel, to, memo, expected) in [
        ("plain", "far", "", "ok 5uatom"),
        ("plain", "far", "hello", "the memo is not JSON"),
        ("plain", "far", r#"{"wasm":{}}"#, "no rule names"),
        ("plain", "near", "", "route_denied"),
        ("onward", "far", r#"{"forward":{"to":"bob"}}"#, "ok 5uatom"),
        ("onward", "far", "", r#""forward" is missing"#),
    ] {
        let transfer = json!({"channel_id": channel, "to_address": to, "memo": memo,
            "amount": coins("5uatom")[0], "timeout": {"timestamp": "1"}});
        assert_says(
            foresee(&world, 1, execute([json!({"ibc": {"transfer": transfer}})])),
            expected,
        );
    }
}

fn operator(address: &Addr) -> String {
    let id = cosmrs::AccountId::new("cosmwasmvaloper", &id(address).to_bytes());
    id.unwrap().to_string()
}

#[test]
fn rewards_claims_from_listed_validators_and_its_own_commission() {
    let mut world = World::new();
    let (own, listed, other) =
        (operator(&world.account), world.chain.validator(0), world.chain.validator(1));
    for (name, route) in [
        ("listed", json!({"rewards": {"validators": [listed]}})),
        ("any", json!({"rewards": {}})),
        ("distr", json!({"distr": {}})),
        ("unmetered", json!({"unmetered": {"type_urls": [COMMISSION]}})),
    ] {
        world.add(name, limited(json!([route]), "9ustake"));
    }
    let claim = |validator| json!({"distribution": {"withdraw_delegator_reward": {"validator": validator}}});
    let give = json!({"distribution": {"fund_community_pool": {"amount": coins("1ustake")}}});
    for (msg, allowed) in [
        (claim(&listed), [true, true, true, false]),
        (claim(&other), [false, true, true, false]),
        (give, [false, false, true, false]),
        (any(COMMISSION, &[field(1, &own)]), [false, true, false, true]),
        (any(COMMISSION, &[field(1, &listed)]), [false, false, false, true]),
    ] {
        let found =
            [1, 2, 3, 4].map(|key| foresee(&world, key, execute([msg.clone()])).starts_with("ok"));
        assert_eq!(found, allowed, "{msg}");
    }
}

#[test]
fn only_a_call_route_that_names_expires_lets_an_approval_set_it() {
    let mut world = World::new();
    let token = world.chain.token(&[]).unwrap();
    let rules = [rule("spender", "any"), rule("amount", "any"), rule("expires", "any")];
    let approve = json!({"spender": addr("dex"), "amount": "5", "expires": {"at_height": 99}});
    for (name, route, expected) in [
        ("wasm", json!({"wasm": {"contract": token}}), "route_denied"),
        ("unnamed", call_route(&token, "increase_allowance", &rules[..2]), "route_denied"),
        ("named", call_route(&token, "increase_allowance", &rules), "ok"),
    ] {
        world.add(name, with_token(limited(json!([route]), ""), &token, "9"));
        let msg = execute([call(&token, json!({"increase_allowance": approve}))]);
        let _ = world.expect(name, msg, expected);
    }
    assert_eq!(world.remaining(3), 4);
}

#[test]
fn the_first_route_that_fits_decides_and_can_attest() {
    let mut world = World::new();
    let game = world.chain.deploy(Example::Game, &json!({})).unwrap();
    let mut attested = call_route(&game, "move", &[one_of("steps", &["1"])]);
    attested["call"]["attest"] = json!(true);
    let counted = call_route(&game, "move", &[rule("steps", json!({"spent": {"denom": "ustep"}}))]);
    world.add("bot", limited(json!([attested, counted, {"wasm": {"contract": game}}]), "2ustep"));
    let step = |steps| execute([call(&game, json!({"move": {"steps": steps}}))]);
    let receipt = world.expect("bot", step(1), "ok").unwrap();
    assert_eq!(attribute(&receipt, "player"), [format!("{}/1", world.account)]);
    world.expect("bot", step(2), "ok").unwrap();
    world.expect("bot", step(2), "allowance_exceeded").unwrap_err();
}

#[test]
fn bad_rules_are_refused_when_they_are_granted() {
    let mut world = World::new();
    let (dapp, any_at) = (addr("dapp"), |path: &str| rule(path, "any"));
    let deep = vec!["a"; MAX_PATH_STEPS + 1].join(".");
    let json_paths = [
        "", "a..b", "a.", "[]", "a[", "a[][]", "a[01]", "a[-1]", "a]", "@hex", "@json[]", "é",
        &deep,
    ];
    let conditions = [
        json!({"one_of": []}),
        json!({"range": {"min": "2", "max": "1"}}),
        json!({"range": {"max": "1e3"}}),
        json!({"spent": {}}),
        json!({"spent": {"denom": "uatom", "denom_at": "d"}}),
        json!({"spent": {"denom": "1"}}),
        json!({"spent": {"denom_at": "d[]"}}),
    ];
    let rules = (json_paths.into_iter().map(any_at))
        .chain(conditions.map(|is| rule("a", is)))
        .chain([merged(any_at("a"), json!({"varint": true}))])
        .chain([rule("c[].amount", json!({"spent": {"denom_at": "c[0].denom"}}))]);
    let mut routes: Vec<_> = rules.map(|rule| call_route(&dapp, "go", &[rule])).collect();
    routes.extend(
        ["a", "0", "01", "536870912", "@json.a"].map(|path| message_route(SWAP, &[any_at(path)])),
    );
    routes.extend(
        [MSG_SEND, "/cosmos.authz.v1beta1.MsgExec", "dex.MsgSwap"]
            .map(|url| message_route(url, &[])),
    );
    routes.extend([
        call_route(&dapp, "go", &vec![any_at("a"); MAX_RULES + 1]),
        call_route(&dapp, "", &[]),
        call_route(&world.account, "prune", &[]),
        json!({"transfer": {"channels": [], "recipients": ["far"], "memo": []}}),
        json!({"rewards": {"validators": []}}),
    ]);
    for route in routes {
        let _ = world.expect("alice", add_key("bot", limited(json!([route]), "")), "invalid_input");
    }
}

#[test]
fn deep_and_huge_arguments_are_refused_or_skipped_within_bounded_work() {
    let deep = format!(r#"{{"a":{}{}}}"#, "[".repeat(50_000), "]".repeat(50_000));
    let long = format!(r#"{{"b":[{}1]}}"#, "1,".repeat(100_000));
    let keys: Vec<_> = (0..=MAX_OBJECT_KEYS).map(|index| format!(r#""k{index}":1"#)).collect();
    let wide = format!(r#"{{"c":{{{}}}}}"#, keys.join(","));
    check_json(
        &[rule("a", "any"), one_of("b[]", &["1"]), rule("c", "any"), rule("c.k0", "any")]
            .map(optional),
        &[(&deep, "ok"), (&long, "invalid_input: calling"), (&wide, "has more than 128 keys")],
    );
}

#[test]
fn a_known_type_may_write_a_default_once_and_a_refusal_names_its_field() {
    let mut world = World::new();
    world.add("bot", limited(json!([{"gov": {}}, {"bank": {}}]), "9uatom"));
    let me = |tag| field(tag, world.account.as_str());
    let vote = |fields: &[Vec<u8>]| any("/cosmos.gov.v1.MsgVote", fields);
    let pay = |coin: Vec<u8>| any(MSG_SEND, &[me(1), me(2), field(3, coin)]);
    for (msg, expected) in [
        (vote(&[number(1, 0), me(2), number(3, 1), field(4, "")]), "ok"),
        (
            vote(&[me(2), field(4, ""), field(4, "")]),
            "field 4 (`metadata`) of the protobuf is repeated",
        ),
        (
            vote(&[me(2), number(3, 1), number(3, 0)]),
            "field 3 (`option`) of the protobuf is repeated",
        ),
        (vote(&[me(2), number(1, 0)]), "field 1 (`proposal_id`) of the protobuf is out of order"),
        (
            vote(&[me(2), field(3, "")]),
            "field 3 (`option`) of the protobuf has the wrong wire type",
        ),
        (vote(&[me(2), number(9, 0)]), "field 9 of the protobuf is unknown"),
        (vote(&[me(2), vec![0x18, 0x81, 0]]), "invalid_input"),
        (pay([field(1, "uatom"), field(2, "5"), field(2, "")].concat()), "field 3.2 (`amount`)"),
    ] {
        assert_says(foresee(&world, 1, execute([msg])), expected);
    }
}

#[test]
fn an_asset_is_spendable_only_if_a_rule_or_a_route_can_move_it() {
    let mut world = World::new();
    let counted = rule("1", json!({"spent": {"denom": "uosmo"}}));
    world.add("bot", limited(json!([message_route(SWAP, &[counted])]), "7uatom,9uosmo"));
    let assets = world.query(json!({"spendable": {"sub_key_number": 1}}))["assets"].take();
    assert_eq!([&assets[0]["spendable"], &assets[1]["spendable"]], ["0", "9"]);
}

#[test]
fn a_repeated_field_is_read_as_packed_numbers_only_for_a_rule_on_numbers() {
    let mut world = World::new();
    world.add("bot", limited(json!([message_route(SWAP, &[one_of("2[].2", &["uatom"])])]), ""));
    for (denom, expected) in [("uatom", "ok"), ("uosmo", "is not listed")] {
        let hops = [field(2, field(2, "uatom")), field(2, field(2, denom))];
        assert_says(foresee(&world, 1, execute([any(SWAP, &hops)])), expected);
    }
}

/// Programs call these two without an account.
#[test]
fn the_library_refuses_an_approvals_expiry_and_names_the_message_that_a_wallet_cannot_send() {
    let typed = |msg: Value| serde_json::from_value::<cosmwasm_std::CosmosMsg>(msg).unwrap();
    let approve = |expires: Value| {
        let approval = json!({"spender": addr("dex"), "amount": "5", "expires": expires});
        typed(call(&addr("token"), json!({"increase_allowance": approval})))
    };
    assert!(subkey_policy::classify(&approve(Value::Null), "me").is_ok());
    let refusal = subkey_policy::classify(&approve(json!({"never": {}})), "me").unwrap_err();
    assert_eq!(refusal.code, subkey_api::Code::RouteDenied);

    let burn = json!({"bank": {"burn": {"amount": coins("1uatom")}}});
    let batch = [send("bob", "1uatom"), burn].map(typed);
    assert_eq!(subkey_policy::authz_exec("me", "wallet", &batch).unwrap_err().msg_index, Some(1));
}
