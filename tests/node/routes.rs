//! Every route that one validator can run, typed and as protobuf that cosmrs wrote.

use cosmrs::proto::{
    cosmos::{
        bank::v1beta1 as bank, base::v1beta1::Coin, distribution::v1beta1 as distr, gov::v1 as gov,
        gov::v1beta1 as old_gov, slashing::v1beta1 as slashing, staking::v1beta1 as staking,
    },
    cosmwasm::wasm::v1 as wasm,
    traits::Name,
};
use serde_json::{Value, json};
use subkey_devnet::Wallet;
use subkey_sim::scenario::Node;

use crate::support::*;

fn any<M: Name>(msg: M) -> Value {
    proto::any(&M::type_url(), &[msg.encode_to_vec()])
}

fn ustake(amount: u128) -> Coin {
    Coin { denom: "ustake".to_owned(), amount: amount.to_string() }
}

fn key_with(test: &str, routes: Value) -> Account {
    let account = Account::new(test);
    account.manage(add_key(&account.phone, limited(routes, "10000ustake")));
    account
}

/// The message runs, and the account's balance falls by exactly what the key is charged.
#[track_caller]
fn costs(account: &Account, msg: Value, amount: u128) {
    let standing = || (account.spent(1), account.balance(&account.address, "ustake"));
    let (spent, held) = standing();
    account.expect(msg.clone(), "ok");
    assert_eq!(standing(), (spent + amount, held - amount), "{msg}");
}

#[test]
fn bank() {
    let account = key_with("bank", json!([{"bank": {}}]));
    let (me, bob) = (account.address.to_string(), addr("bank/bob").to_string());
    let plain = bank::MsgSend {
        from_address: me.clone(),
        to_address: bob.clone(),
        amount: vec![ustake(2)],
    };
    let multi = bank::MsgMultiSend {
        inputs: vec![bank::Input { address: me, coins: vec![ustake(8)] }],
        outputs: vec![bank::Output { address: bob, coins: vec![ustake(4)] }; 2],
    };
    costs(&account, send("bank/bob", "1ustake"), 1);
    costs(&account, any(plain.clone()), 2);
    costs(&account, proto::as_stargate(&any(plain)), 2);
    costs(&account, any(multi), 8);
    costs(&account, json!({"bank": {"burn": {"amount": coins("16ustake")}}}), 16);
    assert_eq!(account.balance(&addr("bank/bob"), "ustake"), 13);
}

/// A validator with too little stake to join the set, which can still take a redelegation.
fn idle_validator(name: &str) -> String {
    let wallet = Wallet::named(name);
    devnet().client.create_validator(&wallet, wallet.secret.to_vec(), "1ustake").unwrap();
    wallet.operator()
}

/// The stake is so small a share that it earns no whole coin while the test runs.
#[test]
fn staking_and_distribution() {
    let account = key_with("staking", json!([{"staking": {}}, {"distr": {}}]));
    let (me, one) = (account.address.to_string(), account.client.validator());
    let two = idle_validator("staking/validator");
    let amount = &coins("1ustake")[0];
    let (delegator_address, validator_address) = (me.clone(), one.clone());
    let delegation =
        staking::MsgDelegate { delegator_address, validator_address, amount: Some(ustake(20)) };
    costs(&account, delegate(&one, "10ustake"), 10);
    costs(&account, any(delegation), 20);
    let gift = [proto::field(1, &me), proto::coin(2, "2", "ustake")];
    costs(&account, proto::any("/cosmos.protocolpool.v1.MsgFundCommunityPool", &gift), 2);
    // This chain has x/protocolpool, so it turns x/distribution's message down.
    for older_gift in [
        json!({"distribution": {"fund_community_pool": {"amount": [amount]}}}),
        any(distr::MsgFundCommunityPool { amount: vec![ustake(2)], depositor: me.clone() }),
    ] {
        let log = verdict(&account.call(&account.phone, &execute([older_gift])));
        assert!(log.contains("external community pool"), "{log}");
    }
    for free in [
        json!({"distribution": {"withdraw_delegator_reward": {"validator": one}}}),
        any(distr::MsgWithdrawDelegatorReward {
            delegator_address: me.clone(),
            validator_address: one.clone(),
        }),
        json!({"staking": {"undelegate": {"validator": one, "amount": amount}}}),
        any(staking::MsgUndelegate {
            delegator_address: me.clone(),
            validator_address: one.clone(),
            amount: Some(ustake(1)),
        }),
        json!({"staking": {"redelegate": {"src_validator": one, "dst_validator": two, "amount": amount}}}),
        any(staking::MsgBeginRedelegate {
            delegator_address: me.clone(),
            validator_src_address: one.clone(),
            validator_dst_address: two.clone(),
            amount: Some(ustake(1)),
        }),
    ] {
        costs(&account, free, 0);
    }
    let redirect = json!({"distribution": {"set_withdraw_address": {"address": addr("thief")}}});
    account.expect(redirect, "route_denied");
}

