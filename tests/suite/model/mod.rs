//! Random runs over every feature, held against an independent model.
//!
//! The model gives each verdict, balance and right. The helpers check on the way that a refusal
//! changes nothing and that a dry run agrees with the real call. `SUBKEY_MODEL_RUNS=n` makes `n`
//! runs from a random seed instead of a few from a fixed one.

mod oracle;
mod rights;
mod steps;

use std::{cell::RefCell, collections::BTreeSet};

use cosmwasm_std::{Addr, Timestamp};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed, TestRunner},
};
use serde_json::{Value, json};
use subkey_sim::{addr, ante::Handler};

use self::{oracle::*, rights::Rights, steps::*};
use crate::support::{transactions::*, *};

const BALANCE: u64 = 250;
const WALLET: u64 = 150;
const DEPOSIT: u128 = 1_000_000;

fn uatom(amount: u64) -> String {
    if amount == 0 { String::new() } else { format!("{amount}uatom") }
}

/// What has run once.
enum Sent {
    Relay(Value),
    Transaction(Vec<u8>),
}

struct Run {
    chain: Hooked,
    handler: Handler,
    oracle: Oracle,
    start: Timestamp,
    sponsor: Addr,
    minted: u64,
    sent: Vec<Sent>,
    rights: Rights,
}

impl Run {
    fn new(handler: Handler) -> Self {
        let mut world = World::holding(&uatom(BALANCE));
        world.set_key_limit(KEY_LIMIT as u32);
        world.chain.mint(&addr("alice"), &coins(&uatom(WALLET))).unwrap();
        world.owner(json!({"bind_wallet": {"address": addr("alice")}}));
        world.grant("alice", proto::MSG_SEND, 999 * DAY);
        let sponsor = world.mock(json!({"sends": [send("relayer", "1uosmo")]}));
        world.chain.mint(&sponsor, &coins("9999uosmo")).unwrap();
        let (start, oracle) = (world.chain.block().time, Oracle::new(BALANCE, WALLET));
        Self {
            chain: Hooked::new(handler, world),
            handler,
            oracle,
            start,
            sponsor,
            minted: BALANCE + WALLET,
            sent: Vec::new(),
            rights: Rights::default(),
        }
    }

    /// Mostly a living key, and never key 0 unless there is no other, so that an owner remains.
    fn pick(&self, index: usize) -> usize {
        let living: Vec<_> = self.oracle.living().map(|(number, _)| number).skip(1).collect();
        let any = 1 + index % self.oracle.keys.len();
        if index < 6 || living.is_empty() { any } else { living[index % living.len()] }
    }

    /// A new holder, or one of those that are proposed or were the last to be keys.
    fn pick_holder(&self, index: Option<usize>) -> usize {
        let proposed = self.oracle.proposals().into_iter().map(|(_, holder)| holder);
        let keys = self.oracle.keys[1..].iter().rev().take(3).map(|key| key.holder);
        let known: Vec<_> = proposed.chain(keys).collect();
        index
            .and_then(|index| known.get(index % known.len().max(1)).copied())
            .unwrap_or(self.oracle.holders)
    }

