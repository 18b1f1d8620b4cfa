//! What `msg`, `query` and `address` print, run against the contracts.

use cosmwasm_std::{Addr, Binary, CodeInfoResponse, WasmQuery, from_json};
use serde_json::{Value, json};
use subkey_sim::addr;

use crate::session::Session;

#[test]
fn a_limited_key_spends_is_refused_and_expires() {
    let mut it = Session::new();
    it.send("alice", "subkey msg add --address $PHONE --route bank --daily 100uatom --expires 30d");
    let pay = "subkey msg send $BOB 60uatom | tee pay.json";
    it.send("phone", pay);
    assert_eq!(it.verdict("phone", pay), "allowance_exceeded");
    it.assert_holds("bob", 60);
    assert_eq!(it.query("spendable 1")["assets"][0]["remaining"], "40");
    assert_eq!(it.query("dry-run pay.json --key 1")["refusal"]["code"], "allowance_exceeded");
    assert_eq!(it.query("can-execute $ALICE pay.json")["can_execute"], true);
    let entry = &it.query("spent 1 --limit 1")["entries"][0];
    assert_eq!(entry["amount"], "60");
    assert_eq!(
        it.query(&format!("spent 1 --start-after {}", entry["cursor"]))["entries"],
        json!([])
    );

    it.chain.wait(29 * 86_400);
    it.send("bob", "subkey msg prune --limit 5");
    assert_eq!(it.query("spent 1")["entries"], json!([]));
    it.send("phone", pay);
    it.chain.wait(2 * 86_400);
    assert_eq!(it.verdict("phone", pay), "key_inactive");
}

#[test]
fn every_route_and_limit_reaches_the_account_as_written() {
    let mut it = Session::new();
    it.send(
        "alice",
        "subkey msg add --address $PHONE --label phone --lanes 4 \
         --route bank,recipient=$BOB,recipient=$ALICE \
         --route staking,validator=$VALIDATOR,action=undelegate --route distr --route gov \
         --route slashing --route crisis,fee=9ustake --route ibc,channel=channel-0,recipient=0xAb,memo \
         --route \"wasm, contract=$TOKEN, method=transfer, attest\" --route auth \
         --route unmetered,type-url=/dex.v1.MsgSwap \
         --daily ' 100 uatom , unlimited:ustake' --daily 5cw20:$TOKEN --fee-allowance 7uatom \
         --limit 500uatom,per=7d,route=bank --limit calls=3,per=20blocks --limit 9ustake,per=lifetime \
         --not-before block:5 --expires 2100-01-01T01:00:00+01:00",
    );
    let key = it.query("find-key --address $PHONE");
    assert_eq!((&key["label"], &key["lanes"]), (&json!("phone"), &json!(4)));
    let expected = json!({
        "permissioned_routes": [
            {"bank": {"recipients": [addr("bob"), addr("alice")]}},
            {"staking": {"validators": [it.chain.validator(0)], "actions": ["undelegate"]}},
            {"distr": {}}, {"gov": {}}, {"slashing": {}},
            {"crisis": {"fee": {"denom": "ustake", "amount": "9"}}},
            {"ibc": {"channels": ["channel-0"], "recipients": ["0xAb"], "allow_memo": true}},
            {"wasm": {"contract": it.token, "methods": ["transfer"], "attest": true}},
            {"auth": {}},
            {"unmetered": {"type_urls": ["/dex.v1.MsgSwap"]}},
        ],
        "daily_spendable_allowance": [
            {"denom": "uatom", "amount": "100"},
            {"denom": "ustake", "amount": "unlimited"},
            {"denom": format!("cw20:{}", it.token), "amount": "5"},
        ],
        "fee_allowance": [{"denom": "uatom", "amount": "7"}],
        "limits": [
            {"spend": {"denom": "uatom", "amount": "500", "window": {"seconds": 604_800}, "route": "bank"}},
            {"calls": {"count": 3, "window": {"blocks": 20}, "route": null}},
            {"spend": {"denom": "ustake", "amount": "9", "window": {"lifetime": {}}, "route": null}},
        ],
        "not_before": {"at_height": 5},
        "expires": {"at_time": "4102444800000000000"},
    });
    assert_eq!(key["permission"]["limited"], expected);
}

