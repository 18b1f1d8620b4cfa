//! The one check that every request passes. It reads and decides, and writes nothing.

use cosmwasm_std::{Coin, CosmosMsg, Deps, Env};
use subkey_api::{Code, Refusal, account::ExecuteMsg, bounds::MAX_BATCH};
use subkey_policy::{add_coins, check_len, classify};

use crate::{
    Result,
    authenticate::Caller,
    store::keys::Access,
    tally::{Charge, Tally},
};

/// What an allowed request costs its key.
#[derive(Default)]
pub struct Verdict {
    pub charges: Vec<Charge>,
    /// What a limited key's messages move.
    pub outflows: Vec<Coin>,
}

pub fn authorize(deps: Deps, env: &Env, caller: &Caller, msg: &ExecuteMsg) -> Result<Verdict> {
    if let ExecuteMsg::Execute { msgs } = msg {
        check_batch(msgs)?;
    }
    let number = caller.key.number;
    let limited = match &caller.key.access {
        Access::Full => return Ok(Verdict::default()),
        Access::Limited(limited) => limited,
    };
    limited.rules.require_active(number, &env.block)?;

    let mut tally = Tally::new(deps.storage, &env.block, number, limited);
    let mut outflows = Vec::new();
    match msg {
        ExecuteMsg::Execute { msgs } => {
            for (index, msg) in (0..).zip(msgs) {
                let mut check = || {
                    let effect = tally.admit(&classify(msg, env.contract.address.as_str())?)?;
                    add_coins(&mut outflows, &effect.outflows)
                };
                check().map_err(|refusal| Refusal { msg_index: Some(index), ..refusal })?;
            }
        }
        ExecuteMsg::Prune { .. } | ExecuteMsg::Sweep { .. } => {}
        ExecuteMsg::AddSubKey(_)
        | ExecuteMsg::EditSubKeyPermission { .. }
        | ExecuteMsg::SwapSubKey { .. }
        | ExecuteMsg::DeleteSubKey { .. }
        | ExecuteMsg::RevokeLimitedKeys {}
        | ExecuteMsg::DestroySubKeyAccount { .. } => {
            let message = format!("key {number} is limited and may not manage the account");
            return Err(Refusal::new(Code::RouteDenied, message));
        }
    }
    Ok(Verdict { charges: tally.into_charges(), outflows })
}

fn check_batch(msgs: &[CosmosMsg]) -> Result<()> {
    if msgs.is_empty() {
        return Err(Refusal::invalid("there are no messages to execute"));
    }
    check_len("messages", msgs.len(), MAX_BATCH)
}
