//! The chain module: whom it serves, what it refuses, and its end blocker.

use cosmrs::proto::{
    cosmos::tx::v1beta1::{AuthInfo, TxRaw, mode_info},
    traits::Message,
};
use serde_json::{Value, json};
use subkey_auth::Signer;
use subkey_devnet::{Rejected, Wallet};

use crate::support::{ordinary::*, *};

fn hook(enabled: bool) -> Value {
    json!({"set_ante_hook": {"enabled": enabled}})
}

fn with_key(test: &str) -> (Account, Signer) {
    let (account, key) = (Account::new(test), secp256k1("key"));
    account.manage(add_credential(credential(&key), bank("100uatom")));
    account.manage(hook(true));
    (account, key)
}

impl Account {
    fn payment(&self, key: &Signer) -> Draft {
        let send = msg_send(self.address.as_str(), "module/bob", "10uatom");
        Draft::new(&self.client, self.address.as_str(), key, vec![send], "2uatom")
    }

    /// Key 1 spends once, which leaves a daily entry and one that is released after `seconds`.
    pub fn spend_for_seconds(&self, seconds: u64) {
        let limit = json!([{"calls": {"count": 9, "window": {"seconds": seconds}}}]);
        self.manage(add_key(&self.phone, with(bank("100uatom"), "limits", limit)));
        self.expect(send("module/bob", "1uatom"), "ok");
        assert_eq!(self.entries(1), 2);
    }

    pub fn await_pruning(&self) {
        let pruned = (0..90).any(|_| self.entries(1) == 1 || self.client.wait(1).is_err());
        assert!(pruned && (self.entries(1), self.spent(1)) == (1, 1));
    }

    /// The transaction never reaches a block, and the log says `why`.
    #[track_caller]
    fn turns_down(&self, tx: &TxRaw, why: &str) {
        let error = self.client.broadcast(&tx.encode_to_vec()).unwrap_err();
        let Rejected { log, in_block } = error.downcast().unwrap();
        assert!(log.contains(why) && !in_block && !log.contains("panic"), "wanted {why}: {log}");
    }
}

#[test]
fn every_kind_of_key_signs_and_a_simulation_gives_enough_gas() {
    let account = Account::new("kinds");
    account.manage(hook(true));
    for (number, key) in (1..).zip(every_signer()) {
        account.manage(add_credential(credential(&key), bank("100uatom")));
        let mut draft = account.payment(&key);
        let estimate = draft.simulate(&account.client, &key, number);
        account.turns_down(&draft.unsigned(&key, number), "bad_signature");
        assert_eq!(account.spent(number), 0);

        draft.fee.gas_limit = estimate;
        let tx = account.client.broadcast(&draft.sign(&key, number).encode_to_vec()).unwrap();
        assert!(
            draft.fee.gas_limit < tx.gas_used * 5 / 4,
            "{} for {}",
            draft.fee.gas_limit,
            tx.gas_used
        );
        assert_eq!(account.spent(number), 12);
    }
}

#[test]
fn what_the_module_does_not_support_is_refused_by_name() {
    let (account, key) = with_key("forms");
    let draft = account.payment(&key);
    let changed = |change: &dyn Fn(&mut Draft)| {
        let mut draft = draft.clone();
        change(&mut draft);
        draft.sign(&key, 1)
    };
    let amino = mode_info::Sum::Single(mode_info::Single { mode: 127 });
    account.turns_down(&changed(&|tx| tx.signer.public_key = None), "no public key");
    account.turns_down(&changed(&|tx| tx.signer.mode_info = None), "sign mode");
    account.turns_down(
        &changed(&|tx| tx.signer.mode_info.as_mut().unwrap().sum = Some(amino.clone())),
        "sign mode",
    );
    account.turns_down(&changed(&|tx| tx.signer.sequence += 1), "sequence mismatch");
    account.turns_down(&changed(&|tx| tx.account_number += 1), "bad_signature");
    account.turns_down(&changed(&|tx| tx.chain_id = "other".into()), "bad_signature");
    account.turns_down(&changed(&|tx| tx.fee.gas_limit = 60_000), "out of gas");
    account.turns_down(&draft.sign(&secp256k1("thief"), 1), "bad_signature");

    let signed = draft.sign(&key, 1);
    let unordered = [signed.body_bytes.clone(), proto::number(4, 1)].concat();
    account.turns_down(
        &draft.sign_parts(unordered, signed.auth_info_bytes.clone(), &key, 1),
        "unordered",
    );
    let second_fee =
        [signed.auth_info_bytes.clone(), proto::field(2, proto::coin(1, "500", "ustake"))].concat();
    account.turns_down(
        &draft.sign_parts(signed.body_bytes.clone(), second_fee, &key, 1),
        "invalid_input",
    );

    let mut two = draft.clone();
    two.body.messages.push(msg_send(addr(&account.phone).as_str(), "module/bob", "1ustake"));
    let auth_info = AuthInfo {
        signer_infos: vec![two.signer.clone(); 2],
        fee: Some(two.fee.clone()),
        ..Default::default()
    };
    let mut both = two.sign_parts(two.body.encode_to_vec(), auth_info.encode_to_vec(), &key, 1);
    both.signatures.push(vec![1; 64]);
    account.turns_down(&both, "several signers");

    account.manage(hook(false));
    account.turns_down(&signed, "hook_disabled");
    assert_eq!(account.balance(&account.address, "uatom"), 100_000);
    account.manage(hook(true));
    account.client.broadcast(&signed.encode_to_vec()).unwrap();
}

/// This contract is the account's own code, so its `sudo` would say yes.
#[test]
fn a_contract_that_the_registry_did_not_create_cannot_sign() {
    let (mut account, key) = (Account::new("outsider"), secp256k1("key"));
    let master = json!({"master": {"address": addr(&account.owner)}});
    let outsider = account
        .client
        .instantiate(&Wallet::named(&account.owner), devnet().account_code_id, &master)
        .unwrap();
    account.client.fund(&[(&outsider, "100uatom")]).unwrap();
    account.address = cosmwasm_std::Addr::unchecked(outsider);
    account.manage(add_credential(credential(&key), full_access()));
    account.manage(hook(true));
    account
        .turns_down(&account.payment(&key).sign(&key, 1), "pubKey does not match signer address");
}

#[test]
fn released_entries_leave_storage_with_no_transaction_sent() {
    let account = Account::new("endblock");
    account.spend_for_seconds(5);
    account.await_pruning();
}