#[test]
fn every_kind_of_credential_is_accepted_and_found() {
    let mut it = Session::new();
    // The base point of each curve.
    let k256 = "0279be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798";
    let p256 = "036b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296@example.com";
    let ethereum = "0x7e5f4552091a69125d5dfcb7b8c2659029395bdf";
    let kinds = [
        ("secp256k1", format!("--secp256k1 {k256}")),
        ("ed25519", format!("--ed25519 58{}", "66".repeat(31))),
        ("ethereum", format!("--ethereum {ethereum}")),
        ("passkey", format!("--passkey {p256}")),
        ("contract", "--auth-contract $TOKEN".into()),
        (
            "threshold",
            format!("--threshold 2 --member passkey:{p256} --member ethereum:{ethereum}"),
        ),
    ];
    for (kind, flags) in kinds {
        it.send("alice", &format!("subkey msg add {flags} --route gov"));
        assert!(it.query(&format!("find-key {flags}"))["credential"].get(kind).is_some(), "{kind}");
    }
    let base64 = Binary::from(hex::decode(k256).unwrap());
    assert_eq!(it.query(&format!("find-key --secp256k1 {base64}"))["sub_key_number"], 1);
    assert_eq!(it.query("keys --start-after 2 --limit 1")["sub_keys"][0]["sub_key_number"], 3);
}

#[test]
fn keys_are_edited_swapped_funded_voided_and_removed() {
    let mut it = Session::new();
    it.send("alice", "subkey msg add --address $PHONE --route gov --gas-key --lanes 2");
    it.send("alice", "subkey msg edit 1 --route bank --daily 5uatom");
    it.send("alice", "subkey msg fund-gas-key 1 30uatom");
    it.send("alice", "subkey msg withdraw-gas-key 1 10uatom");
    assert_eq!(it.query("key 1")["prepaid"][0]["amount"], "20");
    it.send("phone", "subkey msg void");
    it.send("alice", "subkey msg void 1");
    assert_eq!(it.query("nonce 1 --lane 1")["nonce"], 2u64 << 32);
    it.send("alice", "subkey msg swap 1 --address $BOB");
    it.send("bob", "subkey msg send $PHONE 5uatom");
    it.send("alice", "subkey msg revoke");
    assert_eq!(it.query("account")["sub_key_count"], 1);

    it.send("alice", "subkey msg hand-over --address $BOB");
    assert_eq!(it.verdict("alice", "subkey msg revoke"), "unknown_key");
    assert_eq!(it.verdict("bob", "subkey msg delete 2"), "last_full_access_key");
    it.send("bob", "subkey msg delete 2 --allow-lockout");
}

#[test]
fn a_guardian_recovers_the_account() {
    let mut it = Session::new();
    it.send("alice", "subkey msg add --address $PHONE --guardian 3d");
    let (propose, complete) =
        ("subkey msg propose-recovery --address $BOB", "subkey msg complete-recovery 1");
    it.send("phone", propose);
    it.send("alice", "subkey msg cancel-recovery 1");
    assert_eq!(it.query("recoveries")["recoveries"], json!([]));
    it.send("phone", propose);
    it.chain.wait(3 * 86_400 - 1);
    assert_eq!(it.verdict("bob", complete), "recovery_pending");
    it.chain.wait(1);
    it.send("bob", complete);
    assert_eq!(it.query("key 2")["permission"], json!({"full_access": {}}));
}

#[test]
fn a_batch_sends_calls_and_delegates_and_the_rest_is_swept() {
    let mut it = Session::new();
    it.send(
        "alice",
        r#"subkey msg send $BOB 2ustake,3cw20:$TOKEN,1uatom > pay.json
        subkey msg call $TOKEN '{"burn":{"amount":"7"}}' | subkey msg execute pay.json - \
          '{"bank":{"burn":{"amount":[{"denom":"uatom","amount":"9"}]}}}'"#,
    );
    it.send("alice", "subkey msg destroy --refund-to $PHONE ustake");
    it.send("bob", "subkey msg sweep uatom,cw20:$TOKEN");
    it.assert_holds("bob", 1);
    it.assert_holds("phone", 990);
    for (name, tokens) in [("bob", "3"), ("phone", "990")] {
        let query = json!({"balance": {"address": addr(name)}});
        assert_eq!(it.chain.query::<Value>(&it.token, &query).unwrap()["balance"], tokens);
    }
}

