//! A message as routes see it.

use cosmwasm_std::{AnyMsg, Coin, CosmosMsg};
use subkey_api::{Refusal, bounds::MAX_BATCH};

use crate::{Action, Result, action::Detail, call::expiry_refused, check_len, proto, typed};

/// Whom a message is sent as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sender<'a> {
    Account(&'a str),
    /// The bound wallet, in a transaction of its own.
    Wallet(&'a str),
    /// The bound wallet, through its authz grants to the account. The chain would also run a message
    /// from anyone else who has granted to the account, so the signer has to be read.
    Granter(&'a str),
}

impl<'a> Sender<'a> {
    pub fn address(self) -> &'a str {
        let (Self::Account(address) | Self::Wallet(address) | Self::Granter(address)) = self;
        address
    }
}

/// An [`Action`], with the parts of its message that only some routes look at.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading<'a> {
    pub action: Action,
    pub(crate) sender: Sender<'a>,
    pub(crate) detail: Detail,
    /// The type URL and the bytes of a protobuf message.
    pub(crate) protobuf: Option<(&'a str, &'a [u8])>,
    /// Neutron's transfer is opaque to a route that names its type. This is what the others see.
    pub(crate) as_transfer: Option<Result<Box<Self>>>,
    /// The part of a transfer's coins that goes to whoever relays its packet.
    pub(crate) relay_fees: Vec<Coin>,
}

impl<'a> Reading<'a> {
    /// Refuses a message that no route can allow.
    pub fn of(msg: &'a CosmosMsg, sender: Sender<'a>) -> Result<Self> {
        #[expect(deprecated, reason = "chains still accept the older name of `any`")]
        let protobuf = match msg {
            CosmosMsg::Any(AnyMsg { type_url, value })
            | CosmosMsg::Stargate { type_url, value } => {
                Some((type_url.as_str(), value.as_slice()))
            }
            _ => None,
        };
        let (action, detail) = match protobuf {
            Some((type_url, bytes)) => proto::read(type_url, bytes, sender.address())?,
            None => typed::read(msg)?,
        };
        let mut as_transfer = None;
        if let Some((proto::NEUTRON_TRANSFER, bytes)) = protobuf {
            let read = proto::neutron_transfer(bytes, sender.address());
            as_transfer = Some(read.map(|(action, detail, relay_fees)| {
                Box::new(Self { sender, detail, relay_fees, ..Self::bare(action) })
            }));
        }
        Ok(Self { action, sender, detail, protobuf, as_transfer, relay_fees: Vec::new() })
    }

    /// As [`Self::action`], or for Neutron's transfer the [`Action::Transfer`] that the `ibc` and
    /// `transfer` routes see, with the fees among its coins.
    pub fn plainest_action(&self) -> &Action {
        &self.next_view().unwrap_or(self).action
    }

    /// What routes are tried on if none takes this.
    pub(crate) fn next_view(&self) -> Option<&Self> {
        self.as_transfer.as_ref()?.as_deref().ok()
    }

    /// Whether a loss limit looks at the balances afterwards, since the message does not say what it
    /// gains or loses. Neutron's transfer is measured too, since a route may count none of it.
    pub fn is_measured(&self) -> bool {
        match &self.action {
            Action::Opaque { type_url } => type_url != proto::WITHDRAW_COMMISSION,
            action => matches!(action, Action::Call(_)),
        }
    }

    /// Whether the message can pay out rewards, as any change to a delegation does.
    pub fn may_pay_rewards(&self) -> bool {
        match &self.action {
            Action::Opaque { type_url } => proto::may_pay_rewards(type_url),
            action => matches!(action, Action::ClaimRewards | Action::Stake { .. }),
        }
    }

    /// An action without its message fits no route that would look at more.
    pub fn bare(action: Action) -> Self {
        Self {
            action,
            sender: Sender::Account(""),
            detail: Detail::Nothing,
            protobuf: None,
            as_transfer: None,
            relay_fees: Vec::new(),
        }
    }
}

/// Says what `msg` does when `sender` sends it, or refuses a message that no route can allow, or only
/// a `call` route that names `expires`.
pub fn classify(msg: &CosmosMsg, sender: &str) -> Result<Action> {
    match Reading::of(msg, Sender::Account(sender))?.action {
        Action::Call(call) if call.sets_expiry => Err(expiry_refused(&call)),
        action => Ok(action),
    }
}

pub fn check_batch(msgs: &[CosmosMsg]) -> Result<()> {
    if msgs.is_empty() {
        return Err(Refusal::invalid("there are no messages to execute"));
    }
    check_len("messages", msgs.len(), MAX_BATCH)
}
