//! The chain module: whom it serves, what it refuses, and its end blocker.

use std::thread;

use cosmrs::{
    Any,
    proto::{
        cosmos::{
            crypto::secp256k1::PubKey,
            tx::v1beta1::{AuthInfo, GetTxsEventRequest, GetTxsEventResponse, TxRaw, mode_info},
        },
        traits::Message,
    },
};
use cosmwasm_std::Binary;
use serde_json::{Value, json};
use subkey_auth::{Scheme, Signer};
use subkey_devnet::{Rejected, Tx, Wallet};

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

    #[track_caller]
    fn takes(&self, tx: &TxRaw) -> Tx {
        self.client.broadcast(&tx.encode_to_vec()).unwrap()
    }

    fn in_seconds(&self, seconds: u64) -> u64 {
        self.client.now().unwrap() + seconds * SECOND
    }

    /// How many transactions the node's index has with this attribute.
    fn indexed(&self, attribute: &str, value: &str) -> u64 {
        let query = format!("{attribute}='{value}'");
        let request = GetTxsEventRequest { query, page: 1, limit: 9, ..Default::default() };
        let found: GetTxsEventResponse =
            self.client.query("/cosmos.tx.v1beta1.Service/GetTxsEvent", &request).unwrap();
        found.total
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

/// An app-side mempool panics on it in mid-block, where a node without one would carry on.
#[test]
fn a_public_key_of_the_wrong_length_is_refused() {
    let (account, key) = (Account::new("short"), signer("key", Scheme::Ed25519));
    account.manage(add_credential(credential(&key), bank("100uatom")));
    account.manage(hook(true));
    let mut draft = account.payment(&key);
    draft.signer.public_key = Some(Any::from_msg(&PubKey { key: vec![2; 5] }).unwrap());
    account.turns_down(&draft.sign(&key, 1), "malformed public key");
}

#[test]
fn a_transaction_is_found_by_its_sequence_and_by_its_signature() {
    let (account, key) = with_key("events");
    let ordered = account.payment(&key).sign(&key, 1);
    let unordered = account.payment(&key).unordered(account.in_seconds(300)).sign(&key, 1);
    let place = format!("{}/0", account.address);
    assert_eq!(account.takes(&ordered).attributes("tx", "acc_seq"), [place.as_str()]);
    assert!(account.takes(&unordered).attributes("tx", "acc_seq").is_empty());

    account.client.wait(1).unwrap();
    assert_eq!(account.indexed("tx.acc_seq", &place), 1);
    for TxRaw { signatures, .. } in [ordered, unordered] {
        assert_eq!(
            account.indexed("tx.signature", &Binary::new(signatures.concat()).to_base64()),
            1
        );
    }
}

#[test]
fn an_unordered_transaction_runs_once_within_its_timeout_and_allowance() {
    let (account, key) = with_key("unordered");
    let until = |timeout| account.payment(&key).unordered(timeout);
    account.turns_down(&until(account.in_seconds(0) - 1).sign(&key, 1), "timeout");
    account.turns_down(&until(account.in_seconds(900)).sign(&key, 1), "ttl exceeds 10m");
    let mut draft = until(account.in_seconds(500));
    let mut numbered = draft.clone();
    numbered.signer.sequence = 1;
    account.turns_down(&numbered.sign(&key, 1), "sequence is not allowed");
    // A refusal must not use the nonce.
    account.turns_down(&draft.unsigned(&key, 1), "bad_signature");

    draft.fee.gas_limit = draft.simulate(&account.client, &key, 1);
    account.takes(&draft.sign(&key, 1));
    assert_eq!(account.spent(1), 12);
    assert_eq!(account.client.account(account.address.as_str()).unwrap().sequence, 0);

    // Each copy differs in its bytes, or the node's cache would refuse it before the module does.
    let mut copy = || {
        draft.fee.gas_limit += 1;
        draft.sign(&key, 1)
    };
    account.turns_down(&copy(), "already used timeout");
    account.manage(delete_key(1));
    account.turns_down(&until(account.in_seconds(300)).sign(&key, 1), "unknown_key");
    account.manage(add_credential(credential(&key), bank("11uatom")));
    account.turns_down(&copy(), "already used timeout");
    account.turns_down(&until(account.in_seconds(300)).sign(&key, 2), "allowance_exceeded");

    let signed_before = until(account.in_seconds(300)).sign(&key, 2);
    account.manage(swap_key(2, "unordered/new"));
    account.turns_down(&signed_before, "unknown_key");
}

#[test]
fn a_stolen_key_cannot_void_an_unordered_revocation() {
    let ((account, stolen), owner) = (with_key("revocation"), secp256k1("owner"));
    account.manage(add_credential(credential(&owner), full_access()));
    let address = account.address.as_str();
    let relay = signed(&owner, &account.request(2, delete_key(1), ""));
    let messages = vec![msg_call(address, &call(&account.address, relay))];
    let timeout = account.in_seconds(500);
    let revocation = Draft::new(&account.client, address, &owner, messages, "2uatom");
    let revocation = revocation.unordered(timeout);

    // It takes the sequence, then the timeout, and then tries the very same body.
    account.takes(&account.payment(&stolen).sign(&stolen, 1));
    account.takes(&account.payment(&stolen).unordered(timeout).sign(&stolen, 1));
    let same_body = Draft { signer: account.payment(&stolen).signer, ..revocation.clone() };
    account.turns_down(&same_body.unordered(timeout).sign(&stolen, 1), "route_denied");

    account.takes(&revocation.sign(&owner, 2));
    account.turns_down(&account.payment(&stolen).sign(&stolen, 1), "unknown_key");
}

#[test]
fn no_transaction_displaces_another_in_an_app_side_mempool() {
    let (mut devnet, key) = (start_devnet(), signer("key", Scheme::Ed25519));
    let accounts = ["pool/one", "pool/other"].map(|name| {
        let account = Account::on(&devnet, name);
        account.manage(add_credential(credential(&key), bank("100uatom")));
        account.manage(hook(true));
        account
    });
    // Slow blocks, so that all of the transactions wait together.
    let slow = ("config.toml", r#"timeout_commit = "300ms""#, r#"timeout_commit = "3s""#);
    reconfigure(&mut devnet, &[APP_MEMPOOL, slow]);

    // Every one carries the public key of a wallet that sends too, and has its sequence, 0.
    let wallet = Wallet::named(&accounts[0].phone);
    let timeout = accounts[0].in_seconds(500);
    let mut txs = Vec::new();
    for account in &accounts {
        let mut draft = account.payment(&key);
        draft.signer.public_key = Some(wallet.key().public_key().to_any().unwrap());
        txs.push(draft.sign(&key, 1));
        for memo in ["first", "second"] {
            draft.body.memo = memo.to_owned();
            txs.push(draft.clone().unordered(timeout).sign(&key, 1));
        }
    }
    let own = msg_send(&wallet.address, "module/bob", "1ustake");
    thread::scope(|scope| {
        scope.spawn(|| accounts[0].client.send(&wallet, vec![own]).unwrap());
        for tx in &txs {
            scope.spawn(|| accounts[0].takes(tx));
        }
    });
    assert_eq!(accounts.map(|account| account.spent(1)), [36, 36]);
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
