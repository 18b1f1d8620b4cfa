//! A limit that counts less than it seems to is most likely a mistake, which leaves the real thing
//! uncapped.

use subkey_api::{Limit, LimitedPermission, RouteName};
use subkey_policy::{Cap, Rules};

use super::{can_unstake, joined, lists, loss};

pub fn of(
    limit: &Limit,
    rules: &Rules,
    permission: &LimitedPermission,
    gas_key: bool,
) -> Option<String> {
    let has = |name| permission.permissioned_routes.iter().any(|route| route.name() == name);
    let absent = |route: &Option<RouteName>| {
        let name = route.filter(|name| !has(*name))?;
        Some(format!("a limit names the {name} route, which the key does not have."))
    };
    let in_daily = |denom| lists(&permission.daily_spendable_allowance, denom);
    let for_fees = |denom| lists(&permission.fee_allowance, denom);
    let unlisted =
        |denom| format!("a limit names {denom}, which has no daily allowance and so cannot move.");
    match limit {
        Limit::Spend { denom, route, .. } => {
            let counts = in_daily(denom) || route.is_none() && for_fees(denom);
            joined([
                absent(route).or_else(|| (!counts).then(|| unlisted(denom))),
                escape(
                    *route,
                    rules,
                    |cap, twin| cap.counts_spend(denom, twin),
                    |twin| rules.routes_moving(denom).contains(&twin),
                ),
            ])
        }
        Limit::Calls { route, .. } => {
            joined([absent(route), escape(*route, rules, Cap::counts_call, has)])
        }
        Limit::Payment { denom, .. } => (!in_daily(denom)).then(|| unlisted(denom)),
        Limit::Fees { .. } if gas_key => Some(
            "a limit on fees does not count what a gas key pays from its prepaid balance.".into(),
        ),
        Limit::Fees { denom, .. } => (!in_daily(denom) && !for_fees(denom)).then(|| {
            format!(
                "a limit on fees names {denom}, which neither allowance lists, so the key can pay \
                 no fee in it."
            )
        }),
        Limit::Loss { prices, .. } => loss::of(prices, permission),
        Limit::Unstake { .. } => (!can_unstake(permission)).then(|| {
            "a limit on unstaking counts only the staking route's undelegations and \
             redelegations, which the key cannot send."
                .into()
        }),
    }
}

/// Warns if the key `uses` the twin of the limited route, and no limit of its own `binds` that.
fn escape(
    route: Option<RouteName>,
    rules: &Rules,
    binds: impl Fn(&Cap, RouteName) -> bool,
    uses: impl Fn(RouteName) -> bool,
) -> Option<String> {
    let (route, twin) = (route?, twin(route?)?);
    let is_bound = rules.caps().iter().any(|cap| binds(cap, twin) && !binds(cap, route));
    (uses(twin) && !is_bound)
        .then(|| format!("a limit on the {route} route does not bind the key's {twin} routes."))
}

/// The other route that can send the same messages.
fn twin(route: RouteName) -> Option<RouteName> {
    match route {
        RouteName::Wasm => Some(RouteName::Call),
        RouteName::Call => Some(RouteName::Wasm),
        RouteName::Ibc => Some(RouteName::Transfer),
        RouteName::Transfer => Some(RouteName::Ibc),
        RouteName::Distr => Some(RouteName::Rewards),
        RouteName::Rewards => Some(RouteName::Distr),
        RouteName::Unmetered => Some(RouteName::Message),
        RouteName::Message => Some(RouteName::Unmetered),
        RouteName::Bank
        | RouteName::Staking
        | RouteName::Gov
        | RouteName::Slashing
        | RouteName::Crisis
        | RouteName::Auth => None,
    }
}
