//! What calls to a contract can do that the allowance does not count.

use subkey_api::{CW20_PREFIX, Condition, LimitedPermission, Route, Rule};
use subkey_policy::is_counted_method;

use super::{has_recipient_list, joined, lists_token, rules};
use crate::words::{choice, quoted};
use crate::{Offline, cover::can_set_expiry, fields};

/// The cw20 methods that pass a message on to their recipient.
const CALLING_METHODS: [&str; 2] = ["send", "send_from"];
/// The cw20 methods that let their recipient take the tokens later.
const APPROVING_METHODS: [&str; 2] = ["increase_allowance", "approve"];
/// The cw721 method that does so for every NFT.
const APPROVE_ALL: &str = "approve_all";

pub fn of(
    contract: &str,
    methods: Option<&[String]>,
    permission: &LimitedPermission,
) -> Option<String> {
    if lists_token(permission, contract) {
        return on_listed_token(contract, methods, permission);
    }
    let Some(methods) = methods else {
        return Some(format!(
            "any method of {contract} is open, and the allowance cannot see NFTs or positions that \
             the account holds there. If it is a token, the key has no allowance for it, so every \
             method that is not counted, such as \"mint\", is open with no bound."
        ));
    };
    let (counted, uncounted) = by_counting(methods);
    joined([
        uncounted.map(|methods| {
            format!(
                "a call of {methods} on {contract} is not counted, but for attached coins: it can \
                 use any NFT, token, position or right that the account has there."
            )
        }),
        // cw721 shares some of these names, and its calls have no amount.
        counted.map(|methods| no_allowance(contract, &methods)),
    ])
}

/// With no list of methods, only those that are counted pass.
fn on_listed_token(
    token: &str,
    methods: Option<&[String]>,
    permission: &LimitedPermission,
) -> Option<String> {
    let allows_any_of = |names: [&str; 2]| {
        methods.is_none_or(|methods| methods.iter().any(|method| names.contains(&method.as_str())))
    };
    let (_, uncounted) = by_counting(methods.unwrap_or_default());
    joined([
        has_recipient_list(permission).then(|| {
            format!("the token {token} can go to anyone: recipient lists do not cover tokens.")
        }),
        uncounted.map(|methods| {
            format!(
                "a call of {methods} on the token {token} is not counted: no allowance bounds \
                 what it mints, moves or changes."
            )
        }),
        allows_any_of(CALLING_METHODS).then(|| calls_anything(token)),
        allows_any_of(APPROVING_METHODS).then(|| outlives(token)),
    ])
}

/// Of the risks of a `wasm` route, a `call` has those that its rules leave open.
pub fn with_rules(
    contract: &str,
    method: &str,
    route: &Route,
    permission: &LimitedPermission,
    chain: &Offline,
) -> Option<String> {
    let all = fields::rules(route);
    let is_cw20 = is_counted_method(method) && fields::allow(all, "amount");
    let mut open = fields::of(route, chain);
    open.retain(|field| !(is_cw20 && field.rule.path == "amount"));
    let call = format!("a call of {} on {contract}", quoted(method));

    let token = format!("{CW20_PREFIX}{contract}");
    let counts_again = |rule: &Rule| {
        matches!(&rule.is, Condition::Spent { denom: Some(denom), .. }
            if rule.path == "amount" && *denom == token)
    };
    let names_callee = all.iter().any(|rule| {
        rule.path == "contract" && matches!(rule.is, Condition::OneOf(_) | Condition::Sender {})
    });
    joined([
        // What a cw20 `send` has its recipient do is paid for by the amount, which is counted.
        rules::of(&call, all, &open, !is_cw20),
        (is_cw20 && !lists_token(permission, contract))
            .then(|| no_allowance(contract, &quoted(method))),
        (is_cw20 && CALLING_METHODS.contains(&method) && !names_callee)
            .then(|| calls_anything(contract)),
        approves(method).then(|| outlives(contract)),
        can_set_expiry(method, all).then(|| {
            format!(
                "by setting \"expires\", {call} can revive old approvals, which is not counted."
            )
        }),
        (is_cw20 && all.iter().any(counts_again)).then(|| {
            format!("the \"amount\" of {call} counts by itself, so its rule makes it count twice.")
        }),
    ])
}

/// Warns if one of `methods` hands out a right that lasts.
pub fn approval(contract: &str, methods: &[String]) -> Option<String> {
    methods.iter().any(|method| approves(method)).then(|| outlives(contract))
}

fn approves(method: &str) -> bool {
    APPROVING_METHODS.contains(&method) || method == APPROVE_ALL
}

/// Whether a route does nothing but move a token that the allowance counts.
pub fn only_spends(route: &Route, permission: &LimitedPermission) -> bool {
    let (contract, methods) = if let Route::Wasm { contract, methods: Some(methods), .. } = route {
        (contract, &methods[..])
    } else if let Route::Call { contract, method, .. } = route {
        (contract, std::slice::from_ref(method))
    } else {
        return false;
    };
    let is_plain = |method: &str| is_counted_method(method) && !CALLING_METHODS.contains(&method);
    lists_token(permission, contract) && methods.iter().all(|method| is_plain(method))
}

fn no_allowance(contract: &str, methods: &str) -> String {
    format!(
        "the key has no allowance for {CW20_PREFIX}{contract}, so {methods} is refused with an \
         amount, and not counted without one, as for an NFT."
    )
}

fn calls_anything(token: &str) -> String {
    format!(
        "a cw20 send of {token} can call any contract with any message, in the account's name, \
         whatever the routes."
    )
}

fn outlives(token: &str) -> String {
    format!(
        "an approval of {token} outlives the key, and many days' approvals can be taken at once."
    )
}

/// Phrases for the methods that are counted and for the rest, where there are any.
fn by_counting(methods: &[String]) -> (Option<String>, Option<String>) {
    let (counted, uncounted) = methods.iter().cloned().partition(|name| is_counted_method(name));
    let phrase = |names: Vec<String>| (!names.is_empty()).then(|| choice(Some(&names), ""));
    (phrase(counted), phrase(uncounted))
}
