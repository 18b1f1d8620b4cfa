//! Runs a scenario's steps on a node, and holds each against what is expected of it.

use std::{collections::BTreeMap, path::Path};

use cosmwasm_std::{Addr, Binary, Coin, Timestamp, Uint256};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use subkey_api::account::SubKey;
use subkey_api::registry::AddressResponse;
use subkey_api::{CW20_PREFIX, Permission};

use super::format::{Create, Execute, Expect, Scenario, Step};
use super::names::{Kind, Name, Names, encode_inner_messages};
use super::node::{Executed, Failure, Node};
use super::report::{AssetLeft, KeyAllowance, Report, StepReport, Verdict};
use super::signed::Signed;
use super::timeline::{Series, Timeline};
use super::values::{CoinList, Duration, TokenAmount};
use super::{ScenarioError, describe, pattern};
use crate::{Backend, Chain};

impl Scenario {
    /// Runs on a fresh simulated chain.
    pub fn simulate(&self, backend: &Backend) -> Result<Report, ScenarioError> {
        let chain = Chain::with_params(backend, self.params());
        self.run(&mut chain.map_err(ScenarioError::new)?)
    }

    /// Runs on a node whose registry has this scenario's [`params`](Self::params).
    pub fn run(&self, node: &mut dyn Node) -> Result<Report, ScenarioError> {
        self.run_with(&mut Runner::start(node, self).map_err(ScenarioError::new)?)
    }

    /// As [`Self::simulate`], and also follows the first eight allowances through time.
    pub fn trace(&self, backend: &Backend) -> Result<(Report, Vec<Series>), ScenarioError> {
        let mut chain = Chain::with_params(backend, self.params()).map_err(ScenarioError::new)?;
        let mut runner = Runner::start(&mut chain, self).map_err(ScenarioError::new)?;
        runner.timeline = Some(Timeline::default());
        Ok((self.run_with(&mut runner)?, runner.timeline.unwrap_or_default().series))
    }

    fn run_with(&self, runner: &mut Runner) -> Result<Report, ScenarioError> {
        let mut steps = Vec::new();
        for (number, step) in (1..).zip(&self.steps) {
            let report = runner.step(step).and_then(|outcome| runner.report(number, outcome));
            let report = report.map_err(|message| ScenarioError::in_step(number, message))?;
            runner
                .trace_step(&report)
                .map_err(|failure| ScenarioError::in_step(number, failure))?;
            let name_is_missing =
                matches!(step, Step::Create(_) | Step::Token { .. } | Step::Deploy(_))
                    && report.verdict != Verdict::Ok
                    && report.mismatch.is_some();
            steps.push(report);
            if name_is_missing {
                break;
            }
        }
        Ok(Report { about: self.about.clone(), skipped: self.steps.len() - steps.len(), steps })
    }
}

pub(super) struct Runner<'a> {
    pub node: &'a mut dyn Node,
    pub folder: &'a Path,
    pub names: Names,
    pub signed: BTreeMap<Name, Signed>,
    pub start: Timestamp,
    pub timeline: Option<Timeline>,
    /// The last limited key to act, whose allowance a wait shows.
    watched: Option<Key>,
}

#[derive(Clone)]
pub(super) struct Key {
    pub account: Addr,
    pub holder: String,
    /// The query that finds it.
    pub lookup: Value,
}

/// One step's result, with addresses where its report will have names.
#[derive(Default)]
pub(super) struct Outcome {
    who: Option<String>,
    what: String,
    failure: Option<Failure>,
    request_failure: Option<String>,
    answer: Option<Value>,
    mismatch: Option<String>,
    allowance: Option<KeyAllowance>,
    gas: Option<u64>,
}

impl Outcome {
    pub fn new(what: String, result: Result<Executed, Failure>, expect: Expect) -> Self {
        let holds = match (&result, expect) {
            (Ok(executed), Expect::Ok) => executed.request_failure.is_none(),
            (Ok(executed), Expect::Failed) => executed.request_failure.is_some(),
            (Err(Failure::Refused { .. }), Expect::Refused) => true,
            (Err(Failure::Refused { code, .. }), Expect::Code(wanted)) => *code == Some(wanted),
            (Ok(_), Expect::Refused | Expect::Code(_))
            | (Err(Failure::Refused { .. }), Expect::Ok | Expect::Failed)
            | (Err(Failure::Unsupported(_)), _) => false,
        };
        Self {
            what,
            mismatch: (!holds).then(|| format!("expected {expect}")),
            gas: result.as_ref().ok().and_then(|executed| executed.gas),
            request_failure: result.as_ref().ok().and_then(|it| it.request_failure.clone()),
            failure: result.err(),
            ..Self::default()
        }
    }

    pub fn by(self, who: impl ToString, allowance: Option<KeyAllowance>) -> Self {
        Self { who: Some(who.to_string()), allowance, ..self }
    }

    /// For a step that has to succeed, and uses no gas of interest.
    pub fn plain(what: String, failure: Option<Failure>) -> Self {
        Self::new(what, failure.map_or(Ok(Executed::default()), Err), Expect::Ok)
    }
}

