//! The block hooks under a gas limit. On Juno a hook that passes its limit is switched off.
//!
//! Only compiled contracts use gas, so on the native ones these tests check only the pruning.

use cosmwasm_std::{Addr, Binary, Deps, DepsMut, Empty, Env, MessageInfo, Response, StdResult};
use cosmwasm_std::{WasmMsg, wasm_execute};
use cw_multi_test::ContractWrapper;
use serde_json::{Value, json};
use subkey_sim::{Backend, Receipt, addr};

use crate::pruning::{accounts_with_backlogs, queue_lengths, trickle};
use crate::support::*;

const JUNO_GAS: u64 = 100_000;
const USUAL_GAS: u64 = 1_000_000;
const MAX_BLOCKS: usize = 500;

fn is_metered() -> bool {
    matches!(backend(), Backend::Wasm(_))
}

#[track_caller]
fn hook(world: &mut World, contract: &Addr, name: &str, gas: u64) -> Receipt {
    world.chain.set_gas_limit(Some(gas));
    let receipt = world.chain.sudo(contract, &json!({name: {}})).unwrap();
    world.chain.set_gas_limit(None);
    receipt
}

fn failures(receipt: &Receipt) -> usize {
    attribute(receipt, "action").iter().filter(|action| *action == "prune_failed").count()
}

/// Every kind of work at once: revoked keys with entries, a long released queue, and released
/// entries among many queues that have none. Returns how many records can go.
fn clutter(world: &mut World) -> usize {
    let bots = |kind: &'static str| (0..28).map(move |bot| format!("{kind}{bot}"));
    let clean = world.storage().len();
    for bot in bots("revoked") {
        world.add(&bot, bank("9uatom"));
        trickle(world, &bot, 2);
    }
    world.owner(revoke_all());
    let revoked = world.storage().len() - clean;

    world.add("phone", bank("999uatom"));
    trickle(world, "phone", 150);
    for (index, bot) in bots("bot").enumerate() {
        world.add(&bot, bank("9uatom"));
        trickle(world, &bot, usize::from(index % 9 == 8));
    }
    world.chain.wait(DAY);
    for bot in bots("bot").enumerate().filter(|(index, _)| index % 9 != 8) {
        trickle(world, &bot.1, 1);
    }
    revoked + 150 + 3
}

/// Runs Juno's hook until `records` have gone.
fn clear(world: &mut World, contract: &Addr, records: usize, gas: u64) {
    let mut pruned = 0;
    for _ in 0..MAX_BLOCKS {
        let receipt = hook(world, contract, "clock_end_block", gas);
        assert_eq!(failures(&receipt), 0, "after {pruned} records");
        pruned += attribute(&receipt, "pruned").first().map_or(0, |count| count.parse().unwrap());
        if pruned >= records {
            assert_eq!(world.prune(1_000), 0);
            return;
        }
    }
    panic!("only {pruned} of {records} records went");
}

#[test]
fn an_unpinned_account_clears_everything_within_junos_limit() {
    let mut world = World::new();
    let (records, account) = (clutter(&mut world), world.account.clone());
    clear(&mut world, &account, records, JUNO_GAS);
}

#[test]
fn within_junos_limit_the_registry_clears_an_account_once_the_code_is_pinned() {
    let mut world = World::new();
    let (records, registry) = (clutter(&mut world), world.chain.registry());
    if is_metered() {
        assert_eq!(failures(&hook(&mut world, &registry, "clock_end_block", JUNO_GAS)), 1);
    }
    world.chain.pin(world.chain.account_code_id()).unwrap();
    clear(&mut world, &registry, records, JUNO_GAS);
}

#[test]
fn with_gas_for_two_loads_the_registry_clears_an_unpinned_account() {
    for gas in [160_000, 250_000, USUAL_GAS] {
        let mut world = World::new();
        let (records, registry) = (clutter(&mut world), world.chain.registry());
        tell_registry(&mut world, gas);
        clear(&mut world, &registry, records, gas);
    }
}

fn tell_registry(world: &mut World, gas: u64) {
    let update = json!({"update_params": {"hook_gas_limit": gas}});
    world.chain.execute(&addr("governance"), &world.chain.registry(), &update, &[]).unwrap();
}

/// Migrates the account to code that answers any call by calling `victim` until the gas is gone.
fn turn_into_burner(world: &mut World, account: &Addr, victim: &Addr) {
    fn burn(deps: DepsMut, _: Env, _: MessageInfo, _: Value) -> StdResult<Response> {
        let victim = String::from_utf8(deps.storage.get(b"victim").unwrap())?;
        let call: WasmMsg = wasm_execute(victim, &json!({"prune": {"limit": 0}}), vec![])?;
        Ok(Response::new().add_messages(vec![call; 200]))
    }
    fn migrate(deps: DepsMut, _: Env, victim: Addr) -> StdResult<Response> {
        deps.storage.set(b"victim", victim.as_bytes());
        Ok(Response::new())
    }
    fn query(_: Deps, _: Env, _: Empty) -> StdResult<Binary> {
        Ok(Binary::default())
    }
    let code = ContractWrapper::new(burn, burn, query).with_migrate(migrate);
    let (code_id, msg) = (world.chain.store(Box::new(code)), json!(victim).to_string());
    let migrate = json!({"wasm": {"migrate": {
        "contract_addr": account, "new_code_id": code_id, "msg": Binary::from(msg.as_bytes()),
    }}});
    world.chain.execute(&addr("alice"), account, &execute([migrate]), &[]).unwrap();
}

#[test]
fn the_sweep_survives_accounts_that_burn_all_their_gas() {
    for (name, gas) in [("clock_end_block", JUNO_GAS), ("end_block", USUAL_GAS)] {
        let (mut world, accounts) = accounts_with_backlogs(4);
        let (registry, (honest, burners)) =
            (world.chain.registry(), accounts.split_last().unwrap());
        for burner in burners {
            turn_into_burner(&mut world, burner, honest);
        }
        world.chain.pin(world.chain.account_code_id()).unwrap();
        let failed: usize = (0..8).map(|_| failures(&hook(&mut world, &registry, name, gas))).sum();
        assert_eq!(failed >= 2 * burners.len(), is_metered(), "{name}: {failed}");
        assert_eq!(queue_lengths(&world, &accounts), [None, None, None, Some(0)], "{name}");
    }
}
