//! Osmosis's CosmwasmAuthenticatorV1. Each hook runs once for each message.
//!
//! `authenticate` can write nothing. The writes of `track` outlive a failed message, so it charges
//! the fee. Those of `confirm_execution` do not, so it charges the messages. These two carry no
//! signature, which is why each key has an authenticator of its own that names it.
//!
//! A loss is that of the whole transaction. Each `track` adds its message to one record, and the last
//! `confirm_execution` settles it.

use cosmwasm_std::{Addr, Binary, Coin, Deps, DepsMut, Env, Response, Storage};
use serde::{Deserialize, Serialize};
use subkey_api::{
    Code, Refusal,
    account::{Authenticate, AuthenticatorCall, AuthenticatorParams},
};

use super::{
    ordinary::{authorize_msgs, read_tx, require_enabled, require_placed},
    osmosis_gas::Sizes,
    signature::Signature,
};
use crate::{
    error::{Result, corrupt},
    events::action,
    json,
    loss::measurement::Measurement,
    request::{
        authenticate::Caller,
        authorize::{Ask, Verdict, authorize},
        fee::{Offer, Stage},
        settle::settle,
    },
    store::{
        account::Setup,
        keys::Key,
        layout,
        lock::{self, Place},
        records,
    },
};

/// The key that an authenticator names, and whose transactions it signs.
struct Served {
    caller: Caller,
    id: u64,
    /// `None` for the account itself.
    wallet: Option<Addr>,
}

