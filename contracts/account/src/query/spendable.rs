//! What a key has used and has left.

use cosmwasm_std::{Deps, Env, Uint256};
use cw_utils::Expiration;
use subkey_api::{
    Meter, RouteName,
    account::{KeyStatus, LossStanding, LossesResponse, SpendableAsset, SpendableResponse},
};
use subkey_policy::{Cap, Rules, amount_of, check_asset};

use crate::{
    assets::balance,
    error::Result,
    loss::value::{Prices, Value},
    request::authenticate::Caller,
    store::{keys::Limited, prepaid::Reserve, queue::Queue},
};

pub fn spendable(deps: Deps, env: &Env, number: u64) -> Result<SpendableResponse> {
    let Caller { header, key } = Caller::by_number(deps.storage, number)?;
    let ancestors = key.ancestors(deps.storage, &header)?;
    let mut lineage = Vec::new();
    for member in std::iter::once(&key).chain(&ancestors) {
        if let Some(limited) = member.limited() {
            lineage.push(Standing::read(deps, env, member.number, limited)?);
        }
    }
    let Some(standing) = lineage.first() else {
        return Ok(SpendableResponse { assets: Vec::new() });
    };
    let reserve = Reserve::total(deps.storage)?;
    let mut assets = Vec::new();
    for (cap, queue) in &standing.caps {
        let Meter::Daily { denom } = &cap.meter else { continue };
        let on_best_route = (standing.rules.routes_moving(denom).into_iter())
            .filter_map(|route| lineage.iter().map(|member| member.headroom(denom, route)).min())
            .max();
        // A token that does not answer has no balance to spend, and must not hide the other assets.
        let held = balance(deps, &check_asset(deps.api, denom)?, &env.contract.address);
        let free = held.unwrap_or_default().saturating_sub(amount_of(&reserve, denom));
        assets.push(SpendableAsset {
            denom: denom.clone(),
            allowance: cap.ceiling,
            spent: queue.used(),
            remaining: cap.ceiling.less(queue.used()),
            spendable: on_best_route.unwrap_or_default().min(free),
            next_release: queue.next_release().and_then(|release| match release.at {
                Expiration::AtTime(time) => Some(time),
                Expiration::AtHeight(_) | Expiration::Never {} => None,
            }),
        });
    }
    Ok(SpendableResponse { assets })
}

pub fn losses(deps: Deps, env: &Env, number: u64) -> Result<LossesResponse> {
    let mut answer = LossesResponse::default();
    let key = Caller::by_number(deps.storage, number)?.key;
    let Some(key) = key.limited() else { return Ok(answer) };
    for (cap, slot) in key.rules.caps().iter().zip(&key.slots) {
        let Meter::Loss { window } = cap.meter else { continue };
        let queue = Queue::read(deps.storage, number, *slot, &env.block)?;
        let next = queue.next_release().map(|it| it.at).filter(|at| *at != Expiration::Never {});
        answer.losses.push(LossStanding::new(window, cap.ceiling.most(), queue.used(), next));
    }
    Ok(answer)
}

/// One key's caps with their queues.
struct Standing<'a> {
    rules: &'a Rules,
    active: bool,
    caps: Vec<(&'a Cap, Queue)>,
    /// Of each asset of each loss limit: its price, and what is left of that limit.
    priced: Vec<(&'a str, Value, Uint256)>,
}

impl<'a> Standing<'a> {
    fn read(deps: Deps, env: &Env, number: u64, key: &'a Limited) -> Result<Self> {
        let mut caps = Vec::new();
        for (cap, slot) in key.rules.caps().iter().zip(&key.slots) {
            caps.push((cap, Queue::read(deps.storage, number, *slot, &env.block)?));
        }
        let mut active = key.rules.status(&env.block) == KeyStatus::Active;
        let (mut priced, mut prices) = (Vec::new(), Prices::default());
        for limit in key.rules.loss_limits() {
            let left =
                caps.get(limit.cap).map(|(cap, queue)| cap.ceiling.less(queue.used()).most());
            for asset in limit.prices {
                match prices.read(deps, env, asset) {
                    Ok(price) => {
                        priced.push((asset.denom.as_str(), price, left.unwrap_or_default()))
                    }
                    // Without that price, every message is refused.
                    Err(_) => active = false,
                }
            }
        }
        Ok(Self { rules: &key.rules, active, caps, priced })
    }

    /// The most of `denom` that one message on `route` can move within these caps.
    fn headroom(&self, denom: &str, route: RouteName) -> Uint256 {
        let open = self.active && self.rules.routes_moving(denom).contains(&route);
        let mut headroom = if open { Uint256::MAX } else { Uint256::zero() };
        for (cap, queue) in &self.caps {
            let left = cap.ceiling.less(queue.used()).most();
            if cap.counts_spend(denom, route)
                || cap.bounds_payment(denom)
                || (cap.counts_call(route) && left.is_zero())
            {
                headroom = headroom.min(left);
            }
        }
        // What a measured message moves is not lost if something comes back for it.
        if !matches!(route, RouteName::Wasm | RouteName::Call | RouteName::Message) {
            for (_, price, left) in self.priced.iter().filter(|(priced, ..)| *priced == denom) {
                headroom = headroom.min(price.most_within(*left));
            }
        }
        headroom
    }
}
