//! An example exchange: a constant-product pool of two denoms, to try trading keys on.
//!
//! It has no shares, so what is added can never be taken out. Do not use it with real funds.

use cosmwasm_schema::{QueryResponses, cw_serde};
#[cfg(not(feature = "library"))]
use cosmwasm_std::entry_point;
use cosmwasm_std::{
    BankMsg, Binary, Coin, Deps, DepsMut, Env, MessageInfo, Response, StdError, StdResult, Uint256,
    to_json_binary,
};
use cw_storage_plus::Item;

const DENOMS: Item<(String, String)> = Item::new("denoms");
/// Of each thousand that come in, this many are traded. The rest is the pool's fee.
const TRADED_PER_THOUSAND: u32 = 997;

#[cw_serde]
#[non_exhaustive]
pub struct InstantiateMsg {
    pub denoms: (String, String),
}

#[cw_serde]
#[non_exhaustive]
pub enum ExecuteMsg {
    /// Keeps the attached coins.
    Add {},
    /// Trades the one attached coin for the other denom, which goes to `to` or else to the sender.
    Swap { to: Option<String> },
}

#[cw_serde]
#[derive(QueryResponses)]
#[non_exhaustive]
pub enum QueryMsg {
    #[returns(Vec<Coin>)]
    Reserves {},
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn instantiate(
    deps: DepsMut,
    _: Env,
    _: MessageInfo,
    msg: InstantiateMsg,
) -> StdResult<Response> {
    DENOMS.save(deps.storage, &msg.denoms)?;
    Ok(Response::new())
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn execute(deps: DepsMut, env: Env, info: MessageInfo, msg: ExecuteMsg) -> StdResult<Response> {
    let ExecuteMsg::Swap { to } = msg else { return Ok(Response::new()) };
    let (offer, [held, other]) = match (info.funds.as_slice(), reserves(deps.as_ref(), &env)?) {
        ([offer], [one, two]) if offer.denom == one.denom => (offer.amount, [one, two]),
        ([offer], [one, two]) if offer.denom == two.denom => (offer.amount, [two, one]),
        _ => return Err(StdError::msg("attach one coin of the pool's two denoms")),
    };
    let traded = offer.checked_mul(TRADED_PER_THOUSAND.into())?;
    // The offer is in the pool's balance already.
    let before = held.amount.checked_sub(offer)?.checked_mul(Uint256::new(1_000))?;
    let amount = other.amount.checked_multiply_ratio(traded, before.checked_add(traded)?)?;
    let to_address = to.unwrap_or(info.sender.into());
    let pay = BankMsg::Send { to_address, amount: vec![Coin::new(amount, other.denom)] };
    Ok(Response::new().add_message(pay))
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn query(deps: Deps, env: Env, msg: QueryMsg) -> StdResult<Binary> {
    let QueryMsg::Reserves {} = msg;
    to_json_binary(&reserves(deps, &env)?)
}

fn reserves(deps: Deps, env: &Env) -> StdResult<[Coin; 2]> {
    let held = |denom| deps.querier.query_balance(&env.contract.address, denom);
    let (one, two) = DENOMS.load(deps.storage)?;
    Ok([held(one)?, held(two)?])
}
