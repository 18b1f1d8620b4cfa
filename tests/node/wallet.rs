//! An existing wallet, upgraded in place on stock wasmd.

use cosmrs::{
    Any,
    proto::cosmos::authz::v1beta1::{GenericAuthorization, Grant, MsgGrant},
    tendermint::Time,
};
use serde_json::{Value, json};
use subkey_devnet::Wallet;

use crate::support::*;

pub fn grant(account: &Account, granter: &str, type_url: &str, seconds: u64) {
    let until = Time::from_unix_timestamp(
        (account.client.now().unwrap() / 1_000_000_000 + seconds) as i64,
        0,
    );
    let grant = MsgGrant {
        granter: addr(granter).into(),
        grantee: account.address.to_string(),
        grant: Some(Grant {
            authorization: Some(
                Any::from_msg(&GenericAuthorization { msg: type_url.into() }).unwrap(),
            ),
            expiration: Some(until.unwrap().into()),
        }),
    };
    account.client.send(&Wallet::named(granter), vec![Any::from_msg(&grant).unwrap()]).unwrap();
}

#[test]
fn one_allowance_covers_the_wallet_and_the_account() {
    let devnet = start_stock_devnet();
    let (account, key) = (Account::on(&devnet, "wallet"), secp256k1("key"));
    let wallet = addr(&account.owner);
    account.client.fund(&[(wallet.as_str(), "500uatom,500ustake")]).unwrap();
    let permission =
        limited(json!([{"bank": {}}, {"staking": {}}, {"gov": {}}]), "100uatom,9ustake");
    account.manage(add_key(&account.phone, permission.clone()));
    account.manage(add_credential(credential(&key), permission));
    let direct = |msg: Value| verdict(&account.call(&account.phone, &msg));
    let relayed = |msg| account.submit(&signed(&key, &account.request(2, msg, "1uatom")));
    let pay = |amount| as_wallet([send("bob", amount)]);

    assert_eq!(direct(pay("60uatom")), "grant_missing");
    account.manage(json!({"bind_wallet": {"address": wallet}}));
    assert_eq!([direct(pay("60uatom")), relayed(pay("60uatom"))], ["grant_missing"; 2]);
    grant(&account, &account.owner, proto::MSG_SEND, 3_600);
    assert_eq!([direct(pay("60uatom")), relayed(pay("60uatom"))], ["ok"; 2]);
    account.expect(send("bob", "41uatom"), "allowance_exceeded");
    account.expect(send("bob", "40uatom"), "ok");
    assert_eq!(direct(pay("1uatom")), "allowance_exceeded");
    let held = [&wallet, &account.address, &addr("bob")].map(|of| account.balance(of, "uatom"));
    assert_eq!((held, account.spent(1), account.spent(2)), ([380, 99_959, 160], 100, 61));

    for url in ["/cosmos.gov.v1.MsgVote", "/cosmos.gov.v1.MsgVoteWeighted"] {
        grant(&account, &account.owner, url, 3_600);
    }
    let proposal_id = account.client.propose(vec![]).unwrap();
    let halves = json!([{"option": "no", "weight": "0.5"}, {"option": "yes", "weight": "0.5"}]);
    let votes = as_wallet([
        json!({"gov": {"vote": {"proposal_id": proposal_id, "option": "no_with_veto"}}}),
        json!({"gov": {"vote_weighted": {"proposal_id": proposal_id, "options": halves}}}),
    ]);
    let tx = account.call(&account.phone, &votes).unwrap();
    assert_eq!(tx.attributes("proposal_vote", "voter"), [wallet.as_str(); 2]);

    let stake = as_wallet([delegate(&account.client.validator(), "4ustake")]);
    grant(&account, &account.owner, "/cosmos.staking.v1beta1.MsgDelegate", 8);
    assert_eq!(direct(stake.clone()), "ok");
    account.client.wait(8).unwrap();
    assert_eq!(direct(stake), "grant_missing");
    assert_eq!(account.balance(&wallet, "ustake"), 496);
}
