//! Random runs over every feature, held against an independent model.
//!
//! The model gives each verdict, balance and right. The helpers check on the way that a refusal
//! changes nothing and that a dry run agrees with the real call. `SUBKEY_MODEL_RUNS=n` makes `n`
//! runs from a random seed instead of a few from a fixed one.

mod oracle;
mod steps;

use std::{cell::RefCell, collections::BTreeSet};

use cosmwasm_std::{Addr, Timestamp};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed, TestRunner},
};
use serde_json::{Value, json};
use subkey_auth::{Scheme, Signer};
use subkey_sim::{addr, ante::Handler};

use self::{oracle::*, steps::*};
use crate::support::{transactions::*, *};

const BALANCE: u64 = 250;
const WALLET: u64 = 150;
const DEPOSIT: u128 = 1_000_000;

fn is_address(holder: usize) -> bool {
    holder.is_multiple_of(3)
}

fn name(holder: usize) -> String {
    if holder == 0 { "alice".to_owned() } else { format!("holder {holder}.") }
}

fn signer_of(holder: usize) -> Signer {
    signer(&name(holder), if holder % 3 == 1 { Scheme::Ed25519 } else { Scheme::Secp256k1 })
}

fn credential_of(holder: usize) -> Value {
    if is_address(holder) {
        json!({"address": addr(&name(holder))})
    } else {
        credential(&signer_of(holder))
    }
}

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
        }
    }

    /// Mostly a living key, and never key 0 unless there is no other, so that an owner remains.
    fn pick(&self, index: usize) -> usize {
        let living: Vec<_> = self.oracle.living().map(|(number, _)| number).skip(1).collect();
        let any = 1 + index % self.oracle.keys.len();
        if index < 6 || living.is_empty() { any } else { living[index % living.len()] }
    }

    /// Returns the deed as the model takes it, and the message.
    fn prepare(&self, by: usize, mut deed: Deed) -> (Deed, Value) {
        let new = credential_of(self.oracle.holders);
        if let Deed::Edit(key, _)
        | Deed::Swap(key)
        | Deed::Delete(key)
        | Deed::Void(key)
        | Deed::Prepay(key, _)
        | Deed::Withdraw(key, _)
        | Deed::Cancel(key)
        | Deed::Complete(key) = &mut deed
        {
            *key = self.pick(*key);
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
            Deed::Add { role, gas_key } => {
                json!({"add_sub_key": {"credential": new, "permission": role.permission(self.start), "gas_key": gas_key}})
            }
            Deed::Edit(key, role) => edit_key(*key as u64, role.permission(self.start)),
            Deed::Swap(key) => json!({"swap_sub_key": {"sub_key_number": key, "credential": new}}),
            Deed::Delete(key) => delete_key(*key as u64),
            Deed::RevokeAll => revoke_all(),
            Deed::Void(key) => json!({"void_requests": {"sub_key_number": key}}),
            Deed::Prepay(key, amount) => prepay(*key as u64, &uatom(*amount)),
            Deed::Withdraw(key, amount) => {
                json!({"withdraw_from_gas_key": {"sub_key_number": key, "amount": coins(&uatom(*amount))}})
            }
            Deed::Propose => json!({"propose_recovery": {"credential": new}}),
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
                let (deed, msg) = self.prepare(by, deed);
                let verdict = self.perform(by, &deed, msg);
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

#[test]
fn every_run_agrees_with_the_model() {
    let runs = std::env::var("SUBKEY_MODEL_RUNS").ok().map(|runs| runs.parse().unwrap());
    let rng_seed = if runs.is_some() { RngSeed::Random } else { RngSeed::Fixed(7) };
    let config = Config {
        cases: runs.unwrap_or(20),
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 100,
        ..Config::default()
    };
    let seen = RefCell::new(BTreeSet::new());
    let strategy =
        (prop::sample::select(HANDLERS.to_vec()), prop::collection::vec(step(), 60..120));
    let result = TestRunner::new(config).run(&strategy, |(handler, steps)| {
        let mut run = Run::new(handler);
        for step in steps {
            seen.borrow_mut().extend(run.step(step));
            run.check();
        }
        run.finish();
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    for verdict in [
        "ok",
        "failed",
        "unknown_key",
        "key_inactive",
        "route_denied",
        "allowance_exceeded",
        "limit_exceeded",
        "fee_exceeded",
        "prepaid_reserved",
    ] {
        assert!(seen.borrow().contains(verdict), "no run came to {verdict}");
    }
}