#[test]
fn governance() {
    let account = key_with("gov", json!([{"gov": {}}]));
    let me = || account.address.to_string();
    // One batch, since the vote closes within seconds. A deposit comes back when it does.
    let proposal_id = account.client.propose(vec![]).unwrap();
    let options = vec![gov::WeightedVoteOption { option: 1, weight: "1".to_owned() }];
    let batch = execute([
        json!({"gov": {"vote": {"proposal_id": proposal_id, "option": "yes"}}}),
        json!({"gov": {"vote_weighted": {"proposal_id": proposal_id, "options": [{"option": "no", "weight": "1"}]}}}),
        any(gov::MsgVote { proposal_id, voter: me(), option: 1, metadata: "why".to_owned() }),
        any(gov::MsgVoteWeighted { proposal_id, voter: me(), options, metadata: String::new() }),
        any(old_gov::MsgVote { proposal_id, voter: me(), option: 3 }),
        any(gov::MsgDeposit { proposal_id, depositor: me(), amount: vec![ustake(5)] }),
        any(old_gov::MsgDeposit { proposal_id, depositor: me(), amount: vec![ustake(6)] }),
    ]);
    let tx = account.call(&account.phone, &batch).unwrap();
    assert_eq!(tx.attributes("proposal_vote", "voter"), vec![me(); 5]);
    assert_eq!(tx.attributes("proposal_deposit", "amount"), ["5ustake", "6ustake"]);
    assert_eq!(account.spent(1), 11);
}

/// The account is no validator and there is no channel, so these reach their module and fail there.
#[test]
fn slashing_and_ibc_reach_their_modules_and_a_failure_costs_nothing() {
    let account = key_with("reach", json!([{"slashing": {}}, {"ibc": {}}]));
    let bytes = account.address.as_str().parse::<cosmrs::AccountId>().unwrap().to_bytes();
    let validator_addr = cosmrs::AccountId::new("wasmvaloper", &bytes).unwrap().into();
    let transfer = json!({"ibc": {"transfer": {"channel_id": "channel-0", "to_address": "far",
        "amount": coins("5ustake")[0], "timeout": {"timestamp": "4000000000000000000"}}}});
    for (msg, fault) in
        [(any(slashing::MsgUnjail { validator_addr }), "validator"), (transfer, "channel-0")]
    {
        let log = verdict(&account.call(&account.phone, &execute([msg])));
        assert!(log.contains(fault), "{log}");
    }
    assert_eq!(account.spent(1), 0);
}

#[test]
fn unmetered() {
    let url = "/cosmos.staking.v1beta1.MsgCancelUnbondingDelegation";
    let account = key_with("unmetered", json!([{"unmetered": {"type_urls": [url]}}]));
    let validator = account.client.validator();
    let stake = json!({"validator": validator, "amount": coins("9ustake")[0]});
    let before = account.client.height().unwrap();
    account.manage(execute([
        json!({"staking": {"delegate": stake}}),
        json!({"staking": {"undelegate": stake}}),
    ]));
    // The unbonding is known by its height, which is one of these.
    let cancelled = (before..=account.client.height().unwrap()).filter(|height| {
        let cancel = staking::MsgCancelUnbondingDelegation {
            delegator_address: account.address.to_string(),
            validator_address: validator.clone(),
            amount: Some(ustake(9)),
            creation_height: *height as i64,
        };
        account.call(&account.phone, &execute([any(cancel)])).is_ok()
    });
    assert_eq!((cancelled.count(), account.spent(1)), (1, 0));
}

#[test]
fn wasm_and_cw20() {
    let account = Account::new("cw20");
    let mut live = Live::new("cw20", Value::Null);
    let token = live.token(&[(account.address.clone(), 1_000u128.into())]).unwrap();
    let daily = format!("100cw20:{token},5ustake");
    account
        .manage(add_key(&account.phone, limited(json!([{"wasm": {"contract": token}}]), &daily)));
    let bob = addr("cw20/bob");
    let transfer = |amount: &str| json!({"transfer": {"recipient": bob, "amount": amount}});
    let as_protobuf = |msg: Value| {
        any(wasm::MsgExecuteContract {
            sender: account.address.to_string(),
            contract: token.to_string(),
            msg: msg.to_string().into(),
            funds: vec![ustake(5)],
        })
    };
    account.expect(
        call(&token, json!({"increase_allowance": {"spender": bob, "amount": "50"}})),
        "ok",
    );
    account.expect(call(&token, transfer("20")), "ok");
    account.expect(as_protobuf(transfer("31")), "allowance_exceeded");
    account.expect(as_protobuf(transfer("29")), "ok");
    account.expect(as_protobuf(transfer("1")), "allowance_exceeded");
    account.expect(call(&token, json!({"update_marketing": {}})), "route_denied");
    let held = live.query(&token, &json!({"balance": {"address": bob}})).unwrap();
    assert_eq!((&held["balance"], account.spent(1)), (&json!("49"), 99));
    assert_eq!(account.balance(&token, "ustake"), 5);
}