impl Served {
    /// Any account on the chain can name this contract as its authenticator.
    fn find(
        deps: Deps,
        env: &Env,
        account: &str,
        id: &str,
        params: Option<&Binary>,
    ) -> Result<Self> {
        let header = require_enabled(deps)?;
        let mut wallet = None;
        if account != env.contract.address.as_str() {
            let bound = Setup::load(deps.storage)?.wallet.filter(|bound| bound.as_str() == account);
            wallet = Some(bound.ok_or_else(|| {
                let account = Refusal::quote(account);
                Refusal::new(Code::Unauthorized, format!("{account} is not this account's wallet"))
            })?);
        }
        // Under AnyOf, a sibling's confirmation would stand in for ours, and nothing be charged.
        let id = id.parse().map_err(|_| {
            Refusal::invalid("the authenticator must stand alone, not inside AllOf or AnyOf")
        })?;
        let AuthenticatorParams { sub_key_number } = params
            .and_then(|params| json::read(params).ok())
            .ok_or_else(|| Refusal::invalid(r#"the params must be {"sub_key_number":n}"#))?;
        let key = Key::load(deps.storage, &header, sub_key_number)?;
        Ok(Self { caller: Caller { header, key }, id, wallet })
    }

    fn of(deps: Deps, env: &Env, call: &AuthenticatorCall) -> Result<Self> {
        Self::find(
            deps,
            env,
            &call.account,
            &call.authenticator_id,
            call.authenticator_params.as_ref(),
        )
    }

    fn ask<'a>(&'a self, fee: &'a [Coin], stage: Stage) -> Ask<'a> {
        let offer = Offer { coins: fee, ..Offer::default() };
        Ask { offer, stage, wallet: self.wallet.as_ref(), ..Ask::default() }
    }
}

pub fn on_added(deps: Deps, env: &Env, call: &AuthenticatorCall) -> Result<Response> {
    Served::of(deps, env, call).map(|_| Response::new())
}

/// Checks the whole transaction each time, since no call can see another's result.
pub fn authenticate(deps: Deps, env: &Env, tx: Authenticate) -> Result<Response> {
    let served = Served::find(
        deps,
        env,
        &tx.account,
        &tx.authenticator_id,
        tx.authenticator_params.as_ref(),
    )?;
    let has_granter = tx.fee_granter.is_some_and(|granter| !granter.is_empty());
    if tx.signature_data.signers != [tx.account.as_str()]
        || tx.fee_payer != tx.account
        || has_granter
    {
        return Err(Refusal::invalid("the transaction must have one signer, who pays its fee"));
    }
    let (sign_bytes, signature) =
        (tx.sign_mode_tx_data.sign_mode_direct, tx.signature.unwrap_or_default());
    // Once is enough, since every message must select this authenticator. It is also the most that
    // is safe: an auth contract could say no to a later message, when the fee is gone.
    if !tx.simulate && tx.msg_index == 0 {
        Signature::read(&signature).verify(deps, env, &served.caller, &sign_bytes)?;
    }

    let (fee, messages) = (tx.fee.unwrap_or_default(), tx.tx_data.msgs.len());
    let stage = if tx.msg_index == 0 { Stage::Nothing } else { Stage::FeePaid };
    let ask = served.ask(&fee, stage);
    let verdict = authorize_msgs(deps, env, &served.caller, tx.tx_data.msgs, ask)?;

    // The fee leaves right after message 0 passes. If the ante handler then fails, the fee is gone
    // and `track` has not counted it. A simulation has no sign bytes to tell by.
    if !tx.simulate {
        let signed = read_tx(env, &sign_bytes)?;
        if signed.selected_authenticators()? != vec![served.id; messages] {
            return Err(Refusal::invalid("every message must select the same authenticator"));
        }
        require_placed(env, &verdict)?;
        let sizes = Sizes { messages, tx: sign_bytes.len(), signature: signature.len() };
        let (limit, floor) = (signed.gas_limit, sizes.gas_floor(deps, &served.caller, &verdict)?);
        if limit < floor && !verdict.fee.coins.is_empty() {
            let message = format!(
                "a gas limit of {limit} could leave the fee uncounted; give {floor} at least"
            );
            return Err(Refusal::new(Code::FeeExceeded, message));
        }
    }
    Ok(Response::new())
}

/// The loss of the transaction so far. It stays behind unused after a failure.
#[derive(Serialize, Deserialize)]
struct Tracked {
    place: Place,
    last_message: u64,
    measurement: Measurement,
}

impl Tracked {
    fn load(storage: &dyn Storage, env: &Env) -> Result<Self> {
        let tracked: Option<Self> = records::load(storage, layout::TRACKED_TX)?;
        tracked.filter(|it| it.place == lock::place(env)).ok_or_else(|| {
            Refusal::new(Code::ChainError, "the loss of this transaction was not tracked")
        })
    }
}

/// Every message carries the whole fee, so only the first is charged for it.
///
/// `authenticate` has taken each of these steps for the whole transaction, so none fails here.
pub fn track(deps: DepsMut, env: &Env, call: AuthenticatorCall) -> Result<Response> {
    let served = Served::of(deps.as_ref(), env, &call)?;
    let (index, caller) = (call.msg_index, &served.caller);
    let fee = call.fee.filter(|_| index == Some(0)).unwrap_or_default();
    let ask = served.ask(&fee, Stage::FeePaid);
    let verdict = if has_loss_limit(deps.as_ref(), caller)? {
        let mut verdict =
            authorize_msgs(deps.as_ref(), env, caller, Vec::from_iter(call.msg), ask)?;
        track_loss(deps.storage, env, index, &mut verdict)?;
        verdict.keep_only_the_fee();
        verdict
    } else if index == Some(0) {
        authorize(deps.as_ref(), env, caller, ask)?
    } else {
        return Ok(Response::new());
    };
    verdict.charge(deps.storage, &env.block)?;
    Ok(verdict.with_figures(action("track")))
}

fn has_loss_limit(deps: Deps, caller: &Caller) -> Result<bool> {
    let has = |key: &Key| key.limited().is_some_and(|it| it.rules.loss_limits().next().is_some());
    Ok(has(&caller.key) || caller.key.ancestors(deps.storage, &caller.header)?.iter().any(has))
}

fn track_loss(
    storage: &mut dyn Storage,
    env: &Env,
    index: Option<u64>,
    verdict: &mut Verdict,
) -> Result<()> {
    verdict.settlement.begin(storage, env)?;
    let own = verdict.settlement.loss_fits.take().or(verdict.stated_loss.take());
    let (mut measurement, last_message) = own.zip(index).ok_or_else(corrupt)?;
    if last_message > 0 {
        let later = std::mem::replace(&mut measurement, Tracked::load(storage, env)?.measurement);
        measurement.absorb(later)?;
    }
    measurement.draw_nothing_yet();
    records::save(
        storage,
        layout::TRACKED_TX,
        &Tracked { place: lock::place(env), last_message, measurement },
    )
}

/// Authorizes the message again, on top of whatever the transaction has been charged so far. An
/// error here undoes all of its messages.
pub fn confirm_execution(deps: DepsMut, env: &Env, call: AuthenticatorCall) -> Result<Response> {
    let served = Served::of(deps.as_ref(), env, &call)?;
    let (msgs, ask) = (Vec::from_iter(call.msg), served.ask(&[], Stage::MessagesRan));
    let mut verdict = authorize_msgs(deps.as_ref(), env, &served.caller, msgs, ask)?;
    verdict.defer_spends();
    if has_loss_limit(deps.as_ref(), &served.caller)? {
        let tracked = Tracked::load(deps.storage, env)?;
        if call.msg_index == Some(tracked.last_message) {
            deps.storage.remove(layout::TRACKED_TX);
            verdict.settlement.loss_fits = Some(tracked.measurement);
        }
    }
    let settled = settle(deps, env, &verdict.settlement)?;
    Ok(verdict.with_figures(action("confirm_execution")).add_events(settled.events))
}
