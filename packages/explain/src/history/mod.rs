//! What an account did in a transaction, from its events.

mod sentence;

use serde::{Deserialize, Serialize};
use subkey_api::account::{REQUEST_FAILED, SPONSOR_PAID};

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
    fn all<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a str> {
        self.attributes.iter().filter(move |it| it.key == key).map(|it| it.value.as_str())
    }

    /// The first value. The chain writes a contract's address first, so no other can claim it.
    fn get<'a>(&'a self, key: &'a str) -> Option<&'a str> {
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
            is_alarm: matches!(
                event.get("action"),
                Some("propose_recovery" | "complete_recovery" | "hand_over")
            ),
        };
        with_failures(account, events).into_iter().map(deed).collect()
    }
}

/// The account's own events, each with the error if it is of a request that then failed.
///
/// A failure undoes the events of the request's own messages, so it is that of the last request. Only a
/// sponsor, which runs before those, can put other requests in between, and an event ends its part.
fn with_failures<'a>(account: &str, events: &'a [Event]) -> Vec<(&'a Event, Option<&'a str>)> {
    let mut own: Vec<(&Event, Option<&str>)> = Vec::new();
    let (mut request, mut sponsored) = (None::<usize>, Vec::new());
    for event in events.iter().filter(|event| event.get("_contract_address") == Some(account)) {
        match event.kind.strip_prefix("wasm") {
            Some("") if event.get("action") == Some(REQUEST_FAILED) => {
                let error = event.get("error").unwrap_or_default();
                match request.take().and_then(|place| own.get_mut(place..)) {
                    // With it come the charges on its loss limits.
                    Some([(_, failure), rest @ ..]) => {
                        *failure = Some(error);
                        let losses = rest.iter_mut().take_while(|(it, _)| it.kind == LOSS);
                        losses.for_each(|(_, failure)| *failure = Some(error));
                    }
                    Some([]) | None => own.push((event, None)),
                }
            }
            Some("") => {
                if event.get("nonce").is_some() {
                    request = Some(own.len());
                    sponsored.extend(event.get("sponsor").and(request));
                }
                own.push((event, None));
            }
            Some(_) if event.kind == LOSS => own.push((event, None)),
            Some(kind) if kind.strip_prefix('-') == Some(SPONSOR_PAID) => request = sponsored.pop(),
            Some(_) | None => {}
        }
    }
    own
}
