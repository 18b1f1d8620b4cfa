//! Whole transactions on one node: a send of one coin with a fee, done six ways.

use cosmrs::{
    Any,
    proto::{
        cosmos::{
            authz::v1beta1 as authz, bank::v1beta1::SendAuthorization,
            feegrant::v1beta1 as feegrant,
        },
        cosmwasm::wasm::v1::MsgExecuteContract,
        traits::Message,
    },
};
use serde_json::{Value, json};
use subkey_devnet::{Client, Wallet};

use crate::{
    node::{ordinary::*, *},
    report::Report,
};

const ALLOWANCE: &str = "90000uatom";
const PAYMENT: &str = "1000uatom";
const FEE: &str = "500uatom";

fn any(msg: &impl cosmrs::proto::traits::Name) -> Any {
    Any::from_msg(msg).unwrap()
}

/// The owner lets the phone send, and pays its fees, each up to a limit.
fn grant(account: &Account) {
    let (granter, grantee) = (addr(&account.owner).to_string(), addr(&account.phone).to_string());
    let spend_limit = proto_coins(ALLOWANCE);
    let authorization =
        Some(any(&SendAuthorization { spend_limit: spend_limit.clone(), allow_list: vec![] }));
    let grant = Some(authz::Grant { authorization, expiration: None });
    let allowance = Some(any(&feegrant::BasicAllowance { spend_limit, expiration: None }));
    let msgs = vec![
        any(&authz::MsgGrant { granter: granter.clone(), grantee: grantee.clone(), grant }),
        any(&feegrant::MsgGrantAllowance { granter, grantee, allowance }),
    ];
    account.client.send(&Wallet::named(&account.owner), msgs).unwrap();
}

fn paying(client: &Client, from: &Wallet, msg: Any, granter: Option<&Wallet>) -> u64 {
    let granter = granter.map(|granter| granter.address.parse().unwrap());
    let amount = vec![cosmrs::Coin::new(500, "uatom").unwrap()];
    let fee = cosmrs::tx::Fee { amount, gas_limit: 600_000, payer: None, granter };
    client.send_with_fee(from, vec![msg], fee).unwrap().gas_used
}

fn by_grant(account: &Account) -> u64 {
    let (owner, phone) = (Wallet::named(&account.owner), Wallet::named(&account.phone));
    let msgs = vec![msg_send(&owner.address, "bob", PAYMENT)];
    paying(
        &account.client,
        &phone,
        any(&authz::MsgExec { grantee: phone.address.clone(), msgs }),
        Some(&owner),
    )
}

/// The third such send.
pub fn authz_with_feegrant(account: &Account) -> u64 {
    account.client.fund(&[(addr(&account.owner).as_str(), ALLOWANCE)]).unwrap();
    grant(account);
    [(); 3].map(|()| by_grant(account))[2]
}

pub fn run(report: &mut Report) {
    let (account, key) = (Account::new("bench"), secp256k1("key"));
    let (client, owner, phone) =
        (&account.client, Wallet::named(&account.owner), Wallet::named(&account.phone));
    let peer_code = store_fixture("cw1_subkeys");
    let peer = client
        .instantiate(&owner, peer_code, &json!({"admins": [owner.address], "mutable": true}))
        .unwrap();
    client
        .fund(&[&owner.address, &phone.address, &peer].map(|to| (to.as_str(), ALLOWANCE)))
        .unwrap();
    let allow =
        json!({"increase_allowance": {"spender": phone.address, "amount": coins(ALLOWANCE)[0]}});
    client.execute(&owner, &peer, &allow, "").unwrap();
    grant(&account);
    account.manage(add_key(&account.phone, bank(ALLOWANCE)));
    account.manage(add_credential(credential(&key), bank(ALLOWANCE)));
    account.manage(json!({"set_ante_hook": {"enabled": true}}));

    let executing = |contract: &str, msg: Value| {
        let (sender, msg) = (phone.address.clone(), msg.to_string().into());
        paying(
            client,
            &phone,
            any(&MsgExecuteContract { sender, contract: contract.into(), msg, funds: vec![] }),
            None,
        )
    };
    let (ours, pay) = (account.address.as_str(), || execute([send("bob", PAYMENT)]));
    let plain = || msg_send(&owner.address, "bob", PAYMENT);
    let ways: [(&str, &dyn Fn() -> u64); 6] = [
        ("a plain send", &|| paying(client, &owner, plain(), None)),
        ("x/authz with x/feegrant", &|| by_grant(&account)),
        ("cw1-subkeys; the key pays the fee", &|| executing(&peer, pay())),
        ("Subkey, direct; the key pays the fee", &|| executing(ours, pay())),
        ("Subkey, relayed; the account repays the fee", &|| {
            executing(ours, signed(&key, &account.request(2, pay(), FEE)))
        }),
        ("Subkey, by the ante handler; the account pays the fee", &|| {
            let tx = Draft::new(client, ours, &key, vec![msg_send(ours, "bob", PAYMENT)], FEE)
                .sign(&key, 2);
            client.broadcast(&tx.encode_to_vec()).unwrap().gas_used
        }),
    ];
    // The first of each also stores a public key, a balance or a nonce for the first time.
    let third = || ways.map(|(_, way)| [way(), way(), way()][2]);
    let unpinned = third();
    client.pin(&[devnet().account_code_id, peer_code]).unwrap();
    let pinned = third();

    report.table(
        "Whole transactions on a node",
        &["a send of one coin, with a fee", "unpinned", "pinned"],
    );
    for (index, (name, _)) in ways.iter().enumerate() {
        report.row(name, &[unpinned[index], pinned[index]]);
    }
    report.ratio("the ante path, pinned, to x/authz with x/feegrant", pinned[5], pinned[1], 1.0);
}
