//! What the random runs are made of.

use proptest::{option, prelude::*};
use serde_json::{Value, json};
use subkey_auth::{Scheme, Signer};
use subkey_sim::addr;

use crate::support::*;

pub const RECIPIENTS: [&str; 2] = ["bob", "carol"];
pub const SHORT_WINDOW: u64 = HOUR;
pub const CALL_WINDOW: u64 = 10;
pub const RECOVERY_DELAY: u64 = 2 * HOUR;

/// A limited permission, all of it in uatom.
#[derive(Clone, Debug)]
pub struct Grant {
    pub only_bob: bool,
    pub delegates: bool,
    pub daily: Option<u64>,
    pub hourly: Option<u64>,
    pub fees: Option<u64>,
    pub calls: Option<u64>,
    /// In seconds from the start.
    pub expires: Option<u64>,
}

#[derive(Clone, Debug)]
pub enum Role {
    Full,
    Guardian,
    Limited(Grant),
}

impl Role {
    pub fn permission(&self, start: cosmwasm_std::Timestamp) -> Value {
        let grant = match self {
            Self::Full => return full_access(),
            Self::Guardian => return json!({"guardian": {"delay_seconds": RECOVERY_DELAY}}),
            Self::Limited(grant) => grant,
        };
        let uatom = |amount: u64| json!({"denom": "uatom", "amount": amount.to_string()});
        let mut routes =
            vec![json!({"bank": {"recipients": grant.only_bob.then(|| [addr("bob")])}})];
        routes.extend(grant.delegates.then(|| json!({"auth": {}})));
        let hourly = grant.hourly.map(|most| json!({"spend": merged(uatom(most), json!({"window": {"seconds": SHORT_WINDOW}}))}));
        let calls = grant
            .calls
            .map(|count| json!({"calls": {"count": count, "window": {"blocks": CALL_WINDOW}}}));
        json!({"limited": {
            "permissioned_routes": routes,
            "daily_spendable_allowance": Vec::from_iter(grant.daily.map(uatom)),
            "fee_allowance": Vec::from_iter(grant.fees.map(uatom)),
            "limits": Vec::from_iter(hourly.into_iter().chain(calls)),
            "expires": grant.expires.map(|seconds| json!({"at_time": start.plus_seconds(seconds)})),
        }})
    }
}

/// How a signing key brings a spend. An address calls directly, and pays no fee.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entry {
    Relay,
    Sponsored,
    Transaction,
}

/// A target is an index into the keys that were ever added, so it may be a dead one. A holder
/// is `None` for a new credential, or else picks one that was a key or was proposed before.
#[derive(Clone, Debug)]
pub enum Deed {
    Spend {
        sends: Vec<(usize, u64)>,
        fee: u64,
        entry: Entry,
        from_wallet: bool,
    },
    Add {
        role: Role,
        gas_key: bool,
        holder: Option<usize>,
    },
    Edit(usize, Role),
    Swap(usize, Option<usize>),
    Delete(usize),
    /// Deletes the acting key.
    GiveUp,
    RevokeAll,
    Void(usize),
    Prepay(usize, u64),
    Withdraw(usize, u64),
    Propose(Option<usize>),
    Cancel(usize),
    Complete(usize),
}

#[derive(Clone, Debug)]
pub enum Step {
    /// By the owner, or else by the key with this index.
    Act(Option<usize>, Deed),
    /// Submits again something that has run.
    Replay(usize),
    Wait(u64),
    Prune(u32),
    TopUp(u64),
}

fn role() -> impl Strategy<Value = Role> {
    let grant = (
        (prop::bool::weighted(0.3), prop::bool::weighted(0.6)),
        option::weighted(0.9, 30..150u64),
        option::weighted(0.3, 10..80u64),
        option::weighted(0.3, 0..15u64),
        option::weighted(0.25, 1..5u64),
        option::weighted(0.15, 0..3 * DAY),
    );
    let limited = grant.prop_map(|((only_bob, delegates), daily, hourly, fees, calls, expires)| {
        Role::Limited(Grant { only_bob, delegates, daily, hourly, fees, calls, expires })
    });
    prop_oneof![10 => limited, 1 => Just(Role::Full), 1 => Just(Role::Guardian)]
}

fn holder(reuse: f64) -> impl Strategy<Value = Option<usize>> {
    option::weighted(reuse, 0..64usize)
}

