//! Queries about keys, their queues and their proposals.

use cosmwasm_std::{Binary, BlockInfo, Deps, Order, Storage, to_json_vec};
use subkey_api::{
    Code, Credential, Permission, Refusal,
    account::{
        KeyStatus, RecoveriesResponse, SpentEntry, SpentQueueResponse, SubKey, SubKeysResponse,
    },
    bounds::{MAX_RECOVERIES, page_size},
};
use subkey_auth::identify;

use crate::{
    error::{Result, corrupt},
    request::authenticate::Caller,
    store::{
        account::Header,
        keys::{Access, Key, Profile},
        layout,
        metered::Metered,
        prepaid, proposals,
        queue::Entry,
        roster,
    },
};

/// A node gives a query 3,000,000 gas by default. This leaves room for one more key of the largest
/// size, with the largest ancestors.
const PAGE_GAS: u64 = 1_200_000;
/// For writing a byte of the answer, and for the node to read it.
const ANSWER_GAS_PER_BYTE: u64 = 2;

pub fn by_credential(deps: Deps, credential: &Credential) -> Result<Key> {
    let header = Header::load_live(deps.storage)?;
    Key::find_by_identity(deps.storage, &header, &identify(deps, credential)?.identity)?
        .ok_or_else(|| Refusal::new(Code::UnknownKey, "no key has that credential"))
}

pub fn describe(storage: &dyn Storage, block: &BlockInfo, key: Key) -> Result<SubKey> {
    Describer::new(storage, block)?.describe(key)
}

struct Describer<'a> {
    storage: &'a dyn Storage,
    block: &'a BlockInfo,
    header: Header,
    /// Of the keys that were read so far, so that a parent is read once for all its children.
    statuses: Vec<(u64, KeyStatus)>,
}

impl<'a> Describer<'a> {
    fn new(storage: &'a dyn Storage, block: &'a BlockInfo) -> Result<Self> {
        Ok(Self { storage, block, header: Header::load(storage)?, statuses: Vec::new() })
    }

    fn describe(&mut self, key: Key) -> Result<SubKey> {
        let Profile { credential, label, lanes, .. } = Profile::load(self.storage, key.number)?;
        let permission = match &key.access {
            Access::Full => Permission::FullAccess {},
            Access::Limited(limited) => Permission::Limited(limited.rules.to_permission()),
            Access::Guardian { delay_seconds } => {
                Permission::Guardian { delay_seconds: *delay_seconds }
            }
        };
        Ok(SubKey {
            sub_key_number: key.number,
            credential,
            label,
            permission,
            status: self.status(&key)?,
            parent: key.parent(),
            lanes: lanes.count,
            prepaid: prepaid::balance(self.storage, key.number)?,
        })
    }

    /// A key is active only while its ancestors are.
    fn status(&mut self, key: &Key) -> Result<KeyStatus> {
        let own = |key: &Key| key.limited().map(|it| it.rules.status(self.block));
        let not_active = |status: &KeyStatus| *status != KeyStatus::Active;
        let inherited = match self.statuses.iter().find(|(known, _)| Some(*known) == key.parent()) {
            Some((_, status)) => Some(*status),
            None => {
                let ancestors = key.ancestors(self.storage, &self.header)?;
                let status = ancestors.iter().filter_map(own).find(not_active);
                self.statuses.extend(key.parent().zip(status.or(Some(KeyStatus::Active))));
                status
            }
        };
        let status = own(key).filter(not_active).or(inherited).unwrap_or(KeyStatus::Active);
        self.statuses.push((key.number, status));
        Ok(status)
    }
}

/// A limited key chooses its children's size, so a page ends once it has used [`PAGE_GAS`].
pub fn sub_keys(
    storage: &dyn Storage,
    block: &BlockInfo,
    start_after: Option<u64>,
    limit: Option<u32>,
) -> Result<SubKeysResponse> {
    let storage = &Metered::over(storage);
    let mut describer = Describer::new(storage, block)?;
    let (mut sub_keys, mut answer_gas) = (Vec::new(), 0_u64);
    let lines = roster::living(storage, &describer.header, after(start_after), page_size(limit))?;
    for (number, _) in lines {
        if storage.gas().saturating_add(answer_gas) >= PAGE_GAS {
            break;
        }
        let key = describer.describe(Key::load(storage, &describer.header, number)?)?;
        let bytes = to_json_vec(&key)?.len() as u64;
        answer_gas = answer_gas.saturating_add(bytes.saturating_mul(ANSWER_GAS_PER_BYTE));
        sub_keys.push(key);
    }
    Ok(SubKeysResponse { sub_keys })
}

/// All that can be stored fit one page's gas.
pub fn recoveries(
    storage: &dyn Storage,
    block: &BlockInfo,
    start_after: Option<u64>,
    limit: Option<u32>,
) -> Result<RecoveriesResponse> {
    let stored = proposals::from(storage, &Header::load(storage)?, after(start_after));
    let mut recoveries =
        stored.take(MAX_RECOVERIES).map(|it| Ok(it?.recovery)).collect::<Result<Vec<_>>>()?;
    recoveries.retain(|proposal| !proposals::has_lapsed(proposal, block));
    recoveries.truncate(page_size(limit));
    Ok(RecoveriesResponse { recoveries })
}

/// The first key number on a page.
fn after(start_after: Option<u64>) -> u64 {
    start_after.map_or(0, |number| number.saturating_add(1))
}

pub fn spent_queue(
    storage: &dyn Storage,
    number: u64,
    start_after: Option<Binary>,
    limit: Option<u32>,
) -> Result<SpentQueueResponse> {
    Caller::by_number(storage, number)?;
    let meters = Profile::load(storage, number)?.meters;
    let prefix = layout::queues(number);
    let start = layout::successor(&[&prefix[..], &start_after.unwrap_or_default()].concat());
    let records = storage.range(Some(&start), Some(&layout::end_of(&prefix)), Order::Ascending);
    let mut entries = Vec::new();
    for record in records.take(page_size(limit)) {
        let entry = Entry::read(&record)?;
        let (_, meter) = meters.iter().find(|(slot, _)| *slot == entry.slot).ok_or_else(corrupt)?;
        entries.push(SpentEntry {
            meter: meter.clone(),
            amount: entry.amount,
            release: entry.expiration(),
            cursor: record.0.strip_prefix(&prefix[..]).ok_or_else(corrupt)?.into(),
        });
    }
    Ok(SpentQueueResponse { entries })
}
