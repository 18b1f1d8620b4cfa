//! `before_tx` and `after_tx`: this project's chain module, and XION's abstract accounts.
//!
//! The fee is gone when `before_tx` runs, and comes back if that fails. Its writes outlive a failed
//! message. Those of `after_tx` do not, so that is where the messages are charged.

use cosmwasm_std::{Binary, Deps, DepsMut, Env, Response, Storage, to_json_binary};
use serde::{Deserialize, Serialize};
use subkey_api::{
    Code, Refusal,
    account::{BeforeTx, BeforeTxResponse},
};
use subkey_auth::public_key_identity;
use subkey_policy::SignedTx;

use super::{
    ordinary::{authorize_msgs, read_tx, require_enabled, require_placed},
    signature::{Signature, require_unshared, verification_gas},
};
use crate::{
    error::Result,
    events::action,
    loss::measurement::Measurement,
    request::{
        authenticate::Caller,
        authorize::Ask,
        fee::{Offer, Stage},
        settle::{Settlement, settle},
    },
    store::{
        account::Header,
        keys::Key,
        layout,
        lock::{Place, place},
        records, roster,
        scratch::Scratch,
    },
};

/// For a simulation's estimate: what `after_tx` costs beyond the reads and writes of `settle`.
const SETTLE_GAS: u64 = 3_000;
/// For the same: charging one loss limit.
const LOSS_GAS: u64 = 8_000;

/// What `before_tx` leaves for `after_tx`. If stored, it stays behind unused after a failure.
#[derive(Serialize, Deserialize)]
struct Pending {
    place: Place,
    settlement: Settlement,
}

struct Admitted {
    response: Response,
    pending: Option<Pending>,
    number: u64,
}

pub fn before_tx(deps: DepsMut, env: &Env, tx: BeforeTx) -> Result<Response> {
    let is_carried = tx.carries_pending && !tx.simulate;
    let (Admitted { response, pending, .. }, skipped_gas) =
        if tx.simulate { simulate(deps.as_ref(), env, tx)? } else { (admit(deps, env, tx)?, 0) };
    let needs_after_tx = pending.is_some();
    let carried = pending.filter(|_| is_carried).map(|it| records::encode(&it)).transpose()?;
    let answer =
        BeforeTxResponse { needs_after_tx, pending: carried.map(Binary::new), skipped_gas };
    Ok(response.set_data(to_json_binary(&answer)?))
}

/// Nothing is written, so a simulation leaves nothing for a real `after_tx` to find. Also returns
/// the gas of what was left out.
fn simulate(deps: Deps, env: &Env, tx: BeforeTx) -> Result<(Admitted, u64)> {
    let (admitted, write_gas) = Scratch::run(deps, |mut deps| -> Result<_> {
        let admitted = admit(deps.branch(), env, tx)?;
        take_pending(deps.storage)?;
        admitted.pending.as_ref().map(|it| settle(deps, env, &it.settlement)).transpose()?;
        Ok(admitted)
    });
    let admitted = admitted?;
    let settle_gas = admitted.pending.as_ref().map_or(0, |it| unseen_gas(&it.settlement));
    let skipped_gas = write_gas + verification_gas(deps, admitted.number)? + settle_gas;
    Ok((admitted, skipped_gas))
}

/// What a real `after_tx` costs beyond a `settle` at once, which finds nothing lost.
fn unseen_gas(settlement: &Settlement) -> u64 {
    let limits = settlement.loss_fits.as_ref().map_or(0, Measurement::limits) as u64;
    SETTLE_GAS * (settlement.deferred_spends.len() as u64 + 1) + LOSS_GAS * limits
}

fn admit(deps: DepsMut, env: &Env, before: BeforeTx) -> Result<Admitted> {
    let header = require_enabled(deps.as_ref())?;
    let tx = read_tx(env, &before.tx_bytes)?;
    let signature = Signature::read(before.cred_bytes.as_deref().unwrap_or_default());
    let (key, is_named_by_tx) = signer(deps.as_ref(), &header, &tx, &signature)?;
    let caller = Caller { key, header };
    if !is_named_by_tx && !signature.is_numbered() {
        require_unshared(deps.as_ref(), &caller)?;
    }
    if !before.simulate {
        signature.verify(deps.as_ref(), env, &caller, &before.tx_bytes)?;
    }
    if tx.fee_payer.is_some_and(|payer| payer != env.contract.address.as_str()) {
        return Err(Refusal::invalid("another fee payer would be a second signer"));
    }

    let offer = Offer { coins: &tx.fee, sponsor: None, granter: tx.fee_granter.as_deref() };
    let ask = Ask { offer, stage: Stage::FeePaid, ..Ask::default() };
    let mut verdict = authorize_msgs(deps.as_ref(), env, &caller, before.msgs, ask)?;
    if !before.simulate {
        require_placed(env, &verdict)?;
    }
    verdict.defer_spends();
    verdict.charge(deps.storage, &env.block)?;
    verdict.settlement.begin(deps.storage, env)?;

    let response = verdict.with_figures(action("before_tx"));
    let settlement = Some(verdict.settlement).filter(Settlement::is_needed);
    let pending = settlement.map(|settlement| Pending { place: place(env), settlement });
    match &pending {
        _ if before.carries_pending => {}
        Some(pending) => records::save(deps.storage, layout::PENDING_TX, pending)?,
        None => drop(take_pending(deps.storage)?),
    }
    Ok(Admitted { response, pending, number: caller.key.number })
}

/// Also says whether the signed transaction names that key, by the public key in its signer info.
fn signer(
    deps: Deps,
    header: &Header,
    tx: &SignedTx,
    signature: &Signature,
) -> Result<(Key, bool)> {
    let identity = tx.signer_key.as_ref().and_then(public_key_identity);
    if let Signature::Named(named, _) = signature {
        let key = Key::load(deps.storage, header, named.sub_key_number)?;
        let holder = identity.map(|it| roster::holder(deps.storage, header, &it)).transpose()?;
        let is_named = holder.flatten().is_some_and(|(number, _)| number == key.number);
        return Ok((key, is_named));
    }
    let identity = identity.ok_or_else(|| {
        let message = "neither the signature nor the signer info says which key signed";
        Refusal::new(Code::BadSignature, message)
    })?;
    let key = Key::find_by_identity(deps.storage, header, &identity)?.ok_or_else(|| {
        Refusal::new(Code::UnknownKey, "the signer's public key is no key of this account")
    })?;
    Ok((key, true))
}

/// XION can call this for a transaction that had no `before_tx`, and then it must do nothing.
pub fn after_tx(
    deps: DepsMut,
    env: &Env,
    simulate: bool,
    carried: Option<Binary>,
) -> Result<Response> {
    if simulate {
        // `before_tx` wrote nothing, which leaves the one reason that needs no record.
        return settle(deps, env, &Settlement { reserve_covered: true, ..Settlement::default() });
    }
    let pending = match carried {
        Some(carried) => Some(records::decode_grown(&carried)?),
        None => take_pending(deps.storage)?,
    };
    match pending.filter(|pending| pending.place == place(env)) {
        Some(pending) => settle(deps, env, &pending.settlement),
        None => Ok(Response::new()),
    }
}

fn take_pending(storage: &mut dyn Storage) -> Result<Option<Pending>> {
    let Some(record) = records::get(storage, layout::PENDING_TX) else { return Ok(None) };
    storage.remove(layout::PENDING_TX);
    records::decode_grown(&record).map(Some)
}