    /// Returns the deed as the model takes it, and the message.
    fn prepare(&self, by: usize, mut deed: Deed) -> (Deed, Value) {
        let mut new = Value::Null;
        if let Deed::Add { holder, .. } | Deed::Swap(_, holder) | Deed::Propose(holder) = &mut deed
        {
            new = credential_of(*holder.insert(self.pick_holder(*holder)));
        }
        if let Deed::Edit(key, _)
        | Deed::Swap(key, _)
        | Deed::Delete(key)
        | Deed::Void(key)
        | Deed::Prepay(key, _)
        | Deed::Withdraw(key, _)
        | Deed::Cancel(key)
        | Deed::Complete(key) = &mut deed
        {
            *key = self.pick(*key);
        }
        if matches!(deed, Deed::GiveUp) {
            deed = if by == 0 { Deed::Void(0) } else { Deed::Delete(by) };
        }
        let msg = match &mut deed {
            Deed::Spend { sends, fee, entry, from_wallet } => {
                *from_wallet &= *entry != Entry::Transaction;
                if is_address(self.oracle.keys[by].holder) || *entry == Entry::Sponsored {
                    *fee = 0;
                }
                let sends = sends.iter().map(|(to, amount)| send(RECIPIENTS[*to], &uatom(*amount)));
                if *from_wallet { as_wallet(sends) } else { execute(sends) }
            }
            Deed::Add { role, gas_key, .. } => {
                json!({"add_sub_key": {"credential": new, "permission": role.permission(self.start), "gas_key": gas_key}})
            }
            Deed::Edit(key, role) => edit_key(*key as u64, role.permission(self.start)),
            Deed::Swap(key, _) => {
                json!({"swap_sub_key": {"sub_key_number": key, "credential": new}})
            }
            Deed::Delete(key) => delete_key(*key as u64),
            Deed::GiveUp => unreachable!("it is a deletion by now"),
            Deed::RevokeAll => revoke_all(),
            Deed::Void(key) => json!({"void_requests": {"sub_key_number": key}}),
            Deed::Prepay(key, amount) => prepay(*key as u64, &uatom(*amount)),
            Deed::Withdraw(key, amount) => {
                json!({"withdraw_from_gas_key": {"sub_key_number": key, "amount": coins(&uatom(*amount))}})
            }
            Deed::Propose(_) => json!({"propose_recovery": {"credential": new}}),
            Deed::Cancel(key) => json!({"cancel_recovery": {"sub_key_number": key}}),
            Deed::Complete(key) => json!({"complete_recovery": {"sub_key_number": key}}),
        };
        (deed, msg)
    }

    /// Returns the account's verdict.
    fn perform(&mut self, by: usize, deed: &Deed, msg: Value) -> String {
        let (holder, number) = (self.oracle.keys[by].holder, by as u64);
        let world = &mut self.chain.world;
        if is_address(holder) {
            let (before, rehearsal) = (world.storage(), world.dry_run(number, &msg));
            let result = world.call(&name(holder), &msg);
            assert!(result.is_ok() || world.storage() == before);
            // The dry run cannot know that a send will fail, nor that no key is needed to complete.
            let code = result
                .as_ref()
                .err()
                .and_then(|error| error.code())
                .filter(|code| *code != "chain_error");
            assert!(
                rehearsal["refusal"]["code"].as_str() == code || matches!(deed, Deed::Complete(_))
            );
            return verdict(&result);
        }
        let (signer, (fee, entry)) = (
            signer_of(holder),
            match deed {
                Deed::Spend { fee, entry, .. } => (uatom(*fee), *entry),
                _ => (String::new(), Entry::Relay),
            },
        );
        if entry == Entry::Transaction {
            if self.handler == Handler::Osmosis && self.chain.register(number).is_err() {
                return "unknown_key".to_owned();
            }
            let raw = self
                .chain
                .tx(number, msg["execute"]["msgs"].as_array().unwrap(), &fee)
                .signed(&signer);
            let report = self.chain.report(&raw);
            self.sent.extend(report.passed_ante.then_some(Sent::Transaction(raw)));
            return outcome(&report);
        }
        let mut request = world.request(number, msg, &fee);
        if entry == Entry::Sponsored {
            request = merged(request, json!({"sponsor": self.sponsor, "fee": coins("1uosmo")}));
        }
        let verdict = world.relay_request(&signer, &request);
        self.sent.extend(
            ["ok", "failed"].contains(&&*verdict).then(|| Sent::Relay(signed(&signer, &request))),
        );
        verdict
    }

