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
/// For the same, when nothing says which key will sign: its proof, its permission and its charges.
const UNKNOWN_KEY_GAS: u64 = 100_000;
const UNKNOWN_KEY_GAS_PER_MESSAGE: u64 = 5_000;
/// Reading a record that is not there, with the 33 bytes that the chain puts before its key.
const MISSED_READ_GAS: u64 = 1_100;
/// Half of what XION gives the hook by default, so that the estimate itself does not fail.
const MAX_BURNED_GAS: u64 = 1_000_000;

/// What `before_tx` leaves for `after_tx`. If stored, it stays behind unused after a failure.
#[derive(Serialize, Deserialize)]
struct Pending {
    place: Place,
    settlement: Settlement,
}

struct Admitted {
    response: Response,
    pending: Option<Pending>,
    /// Of what a simulation has left out.
    skipped_gas: u64,
}

pub fn before_tx(mut deps: DepsMut, env: &Env, tx: BeforeTx) -> Result<Response> {
    let is_carried = tx.carries_pending && !tx.simulate;
    // Only a chain that carries `pending` reads the answer, and adds its gas to an estimate.
    let drops_answer = !tx.carries_pending;
    let Admitted { response, pending, skipped_gas } = if tx.simulate {
        simulate(deps.as_ref(), env, tx)?
    } else {
        admit(deps.branch(), env, tx)?
    };
    if drops_answer {
        burn_gas(deps.storage, skipped_gas);
    }
    let needs_after_tx = pending.is_some();
    let carried = pending.filter(|_| is_carried).map(|it| records::encode(&it)).transpose()?;
    let answer =
        BeforeTxResponse { needs_after_tx, pending: carried.map(Binary::new), skipped_gas };
    Ok(response.set_data(to_json_binary(&answer)?))
}

/// Nothing is written, so a simulation leaves nothing for a real `after_tx` to find.
fn simulate(deps: Deps, env: &Env, tx: BeforeTx) -> Result<Admitted> {
    if names_no_key(env, &tx)? {
        require_enabled(deps)?;
        let skipped_gas = UNKNOWN_KEY_GAS + UNKNOWN_KEY_GAS_PER_MESSAGE * tx.msgs.len() as u64;
        return Ok(Admitted { response: action("before_tx"), pending: None, skipped_gas });
    }
    let (admitted, write_gas) = Scratch::run(deps, |mut deps| -> Result<_> {
        let admitted = admit(deps.branch(), env, tx)?;
        take_pending(deps.storage)?;
        admitted.pending.as_ref().map(|it| settle(deps, env, &it.settlement)).transpose()?;
        Ok(admitted)
    });
    let mut admitted = admitted?;
    let settle_gas = admitted.pending.as_ref().map_or(0, |it| unseen_gas(&it.settlement));
    admitted.skipped_gas += write_gas + settle_gas;
    Ok(admitted)
}

/// Wallets simulate with an empty signature, and XION allows no public key in the signer info.
fn names_no_key(env: &Env, tx: &BeforeTx) -> Result<bool> {
    let is_unsigned = tx.cred_bytes.as_deref().is_none_or(<[u8]>::is_empty);
    Ok(is_unsigned && !tx.carries_pending && read_tx(env, &tx.tx_bytes)?.signer_key.is_none())
}

/// By reading, since a simulation must leave no write.
fn burn_gas(storage: &dyn Storage, gas: u64) {
    for _ in 0..gas.min(MAX_BURNED_GAS).div_ceil(MISSED_READ_GAS) {
        storage.get(layout::PENDING_TX);
    }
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
    let skipped_gas = if before.simulate {
        verification_gas(deps.as_ref(), caller.key.number)?
    } else {
        signature.verify(deps.as_ref(), env, &caller, &before.tx_bytes)?;
        0
    };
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
    Ok(Admitted { response, pending, skipped_gas })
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
