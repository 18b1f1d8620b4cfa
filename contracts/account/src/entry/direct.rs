//! A call by an address that is a key. A failure undoes the whole transaction.

use cosmwasm_std::{Addr, DepsMut, Env, Response};
use subkey_api::account::ExecuteMsg;

use crate::{
    error::Result,
    request::{
        authenticate::Caller,
        authorize::Ask,
        dispatch,
        run::{Accepted, run},
    },
};

pub fn execute(mut deps: DepsMut, env: &Env, sender: &Addr, msg: ExecuteMsg) -> Result<Response> {
    let Accepted { verdict, response, batch } = accept(deps.branch(), env, sender, msg)?;
    verdict.settlement.begin(deps.storage, env)?;
    let as_wallet = verdict.granter.is_some();
    Ok(response.add_submessages(dispatch::plain(batch, verdict.settlement, as_wallet)?))
}

pub fn accept(deps: DepsMut, env: &Env, sender: &Addr, msg: ExecuteMsg) -> Result<Accepted> {
    let caller = Caller::by_address(deps.as_ref(), sender)?;
    run(deps, env, caller, msg, Ask::default())
}
