//! Queries about keys, their queues and their proposals.

use cosmwasm_std::{Binary, BlockInfo, Deps, Order, Storage};
use subkey_api::{
    Code, Credential, Permission, Refusal,
    account::{
        KeyStatus, RecoveriesResponse, SpentEntry, SpentQueueResponse, SubKey, SubKeysResponse,
    },
    bounds::page_size,
};
use subkey_auth::identify;

use crate::{
    error::{Result, corrupt},
    request::authenticate::Caller,
    store::{
        account::Header,
        keys::{self, Access, Key, Profile},
        layout, prepaid,
        queue::Entry,
        records::decode,
    },
};

pub fn by_credential(deps: Deps, credential: &Credential) -> Result<Key> {
    let header = Header::load_live(deps.storage)?;
    Key::find_by_identity(deps.storage, &header, &identify(deps, credential)?.identity)?
        .ok_or_else(|| Refusal::new(Code::UnknownKey, "no key has that credential"))
}

pub fn describe(storage: &dyn Storage, block: &BlockInfo, key: Key) -> Result<SubKey> {
    let Profile { credential, label, lanes, .. } = Profile::load(storage, key.number)?;
    let permission = match &key.access {
        Access::Full => Permission::FullAccess {},
        Access::Limited(limited) => Permission::Limited(limited.rules.to_permission()),
        Access::Guardian { delay_seconds } => {
            Permission::Guardian { delay_seconds: *delay_seconds }
        }
    };
    // A key is active only while its ancestors are.
    let ancestors = key.ancestors(storage, &Header::load(storage)?)?;
    let status = (std::iter::once(&key).chain(&ancestors).filter_map(Key::limited))
        .map(|member| member.rules.status(block))
        .find(|status| *status != KeyStatus::Active);
    Ok(SubKey {
        sub_key_number: key.number,
        credential,
        label,
        permission,
        status: status.unwrap_or(KeyStatus::Active),
        parent: key.parent(),
        lanes: lanes.count,
        prepaid: prepaid::balance(storage, key.number)?,
    })
}

pub fn sub_keys(
    storage: &dyn Storage,
    block: &BlockInfo,
    start_after: Option<u64>,
    limit: Option<u32>,
) -> Result<SubKeysResponse> {
    let header = Header::load(storage)?;
    let mut sub_keys = Vec::new();
    for number in keys::numbers(storage, &header, after(start_after), page_size(limit))? {
        sub_keys.push(describe(storage, block, Key::load(storage, &header, number)?)?);
    }
    Ok(SubKeysResponse { sub_keys })
}

pub fn recoveries(
    storage: &dyn Storage,
    start_after: Option<u64>,
    limit: Option<u32>,
) -> Result<RecoveriesResponse> {
    let start = layout::recovery(after(start_after).max(Header::load(storage)?.first_number));
    let end = layout::end_of(layout::ALL_RECOVERIES);
    let records = storage.range(Some(&start), Some(&end), Order::Ascending).take(page_size(limit));
    Ok(RecoveriesResponse {
        recoveries: records.map(|(_, value)| decode(&value)).collect::<Result<_>>()?,
    })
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
