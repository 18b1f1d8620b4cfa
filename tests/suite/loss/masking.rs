//! What the account would have had anyway hides no loss, and a failure leaves nothing behind.

use super::*;

#[test]
fn the_account_takes_no_other_request_while_it_measures() {
    for (entry, handler) in WAYS {
        let mut desk = Desk::with_keys(handler);
        let (account, owner) = (desk.account(), secp256k1("owner"));
        let world = &mut desk.chain.world;
        let vault = world.mock(json!({"sends": [pay(&account, "500uosmo")]}));
        world.chain.mint(&vault, &coins("9999uosmo")).unwrap();
        world.add_signer(&owner, full_access(), json!({}));
        world.owner(add_credential(json!({"address": desk.pool}), full_access()));
        let withdraw = execute([call(&vault, json!({"withdraw": {}}))]);
        let relayed = signed(&owner, &world.request(3, withdraw.clone(), ""));
        for inner in
            [relayed.clone(), withdraw, json!({"complete_recovery": {"sub_key_number": 1}})]
        {
            let theft = desk.order("100uatom", [call(&account, inner)]);
            // The chain hides why a message of the wallet failed.
            let expected = if entry == Entry::Wallet { "chain_error" } else { entry.stopped() };
            assert_eq!(desk.act(entry, &[theft], ""), expected, "{entry:?} {handler:?}");
        }
        // In the same block, and with no trace of those.
        assert_eq!(desk.chain.world.submit(&relayed), "ok", "{entry:?} {handler:?}");
        assert_eq!(desk.act(entry, &[desk.swap("100uatom", "490uosmo")], ""), "ok");
        assert_eq!(desk.lost(entry), 10);
        desk.chain.world.owner(delete_key(1));
    }
}

#[test]
fn a_request_that_is_not_measured_locks_nothing() {
    for handler in HANDLERS {
        let mut desk = Desk::with_keys(handler);
        assert_eq!(desk.act(Entry::Ordinary, &[send("bob", "1uatom")], ""), "ok");
        assert_eq!(desk.act(Entry::Ordinary, &[desk.swap("1uatom", "5uosmo")], ""), "ok");
        let left = desk.chain.world.storage().into_iter().filter(|(key, _)| key.len() == 1);
        assert!(left.map(|(key, _)| key[0]).all(|key| key < 12), "{handler:?}");
    }
}

#[test]
fn a_failed_transaction_counts_nothing_for_the_next() {
    for handler in HANDLERS {
        let mut desk = Desk::with_keys(handler);
        let broken = [send("bob", "9uatom"), desk.order("9uatom", [send("bob", "1unone")])];
        assert_eq!(desk.act(Entry::Ordinary, &broken, ""), "failed");
        // A first reading that was kept would see this as the key's loss.
        desk.chain.world.owner(execute([send("bob", "999uatom")]));
        assert_eq!(desk.act(Entry::Ordinary, &[send("bob", "1uosmo")], ""), "ok");
        assert_eq!(desk.act(Entry::Ordinary, &broken, ""), "failed");
        // And this as its gain.
        desk.chain.world.chain.mint(&desk.account(), &coins("999uatom")).unwrap();
        assert_eq!(desk.act(Entry::Ordinary, &[desk.swap("3uatom", "1uosmo")], ""), "ok");
        assert_eq!(desk.lost(Entry::Ordinary), 15, "{handler:?}");
    }
}

#[test]
fn a_measured_request_cannot_also_pay_out_rewards() {
    for (entry, handler) in WAYS.into_iter().filter(|(entry, _)| *entry != Entry::Wallet) {
        let mut desk = Desk::with_keys(handler);
        let (account, validator) = (desk.account(), desk.chain.world.chain.validator(0));
        desk.chain.world.owner(execute([delegate(&validator, "900ustake")]));
        let names = [proto::field(1, account.as_str()), proto::field(2, &validator)];
        let claim = proto::any("/cosmos.distribution.v1beta1.MsgWithdrawDelegatorReward", &names);
        let unbond = [&names[..], &[proto::coin(3, "1", "ustake")]].concat();
        let unbond = proto::any("/cosmos.staking.v1beta1.MsgUndelegate", &unbond);
        let trade = desk.swap("1uatom", "5uosmo");
        for paying in [claim, unbond] {
            for msgs in [[paying.clone(), trade.clone()], [trade.clone(), paying.clone()]] {
                assert_eq!(desk.act(entry, &msgs, ""), "limit_exceeded", "{entry:?} {handler:?}");
            }
            assert_eq!(desk.act(entry, &[paying, send("bob", "1uosmo")], ""), "ok");
        }
    }
}

