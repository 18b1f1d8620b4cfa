//! Two invariants on the life of keys. They look only at the account's own answers, so they hold
//! even if the oracle shares a fault with the contract.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::steps::{Deed, credential_of};
use crate::support::*;

#[derive(Clone, Copy, PartialEq)]
struct Right {
    number: u64,
    is_full: bool,
    is_guardian: bool,
}

/// Credentials are known by their JSON, and moments by the count of deeds.
#[derive(Default)]
pub struct Rights {
    now: u64,
    held: BTreeMap<String, Right>,
    lost_at: BTreeMap<String, u64>,
    /// By guardian.
    proposed_at: BTreeMap<u64, u64>,
    /// By guardian: the credential, and the next key number at the time.
    proposed: BTreeMap<u64, (String, u64)>,
}

fn keys(world: &World) -> Vec<Value> {
    world.query(json!({"sub_keys": {}}))["sub_keys"].as_array().unwrap().clone()
}

impl Rights {
    /// A credential that was deleted or demoted regains a right only by an owner's act or by a
    /// proposal made afterwards. As a child it has no right but its parent's. What a parent does to a
    /// child that it added while that credential was proposed does not count.
    pub fn observe(&mut self, world: &World, by: u64, deed: &Deed) {
        self.now += 1;
        let by_owner = by == 0 || self.held.values().any(|it| it.number == by && it.is_full);
        let is_decision = |credential: &String, lost: &Right| {
            let is_planted = |(proposed, first_younger): &(String, u64)| {
                proposed == credential && lost.number >= *first_younger
            };
            by_owner || lost.number == by || !self.proposed.values().any(is_planted)
        };
        let mut held = BTreeMap::new();
        for key in keys(world) {
            let credential = key["credential"].to_string();
            let right = Right {
                number: key["sub_key_number"].as_u64().unwrap(),
                is_full: key["permission"].get("full_access").is_some(),
                is_guardian: key["permission"].get("guardian").is_some(),
            };
            if let Some(lost_at) = self.lost_at.get(&credential)
                && self.held.get(&credential) != Some(&right)
            {
                let may = match deed {
                    Deed::Complete(guardian) => self.proposed_at[&(*guardian as u64)] > *lost_at,
                    _ => by_owner || key["parent"] == by,
                };
                assert!(may, "{credential} has regained a right by {deed:?}");
            }
            held.insert(credential, right);
        }
        for (credential, right) in &self.held {
            let is_lost = held.get(credential).is_none_or(|now| now != right && !now.is_full);
            if is_lost && is_decision(credential, right) && !matches!(deed, Deed::Complete(_)) {
                self.lost_at.insert(credential.clone(), self.now);
            }
        }
        if let Deed::Propose(Some(holder)) = deed {
            let next = world.query(json!({"account": {}}))["next_sub_key_number"].as_u64().unwrap();
            self.proposed.insert(by, (credential_of(*holder).to_string(), next));
            self.proposed_at.insert(by, self.now);
        }
        self.held = held;
    }
}

/// Whatever a key has used up, and whenever it is, an owner, its parent and itself can delete it.
pub fn assert_each_can_be_taken_away(world: &World) {
    for key in &keys(world)[1..] {
        let number = key["sub_key_number"].as_u64().unwrap();
        for by in [0, number].into_iter().chain(key["parent"].as_u64()) {
            let answer = world.dry_run(by, &delete_key(number));
            assert_eq!(answer, json!({"charges": [], "refusal": null}), "key {by} deletes {key}");
        }
    }
}
