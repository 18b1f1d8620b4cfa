//! XION's own rules: who is an abstract account, its gas estimates and its unordered transactions.

use cosmwasm_std::Addr;
use serde_json::{Value, json};
use subkey_auth::Signer;
use subkey_sim::{Backend, addr, ante::Handler, ante::TxReport};

use crate::support::{proto::*, transactions::*, *};

const GAS_PER_TX_BYTE: u64 = 10;

/// An account from `MsgRegisterAccount`, whose key 1 is `key`.
fn registered(key: &Signer, permission: Value) -> Hooked {
    let mut world = World::new();
    world.chain.set_ante_handler(Handler::StrictXion);
    world.chain.mint(&addr("alice"), &coins("999uatom")).unwrap();
    let register = any(
        "/abstractaccount.v1.MsgRegisterAccount",
        &[
            field(1, addr("alice").as_str()),
            number(2, world.chain.account_code_id()),
            field(3, json!({"master": {"address": addr("alice")}}).to_string()),
            coin(4, "999", "uatom"),
            field(5, "salt"),
        ],
    );
    let receipt = world.chain.send(&addr("alice"), serde_json::from_value(register).unwrap());
    world.account = Addr::unchecked(&attribute(&receipt.unwrap(), "contract_addr")[0]);
    world.add_signer(key, permission, json!({}));
    Hooked::new(Handler::StrictXion, world)
}

#[test]
fn only_a_registered_account_can_sign_and_a_registrys_is_none() {
    let (mut hooked, key) = Hooked::with_key(Handler::StrictXion, "50uatom", bank("9uatom"));
    let pay = [send("bob", "5uatom")];
    assert_eq!(hooked.run(&key, 1, &pay, "1uatom"), "signature verification failed");

    let mut hooked = registered(&key, bank("9uatom"));
    assert_eq!(hooked.run(&key, 1, &pay, "1uatom"), "ok");
    assert_eq!(hooked.run(&key, 1, &pay, "1uatom"), "allowance_exceeded");
    // Refused unless the account is its own admin.
    hooked.world.owner(json!({"hand_over": {"credential": {"address": addr("carol")}}}));
}

#[test]
fn an_estimate_covers_the_transaction_though_xion_drops_the_answer() {
    let gas = |report: TxReport, raw: &[u8]| {
        assert_eq!(outcome(&report), "ok");
        GAS_PER_TX_BYTE * raw.len() as u64 + report.hooks.iter().map(|(_, gas)| gas).sum::<u64>()
    };
    let limit = |hours| json!({"spend": {"denom": "uatom", "amount": "99", "window": {"seconds": hours * HOUR}}});
    for key in every_signer() {
        for (count, limits) in [(1, 0), (10, 3)] {
            let permission = with(bank("99uatom"), "limits", (1..=limits).map(limit).collect());
            let mut hooked = registered(&key, permission);
            let tx = hooked.tx(1, &vec![send("bob", "1uatom"); count], "1uatom");
            let (signed, before) = (tx.signed(&key), hooked.world.storage());
            let estimates = [signed.clone(), tx.with_signature(b"")]
                .map(|raw| gas(hooked.world.chain.simulate_tx(&raw), &raw));
            assert_eq!(hooked.world.storage(), before);
            let used = gas(hooked.report(&signed), &signed);
            println!("{count} messages: {used} used, estimates {estimates:?}");
            if !matches!(backend(), Backend::Native) {
                assert!(estimates.iter().all(|it| (used..2 * used).contains(it)));
            }
        }
    }
}

#[test]
fn an_empty_signature_serves_a_simulation_alone() {
    let mut hooked = registered(&secp256k1("key"), bank("9uatom"));
    let raw = hooked.tx(1, &[send("bob", "1uatom")], "1uatom").with_signature(b"");
    assert_eq!(outcome(&hooked.world.chain.simulate_tx(&raw)), "ok");
    assert_eq!(hooked.deliver(&raw), "bad_signature");
    hooked.world.owner(json!({"set_ante_hook": {"enabled": false}}));
    assert_eq!(outcome(&hooked.world.chain.simulate_tx(&raw)), "hook_disabled");
}

#[test]
fn an_unordered_transaction_outlives_later_ones_but_not_its_timeout_or_its_key() {
    let key = secp256k1("key");
    let mut hooked = registered(&key, bank("99uatom"));
    let pay = [send("bob", "1uatom")];
    let [first, soon, last, distant] = [300, 10, 400, 900].map(|life| {
        let timeout = field(5, number(1, hooked.world.chain.block().time.seconds() + life));
        let body_suffix = [number(4, 1), timeout].concat();
        Tx { body_suffix, ..hooked.tx(1, &pay, "1uatom") }.signed(&key)
    });
    assert_eq!(hooked.run(&key, 1, &pay, "1uatom"), "ok");
    hooked.world.owner(json!({"void_requests": {"sub_key_number": 1}}));
    assert_eq!(hooked.deliver(&first), "ok");
    assert_eq!((hooked.world.remaining(1), hooked.sequence()), (95, 1));
    assert_eq!(hooked.deliver(&first), "the timeout was used before");

    hooked.world.chain.wait(11);
    for raw in [&soon, &distant] {
        assert!(hooked.deliver(raw).starts_with("the timeout has passed"));
    }
    hooked.world.chain.wait(300);
    assert_eq!(hooked.deliver(&distant), "ok");
    let credential = credential(&secp256k1("other"));
    hooked.world.owner(json!({"swap_sub_key": {"sub_key_number": 1, "credential": credential}}));
    assert_eq!(hooked.deliver(&last), "bad_signature");
}