#[test]
fn moving_funds_between_the_account_and_its_wallet_is_no_loss() {
    let mut desk = Desk::with_keys(Handler::Xion);
    let to_wallet = desk.order("100uatom", [send("alice", "500uosmo")]);
    assert_eq!(desk.act(Entry::Direct, &[to_wallet], ""), "ok");
    assert_eq!(desk.lost(Entry::Direct), 0);
}

#[test]
fn a_sponsor_cannot_relay_a_request_that_changes_what_is_measured() {
    let (mut desk, owner) = (Desk::with_keys(Handler::Xion), secp256k1("owner"));
    let (account, theft) = (desk.account(), as_wallet([desk.order("800uatom", [])]));
    let world = &mut desk.chain.world;
    world.add_signer(&owner, full_access(), json!({}));
    let unbind = signed(&owner, &world.request(3, json!({"unbind_wallet": {}}), ""));
    let sponsor =
        world.mock(json!({"sends": [call(&account, unbind.clone()), send("relayer", "1uosmo")]}));
    world.chain.mint(&sponsor, &coins("1uosmo")).unwrap();
    let request = merged(world.request(2, theft, "1uosmo"), json!({"sponsor": sponsor}));
    assert_eq!(world.submit(&signed(&desk.signer, &request)), "sponsor_refused");
    assert_eq!(world.submit(&unbind), "ok");
}

#[test]
fn an_edit_in_mid_transaction_moves_no_spend_to_another_cap() {
    let (mut world, key, owner) = (World::new(), secp256k1("key"), secp256k1("owner"));
    let (pool, account) = (world.puppet(), world.account.clone());
    let routes = json!([{"wasm": {"contract": pool}}]);
    world.add_signer(&key, limited(routes.clone(), "99uatom"), json!({}));
    world.add_signer(&owner, full_access(), json!({}));
    let edit =
        signed(&owner, &world.request(2, edit_key(1, limited(routes, "99uosmo,99uatom")), ""));
    let order = json!({"go": {"msgs": [call(&account, edit)]}}).to_string();
    let mut hooked = Hooked::new(Handler::Xion, world);
    assert_eq!(hooked.run(&key, 1, &[call_raw(&pool, &order, "60uatom")], ""), "ok");
    let assets = hooked.world.query(json!({"spendable": {"sub_key_number": 1}}))["assets"].take();
    assert_eq!([&assets[0]["spent"], &assets[1]["spent"]], ["0", "60"]);
}

#[test]
fn one_message_cannot_be_measured_and_pay_out_rewards() {
    const DELEGATE: &str = "/osmosis.valsetpref.v1beta1.MsgDelegateToValidatorSet";
    let mut world = World::new();
    let permission = limited(json!([{"unmetered": {"type_urls": [DELEGATE]}}]), "");
    world.add("bot", with(permission, "limits", json!([loss(9, &[fixed("uosmo", "1")])])));
    world.expect("bot", execute([proto::any(DELEGATE, &[])]), "limit_exceeded").unwrap_err();
}

#[test]
fn a_chains_own_swap_is_measured() {
    const SWAP: &str = "/osmosis.poolmanager.v1beta1.MsgSwapExactAmountIn";
    let mut world = World::new();
    let permission = limited(json!([{"message": {"type_url": SWAP, "rules": []}}]), "");
    world.add("bot", with(permission, "limits", json!([loss(9, &[fixed("uosmo", "1")])])));
    let answer = world.dry_run(1, &execute([proto::any(SWAP, &[])]));
    assert_eq!(answer, json!({"charges": [], "refusal": null, "loss_unknown": true}));
}
