//! What became of relayed requests, from the events of their transaction.

use std::collections::BTreeMap;

use super::{REQUEST_FAILED, SPONSOR_PAID};

/// An event as a chain reports it, in whatever type a client has for that.
pub trait ChainEvent {
    /// As in `wasm` or `wasm-loss`.
    fn kind(&self) -> &str;

    /// The first value of `key`. The chain writes a contract's address first, so no other can claim it.
    fn first(&self, key: &str) -> Option<&str>;
}

impl ChainEvent for cosmwasm_std::Event {
    fn kind(&self) -> &str {
        &self.ty
    }

    fn first(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|it| it.key == key).map(|it| it.value.as_str())
    }
}

/// A relayed request that passed an account's checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relayed<'a> {
    /// Any contract can write such events, so they mean something only if this is a known account.
    pub account: &'a str,
    /// The position of its first event.
    pub start: usize,
    /// If its messages failed, the position of the event that says so, and the error.
    pub failure: Option<(usize, &'a str)>,
}

/// One account's requests that may yet fail, by their places in the result.
#[derive(Default)]
struct UnderWay {
    running: Option<usize>,
    with_their_sponsors: Vec<usize>,
}

impl<'a> Relayed<'a> {
    /// The requests in `events`, in the order in which they began.
    ///
    /// A failure undoes the events of the request's own messages, so it is that of the account's last
    /// request. Only a sponsor, which runs before those, can put other requests in between, and an event
    /// ends its part. Version 0.1.0 has no such event, so there a sponsor can hide a failure.
    pub fn all(events: &'a [impl ChainEvent]) -> Vec<Self> {
        let (mut requests, mut accounts) = (Vec::new(), BTreeMap::<_, UnderWay>::new());
        for (place, event) in events.iter().enumerate() {
            let Some(account) = event.first("_contract_address") else { continue };
            let UnderWay { running, with_their_sponsors } = accounts.entry(account).or_default();
            if event.kind().strip_prefix("wasm-") == Some(SPONSOR_PAID) {
                *running = with_their_sponsors.pop();
            } else if event.kind() == "wasm" && event.first("nonce").is_some() {
                *running = Some(requests.len());
                with_their_sponsors.extend(event.first("sponsor").and(*running));
                requests.push(Self { account, start: place, failure: None });
            } else if event.kind() == "wasm"
                && event.first("action") == Some(REQUEST_FAILED)
                && let Some(request) = running.take().and_then(|it| requests.get_mut(it))
            {
                request.failure = Some((place, event.first("error").unwrap_or_default()));
            }
        }
        requests
    }

    pub fn error(&self) -> Option<&'a str> {
        self.failure.map(|(_, error)| error)
    }
}
