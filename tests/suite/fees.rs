//! Who pays the relayer, and what a failed request costs.

use serde_json::{Value, json};
use subkey_sim::{Backend, Error, Example, addr};

use crate::support::*;

fn pay(amount: &str) -> Value {
    execute([send("bob", amount)])
}

fn with_key(funds: &str, permission: Value) -> (World, subkey_auth::Signer) {
    let (mut world, phone) = (World::holding(funds), secp256k1("phone"));
    world.add_signer(&phone, permission, json!({}));
    (world, phone)
}

#[test]
fn fees_stay_within_their_budget_whether_requests_succeed_or_fail() {
    for (amount, outcome) in [("1uosmo", "ok"), ("50uosmo", "failed")] {
        let permission = with(bank("100uosmo"), "fee_allowance", json!(coins("10uatom")));
        let (mut world, phone) = with_key("100uatom,10uosmo", permission);
        let verdicts = [(); 3].map(|()| world.relay(&phone, 1, pay(amount), "4uatom"));
        assert_eq!(verdicts, [outcome, outcome, "fee_exceeded"]);
        world.chain.wait(400 * DAY);
        assert_eq!(world.relay(&phone, 1, pay("1uosmo"), "3uatom"), "fee_exceeded");
        assert_eq!(world.relay(&phone, 1, pay("1uatom"), "2uatom"), "allowance_exceeded");
        assert_eq!(world.relay(&phone, 1, pay("1uosmo"), "2uatom"), "ok");
        assert_eq!(world.earned(), 10);
    }
}

#[test]
fn a_fee_counts_against_every_cap_that_lists_its_denom() {
    let limit = json!([{"spend": {"denom": "uatom", "amount": "120", "window": {"lifetime": {}}}}]);
    let permission =
        with(with(bank("100uatom"), "fee_allowance", json!(coins("115uatom"))), "limits", limit);
    let (mut world, phone) = with_key("1000uatom,1000uosmo", permission);
    assert_eq!(world.relay(&phone, 1, pay("1uatom"), "1uosmo"), "fee_exceeded");
    assert_eq!(world.relay(&phone, 1, pay("1uatom"), "101uatom"), "fee_exceeded");
    assert_eq!(world.relay(&phone, 1, pay("11uatom"), "90uatom"), "allowance_exceeded");
    assert_eq!(world.relay(&phone, 1, pay("10uatom"), "90uatom"), "ok");
    world.chain.wait(DAY);
    assert_eq!(world.relay(&phone, 1, pay("1uatom"), "21uatom"), "fee_exceeded");
    assert_eq!(world.relay(&phone, 1, pay("1uatom"), "19uatom"), "ok");
}

#[test]
fn a_fee_that_the_account_lacks_is_refused() {
    let (mut world, owner) = with_key("3uatom", full_access());
    assert_eq!(world.relay(&owner, 1, pay("1uatom"), "4uatom"), "fee_exceeded");
    assert_eq!(world.relay(&owner, 1, pay("1uatom"), "3uatom"), "failed");
}

#[test]
fn a_zero_fee_sends_nothing() {
    let (mut world, phone) = with_key("9uatom", bank("100uatom"));
    let receipt =
        world.call("relayer", &signed(&phone, &world.request(1, pay("1uatom"), "0uosmo"))).unwrap();
    assert_eq!(attribute(&receipt, "recipient"), [addr("bob").as_str()]);
}

#[test]
fn a_failed_request_moves_only_its_fee_and_cannot_run_later() {
    let calls = json!([{"calls": {"count": 3, "window": {"blocks": 9}}}]);
    let (mut world, phone) = with_key("30uatom", with(bank("100uatom"), "limits", calls));
    assert_eq!(world.relay(&phone, 1, pay("5uatom"), ""), "ok");
    for (batch, fee) in [
        (execute([send("bob", "10uatom"), send("bob", "50uatom")]), "4uatom"),
        (pay("50uatom"), ""),
    ] {
        let relay = signed(&phone, &world.request(1, batch, fee));
        assert_eq!(world.submit(&relay), "failed");
        assert_eq!(
            (world.remaining(1), world.earned(), world.balance(&addr("bob"), "uatom")),
            (91, 4, 5)
        );
        assert_eq!(world.submit(&relay), "bad_nonce");
        world.chain.wait(5);
    }
    assert_eq!(world.entries(1).len(), 2);
    assert_eq!(
        world.relay(&phone, 1, execute([send("bob", "1uatom"), send("bob", "1uatom")]), ""),
        "ok"
    );
}