    /// Returns what happened, for the count of what the runs have covered.
    fn step(&mut self, step: Step) -> Option<String> {
        match step {
            Step::Act(by, deed) => {
                let by = by.map_or(0, |index| self.pick(index) % self.oracle.keys.len());
                // An address acts as whichever key has it now.
                let holder = self.oracle.keys[by].holder;
                let by = self.oracle.key_of(holder).filter(|_| is_address(holder)).unwrap_or(by);
                let (deed, msg) = self.prepare(by, deed);
                let verdict = self.perform(by, &deed, msg);
                if verdict == "ok" && !matches!(deed, Deed::Spend { .. }) {
                    self.rights.observe(&self.chain.world, by as u64, &deed);
                }
                let expected =
                    self.oracle.apply(by, &deed, !is_address(self.oracle.keys[by].holder));
                let found = match &*verdict {
                    "ok" => Outcome::Done,
                    "failed" => Outcome::Failed,
                    _ => Outcome::Refused,
                };
                assert_eq!(found, expected, "key {by}, {deed:?}: {verdict}\n{:#?}", self.oracle);
                return Some(verdict);
            }
            Step::Replay(index) => match self.sent.get(index % self.sent.len().max(1)) {
                Some(Sent::Relay(relay)) => {
                    assert!(!["ok", "failed"].contains(&&*self.chain.world.submit(relay)))
                }
                Some(Sent::Transaction(raw)) => assert!(!self.chain.report(raw).passed_ante),
                None => {}
            },
            Step::Wait(seconds) => {
                self.oracle.now += seconds;
                self.chain.world.chain.wait(seconds);
            }
            Step::Prune(limit) => {
                let before = self.answers();
                self.chain.world.prune(limit);
                assert_eq!(self.answers(), before, "pruning changed an answer");
            }
            Step::TopUp(amount) => {
                (self.oracle.balance, self.minted) =
                    (self.oracle.balance + amount, self.minted + amount);
                let World { chain, account } = &mut self.chain.world;
                chain.mint(account, &coins(&uatom(amount))).unwrap();
            }
        }
        None
    }

    fn answers(&self) -> Value {
        let world = &self.chain.world;
        let each = world
            .numbers()
            .into_iter()
            .map(|number| json!([world.standing(number), world.nonce(number, 0)]));
        let whole =
            ["account", "sub_keys", "recoveries"].map(|query| world.query(json!({query: {}})));
        json!([whole, each.collect::<Vec<_>>()])
    }

    fn check(&self) {
        let (world, oracle) = (&self.chain.world, &self.oracle);
        let held = |of: &Addr| world.balance(of, "uatom") as u64;
        assert_eq!((held(&world.account), held(&addr("alice"))), (oracle.balance, oracle.wallet));
        let paid: u64 =
            ["bob", "carol", "relayer", "fee_collector"].iter().map(|name| held(&addr(name))).sum();
        assert_eq!(oracle.balance + oracle.wallet + paid, self.minted, "coins are conserved");
        assert_eq!(world.balance(&world.chain.registry(), "ustake"), DEPOSIT);
        assert_eq!(
            world.query(json!({"account": {}}))["prepaid"],
            json!(coins(&uatom(oracle.reserve())))
        );
        assert!(oracle.reserve() <= oracle.balance);

        let proposed = world.query(json!({"recoveries": {}}))["recoveries"].take();
        let proposed = proposed.as_array().unwrap().iter();
        assert_eq!(
            Vec::from_iter(proposed.map(|it| json!([it["sub_key_number"], it["credential"]]))),
            Vec::from_iter(
                oracle.proposals().iter().map(|(by, of)| json!([by, credential_of(*of)]))
            )
        );

        let keys = world.query(json!({"sub_keys": {}}));
        let keys = keys["sub_keys"].as_array().unwrap();
        assert_eq!(keys.len(), oracle.living().count());
        for (found, (number, key)) in keys.iter().zip(oracle.living()) {
            let permission: subkey_api::Permission =
                serde_json::from_value(key.role.permission(self.start)).unwrap();
            let prepaid = key.prepaid.map(|amount| coins(&uatom(amount)));
            let rights =
                ["sub_key_number", "permission", "parent", "prepaid"].map(|field| &found[field]);
            assert_eq!(json!(rights), json!([number, permission, key.parent, prepaid]));
            if matches!(&key.role, Role::Limited(grant) if grant.daily.is_some()) {
                assert_eq!(
                    world.standing(number as u64)["spent"],
                    oracle.spent_today(number).to_string()
                );
            }
        }
    }

