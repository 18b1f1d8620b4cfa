//! Messages that a chain reads more loosely than a Rust decoder does, on the node and in the
//! simulator. Either the account refuses, or what moves is what it charged, to whom it checked.

use std::collections::BTreeMap;

use cosmrs::proto::cosmos::{base::v1beta1 as base, gov::v1 as gov, staking::v1beta1 as staking};
use cosmrs::{AccountId, Any};
use cosmwasm_std::{Addr, Coin, DelegationResponse, StakingQuery};
use serde_json::{Value, json};
use subkey_devnet::Wallet;
use subkey_sim::scenario::{Failure, Node};
use subkey_sim::{Backend, Chain};

use crate::odd_messages_table::*;
use crate::support::{Live, artifacts, devnet, execute, limited};

const DENOMS: [&str; 2] = ["uatom", "ustake"];
/// A vote can miss the devnet's short voting period on a busy machine.
const VOTE_ATTEMPTS: usize = 5;

/// What the table needs from a chain beyond what a scenario does.
trait Stage: Node {
    const IS: Runs;
    fn delegated(&self, delegator: &Addr) -> i128;
    fn proposal_for_deposits(&mut self) -> u64;
    fn proposal_for_votes(&mut self) -> u64;
}

impl Stage for Chain {
    const IS: Runs = Runs::Simulator;

    fn delegated(&self, delegator: &Addr) -> i128 {
        let (delegator, validator) = (delegator.into(), self.validator(0));
        let answer: DelegationResponse =
            self.query_chain(StakingQuery::Delegation { delegator, validator }).unwrap();
        integer(answer.delegation.unwrap().amount.amount)
    }

    /// The simulator has no governance, so any number will do.
    fn proposal_for_deposits(&mut self) -> u64 {
        1
    }

    fn proposal_for_votes(&mut self) -> u64 {
        1
    }
}

impl Stage for Live {
    const IS: Runs = Runs::Node;

    fn delegated(&self, delegator: &Addr) -> i128 {
        let client = &devnet().client;
        let (delegator_addr, validator_addr) = (delegator.into(), client.validator());
        let request = staking::QueryDelegationRequest { delegator_addr, validator_addr };
        let answer: staking::QueryDelegationResponse =
            client.query("/cosmos.staking.v1beta1.Query/Delegation", &request).unwrap();
        integer(answer.delegation_response.unwrap().balance.unwrap().amount)
    }

    /// Too little is deposited for voting to start, so nothing is refunded during the test.
    fn proposal_for_deposits(&mut self) -> u64 {
        let (client, proposer) = (&devnet().client, Wallet::named("odd/proposer"));
        client.fund(&[(&proposer.address, "1ustake")]).unwrap();
        let proposal = gov::MsgSubmitProposal {
            initial_deposit: vec![base::Coin { denom: "ustake".into(), amount: "1".into() }],
            proposer: proposer.address.clone(),
            metadata: "odd".into(),
            title: "odd".into(),
            summary: "odd".into(),
            ..Default::default()
        };
        let tx = client.send(&proposer, vec![Any::from_msg(&proposal).unwrap()]).unwrap();
        tx.attribute("submit_proposal", "proposal_id").unwrap().parse().unwrap()
    }

    fn proposal_for_votes(&mut self) -> u64 {
        devnet().client.propose(vec![]).unwrap()
    }
}

fn integer(amount: impl ToString) -> i128 {
    amount.to_string().parse().unwrap()
}

fn as_operator(address: &Addr, like: &str) -> String {
    let [address, like]: [AccountId; 2] = [address.as_str(), like].map(|it| it.parse().unwrap());
    AccountId::new(like.prefix(), &address.to_bytes()).unwrap().into()
}

/// Amounts by what holds them and by denom.
type Ledger = BTreeMap<(&'static str, &'static str), i128>;

/// An account with some stake, whose key 1 has every route, each for one party only.
struct Trial<S> {
    chain: S,
    owner: Addr,
    phone: Addr,
    account: Addr,
    cast: Cast,
}

