mod dry_run;
mod spendable;

use cosmwasm_std::{Binary, BlockInfo, Deps, Env, Order, Storage, to_json_binary};
use subkey_api::{
    Code, Credential, Permission, Refusal,
    account::{
        AccountResponse, KeyStatus, NonceResponse, PendingChargesResponse, QueryMsg,
        RecoveriesResponse, SpentEntry, SpentQueueResponse, SubKey, SubKeysResponse,
    },
    bounds::page_size,
};

use subkey_auth::identify;

use crate::{
    Result,
    authenticate::Caller,
    manage::sub_key_limit,
    sponsor,
    store::{
        account::{Header, Setup},
        corrupt, decode,
        keys::{self, Access, Key, Profile},
        layout,
        prepaid::{self, Reserve},
        queue::Entry,
    },
};

pub fn answer(deps: Deps, env: &Env, msg: QueryMsg) -> Result<Binary> {
    let (storage, block) = (deps.storage, &env.block);
    Ok(match msg {
        QueryMsg::Account {} => to_json_binary(&account(deps)?),
        QueryMsg::SubKey { sub_key_number } => {
            let key = Caller::by_number(storage, sub_key_number)?.key;
            to_json_binary(&describe(storage, block, key)?)
        }
        QueryMsg::SubKeyByCredential { credential } => {
            to_json_binary(&describe(storage, block, by_credential(deps, &credential)?)?)
        }
        QueryMsg::SubKeys { start_after, limit } => {
            to_json_binary(&sub_keys(storage, block, start_after, limit)?)
        }
        QueryMsg::Spendable { sub_key_number } => {
            to_json_binary(&spendable::spendable(deps, env, sub_key_number)?)
        }
        QueryMsg::SpentQueue { sub_key_number, start_after, limit } => {
            to_json_binary(&spent_queue(storage, sub_key_number, start_after, limit)?)
        }
        QueryMsg::Nonce { sub_key_number: number, lane } => {
            Caller::by_number(storage, number)?;
            let nonce =
                Profile::load(storage, number)?.lanes.next(storage, number, lane.unwrap_or(0))?;
            to_json_binary(&NonceResponse { nonce })
        }
        QueryMsg::Recoveries { start_after, limit } => {
            to_json_binary(&recoveries(storage, start_after, limit)?)
        }
        QueryMsg::PendingCharges {} => {
            to_json_binary(&PendingChargesResponse { digest: sponsor::pending(storage) })
        }
        QueryMsg::DryRun(request) => to_json_binary(&dry_run::dry_run(deps, env, *request)),
        QueryMsg::CanExecute { sender, msg } => {
            to_json_binary(&dry_run::can_execute(deps, env, &sender, msg))
        }
    }?)
}

fn account(deps: Deps) -> Result<AccountResponse> {
    let (header, setup) = (Header::load(deps.storage)?, Setup::load(deps.storage)?);
    Ok(AccountResponse {
        sub_key_count: header.key_count(),
        sub_key_limit: sub_key_limit(deps, &setup),
        next_sub_key_number: header.next_number,
        prepaid: Reserve::total(deps.storage)?,
        ante_hook: header.ante_hook,
        wallet: setup.wallet,
        registry: setup.registry,
        refund_address: setup.refund_address,
    })
}

fn by_credential(deps: Deps, credential: &Credential) -> Result<Key> {
    let header = Header::load_live(deps.storage)?;
    Key::find_by_identity(deps.storage, &header, &identify(deps, credential)?.identity)?
        .ok_or_else(|| Refusal::new(Code::UnknownKey, "no key has that credential"))
}

fn describe(storage: &dyn Storage, block: &BlockInfo, key: Key) -> Result<SubKey> {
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

fn sub_keys(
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

fn recoveries(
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

fn spent_queue(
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
