//! Messages that do more than their sentence suggests.

use cosmwasm_std::coin;
use serde_json::{Value, json};

use crate::support::{address, assert_no_warning, assert_warning};

fn execute(message: Value) -> Value {
    json!({"execute": {"msgs": [message]}})
}

#[test]
fn moving_stake_spends_nothing_and_still_warns() {
    let staking = |message: Value| execute(json!({"staking": message}));
    let stake = json!({"validator": "one", "amount": coin(5, "ustake")});
    assert_no_warning(&staking(json!({"delegate": stake})));
    assert_warning(&staking(json!({"undelegate": stake})), &["5ustake of stake is unbonded"], &[]);
    let between =
        json!({"src_validator": "one", "dst_validator": "two", "amount": coin(5, "ustake")});
    assert_warning(&staking(json!({"redelegate": between})), &["another validator"], &[]);
}

#[test]
fn a_transfer_with_a_memo_may_go_further() {
    let transfer = |memo: Value| {
        execute(json!({"ibc": {"transfer": {
            "channel_id": "channel-0", "to_address": "osmo1bob", "amount": coin(5, "uatom"),
            "timeout": {"timestamp": "1"}, "memo": memo,
        }}}))
    };
    assert_no_warning(&transfer(Value::Null));
    assert_warning(&transfer(json!("{}")), &["a memo can forward"], &[]);
}

#[test]
fn verifying_an_invariant_is_not_free() {
    let sender = address("account");
    // Field 1, the sender.
    let value = [&[10, sender.len() as u8], sender.as_bytes()].concat();
    let verify = json!({"any": {
        "type_url": "/cosmos.crisis.v1beta1.MsgVerifyInvariant",
        "value": cosmwasm_std::Binary::new(value),
    }});
    let request = json!({
        "chain_id": "c", "account": sender, "sub_key_number": 1, "lane": 0, "nonce": 0,
        "expires": {"at_height": 5}, "fee": [], "msg": execute(verify),
    });
    assert_warning(&request, &["a fee that the chain sets"], &[]);
}

#[test]
fn a_recovery_and_a_bound_wallet_widen_who_can_do_what() {
    assert_warning(&json!({"complete_recovery": {"sub_key_number": 1}}), &["full access"], &[]);
    let bind = json!({"bind_wallet": {"address": address("wallet")}});
    assert_warning(&bind, &["what the wallet holds"], &[]);
}
