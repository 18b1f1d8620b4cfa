//! The one check that every request passes. It reads and decides, and writes nothing.

use cosmwasm_std::{Coin, CosmosMsg, Deps, Env, WasmMsg, to_json_binary};
use subkey_api::{
    Code, Refusal,
    account::ExecuteMsg,
    bounds::MAX_BATCH,
    dapp::{Attestation, DappMsg},
};
use subkey_policy::{Action, add_coins, check_len, classify, subtract_coins};

use crate::{
    Result,
    funds::{self, Guard},
    store::{
        keys::{Access, Key},
        prepaid,
    },
    tally::{Charge, Tally},
};

/// What an allowed request costs, and how it has to go out.
#[derive(Default)]
pub struct Verdict {
    pub charges: Vec<Charge>,
    /// The gas key that pays the fee, and its balance afterwards.
    pub gas_key: Option<(Key, Vec<Coin>)>,
    /// What a limited key's messages move.
    pub outflows: Vec<Coin>,
    /// Attested calls, each with the position of the message that it replaces.
    pub attested: Vec<(usize, CosmosMsg)>,
    pub guard: Guard,
}

/// `fee` is what the account or a gas key pays, as checked coins.
pub fn authorize(
    deps: Deps,
    env: &Env,
    key: &Key,
    msg: &ExecuteMsg,
    fee: &[Coin],
) -> Result<Verdict> {
    let mut verdict = Verdict::default();
    let mut tally = match &key.access {
        Access::Full => None,
        Access::Limited(limited) => {
            limited.rules.require_active(key.number, &env.block)?;
            Some(Tally::new(deps.storage, &env.block, key.number, limited))
        }
    };

    if !fee.is_empty() {
        verdict.gas_key = gas_key_after(deps, key, fee)?;
        if let (None, Some(tally)) = (&verdict.gas_key, &mut tally) {
            tally.pay_fee(fee)?;
        }
    }

    let mut batch: &[CosmosMsg] = &[];
    match need(key, msg) {
        Need::Routes(msgs) => {
            check_batch(msgs)?;
            batch = msgs;
        }
        Need::AnyKey => {}
        Need::FullAccess if matches!(key.access, Access::Full) => {}
        Need::FullAccess => {
            let message = format!("key {} is limited and may not manage the account", key.number);
            return Err(Refusal::new(Code::RouteDenied, message));
        }
        Need::NoKey => return Err(Refusal::invalid("no key can send that message")),
    }

    if let Some(mut tally) = tally {
        for (index, msg) in batch.iter().enumerate() {
            let mut admit = || {
                let action = classify(msg, env.contract.address.as_str())?;
                let effect = tally.admit(&action)?;
                if effect.attested {
                    verdict.attested.push((index, attest(key.number, action)?));
                }
                add_coins(&mut verdict.outflows, &effect.outflows)
            };
            admit().map_err(|refusal| Refusal { msg_index: index.try_into().ok(), ..refusal })?;
        }
        verdict.charges = tally.into_charges();
    }
    verdict.guard = funds::check(deps, env, batch, fee, verdict.gas_key.is_some())?;
    Ok(verdict)
}

/// What a key must have in order to send a message.
enum Need<'a> {
    AnyKey,
    Routes(&'a [CosmosMsg]),
    FullAccess,
    NoKey,
}

fn need<'a>(key: &Key, msg: &'a ExecuteMsg) -> Need<'a> {
    match msg {
        ExecuteMsg::Execute { msgs } => Need::Routes(msgs),
        ExecuteMsg::Prune { .. } | ExecuteMsg::Sweep { .. } => Need::AnyKey,
        ExecuteMsg::VoidRequests { sub_key_number: whose }
            if whose.is_none_or(|number| number == key.number) =>
        {
            Need::AnyKey
        }
        ExecuteMsg::AddSubKey(_)
        | ExecuteMsg::EditSubKeyPermission { .. }
        | ExecuteMsg::SwapSubKey { .. }
        | ExecuteMsg::DeleteSubKey { .. }
        | ExecuteMsg::RevokeLimitedKeys {}
        | ExecuteMsg::VoidRequests { .. }
        | ExecuteMsg::TransferToGasKey { .. }
        | ExecuteMsg::WithdrawFromGasKey { .. }
        | ExecuteMsg::DestroySubKeyAccount { .. } => Need::FullAccess,
        ExecuteMsg::Relay { .. } | ExecuteMsg::RunBatch { .. } => Need::NoKey,
    }
}

fn check_batch(msgs: &[CosmosMsg]) -> Result<()> {
    if msgs.is_empty() {
        return Err(Refusal::invalid("there are no messages to execute"));
    }
    check_len("messages", msgs.len(), MAX_BATCH)
}

/// If `key` is a gas key, it and what it holds after `fee`.
fn gas_key_after(deps: Deps, key: &Key, fee: &[Coin]) -> Result<Option<(Key, Vec<Coin>)>> {
    let Some(balance) = prepaid::balance(deps.storage, key.number)? else { return Ok(None) };
    let left = subtract_coins(&balance, fee).map_err(|due| {
        let (number, held) = (key.number, subkey_policy::amount_of(&balance, &due.denom));
        Refusal::new(Code::FeeExceeded, format!("gas key {number} holds {held} of a fee of {due}"))
    })?;
    Ok(Some((key.clone(), left)))
}

fn attest(sub_key_number: u64, action: Action) -> Result<CosmosMsg> {
    let Action::Call(call) = action else {
        return Err(Refusal::invalid("only a contract call can be attested"));
    };
    let msg = to_json_binary(&DappMsg::SubKeyCall(Attestation { sub_key_number, msg: call.msg }))?;
    Ok(WasmMsg::Execute { contract_addr: call.contract, msg, funds: call.funds }.into())
}