#[test]
fn a_relayed_send_loads_the_contract_once() {
    let (mut world, phone) = with_key("9uatom", bank("100uatom"));
    let receipt =
        world.call("relayer", &signed(&phone, &world.request(1, pay("1uatom"), "1uatom"))).unwrap();
    let metered = !matches!(backend(), Backend::Native);
    assert_eq!(receipt.gas.map(|gas| gas.loads), metered.then_some(1));
}

fn game_request(world: &mut World, phone: &subkey_auth::Signer) -> Value {
    let game = world.chain.deploy(Example::Game, &json!({})).unwrap();
    world.owner(edit_key(1, limited(json!([{"wasm": {"contract": game}}]), "100uatom")));
    let step = call(&game, json!({"move": {"steps": 1}}));
    signed(phone, &world.request(1, execute([step.clone(), step]), "5uatom"))
}

#[cfg(feature = "vm")]
#[test]
fn a_relayer_that_gives_too_little_gas_earns_nothing() {
    let (mut world, phone) = with_key("9uatom", bank(""));
    let relay = game_request(&mut world, &phone);
    for limit in (60_000..400_000).step_by(3_000) {
        world.chain.set_gas_limit(Some(limit));
        let result = world.call("relayer", &relay);
        world.chain.set_gas_limit(None);
        match result {
            Ok(receipt) => {
                return assert_eq!((receipt.request_failure(), world.earned()), (None, 5));
            }
            Err(Error::OutOfGas(_)) => assert_eq!((world.earned(), world.nonce(1, 0)), (0, 0)),
            Err(other) => panic!("{other}"),
        }
    }
    panic!("no limit was enough");
}

/// The relayer is a contract that calls itself until the chain's call depth is nearly used.
#[test]
fn a_relayer_that_leaves_too_little_call_depth_earns_nothing() {
    use cosmwasm_std::{
        Binary, Deps, DepsMut, Empty, Env, MessageInfo, Response, StdResult, wasm_execute,
    };

    fn descend(
        _: DepsMut,
        env: Env,
        _: MessageInfo,
        msg: (u32, String, Value),
    ) -> StdResult<Response> {
        let (depth, account, relay) = msg;
        Ok(Response::new().add_message(match depth.checked_sub(1) {
            Some(depth) => wasm_execute(env.contract.address, &(depth, account, relay), vec![])?,
            None => wasm_execute(account, &relay, vec![])?,
        }))
    }
    fn start(_: DepsMut, _: Env, _: MessageInfo, _: Empty) -> StdResult<Response> {
        Ok(Response::new())
    }
    fn query(_: Deps, _: Env, _: Empty) -> StdResult<Binary> {
        Ok(Binary::default())
    }

    let deep = std::thread::Builder::new().stack_size(256 << 20).spawn(|| {
        let (mut world, phone) = with_key("9uatom", bank(""));
        let relay = game_request(&mut world, &phone);
        let code =
            world.chain.store(Box::new(cw_multi_test::ContractWrapper::new(descend, start, query)));
        let relayer = world.chain.instantiate(code, &addr("thief"), &json!({}), &[], None).unwrap();
        let mut starved = 0;
        for depth in (90..100).rev() {
            match world.chain.execute(
                &addr("thief"),
                &relayer,
                &json!([depth, world.account, relay]),
                &[],
            ) {
                Ok(receipt) => {
                    return assert_eq!((receipt.request_failure(), starved > 0), (None, true));
                }
                Err(error) => {
                    starved += u32::from(error.message().contains("call depth (codespace"))
                }
            }
            assert_eq!((world.balance(&relayer, "uatom"), world.nonce(1, 0)), (0, 0));
        }
        panic!("no depth was enough");
    });
    deep.unwrap().join().unwrap();
}
