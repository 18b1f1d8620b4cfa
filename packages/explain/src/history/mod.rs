//! What an account did in a transaction, from its events.

mod sentence;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use subkey_api::account::{ChainEvent, Relayed};

use crate::escape;

const LOSS: &str = "wasm-loss";

/// An event as a node gives it.
#[derive(Clone, Debug, Deserialize)]
pub struct Event {
    #[serde(rename = "type")]
    kind: String,
    attributes: Vec<Attribute>,
}

#[derive(Clone, Debug, Deserialize)]
struct Attribute {
    key: String,
    value: String,
}

impl Event {
    fn all<'a>(&'a self, key: &str) -> impl Iterator<Item = &'a str> {
        self.attributes.iter().filter(move |it| it.key == key).map(|it| it.value.as_str())
    }
}

impl ChainEvent for Event {
    fn kind(&self) -> &str {
        &self.kind
    }

    fn first(&self, key: &str) -> Option<&str> {
        self.all(key).next()
    }
}

/// One thing that an account did.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Deed {
    /// An [escaped](escape) sentence.
    pub text: String,
    pub is_alarm: bool,
}

impl Deed {
    /// `events` are all those of one transaction, in their order.
    pub fn all(account: &str, events: &[Event]) -> Vec<Self> {
        let deed = |(event, failure): (&Event, _)| Self {
            text: escape(&sentence::of(event, failure)),
            is_alarm: event.first("action").is_some_and(Self::raises_alarm),
        };
        with_failures(account, events).into_iter().map(deed).collect()
    }

    /// Whether an event with this `action` means that the account is passing into other hands.
    pub fn raises_alarm(action: &str) -> bool {
        matches!(action, "propose_recovery" | "complete_recovery" | "hand_over")
    }
}

/// The account's own events, each with the error if it is of a request that then failed. That takes the
/// place of the failure's own event.
fn with_failures<'a>(account: &str, events: &'a [Event]) -> Vec<(&'a Event, Option<&'a str>)> {
    let (mut errors, mut told) = (BTreeMap::new(), BTreeSet::new());
    for request in Relayed::all(events) {
        if let Some((place, error)) = request.failure {
            errors.insert(request.start, error);
            told.insert(place);
        }
    }
    let (mut own, mut error) = (Vec::new(), None);
    for (place, event) in events.iter().enumerate() {
        if event.first("_contract_address") != Some(account) {
            continue;
        }
        if event.kind == "wasm" {
            error = errors.get(&place).copied();
        }
        // The charges on a request's loss limits come right after its first event, and share its fate.
        if event.kind == LOSS || (event.kind == "wasm" && !told.contains(&place)) {
            own.push((event, error));
        }
    }
    own
}
