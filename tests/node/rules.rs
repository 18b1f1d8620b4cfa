//! Keys with rules, against published contracts and the chain's own modules.

use cosmrs::proto::cosmos::staking::v1beta1::{
    QueryUnbondingDelegationRequest, QueryUnbondingDelegationResponse,
};
use cosmwasm_std::Addr;
use serde_json::{Value, json};
use subkey_devnet::Wallet;

use crate::{support::*, wallet::grant};

fn deploy(account: &Account, fixture: &str, msg: Value) -> Addr {
    let owner = Wallet::named(&account.owner);
    Addr::unchecked(account.client.instantiate(&owner, store_fixture(fixture), &msg).unwrap())
}

#[test]
fn a_key_moves_its_one_nft_and_no_other() {
    let (account, bob) = (Account::new("nft"), addr("nft/bob"));
    let collection = json!({"name": "Art", "symbol": "ART", "minter": account.address});
    let nfts = deploy(&account, "cw721_base", collection);
    let mint = |id| call(&nfts, json!({"mint": {"token_id": id, "owner": account.address}}));
    account.manage(execute([mint("7"), mint("8")]));
    let rules = [one_of("token_id", &["7"]), one_of("recipient", &[bob.as_str()])];
    account.manage(add_key(
        &account.phone,
        limited(json!([call_route(&nfts, "transfer_nft", &rules)]), ""),
    ));

    let give =
        |id, to: &Addr| call(&nfts, json!({"transfer_nft": {"token_id": id, "recipient": to}}));
    let both =
        format!(r#"{{"transfer_nft":{{"token_id":"7","token_id":"8","recipient":"{bob}"}}}}"#);
    account.expect(give("8", &bob), "route_denied");
    account.expect(give("7", &addr("nft/eve")), "route_denied");
    account.expect(call_raw(&nfts, &both, ""), "route_denied");
    account.expect(call(&nfts, json!({"approve_all": {"operator": bob}})), "route_denied");
    account.expect(give("7", &bob), "ok");
    let owner = |id| {
        let query = json!({"owner_of": {"token_id": id}});
        account.client.query_contract(nfts.as_str(), &query).unwrap()["owner"].take()
    };
    assert_eq!([owner("7"), owner("8")], [json!(bob), json!(account.address)]);
}

#[test]
fn a_key_mints_up_to_its_cap() {
    let account = Account::new("mint");
    let token = json!({"name": "Gold", "symbol": "GOLD", "decimals": 6, "initial_balances": [],
        "mint": {"minter": account.address}});
    let token = deploy(&account, "cw20_base", token);
    let counted = json!({"spent": {"denom": format!("cw20:{token}")}});
    let route = call_route(&token, "mint", &[rule("recipient", "any"), rule("amount", counted)]);
    account.manage(add_key(&account.phone, with_token(limited(json!([route]), ""), &token, "100")));
    for (amount, expected) in [("60", "ok"), ("41", "allowance_exceeded"), ("40", "ok")] {
        let mint = json!({"mint": {"recipient": addr("mint/bob"), "amount": amount}});
        account.expect(call(&token, mint), expected);
    }
    let info = account.client.query_contract(token.as_str(), &json!({"token_info": {}})).unwrap();
    assert_eq!(info["total_supply"], "100");
}

#[test]
fn a_validators_bot_collects_commission_through_authz() {
    const COMMISSION: &str = "/cosmos.distribution.v1beta1.MsgWithdrawValidatorCommission";
    let devnet = start_stock_devnet();
    let account = Account::on(&devnet, "commission");
    account.manage(add_key(&account.phone, limited(json!([{"rewards": {}}]), "")));
    account.manage(json!({"bind_wallet": {"address": addr("validator")}}));
    let collect =
        |operator: String| as_wallet([proto::any(COMMISSION, &[proto::field(1, operator)])]);
    let by_bot = |msg| account.call(&account.phone, &msg);
    assert_eq!(verdict(&by_bot(collect(account.client.validator()))), "grant_missing");

    grant(&account, "validator", COMMISSION, 3_600);
    assert_eq!(verdict(&by_bot(collect(Wallet::named("bob").operator()))), "route_denied");
    let before = account.balance(&addr("validator"), "ustake");
    let tx = by_bot(collect(account.client.validator())).unwrap();
    let gain = account.balance(&addr("validator"), "ustake") - before;
    assert!(gain > 0);
    assert_eq!(tx.attribute("withdraw_commission", "amount").unwrap(), format!("{gain}ustake"));
}

/// Cancelling an unbonding has no route of its own.
#[test]
fn a_message_route_holds_the_chains_own_message_to_its_rules() {
    const CANCEL: &str = "/cosmos.staking.v1beta1.MsgCancelUnbondingDelegation";
    let (account, validator) = (Account::new("cancel"), devnet().client.validator());
    let unbond = json!({"staking": {"undelegate": {"validator": validator, "amount": coins("90ustake")[0]}}});
    account.manage(execute([delegate(&validator, "90ustake"), unbond]));
    let request = QueryUnbondingDelegationRequest {
        delegator_addr: account.address.to_string(),
        validator_addr: validator.clone(),
    };
    let answer: QueryUnbondingDelegationResponse = account
        .client
        .query("/cosmos.staking.v1beta1.Query/UnbondingDelegation", &request)
        .unwrap();
    let height = answer.unbond.unwrap().entries[0].creation_height as u64;
    let rules = [
        rule("1", "sender"),
        one_of("2", &[&validator]),
        rule("3", "spent_coin"),
        merged(rule("4", "any"), json!({"varint": true})),
    ];
    let route = json!({"message": {"type_url": CANCEL, "rules": rules}});
    account.manage(add_key(&account.phone, limited(json!([route]), "50ustake")));
    for (amount, expected) in [("0x1", "route_denied"), ("51", "allowance_exceeded"), ("50", "ok")]
    {
        let fields = [
            proto::field(1, account.address.as_str()),
            proto::field(2, &validator),
            proto::coin(3, amount, "ustake"),
            proto::number(4, height),
        ];
        account.expect(proto::any(CANCEL, &fields), expected);
    }
}
