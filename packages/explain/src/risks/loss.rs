//! What a loss limit cannot see: a wrong price, and whatever is not a balance.

use subkey_api::{AssetPrice, CW20_PREFIX, LimitedPermission, Price, Route};

use super::joined;
use crate::words;

/// Messages that pay in nothing but the proceeds of what they take.
const SWAPS: [&str; 2] = [
    "/osmosis.poolmanager.v1beta1.MsgSwapExactAmountIn",
    "/osmosis.poolmanager.v1beta1.MsgSwapExactAmountOut",
];
/// A token's methods that call no other contract, and bring nothing in.
const PLAIN_METHODS: [&str; 4] = ["transfer", "burn", "increase_allowance", "decrease_allowance"];

pub fn of(prices: &[AssetPrice], permission: &LimitedPermission) -> Option<String> {
    let routes = || permission.permissioned_routes.iter().enumerate();
    let hiding = routes().filter(|(_, route)| could_hide(route, prices));
    let hiding: Vec<_> = hiding.map(|(index, route)| words::route(index, route)).collect();
    let is_fixed = |asset: &AssetPrice| matches!(asset.price, Price::Fixed(_));
    let trades = prices.len() > 1 && routes().any(|(_, route)| is_measured(route));
    joined([
        controllers(prices),
        (trades && prices.iter().any(is_fixed)).then(|| {
            "a fixed price does not follow the market, and the loss limit misses whatever it is \
             out by."
                .into()
        }),
        (!hiding.is_empty()).then(|| {
            format!(
                "{} could hide a loss: the limit does not see what the account holds or owes \
                 there, and takes any payout from it for a gain. Only the route, and what the daily allowance counts, bound that.",
                words::list(&hiding, "and")
            )
        }),
    ])
}

fn controllers(prices: &[AssetPrice]) -> Option<String> {
    let mut sources = Vec::new();
    for asset in prices {
        if let Price::Source { contract, .. } = &asset.price
            && !sources.contains(&contract)
        {
            sources.push(contract);
        }
    }
    (!sources.is_empty()).then(|| {
        format!(
            "whoever controls {} sets the loss limit's prices: its publishers, its owner and its \
             wasm admin. With a false price, the limit bounds nothing.",
            words::list(&sources, "or")
        )
    })
}

fn is_measured(route: &Route) -> bool {
    matches!(
        route,
        Route::Wasm { .. } | Route::Call { .. } | Route::Message { .. } | Route::Unmetered { .. }
    )
}

fn could_hide(route: &Route, prices: &[AssetPrice]) -> bool {
    let is_plain = |contract: &str, methods: &[String]| {
        prices.iter().any(|asset| asset.denom.strip_prefix(CW20_PREFIX) == Some(contract))
            && methods.iter().all(|method| PLAIN_METHODS.contains(&method.as_str()))
    };
    match route {
        Route::Wasm { contract, methods: Some(methods), .. } => !is_plain(contract, methods),
        Route::Call { contract, method, .. } => !is_plain(contract, std::slice::from_ref(method)),
        Route::Message { type_url, .. } => !SWAPS.contains(&type_url.as_str()),
        route => is_measured(route),
    }
}