impl<S: Stage> Trial<S> {
    fn new(mut chain: S) -> Self {
        let [owner, phone, bob, thief, rewards] =
            ["owner", "phone", "bob", "thief", "rewards"].map(|name| chain.wallet(name).unwrap());
        chain.fund(&owner, &[Coin::new(3_000_000u32, "ustake")]).unwrap();
        // Accounts accept funds with a `prune`, so two more serve as contracts to call.
        let [account, shop, other_shop] = ["AQ==", "Ag==", "Aw=="].map(|salt| {
            let (registry, deposit) = (chain.registry(), Coin::new(1_000_000u32, "ustake"));
            let predict = json!({"predict_address": {"creator": owner, "salt": salt}});
            let predicted = chain.query(&registry, &predict).unwrap();
            let create = json!({"create_sub_key_account": {"salt": salt}});
            chain.execute(&owner, &registry, &create, &[deposit]).unwrap();
            Addr::unchecked(predicted["address"].as_str().unwrap())
        });
        chain.fund(&account, &DENOMS.map(|denom| Coin::new(100_000u32, denom))).unwrap();

        let [validator, other_validator] = chain.validators();
        let routes = json!([
            {"bank": {"recipients": [bob]}},
            {"staking": {"validators": [validator]}},
            {"distr": {}},
            {"gov": {}},
            {"slashing": {}},
            {"crisis": {"fee": {"denom": "ustake", "amount": "1000"}}},
            {"ibc": {"recipients": [bob]}},
            {"wasm": {"contract": shop}},
        ]);
        let permission = limited(routes, "50000uatom,50000ustake");
        let add =
            json!({"add_sub_key": {"credential": {"address": phone}, "permission": permission}});
        // Rewards go elsewhere, or each change of stake would blur the account's balance.
        let stake = execute([
            json!({"distribution": {"set_withdraw_address": {"address": rewards}}}),
            crate::support::delegate(&validator, "10000ustake"),
        ]);
        for msg in [add, stake] {
            chain.execute(&owner, &account, &msg, &[]).unwrap();
        }

        let pair =
            |allowed: &Addr, other: &Addr| Pair { allowed: allowed.into(), other: other.into() };
        let cast = Cast {
            account: pair(&account, &owner),
            operator: Pair { allowed: as_operator(&account, &validator), other: validator.clone() },
            recipient: pair(&bob, &thief),
            validator: Pair { allowed: validator, other: other_validator },
            contract: pair(&shop, &other_shop),
            proposal_for_deposits: 1,
            proposal_for_votes: 1,
        };
        Self { chain, owner, phone, account, cast }
    }

    fn ledger(&mut self) -> Ledger {
        let mut ledger = Ledger::from([(("stake", "ustake"), self.chain.delegated(&self.account))]);
        let Cast { account, recipient, contract, .. } = &self.cast;
        let holders = [
            ("account", &account.allowed),
            ("recipient", &recipient.allowed),
            ("thief", &recipient.other),
            ("contract", &contract.allowed),
            ("other contract", &contract.other),
        ];
        let query = json!({"spendable": {"sub_key_number": 1}});
        let standing = self.chain.query(&self.account, &query).unwrap();
        for denom in DENOMS {
            for (name, address) in holders {
                let balance = self.chain.balance(&Addr::unchecked(address), denom).unwrap();
                ledger.insert((name, denom), integer(balance));
            }
            let asset =
                standing["assets"].as_array().unwrap().iter().find(|it| it["denom"] == denom);
            ledger.insert(("charged", denom), integer(asset.unwrap()["spent"].as_str().unwrap()));
        }
        ledger
    }

    /// Sends a real transaction, and returns its result and all that it changed.
    fn send(&mut self, by: &Addr, msg: &Value) -> (Result<(), Failure>, Ledger) {
        let before = self.ledger();
        let result = self.chain.execute(by, &self.account, &execute([msg.clone()]), &[]);
        let changes = self.ledger().into_iter().map(|(key, now)| (key, now - before[&key]));
        (result.map(drop), changes.filter(|(_, change)| *change != 0).collect())
    }

    fn is_refused(&mut self, key: u64, msg: &Value) -> bool {
        let query = json!({"dry_run": {"sub_key_number": key, "msg": execute([msg.clone()])}});
        !self.chain.query(&self.account, &query).unwrap()["refusal"].is_null()
    }

    fn check_limited_key(mut self) {
        self.cast.proposal_for_deposits = self.chain.proposal_for_deposits();
        for (index, kind) in kinds(&self.cast).iter().enumerate() {
            for Row { oddity, verdict, .. } in rows() {
                let Some(msg) = kind.message(oddity) else { continue };
                let name = format!("{} {oddity:?}", kind.type_url);
                if verdict == Verdict::Fails {
                    let (result, changes) = self.send(&self.phone.clone(), &msg);
                    assert!(result.is_err() && changes.is_empty(), "{name}: {changes:?}");
                    continue;
                }
                assert_eq!(self.is_refused(1, &msg), verdict == Verdict::Refused, "{name}");
                if verdict == Verdict::Accepted {
                    self.check_accepted(index, oddity, &name);
                } else if S::IS == Runs::Simulator || index == 0 || oddity == Oddity::UnknownField {
                    // A block for each refused row would make the node's run minutes longer.
                    let (result, changes) = self.send(&self.phone.clone(), &msg);
                    let has_code = matches!(result, Err(Failure::Refused { code: Some(_), .. }));
                    assert!(has_code && changes.is_empty(), "{name}: {result:?} {changes:?}");
                }
            }
        }
    }