/// Mostly guardians, and a few credentials that come and go.
pub fn life_step() -> impl Strategy<Value = Step> {
    let key = || 6..64usize;
    let role = || prop_oneof![3 => Just(Role::Guardian), 2 => Just(Role::Full), 3 => role()];
    let add = || {
        (role(), holder(0.4)).prop_map(|(role, holder)| Deed::Add { role, gas_key: false, holder })
    };
    let by_owner = prop_oneof![
        4 => add(),
        2 => (key(), role()).prop_map(|(key, role)| Deed::Edit(key, role)),
        1 => (key(), holder(0.7)).prop_map(|(key, holder)| Deed::Swap(key, holder)),
        3 => key().prop_map(Deed::Delete),
        6 => key().prop_map(Deed::Complete),
    ];
    let by_other = prop_oneof![
        12 => holder(0.7).prop_map(Deed::Propose),
        2 => add(),
        2 => key().prop_map(Deed::Delete),
        1 => Just(Deed::GiveUp),
    ];
    prop_oneof![
        16 => by_owner.prop_map(|deed| Step::Act(None, deed)),
        14 => (key(), by_other).prop_map(|(by, deed)| Step::Act(Some(by), deed)),
        5 => Just(Step::Wait(RECOVERY_DELAY)),
        1 => prop::sample::select(vec![3 * DAY, 30 * DAY]).prop_map(Step::Wait),
        1 => (1..40u32).prop_map(Step::Prune),
    ]
}

fn managing() -> impl Strategy<Value = Deed> {
    let key = || 0..64usize;
    prop_oneof![
        12 => (role(), prop::bool::weighted(0.3), holder(0.15)).prop_map(|(role, gas_key, holder)| Deed::Add { role, gas_key, holder }),
        5 => (key(), role()).prop_map(|(key, role)| Deed::Edit(key, role)),
        2 => (key(), holder(0.3)).prop_map(|(key, holder)| Deed::Swap(key, holder)),
        2 => key().prop_map(Deed::Delete),
        1 => prop_oneof![Just(Deed::RevokeAll), key().prop_map(Deed::Cancel), key().prop_map(Deed::Void)],
        6 => (key(), 1..60u64).prop_map(|(key, amount)| Deed::Prepay(key, amount)),
        2 => (key(), 1..20u64).prop_map(|(key, amount)| Deed::Withdraw(key, amount)),
        3 => holder(0.5).prop_map(Deed::Propose),
        3 => key().prop_map(Deed::Complete),
    ]
}

pub fn step() -> impl Strategy<Value = Step> {
    let sends = prop::collection::vec((prop_oneof![4 => Just(0), 1 => Just(1)], 1..35u64), 1..4);
    let entry = prop::sample::select(vec![
        Entry::Relay,
        Entry::Relay,
        Entry::Sponsored,
        Entry::Transaction,
        Entry::Transaction,
    ]);
    let spend = (sends, 0..6u64, entry, prop::bool::weighted(0.2)).prop_map(
        |(sends, fee, entry, from_wallet)| Deed::Spend { sends, fee, entry, from_wallet },
    );
    let waits = prop::sample::select(vec![1, 5, 45, HOUR - 1, HOUR, 11 * HOUR, 12 * HOUR, DAY - 1]);
    prop_oneof![
        14 => (0..64usize, spend).prop_map(|(by, deed)| Step::Act(Some(by), deed)),
        5 => managing().prop_map(|deed| Step::Act(None, deed)),
        5 => (0..64usize, managing()).prop_map(|(by, deed)| Step::Act(Some(by), deed)),
        1 => (0..64usize).prop_map(Step::Replay),
        4 => waits.prop_map(Step::Wait),
        1 => (1..12u32).prop_map(Step::Prune),
        1 => (1..300u64).prop_map(Step::TopUp),
    ]
}

pub fn is_address(holder: usize) -> bool {
    holder.is_multiple_of(3)
}

pub fn name(holder: usize) -> String {
    if holder == 0 { "alice".to_owned() } else { format!("holder {holder}.") }
}

pub fn signer_of(holder: usize) -> Signer {
    signer(&name(holder), if holder % 3 == 1 { Scheme::Ed25519 } else { Scheme::Secp256k1 })
}

pub fn credential_of(holder: usize) -> Value {
    if is_address(holder) {
        json!({"address": addr(&name(holder))})
    } else {
        credential(&signer_of(holder))
    }
}
