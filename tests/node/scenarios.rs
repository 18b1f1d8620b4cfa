//! The stories in examples/, on the node and in the simulator.

use std::fs;

use cosmwasm_std::{Addr, Coin, Timestamp, Uint128, Uint256};
use serde_json::{Value, json};
use subkey_sim::{
    Backend, Chain, Example,
    scenario::{Executed, Failure, Node, Scenario},
};

use crate::support::*;

/// Notes every address that a scenario meets, in order, so that two runs can be compared.
struct Watched<N> {
    node: N,
    seen: Vec<Addr>,
}

impl<N> Watched<N> {
    fn see(&mut self, address: &Addr) {
        if !self.seen.contains(address) {
            self.seen.push(address.clone());
        }
    }
}

impl<N: Node> Node for Watched<N> {
    fn wallet(&mut self, name: &str) -> Result<Addr, Failure> {
        self.node.wallet(name).inspect(|address| self.see(address))
    }
    fn chain_id(&self) -> String {
        self.node.chain_id()
    }
    fn deploy(&mut self, example: Example, msg: &Value) -> Result<Addr, Failure> {
        self.node.deploy(example, msg).inspect(|address| self.see(address))
    }
    fn registry(&self) -> Addr {
        self.node.registry()
    }
    fn validators(&self) -> [String; 2] {
        self.node.validators()
    }
    fn now(&mut self) -> Result<Timestamp, Failure> {
        self.node.now()
    }
    fn wait(&mut self, seconds: u64) -> Result<(), Failure> {
        self.node.wait(seconds)
    }
    fn fund(&mut self, owner: &Addr, coins: &[Coin]) -> Result<(), Failure> {
        self.node.fund(owner, coins)
    }
    fn balance(&mut self, owner: &Addr, denom: &str) -> Result<Uint256, Failure> {
        self.node.balance(owner, denom)
    }
    fn token(&mut self, balances: &[(Addr, Uint128)]) -> Result<Addr, Failure> {
        self.node.token(balances)
    }
    fn execute(
        &mut self,
        by: &Addr,
        to: &Addr,
        msg: &Value,
        funds: &[Coin],
    ) -> Result<Executed, Failure> {
        self.see(to);
        self.node.execute(by, to, msg, funds)
    }
    fn end_block(&mut self, contract: &Addr) -> Result<Executed, Failure> {
        self.node.end_block(contract)
    }
    fn query(&mut self, contract: &Addr, msg: &Value) -> Result<Value, Failure> {
        self.node.query(contract, msg)
    }
}

/// Each step's verdict and the allowance left, and then everyone's balances.
fn outcome(scenario: &Scenario, node: impl Node) -> Value {
    let mut watched = Watched { node, seen: Vec::new() };
    let report = scenario.run(&mut watched).unwrap();
    assert!(report.passed(), "{report:#?}");
    let steps = report.steps.iter().map(|step| json!([step.verdict, step.code, step.allowance]));
    let Watched { mut node, seen } = watched;
    let balances =
        seen.iter().map(|of| ["ustake", "uatom"].map(|denom| node.balance(of, denom).unwrap()));
    json!({"steps": steps.collect::<Vec<_>>(), "balances": balances.collect::<Vec<_>>()})
}

/// Waits of seconds alone are short.
fn is_long_wait(step: &Value) -> bool {
    step["wait"].as_str().is_some_and(|wait| wait.contains(['d', 'h', 'm']))
}

#[test]
fn every_example_ends_the_same_up_to_its_first_long_wait() {
    let files: Vec<_> =
        fs::read_dir("../examples").unwrap().map(|file| file.unwrap().path()).collect();
    assert!(files.len() >= 2);
    std::thread::scope(|threads| {
        for path in files.iter().filter(|path| path.extension().is_some_and(|end| end == "json")) {
            threads.spawn(move || {
                let mut json: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
                let steps = json["steps"].as_array_mut().unwrap();
                steps.truncate(steps.iter().position(is_long_wait).unwrap_or(steps.len()));
                let scenario = Scenario::from_json(json).unwrap();
                let simulated = Chain::with_params(&Backend::Native, scenario.params()).unwrap();
                let live = Live::new(&path.display().to_string(), json!(scenario.params()));
                assert_eq!(outcome(&scenario, live), outcome(&scenario, simulated), "{path:?}");
            });
        }
    });
}