impl<'a> Runner<'a> {
    fn start(node: &'a mut dyn Node, scenario: &'a Scenario) -> Result<Self, String> {
        let (names, start) = (Names::new(node), node.now()?);
        let mut runner = Self {
            node,
            folder: &scenario.folder,
            names,
            signed: BTreeMap::new(),
            start,
            timeline: None,
            watched: None,
        };
        for (name, coins) in &scenario.balances {
            let (owner, coins) = (runner.address(name)?, runner.funds(coins)?);
            if !coins.is_empty() {
                let funded = runner.node.fund(&owner, &coins);
                funded.map_err(|failure| format!("balances.{name}: {failure}"))?;
            }
        }
        Ok(runner)
    }

    fn step(&mut self, step: &Step) -> Result<Outcome, String> {
        match step {
            Step::Create(create) => self.create(create),
            Step::Execute(execute) => self.execute(execute),
            Step::Sign(sign) => self.sign(sign),
            Step::Relay(relay) => self.relay(relay),
            Step::Store { name, wasm } => self.store(name, wasm),
            Step::Deploy(deploy) => self.deploy(deploy),
            Step::Prices { name, set } => self.prices(name, set),
            Step::Wait(duration) => self.wait(duration),
            Step::EndBlock(name) => self.end_block(name),
            Step::Token { name, balances } => self.token(name, balances),
            Step::Query { to, msg, expect, name } => {
                let outcome = self.query(to, msg, expect.as_ref())?;
                self.name_contracts(outcome.answer.as_ref().unwrap_or(&Value::Null), name)?;
                Ok(outcome)
            }
            Step::Balance { of, expect } => self.balance(of, expect),
        }
    }

    fn create(&mut self, step: &Create) -> Result<Outcome, String> {
        let (creator, funds) = (self.address(&step.by)?, self.funds(&step.funds)?);
        let master = step.master.as_ref().map(|master| self.expand(master)).transpose()?;
        self.names.ensure_free(&step.name)?;

        // The salt lets one wallet create many accounts.
        let salt = Binary::from(step.name.to_string().into_bytes());
        let (msg, what) = match &master {
            None => (
                json!({"create_sub_key_account": {"salt": salt}}),
                format!("creates {}", step.name),
            ),
            Some(master) => (
                json!({"create_sub_key_account_without_private_key": {"master": master, "salt": salt}}),
                format!("creates {} for {}", step.name, describe::credential(master)),
            ),
        };
        let registry = self.node.registry();
        let prediction =
            json!({"predict_address": {"creator": creator, "master": master, "salt": salt}});
        let predicted = self.ask::<AddressResponse>(&registry, &prediction);
        let result = self.node.execute(&creator, &registry, &msg, &funds);
        if result.is_ok() {
            self.names.bind(&step.name, predicted?.address, Kind::Account);
        }
        Ok(Outcome::new(what, result, step.expect).by(&step.by, None))
    }

    fn execute(&mut self, step: &Execute) -> Result<Outcome, String> {
        let (contract, kind) = self.names.contract(&step.to)?;
        let (sender, funds) = (self.address(&step.by)?, self.funds(&step.funds)?);
        let mut msg = self.expand(&step.msg)?;
        let mut what = describe::execute(&msg, contract.as_str());
        if !funds.is_empty() {
            what += &format!(", attaching {}", CoinList(funds.clone()));
        }
        encode_inner_messages(&mut msg);

        let result = self.node.execute(&sender, &contract, &msg, &funds);
        let lookup = json!({"sub_key_by_credential": {"credential": {"address": sender}}});
        let key = Key { account: contract, holder: sender.into(), lookup };
        let allowance = if kind == Kind::Account { self.watch(key) } else { None };
        Ok(Outcome::new(what, result, step.expect).by(&step.by, allowance))
    }

    fn wait(&mut self, duration: &Duration) -> Result<Outcome, String> {
        let failure = self.pass(duration.seconds).err();
        let allowance = self.watched.clone().and_then(|key| self.allowance(&key));
        Ok(Outcome { allowance, ..Outcome::plain(format!("{duration} later"), failure) })
    }

    fn end_block(&mut self, name: &Name) -> Result<Outcome, String> {
        let result = self.node.end_block(&self.names.contract(name)?.0);
        Ok(Outcome::new(format!("runs the end-block hook of {name}"), result, Expect::Ok))
    }

    fn token(
        &mut self,
        name: &Name,
        balances: &BTreeMap<Name, TokenAmount>,
    ) -> Result<Outcome, String> {
        let mut holders = Vec::new();
        for (holder, amount) in balances {
            holders.push((self.address(holder)?, amount.0));
        }
        self.names.ensure_free(name)?;
        let made = self.node.token(&holders).map(|token| self.names.bind(name, token, Kind::Token));
        Ok(Outcome::plain(format!("issues the token {name}"), made.err()))
    }

