//! Signed requests on the node, whose host does the cryptography.

use serde_json::{Value, json};
use subkey_sim::{Example, scenario::Node};

use crate::support::*;

#[test]
fn every_kind_of_key_signs_once_and_pays_its_relayer() {
    let account = Account::new("relay");
    for (number, signer) in (1..).zip(every_signer()) {
        account.manage(add_credential(credential(&signer), bank("100uatom")));
        let relay = signed(
            &signer,
            &account.request(number, execute([send("relay/bob", "10uatom")]), "2uatom"),
        );
        assert_eq!([&relay; 2].map(|relay| account.submit(relay)), ["ok", "bad_nonce"]);
        assert_eq!(account.spent(number), 12);
    }
    assert_eq!(account.balance(&addr(&account.phone), "uatom"), 10);

    let off_curve = cosmwasm_std::Binary::new([&[2], &[0xfe; 31][..], &[8]].concat());
    for key in [
        json!({"secp256k1": off_curve}),
        json!({"passkey": {"public_key": off_curve, "rp_id": "a.b"}}),
    ] {
        assert_eq!(
            verdict(&account.call(&account.owner, &add_credential(key, full_access()))),
            "invalid_input"
        );
    }
}

#[test]
fn a_failed_batch_costs_its_fee_and_a_starved_one_nothing() {
    let (account, key) = (Account::new("failed"), secp256k1("key"));
    account.manage(add_credential(credential(&key), bank("900000uatom")));
    let batch = |last| execute([send("failed/bob", "1uatom"), send("failed/bob", last)]);
    assert_eq!(
        account.submit(&signed(&key, &account.request(1, batch("800000uatom"), "3uatom"))),
        "failed"
    );
    assert_eq!((account.spent(1), account.balance(&addr("failed/bob"), "uatom")), (3, 0));

    let relay = || signed(&key, &account.request(1, batch("1uatom"), "3uatom"));
    account.call(&account.phone, &relay()).unwrap();
    let needed = account.call(&account.phone, &relay()).unwrap().gas_used;
    let relayer = subkey_devnet::Wallet::named(&account.phone);
    let msg = cosmrs::proto::cosmwasm::wasm::v1::MsgExecuteContract {
        sender: relayer.address.clone(),
        contract: account.address.to_string(),
        msg: relay().to_string().into(),
        funds: vec![],
    };
    for short in [3_000, 15_000, 30_000] {
        let fee = cosmrs::tx::Fee {
            amount: vec![],
            gas_limit: needed - short,
            payer: None,
            granter: None,
        };
        let result =
            account.client.send_with_fee(&relayer, vec![cosmrs::Any::from_msg(&msg).unwrap()], fee);
        assert!(verdict(&result).contains("out of gas"), "{result:?}");
    }
    assert_eq!(account.balance(&addr(&account.phone), "uatom"), 9);
}

#[test]
fn an_auth_contract_vouches_and_a_sponsor_pays() {
    let (account, key) = (Account::new("sponsor"), secp256k1("key"));
    let mut live = Live::new("sponsor", Value::Null);
    let auth = json!({"owner": addr(&account.owner), "credential": credential(&key)});
    let auth = live.deploy(Example::RotatingKey, &auth).unwrap();
    let hosting = json!({"host": addr(&account.owner), "fee": coins("5uatom")[0], "account_code_id": devnet().account_code_id});
    let game = live.deploy(Example::Game, &json!({"hosting": hosting})).unwrap();
    let invite = json!({"invite": {"guest": {"address": account.address}, "tickets": 1}});
    account
        .client
        .execute(&subkey_devnet::Wallet::named(&account.owner), game.as_str(), &invite, "")
        .unwrap();
    live.fund(&game, &coins("99uatom")).unwrap();
    let route = json!([{"wasm": {"contract": game, "attest": true}}]);
    account.manage(add_credential(json!({"contract": auth}), limited(route, "")));

    for (signer, expected) in
        [(&secp256k1("thief"), "bad_signature"), (&key, "ok"), (&key, "sponsor_refused")]
    {
        let request =
            account.request(1, execute([call(&game, json!({"move": {"steps": 2}}))]), "5uatom");
        let request = merged(request, json!({"sponsor": game}));
        let auth_data = cosmwasm_std::Binary::new(proof(signer, &request).to_string().into());
        assert_eq!(
            account.submit(&relay_with(&request, json!({"contract": {"auth_data": auth_data}}))),
            expected
        );
    }
    assert_eq!([&game, &addr(&account.phone)].map(|of| account.balance(of, "uatom")), [94, 5]);
}

#[test]
fn a_guardian_recovers_an_account_after_its_delay() {
    let account = Account::new("recover");
    account.manage(add_key(&account.phone, json!({"guardian": {"delay_seconds": 6}})));
    let heir = secp256k1("heir");
    account
        .call(&account.phone, &json!({"propose_recovery": {"credential": credential(&heir)}}))
        .unwrap();
    let complete = || {
        verdict(&account.call(&account.phone, &json!({"complete_recovery": {"sub_key_number": 1}})))
    };
    assert_eq!(complete(), "recovery_pending");
    account.client.wait(6).unwrap();
    assert_eq!(complete(), "ok");
    assert_eq!(account.submit(&signed(&heir, &account.request(2, delete_key(0), ""))), "ok");
}
