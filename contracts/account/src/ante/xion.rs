//! `before_tx` and `after_tx`: XION's abstract accounts, and this project's chain module.
//!
//! The fee is gone when `before_tx` runs, and comes back if that fails. Its writes outlive a failed
//! message. Those of `after_tx` do not, so that is where the messages are charged.

use cosmwasm_std::{Binary, Coin, Deps, DepsMut, Env, Response, to_json_binary};
use serde::{Deserialize, Serialize};
use subkey_api::{
    Code, Refusal,
    account::{BeforeTx, BeforeTxResponse},
};
use subkey_auth::public_key_identity;
use subkey_policy::SignedTx;

use super::{Signature, authorize_msgs, read_tx, require_enabled, verification_gas};
use crate::{
    Result,
    authenticate::Caller,
    authorize::{Ask, Stage},
    events::{action, with_figures},
    funds::{self, Guard},
    relay::check_fee,
    store::{
        self,
        account::{Header, Setup},
        keys::Key,
        layout,
        scratch::Scratch,
    },
    tally::{Charge, Spend},
};

/// For a simulation's estimate: the reads of `after_tx`, for each spend.
const RECHECK_GAS: u64 = 3_000;

/// What `before_tx` leaves for `after_tx`. If stored, it stays behind unused after a failure.
#[derive(Serialize, Deserialize)]
struct Pending {
    place: Place,
    spends: Vec<Spend>,
    guards_reserve: bool,
    limited_key: Option<u64>,
}

/// A transaction's height and index.
type Place = (u64, Option<u32>);

fn place(env: &Env) -> Place {
    (env.block.height, env.transaction.as_ref().map(|tx| tx.index))
}

pub fn before_tx(deps: DepsMut, env: &Env, tx: BeforeTx) -> Result<Response> {
    let is_carried = tx.carries_pending && !tx.simulate;
    let (response, pending, skipped_gas) = if tx.simulate {
        simulate(deps.as_ref(), env, tx)?
    } else {
        admit(deps, env, tx).map(|(response, pending, _)| (response, pending, 0))?
    };
    let answer = BeforeTxResponse {
        needs_after_tx: pending.is_some(),
        pending: pending
            .filter(|_| is_carried)
            .map(|it| store::encode(&it))
            .transpose()?
            .map(Binary::new),
        skipped_gas,
    };
    Ok(response.set_data(to_json_binary(&answer)?))
}

/// Nothing is written, so a simulation leaves nothing for a real `after_tx` to find.
fn simulate(deps: Deps, env: &Env, tx: BeforeTx) -> Result<(Response, Option<Pending>, u64)> {
    let (result, write_gas) = Scratch::run(deps, |mut deps| -> Result<_> {
        let (response, pending, number) = admit(deps.branch(), env, tx)?;
        let header = Header::load(deps.storage)?;
        for spend in pending.iter().flat_map(|pending| &pending.spends) {
            spend.charge(deps.storage, &header, &env.block)?;
        }
        take_pending(deps)?;
        Ok((response, pending, number))
    });
    let (response, pending, number) = result?;
    let rechecks = pending.as_ref().map_or(0, |pending| pending.spends.len() as u64 + 1);
    Ok((response, pending, write_gas + verification_gas(deps, number)? + RECHECK_GAS * rechecks))
}

/// Also returns the key's number.
fn admit(deps: DepsMut, env: &Env, before: BeforeTx) -> Result<(Response, Option<Pending>, u64)> {
    let header = require_enabled(deps.as_ref())?;
    let tx = read_tx(env, &before.tx_bytes)?;
    let signature = Signature::read(before.cred_bytes.as_deref().unwrap_or_default());
    let caller = Caller { key: signer(deps.as_ref(), &header, &tx, &signature)?, header };
    if !before.simulate {
        signature.verify(deps.as_ref(), env, &caller, &before.tx_bytes)?;
    }

    let fee = own_fee(deps.as_ref(), env, tx)?;
    let ask = Ask { fee: &fee, stage: Stage::FeePaid, ..Ask::default() };
    let mut verdict = authorize_msgs(deps.as_ref(), env, &caller, before.msgs, ask)?;
    let spends: Vec<_> = verdict.charges.iter_mut().filter_map(Charge::defer_spend).collect();
    verdict.charge(deps.storage, &env.block)?;

    let guards_reserve = verdict.guard == Guard::Afterwards;
    let pending = (guards_reserve || !spends.is_empty()).then(|| Pending {
        place: place(env),
        spends,
        guards_reserve,
        limited_key: verdict.limited_key,
    });
    match &pending {
        _ if before.carries_pending => {}
        Some(pending) => store::save(deps.storage, layout::PENDING_TX, pending)?,
        None => drop(take_pending(deps)?),
    }
    Ok((
        with_figures(action("before_tx"), caller.key.number, &verdict, &fee),
        pending,
        caller.key.number,
    ))
}

fn signer(deps: Deps, header: &Header, tx: &SignedTx, signature: &Signature) -> Result<Key> {
    if let Signature::Named(named, _) = signature {
        return Key::load(deps.storage, header, named.sub_key_number);
    }
    let identity = tx.signer_key.as_ref().and_then(public_key_identity).ok_or_else(|| {
        let message = "neither the signature nor the signer info says which key signed";
        Refusal::new(Code::BadSignature, message)
    })?;
    Key::find_by_identity(deps.storage, header, &identity)?.ok_or_else(|| {
        Refusal::new(Code::UnknownKey, "the signer's public key is no key of this account")
    })
}

/// The fee, unless another address's grant pays it.
fn own_fee(deps: Deps, env: &Env, tx: SignedTx) -> Result<Vec<Coin>> {
    let is_other = |address: &String| address != env.contract.address.as_str();
    if tx.fee_payer.as_ref().is_some_and(is_other) {
        return Err(Refusal::invalid("another fee payer would be a second signer"));
    }
    let Some(granter) = tx.fee_granter.filter(is_other) else { return check_fee(tx.fee) };
    if Setup::load(deps.storage)?.wallet.is_some_and(|wallet| wallet.as_str() == granter) {
        let message = "a fee that the bound wallet grants would leave it uncounted";
        return Err(Refusal::new(Code::FeeExceeded, message));
    }
    Ok(Vec::new())
}

/// XION can call this for a transaction that had no `before_tx`, and then it must do nothing.
pub fn after_tx(
    mut deps: DepsMut,
    env: &Env,
    simulate: bool,
    carried: Option<Binary>,
) -> Result<Response> {
    let pending = match carried {
        _ if simulate => {
            return funds::require_reserve_covered(deps.as_ref(), env).map(|()| Response::new());
        }
        Some(carried) => Some(store::decode(&carried)?),
        None => take_pending(deps.branch())?,
    };
    let Some(pending) = pending.filter(|pending| pending.place == place(env)) else {
        return Ok(Response::new());
    };
    let header = Header::load(deps.storage)?;
    for spend in &pending.spends {
        spend.charge(deps.storage, &header, &env.block)?;
    }
    if pending.guards_reserve {
        pending.limited_key.map(|number| Caller::by_number(deps.storage, number)).transpose()?;
        funds::require_reserve_covered(deps.as_ref(), env)?;
    }
    Ok(Response::new())
}

fn take_pending(deps: DepsMut) -> Result<Option<Pending>> {
    let pending = store::load(deps.storage, layout::PENDING_TX)?;
    if pending.is_some() {
        deps.storage.remove(layout::PENDING_TX);
    }
    Ok(pending)
}
