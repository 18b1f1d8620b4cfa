//! Osmosis's CosmwasmAuthenticatorV1. Each hook runs once for each message.
//!
//! `authenticate` can write nothing. The writes of `track` outlive a failed message, so it charges
//! the fee. Those of `confirm_execution` do not, so it charges the messages. These two carry no
//! signature, which is why each key has an authenticator of its own that names it.

use cosmwasm_std::{Addr, Binary, Deps, DepsMut, Env, Response, from_json};
use subkey_api::{
    Code, Refusal,
    account::{Authenticate, AuthenticatorCall, AuthenticatorParams},
};

use super::{Signature, authorize_msgs, read_tx, require_enabled, verification_gas};
use crate::{
    Result,
    authenticate::Caller,
    authorize::{Ask, Stage, authorize},
    events::{action, with_figures},
    relay::check_fee,
    store::{account::Setup, encode, keys::Key},
};

/// The parts of the gas that takes a transaction through the whole ante handler, each rounded well
/// up. A message pays for two loads of the contract, and for reading its key and the transaction.
const BASE_GAS: u64 = 100_000;
const GAS_PER_TX_BYTE: u64 = 10;
const MESSAGE_GAS: u64 = 150_000;
const MESSAGE_GAS_PER_TX_BYTE: u64 = 4;
const MESSAGE_GAS_PER_SIGNATURE_BYTE: u64 = 30;
const MESSAGE_GAS_PER_KEY_BYTE: u64 = 16;
const MESSAGE_GAS_PER_CHARGE: u64 = 8_000;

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
        let AuthenticatorParams { sub_key_number } =
            params
                .and_then(|json| from_json(json).ok())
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

    fn ask(&self, stage: Stage) -> Ask<'_> {
        Ask { stage, wallet: self.wallet.as_ref(), ..Ask::default() }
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

    let (fee, messages) = (check_fee(tx.fee.unwrap_or_default())?, tx.tx_data.msgs.len());
    let stage = if tx.msg_index == 0 { Stage::Nothing } else { Stage::FeePaid };
    let ask = Ask { fee: &fee, ..served.ask(stage) };
    let verdict = authorize_msgs(deps, env, &served.caller, tx.tx_data.msgs, ask)?;

    // The fee leaves right after message 0 passes. If the ante handler then fails, the fee is gone
    // and `track` has not counted it. A simulation has no sign bytes to tell by.
    if !tx.simulate {
        let signed = read_tx(env, &sign_bytes)?;
        if signed.selected_authenticators()? != vec![served.id; messages] {
            return Err(Refusal::invalid("every message must select the same authenticator"));
        }
        let sizes = Sizes {
            messages,
            tx: sign_bytes.len(),
            signature: signature.len(),
            charges: verdict.charges.len(),
        };
        let (limit, floor) = (signed.gas_limit, sizes.gas_floor(deps, &served.caller)?);
        if limit < floor && !fee.is_empty() {
            let message = format!(
                "a gas limit of {limit} could leave the fee uncounted; give {floor} at least"
            );
            return Err(Refusal::new(Code::FeeExceeded, message));
        }
    }
    Ok(Response::new())
}

struct Sizes {
    messages: usize,
    tx: usize,
    signature: usize,
    charges: usize,
}

impl Sizes {
    fn gas_floor(&self, deps: Deps, caller: &Caller) -> Result<u64> {
        let mut key_bytes = encode(&caller.key.access)?.len();
        for ancestor in caller.key.ancestors(deps.storage, &caller.header)? {
            key_bytes += encode(&ancestor.access)?.len();
        }
        // Every count is below 2^32, and messages are few, so nothing here overflows.
        let each = MESSAGE_GAS
            + MESSAGE_GAS_PER_TX_BYTE * self.tx as u64
            + MESSAGE_GAS_PER_SIGNATURE_BYTE * self.signature as u64
            + MESSAGE_GAS_PER_KEY_BYTE * key_bytes as u64
            + MESSAGE_GAS_PER_CHARGE * self.charges as u64;
        Ok(BASE_GAS
            + verification_gas(deps, caller.key.number)?
            + GAS_PER_TX_BYTE * self.tx as u64
            + each * self.messages as u64)
    }
}

/// Every message carries the whole fee, so only the first is charged for it.
pub fn track(deps: DepsMut, env: &Env, call: AuthenticatorCall) -> Result<Response> {
    let served = Served::of(deps.as_ref(), env, &call)?;
    if call.msg_index != Some(0) {
        return Ok(Response::new());
    }
    let fee = check_fee(call.fee.unwrap_or_default())?;
    let ask = Ask { fee: &fee, ..served.ask(Stage::FeePaid) };
    let mut verdict = authorize(deps.as_ref(), env, &served.caller, ask)?;
    verdict.charge(deps.storage, &env.block)?;
    Ok(with_figures(action("track"), served.caller.key.number, &verdict, &fee))
}

/// Authorizes the message again, on top of whatever the transaction has been charged so far. An
/// error here undoes all of its messages.
pub fn confirm_execution(deps: DepsMut, env: &Env, call: AuthenticatorCall) -> Result<Response> {
    let served = Served::of(deps.as_ref(), env, &call)?;
    let (msgs, ask) = (Vec::from_iter(call.msg), served.ask(Stage::MessagesRan));
    let mut verdict = authorize_msgs(deps.as_ref(), env, &served.caller, msgs, ask)?;
    verdict.charge(deps.storage, &env.block)?;
    Ok(with_figures(action("confirm_execution"), served.caller.key.number, &verdict, &[]))
}