    /// Whatever came before, the owner gets everything out, and pruning leaves next to nothing.
    fn finish(mut self) {
        let world = &mut self.chain.world;
        world.owner(destroy("heir", &["uatom"]));
        let inherited = ["uatom", "ustake"].map(|denom| world.balance(&addr("heir"), denom));
        assert_eq!(inherited, [self.oracle.balance.into(), DEPOSIT]);
        while world.prune(100) > 0 {}
        // The version, the header, the setup, and perhaps what a failed transaction left.
        assert!(world.storage().len() <= 4, "{:?}", world.storage());
    }
}

/// Returns the verdicts that came up.
fn play(handler: Handler, steps: Vec<Step>) -> BTreeSet<String> {
    let (mut run, mut seen) = (Run::new(handler), BTreeSet::new());
    let last = steps.len() - 1;
    for (index, step) in steps.into_iter().enumerate() {
        seen.extend(run.step(step));
        if index % 10 == 9 || index == last {
            rights::assert_each_can_be_taken_away(&run.chain.world);
        }
        run.check();
    }
    run.finish();
    seen
}

pub fn run_at_random<S: Strategy>(usual_runs: u32, strategy: S, play: impl Fn(S::Value)) {
    let runs = std::env::var("SUBKEY_MODEL_RUNS").ok().map(|runs| runs.parse().unwrap());
    let rng_seed = if runs.is_some() { RngSeed::Random } else { RngSeed::Fixed(7) };
    let config = Config {
        cases: runs.unwrap_or(usual_runs),
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 100,
        ..Config::default()
    };
    let result = TestRunner::new(config).run(&strategy, |run| {
        play(run);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

fn play_at_random(usual_runs: u32, step: impl Strategy<Value = Step>, verdicts: &[&str]) {
    let seen = RefCell::new(BTreeSet::new());
    let strategy = (prop::sample::select(HANDLERS.to_vec()), prop::collection::vec(step, 60..120));
    run_at_random(usual_runs, strategy, |(handler, steps)| {
        seen.borrow_mut().extend(play(handler, steps));
    });
    for verdict in verdicts {
        assert!(seen.borrow().contains(*verdict), "no run came to {verdict}");
    }
}

#[test]
fn every_run_agrees_with_the_model() {
    let verdicts = [
        "ok",
        "failed",
        "unknown_key",
        "key_inactive",
        "route_denied",
        "allowance_exceeded",
        "limit_exceeded",
        "fee_exceeded",
        "prepaid_reserved",
    ];
    play_at_random(20, step(), &verdicts);
}

#[test]
fn every_run_of_recoveries_and_deletions_agrees_with_the_model() {
    play_at_random(10, life_step(), &["ok", "no_recovery", "recovery_pending", "duplicate_key"]);
}

/// An index of 6 or more picks among the living keys but key 0, by its remainder.
#[test]
fn a_leftover_proposal_brings_no_credential_back() {
    let guardian = Deed::Add { role: Role::Guardian, gas_key: false, holder: None };
    let steps = vec![
        Step::Act(None, guardian.clone()),
        Step::Act(None, guardian),
        Step::Act(Some(6), Deed::Propose(None)),
        Step::Act(Some(7), Deed::Propose(Some(0))),
        Step::Wait(RECOVERY_DELAY),
        Step::Act(None, Deed::Complete(6)),
        Step::Act(None, Deed::Delete(8)),
        Step::Act(None, Deed::Complete(7)),
    ];
    let mut run = Run::new(Handler::Xion);
    let verdicts: Vec<_> = steps.into_iter().filter_map(|step| run.step(step)).collect();
    assert_eq!(verdicts, ["ok", "ok", "ok", "ok", "ok", "ok", "no_recovery"]);
}