#[test]
fn a_registry_is_deployed_and_its_addresses_are_predicted_offline() {
    let mut it = Session::new();
    let code_id = it.chain.account_code_id();
    let info = WasmQuery::ContractInfo { contract_addr: it.chain.registry().into() };
    let registry_code = it.chain.query_chain::<Value>(info).unwrap()["code_id"].as_u64().unwrap();
    let msg = it.json(&format!(
        "subkey msg registry instantiate --account-code-id {code_id} --owner $BOB --deposit none"
    ));
    let registry = it.chain.instantiate(registry_code, &addr("alice"), &msg, &[], None).unwrap();
    let code: CodeInfoResponse = it.chain.query_chain(WasmQuery::CodeInfo { code_id }).unwrap();

    it.text("subkey keygen bot.key > bot.json");
    for flags in ["", "--salt 'my savings'", "--credential bot.json --salt 2"] {
        let origin = format!("--creator $ALICE {flags}");
        let predicted = it.text(&format!(
            "subkey address --registry {registry} --checksum {} {origin}",
            code.checksum
        ));
        assert_eq!(
            it.ask(&registry, &format!("registry address {origin}"))["address"],
            predicted.trim()
        );
        let receipt = it.send_to(&registry, "alice", &format!("subkey msg create {flags}"));
        assert_eq!(from_json::<Value>(receipt.data.unwrap()).unwrap()["address"], predicted.trim());
        assert_eq!(
            it.ask(&registry, &format!("registry account {predicted}"))["deposit"],
            json!([])
        );
    }
    assert_eq!(
        it.ask(&registry, "registry accounts --limit 2")["accounts"].as_array().unwrap().len(),
        2
    );

    it.send_to(&registry, "bob", "subkey msg registry propose-owner $PHONE");
    it.send_to(&registry, "phone", "subkey msg registry accept-ownership");
    assert_eq!(it.ask(&registry, "registry ownership")["owner"], addr("phone").as_str());
    let update =
        "subkey msg registry params --key-limit 5 --deposit 3uatom --hook-gas-limit 250000";
    it.send_to(&registry, "phone", update);
    it.send_to(&registry, "bob", "subkey msg registry prune --accounts 3");
    let deposit = json!([{"denom": "uatom", "amount": "3"}]);
    assert_eq!(
        it.ask(&registry, "registry params"),
        json!({"sub_key_limit": 5, "min_deposit": deposit, "account_code_id": code_id, "hook_gas_limit": 250_000})
    );
}

#[test]
fn an_account_stands_alone_or_migrates_itself() {
    let mut it = Session::new();
    let (code_id, msg) =
        (it.chain.account_code_id(), it.json("subkey msg instantiate --address $BOB"));
    let alone = it.chain.instantiate(code_id, &addr("alice"), &msg, &[], None).unwrap();
    assert_eq!(it.ask(&alone, "key 0")["credential"]["address"], addr("bob").as_str());

    let migrate = it.json(&format!("subkey msg migrate --account $ACCOUNT --code-id {code_id}"));
    let receipt = it.chain.execute(&addr("alice"), &it.account, &migrate, &[]).unwrap();
    assert!(receipt.events.iter().any(|event| event.ty == "migrate"));
}

/// The type URL and bytes of a batch's one protobuf message.
fn protobuf(message: &Value) -> (&str, Vec<u8>) {
    let any = &message["execute"]["msgs"][0]["any"];
    let bytes = Binary::from_base64(any["value"].as_str().unwrap()).unwrap();
    (any["type_url"].as_str().unwrap(), bytes.into())
}

/// Fields 1, 2 and so on, each of fewer than 128 bytes.
fn fields(texts: &[&str]) -> Vec<u8> {
    let field =
        |(tag, text): (u8, &&str)| [&[tag << 3 | 2, text.len() as u8], text.as_bytes()].concat();
    (1..).zip(texts).flat_map(field).collect()
}

#[test]
fn hooks_are_registered_in_each_chains_format() {
    let mut it = Session::new();
    let account = it.account.to_string();
    let clock = it.json("subkey msg clock register --account $ACCOUNT | tee clock.json");
    let register = "/juno.clock.v1.MsgRegisterClockContract";
    assert_eq!(protobuf(&clock), (register, fields(&[&account, &account])));
    assert_eq!(it.query("dry-run clock.json --key 0")["refusal"], Value::Null);

    let data = it.text("subkey msg authenticator-data --account $ACCOUNT --key 1");
    let add = it.json("subkey msg add-authenticator --account $ACCOUNT --key 1");
    let expected = fields(&[&account, "CosmwasmAuthenticatorV1", data.trim()]);
    assert_eq!(protobuf(&add), ("/osmosis.smartaccount.v1beta1.MsgAddAuthenticator", expected));
    let remove = it.json("subkey msg remove-authenticator --account $ACCOUNT --id 9");
    assert_eq!(protobuf(&remove).1, [fields(&[&account]), vec![2 << 3, 9]].concat());

    it.send("alice", "subkey keygen bot.key | subkey msg add --credential - --route gov");
    it.send("alice", "subkey msg ante-hook on");
    it.send("alice", "subkey msg bind-wallet $BOB");
    let data: Value = serde_json::from_str(&data).unwrap();
    let contract = Addr::unchecked(data["contract"].as_str().unwrap());
    let added = json!({"on_authenticator_added":
        {"account": addr("bob"), "authenticator_id": "1", "authenticator_params": data["params"]}});
    it.chain.sudo(&contract, &added).unwrap();
    it.send("alice", "subkey msg unbind-wallet");
    assert_eq!(it.chain.sudo(&contract, &added).unwrap_err().code(), Some("unauthorized"));
    it.send("alice", "subkey msg ante-hook off");
    assert_eq!(it.query("account")["ante_hook"], false);
}
