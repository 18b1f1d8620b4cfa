use cosmwasm_std::{
    Addr, AllDelegationsResponse, AnyMsg, ContractInfoResponse, CosmosMsg, StakingQuery, WasmQuery,
};

use super::{assert_refused, chain, held, probe};
use crate::{Chain, Error, addr};

const SEND: &str = "/cosmos.bank.v1beta1.MsgSend";

/// Length-delimited fields, in exactly this order.
fn fields(fields: &[(u32, &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (tag, value) in fields {
        prost::encoding::bytes::encode(*tag, &value.to_vec(), &mut bytes);
    }
    bytes
}

fn coin(amount: &str, denom: &str) -> Vec<u8> {
    fields(&[(1, denom.as_bytes()), (2, amount.as_bytes())])
}

fn any(type_url: &str, bytes: Vec<u8>) -> CosmosMsg {
    CosmosMsg::Any(AnyMsg { type_url: type_url.into(), value: bytes.into() })
}

/// What bob gets from a `MsgSend` of alice's that goes on with these fields.
fn paid(rest: &[(u32, &[u8])]) -> Result<u128, Error> {
    let ((mut chain, alice), bob) = (chain(), addr("bob"));
    let bytes = [fields(&[(1, alice.as_bytes()), (2, bob.as_bytes())]), fields(rest)].concat();
    chain.send(&alice, any(SEND, bytes)).map(|_| held(&chain, &bob, "uatom"))
}

#[test]
fn amounts_are_go_literals() {
    for text in
        ["100", "0x64", "0X6_4", "0x_64", "0144", "0_144", "0o144", "0b1100100", "1_00", "+100"]
    {
        assert_eq!(paid(&[(3, &coin(text, "uatom"))]), Ok(100), "{text}");
    }
    let too_big = format!("0x1{}", "0".repeat(64));
    for text in ["_1", "1_", "1__0", "0x", "0_", "08", " 1", "1e2", "+-1", "+", &too_big] {
        assert_refused(paid(&[(3, &coin(text, "uatom"))]), "invalid CosmosMsg");
    }
    for text in ["", "0", "-1"] {
        assert_refused(paid(&[(3, &coin(text, "uatom"))]), "invalid coins");
    }
}

#[test]
fn the_last_field_wins_unless_it_is_an_empty_amount() {
    for (first, second) in [("1", "100"), ("100", ""), ("-1", "100")] {
        let twice = [coin(first, "uatom"), fields(&[(2, second.as_bytes())])].concat();
        assert_eq!(paid(&[(3, &twice)]), Ok(100));
    }
    let hundred = coin("100", "uatom");
    assert_eq!(paid(&[(2, addr("carol").as_bytes()), (3, &hundred)]), Ok(0));
    assert_eq!(
        paid(&[(2, addr("bob").as_str().to_uppercase().as_bytes()), (3, &hundred)]),
        Ok(100)
    );
    assert_eq!(paid(&[(3, &hundred), (9, b"unknown")]), Ok(100));
}

#[test]
fn coins_must_be_present_sorted_and_distinct() {
    let (atom, stake) = (coin("1", "uatom"), coin("1", "ustake"));
    assert_eq!(paid(&[(3, &atom), (3, &stake)]), Ok(1));
    for list in [&[][..], &[(3, &stake[..]), (3, &atom)], &[(3, &atom), (3, &atom)]] {
        assert_refused(paid(list), "invalid coins");
    }
}

#[test]
fn the_signer_must_be_the_sender() {
    let one = coin("1", "uatom");
    assert_refused(paid(&[(1, addr("bob").as_bytes()), (3, &one)]), "unauthorized");
    assert_eq!(paid(&[(1, addr("alice").as_str().to_uppercase().as_bytes()), (3, &one)]), Ok(1));
}

#[test]
#[allow(deprecated)]
fn stargate_is_any_and_the_type_url_must_be_exact() {
    let ((mut chain, alice), bob) = (chain(), addr("bob"));
    let bytes = fields(&[(1, alice.as_bytes()), (2, bob.as_bytes()), (3, &coin("5", "uatom"))]);
    let msg = CosmosMsg::Stargate { type_url: SEND.into(), value: bytes.clone().into() };
    chain.send(&alice, msg).unwrap();
    assert!(matches!(chain.send(&alice, any(&SEND[1..], bytes)), Err(Error::Unsupported(_))));
    assert_refused(chain.send(&alice, any(SEND, vec![0x0a, 0x7f])), "invalid CosmosMsg");
    assert_eq!(held(&chain, &bob, "uatom"), 5);
}

#[test]
fn a_multi_send_has_one_input_that_equals_its_outputs() {
    let ((mut chain, alice), bob) = (chain(), addr("bob"));
    let party = |who: &Addr, amount| fields(&[(1, who.as_bytes()), (2, &coin(amount, "uatom"))]);
    let mut run = |parts: &[(u32, &[u8])]| {
        chain.send(&alice, any("/cosmos.bank.v1beta1.MsgMultiSend", fields(parts)))
    };
    let (input, output) = (party(&alice, "10"), party(&bob, "5"));
    run(&[(1, &input), (2, &output), (2, &output)]).unwrap();
    assert_refused(run(&[(1, &input), (2, &output)]), "sum inputs != sum outputs");
    assert_refused(run(&[(1, &input), (1, &input), (2, &output)]), "multiple senders");
    assert_refused(run(&[(1, &output), (2, &output)]), "unauthorized");
    let to_self = party(&alice, "600");
    assert_refused(run(&[(1, &party(&alice, "1200")), (2, &to_self), (2, &to_self)]), "funds");
    assert_eq!(held(&chain, &bob, "uatom"), 10);
}

#[test]
fn staking_and_distribution_run_in_protobuf_form() {
    let ((mut chain, alice), bob) = (chain(), addr("bob"));
    let [first, second] = [0, 1].map(|index| chain.validator(index));
    let (me, first_bytes) = ((1, alice.as_bytes()), first.as_bytes());
    let run = |chain: &mut Chain, name: &str, parts: &[(u32, &[u8])]| {
        chain.send(&alice, any(&format!("/cosmos.{name}"), fields(parts))).unwrap();
    };
    let (all, part) = (coin("3000", "ustake"), coin("1000", "ustake"));
    run(&mut chain, "staking.v1beta1.MsgDelegate", &[me, (2, first_bytes), (3, &all)]);
    run(&mut chain, "staking.v1beta1.MsgUndelegate", &[me, (2, first_bytes), (3, &part)]);
    let moved = [me, (2, first_bytes), (3, second.as_bytes()), (4, &part)];
    run(&mut chain, "staking.v1beta1.MsgBeginRedelegate", &moved);
    run(&mut chain, "distribution.v1beta1.MsgSetWithdrawAddress", &[me, (2, bob.as_bytes())]);
    chain.wait(365 * 24 * 60 * 60);
    run(&mut chain, "distribution.v1beta1.MsgWithdrawDelegatorReward", &[me, (2, first_bytes)]);
    run(&mut chain, "protocolpool.v1.MsgFundCommunityPool", &[me, (2, &part)]);

    let query = StakingQuery::AllDelegations { delegator: alice.to_string() };
    let AllDelegationsResponse { delegations, .. } = chain.query_chain(query).unwrap();
    let staked: Vec<_> = delegations.iter().map(|it| it.amount.to_string()).collect();
    assert_eq!(staked, ["1000ustake", "1000ustake"]);
    assert_eq!((held(&chain, &alice, "ustake"), held(&chain, &bob, "ustake")), (997_000, 95));
}

#[test]
fn wasm_messages_run_in_protobuf_form() {
    let ((mut chain, alice), bob) = (chain(), addr("bob"));
    let (probe, new_code) = (probe::deploy(&mut chain), probe::store(&mut chain));
    let upper = probe.as_str().to_uppercase();
    let mut run = |sender: &Addr, name: &str, rest: Vec<u8>| {
        let bytes = [fields(&[(1, sender.as_bytes())]), rest].concat();
        chain.send(sender, any(&format!("/cosmwasm.wasm.v1.{name}"), bytes))
    };
    let (at_2, at_3) = ((2, upper.as_bytes()), (3, upper.as_bytes()));
    run(&alice, "MsgExecuteContract", fields(&[at_2, (3, b"[]"), (5, &coin("9", "uatom"))]))
        .unwrap();
    assert_refused(run(&alice, "MsgExecuteContract", fields(&[at_2, (3, b"[")])), "not JSON");
    let mut migrate = fields(&[at_2, (4, b"[]")]);
    prost::encoding::uint64::encode(3, &new_code, &mut migrate);
    assert_refused(run(&bob, "MsgMigrateContract", migrate.clone()), "not the admin");
    run(&alice, "MsgUpdateAdmin", fields(&[(2, bob.as_bytes()), at_3])).unwrap();
    run(&bob, "MsgMigrateContract", migrate).unwrap();
    run(&bob, "MsgClearAdmin", fields(&[at_3])).unwrap();

    let query = WasmQuery::ContractInfo { contract_addr: probe.to_string() };
    let info: ContractInfoResponse = chain.query_chain(query).unwrap();
    assert_eq!((info.code_id, info.admin, held(&chain, &probe, "uatom")), (new_code, None, 9));
}
