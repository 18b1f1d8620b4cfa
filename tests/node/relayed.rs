//! Signed requests on the node, whose host does the cryptography.

use serde_json::{Value, json};

use crate::support::*;

impl Account {
    /// The next request in lane 0.
    pub fn request(&self, number: u64, msg: Value, fee: &str) -> Value {
        json!({
            "chain_id": subkey_devnet::CHAIN_ID, "account": self.address, "sub_key_number": number,
            "nonce": self.query(json!({"nonce": {"sub_key_number": number}}))["nonce"],
            "expires": {"at_height": 1_000_000}, "fee": coins(fee), "msg": msg,
        })
    }

    /// The phone's wallet relays. Returns `"ok"`, `"failed"` or the refusal's code.
    pub fn submit(&self, relay: &Value) -> String {
        match self.call(&self.phone, relay) {
            Ok(tx) if tx.attribute("wasm", "error").is_ok() => "failed".to_owned(),
            result => verdict(&result),
        }
    }
}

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