    fn check_accepted(&mut self, index: usize, oddity: Oddity, name: &str) {
        let Kind { effect, runs, .. } = kinds(&self.cast)[index];
        let mut attempts = 0;
        let (result, changes) = loop {
            if effect == Effect::Votes {
                self.cast.proposal_for_votes = self.chain.proposal_for_votes();
            }
            let msg = kinds(&self.cast)[index].message(oddity).unwrap();
            let (result, changes) = self.send(&self.phone.clone(), &msg);
            attempts += 1;
            let is_late = result.as_ref().is_err_and(|it| it.to_string().contains("inactive"));
            if !is_late || attempts == VOTE_ATTEMPTS {
                break (result, changes);
            }
        };
        if runs == Runs::Both || runs == S::IS {
            result.unwrap_or_else(|failure| panic!("{name}: {failure}"));
            assert_eq!(changes, expected(effect), "{name}");
        } else {
            assert!(is_the_chains(&result), "{name}: {result:?}");
            assert_eq!(changes, Ledger::new(), "{name}");
        }
    }

    /// The account does not read a full-access key's messages, so these show the chain's reading.
    fn check_full_access_key(mut self) {
        let (owner, send) = (self.owner.clone(), kinds(&self.cast).remove(0));
        for Row { oddity, chain_pays, .. } in rows() {
            let msg = send.message(oddity).unwrap();
            assert!(!self.is_refused(0, &msg), "{oddity:?}");
            let (result, changes) = self.send(&owner, &msg);
            let paid = chain_pays.map(|who| if who == Who::Other { "thief" } else { "recipient" });
            let moves = paid.map(|to| moved("uatom", &[("account", -1), (to, 1)]));
            assert_eq!(changes, moves.unwrap_or_default(), "{oddity:?}: {result:?}");
            assert_eq!(result.is_err(), paid.is_none(), "{oddity:?}: {result:?}");
        }
        for (amount, fails) in [(json!([]), false), (json!([Coin::new(0u8, "uatom")]), true)] {
            let to_address = &self.cast.recipient.allowed;
            let msg = json!({"bank": {"send": {"to_address": to_address, "amount": amount}}});
            assert!(self.is_refused(1, &msg), "{msg}");
            let (result, changes) = self.send(&owner, &msg);
            assert_eq!((result.is_err(), changes), (fails, Ledger::new()), "{msg}");
        }
    }
}

/// Whether it failed, and not by a refusal of the account's.
fn is_the_chains(result: &Result<(), Failure>) -> bool {
    matches!(result, Err(Failure::Refused { code: None, .. } | Failure::Unsupported(_)))
}

fn moved(denom: &'static str, signs: &[(&'static str, i128)]) -> Ledger {
    signs.iter().map(|(name, sign)| ((*name, denom), sign * integer(AMOUNT))).collect()
}

fn expected(effect: Effect) -> Ledger {
    let paid = |denom, to| moved(denom, &[("charged", 1), ("account", -1), (to, 1)]);
    match effect {
        Effect::PaysRecipient => paid("uatom", "recipient"),
        Effect::PaysContract => paid("uatom", "contract"),
        Effect::Delegates => paid("ustake", "stake"),
        Effect::Undelegates => moved("ustake", &[("stake", -1)]),
        Effect::PaysModule(denom) => moved(denom, &[("charged", 1), ("account", -1)]),
        Effect::Votes | Effect::Nothing => Ledger::new(),
    }
}

fn simulator() -> Trial<Chain> {
    Trial::new(Chain::new(&Backend::Wasm(artifacts())).unwrap())
}

#[test]
fn a_limited_key_moves_only_what_was_charged_on_the_node() {
    Trial::new(Live::new("odd/limited", json!({}))).check_limited_key();
}

#[test]
fn a_limited_key_moves_only_what_was_charged_in_the_simulator() {
    simulator().check_limited_key();
}

#[test]
fn the_node_reads_odd_sends_as_the_table_says() {
    Trial::new(Live::new("odd/full", json!({}))).check_full_access_key();
}

#[test]
fn the_simulator_reads_odd_sends_as_the_table_says() {
    simulator().check_full_access_key();
}