    fn query(&mut self, to: &Name, msg: &Value, expect: Option<&Value>) -> Result<Outcome, String> {
        let (contract, _) = self.names.contract(to)?;
        let expect = expect.map(|expect| self.expand(expect)).transpose()?;
        let mut msg = self.expand(msg)?;
        let what = describe::query(&msg, contract.as_str());
        encode_inner_messages(&mut msg);

        Ok(match self.node.query(&contract, &msg) {
            Ok(answer) => Outcome {
                what,
                mismatch: expect.and_then(|expect| pattern::difference(&expect, &answer, "answer")),
                answer: Some(answer),
                ..Outcome::default()
            },
            Err(failure) => Outcome::plain(what, Some(failure)),
        })
    }

    fn balance(&mut self, of: &Name, expect: &CoinList) -> Result<Outcome, String> {
        if expect.0.is_empty() {
            return Err("a balance names at least one coin; for none, write 0uatom".to_owned());
        }
        let (owner, expected) = (self.address(of)?, self.coins(expect)?);
        let found = (expected.iter())
            .map(|coin| Ok(Coin::new(self.holding(&owner, &coin.denom)?, &coin.denom)))
            .collect::<Result<Vec<_>, Failure>>();
        let outcome = match found {
            Ok(found) => Outcome {
                mismatch: (found != expected).then(|| format!("expected {}", CoinList(expected))),
                what: format!("holds {}", CoinList(found)),
                ..Outcome::default()
            },
            Err(failure) => Outcome::plain("has its balance read".to_owned(), Some(failure)),
        };
        Ok(Outcome { who: Some(of.to_string()), ..outcome })
    }

    fn holding(&mut self, owner: &Addr, denom: &str) -> Result<Uint256, Failure> {
        #[derive(serde::Deserialize)]
        struct TokenBalance {
            balance: Uint256,
        }
        let Some(token) = denom.strip_prefix(CW20_PREFIX) else {
            return self.node.balance(owner, denom);
        };
        let question = json!({"balance": {"address": owner}});
        Ok(self.ask::<TokenBalance>(&Addr::unchecked(token), &question)?.balance)
    }

    /// The allowance of a key that has just acted, which later waits show too.
    pub fn watch(&mut self, key: Key) -> Option<KeyAllowance> {
        self.allowance(&key).inspect(|_| self.watched = Some(key))
    }

    /// None unless the holder has a limited key now.
    fn allowance(&mut self, key: &Key) -> Option<KeyAllowance> {
        let found: SubKey = self.ask(&key.account, &key.lookup).ok()?;
        if !matches!(found.permission, Permission::Limited(_)) {
            return None;
        }
        let assets = self.standings(&key.account, &found).ok()?.into_iter().map(|it| AssetLeft {
            denom: it.name,
            allowance: it.allowance,
            remaining: it.remaining,
        });
        Some(KeyAllowance {
            account: self.names.abbreviate(key.account.as_str()),
            key: self.names.abbreviate(&key.holder),
            sub_key_number: found.sub_key_number,
            assets: assets.collect(),
        })
    }

    fn report(&mut self, step: usize, outcome: Outcome) -> Result<StepReport, String> {
        let now = self.node.now()?.seconds();
        let time = i64::try_from(now).ok().and_then(|now| jiff::Timestamp::from_second(now).ok());
        let (verdict, code, text) = match outcome.failure {
            None if outcome.request_failure.is_some() => {
                (Verdict::Failed, None, outcome.request_failure)
            }
            None => (Verdict::Ok, None, None),
            Some(Failure::Refused { code, text }) => (Verdict::Refused, code, Some(text)),
            Some(Failure::Unsupported(text)) => (Verdict::Unsupported, None, Some(text)),
        };
        let short = |text: String| self.names.abbreviate(&text);
        Ok(StepReport {
            step,
            time: time.ok_or("the chain's time is out of range")?.to_string(),
            elapsed_seconds: now.saturating_sub(self.start.seconds()),
            who: outcome.who,
            what: short(outcome.what),
            verdict,
            code,
            text: text.map(short),
            answer: outcome.answer.map(|answer| self.names.abbreviate_json(answer)),
            mismatch: outcome.mismatch.map(short),
            allowance: outcome.allowance,
            gas: outcome.gas,
        })
    }

    pub fn ask<T: DeserializeOwned>(&mut self, contract: &Addr, msg: &Value) -> Result<T, Failure> {
        serde_json::from_value(self.node.query(contract, msg)?)
            .map_err(|error| Failure::Unsupported(format!("an answer cannot be read: {error}")))
    }

    pub fn address(&mut self, name: &Name) -> Result<Addr, String> {
        self.names.address(self.node, name)
    }

    pub fn expand(&mut self, json: &Value) -> Result<Value, String> {
        self.names.expand(self.node, json)
    }

    fn coins(&mut self, list: &CoinList) -> Result<Vec<Coin>, String> {
        (list.0.iter())
            .map(|coin| Ok(Coin::new(coin.amount, self.names.expand_text(self.node, &coin.denom)?)))
            .collect()
    }

    /// Sorted and without zeros, as a wallet would send them.
    fn funds(&mut self, list: &CoinList) -> Result<Vec<Coin>, String> {
        let mut coins = self.coins(list)?;
        coins.retain(|coin| !coin.amount.is_zero());
        coins.sort_by(|a, b| a.denom.cmp(&b.denom));
        Ok(coins)
    }
}
