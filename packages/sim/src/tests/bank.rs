use cosmwasm_std::{BankMsg, Coin, Uint128, Uint256, coin, coins};
use serde_json::{Value, json};

use super::{assert_refused, chain, held, send};
use crate::addr;

#[test]
fn a_typed_send_adds_up_repeats_and_drops_zeros_beside_other_coins() {
    let ((mut chain, alice), bob) = (chain(), addr("bob"));
    let list = [coin(1, "ustake"), coin(2, "uatom"), coin(0, "uosmo"), coin(3, "uatom")];
    chain.send(&alice, send(&bob, &list)).unwrap();
    assert_eq!((held(&chain, &bob, "uatom"), held(&chain, &bob, "ustake")), (5, 1));
    assert_eq!(held(&chain, &alice, "uatom"), 995);
}

#[test]
fn a_send_of_no_coins_does_nothing() {
    let (mut chain, alice) = chain();
    let receipt = chain.send(&alice, send("not an address", &[])).unwrap();
    assert_eq!((receipt.events, receipt.gas), (vec![], None));
}

#[test]
fn bad_sends_are_refused() {
    let ((mut chain, alice), bob) = (chain(), addr("bob"));
    let most = Coin::new(Uint256::MAX, "uatom");
    for (list, reason) in [
        (coins(0, "uatom"), "invalid coins"),
        (coins(1, "u"), "invalid coins"),
        (vec![most.clone(), most.clone()], "overflows"),
        (vec![coin(1, "uatom"), coin(1, "uosmo")], "insufficient funds"),
    ] {
        assert_refused(chain.send(&alice, send(&bob, &list)), reason);
    }
    let mixed_case = bob.as_str().replacen('c', "C", 1);
    for to in ["bob", &mixed_case, &chain.validator(0)] {
        assert_refused(chain.send(&alice, send(to, &coins(1, "uatom"))), "invalid address");
    }
    assert_refused(chain.mint(&alice, &[most]), "overflows");
    assert_eq!(held(&chain, &alice, "uatom"), 1_000);
}

#[test]
fn upper_case_is_the_same_address() {
    let ((mut chain, alice), bob) = (chain(), addr("bob"));
    chain.send(&alice, send(bob.as_str().to_uppercase(), &coins(7, "uatom"))).unwrap();
    assert_eq!(held(&chain, &bob, "uatom"), 7);
}

#[test]
fn a_burn_takes_from_the_balance() {
    let (mut chain, alice) = chain();
    chain.send(&alice, BankMsg::Burn { amount: coins(10, "uatom") }.into()).unwrap();
    assert_eq!(held(&chain, &alice, "uatom"), 990);
    assert_refused(chain.send(&alice, BankMsg::Burn { amount: vec![] }.into()), "empty");
}

#[test]
fn a_cw20_moves_lists_and_refuses() {
    let ((mut chain, alice), bob) = (chain(), addr("bob"));
    let token = chain.token(&[(alice.clone(), Uint128::new(100))]).unwrap();
    let transfer = json!({"transfer": {"recipient": bob, "amount": "60"}});
    chain.execute(&alice, &token, &transfer, &[]).unwrap();
    let refusal = chain.execute(&alice, &token, &transfer, &[]).unwrap_err();
    assert_eq!(refusal.message(), "Overflow: Cannot Sub with given operands");

    let ask = |msg| chain.query::<Value>(&token, &msg).unwrap();
    assert_eq!(ask(json!({"balance": {"address": bob}})), json!({"balance": "60"}));
    let mut holders = [alice, bob];
    holders.sort();
    assert_eq!(ask(json!({"all_accounts": {}})), json!({"accounts": holders}));
}
