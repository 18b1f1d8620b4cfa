//! Messages in plain words. This is for display only, so it takes any JSON, valid or not.

use serde_json::Value;

/// Messages of a batch that are spelled out.
const MAX_SHOWN: usize = 3;

/// What the sender of `msg` to the contract `to` does.
pub(super) fn execute(msg: &Value, to: &str) -> String {
    let (action, body) = variant(msg);
    let number = text(&body["sub_key_number"]);
    match action {
        "execute" => batch(list(&body["msgs"])),
        "execute_as_wallet" => format!("as the wallet, {}", batch(list(&body["msgs"]))),
        "add_sub_key" => {
            let (kind, holder) = (key_kind(body), holder(body));
            let label = body["label"].as_str().map(|label| format!(" (\"{label}\")"));
            format!("gives {holder} a {kind} key{}", label.unwrap_or_default())
        }
        "edit_sub_key_permission" => format!("changes the permission of key {number}"),
        "swap_sub_key" => format!("moves key {number} to {}", holder(body)),
        "delete_sub_key" => format!("deletes key {number}"),
        "revoke_limited_keys" => "revokes every limited key".to_owned(),
        "destroy_sub_key_account" => {
            format!("destroys {to}, refunding {}", text(&body["refund_address"]))
        }
        "void_requests" => "voids unsent requests".to_owned(),
        "transfer_to_gas_key" => format!("prepays {} for key {number}", coins(&body["amount"])),
        "withdraw_from_gas_key" => format!("takes {} from key {number}", coins(&body["amount"])),
        "hand_over" => format!("hands {to} over to {}", holder(body)),
        "propose_recovery" => format!("proposes {} as a full-access key", holder(body)),
        "cancel_recovery" => format!("cancels the recovery that key {number} proposed"),
        "complete_recovery" => format!("completes the recovery that key {number} proposed"),
        "prune" => format!("prunes {to}"),
        "sweep" => format!("sweeps {to}"),
        _ => call(msg, to),
    }
}

pub(super) fn query(msg: &Value, to: &str) -> String {
    let (question, body) = variant(msg);
    match body.get("sub_key_number") {
        Some(number) => format!("asks {to} for {question} of key {number}"),
        None => format!("asks {to} for {question}"),
    }
}

pub(super) fn credential(credential: &Value) -> String {
    match variant(credential) {
        ("address", address) => text(address),
        ("threshold", body) => {
            format!("{} of {} signers", text(&body["threshold"]), list(&body["members"]).len())
        }
        (kind, Value::String(key)) => format!("{key} ({kind})"),
        (kind, _) => format!("a {kind}"),
    }
}

fn holder(body: &Value) -> String {
    credential(&body["credential"])
}

fn key_kind(body: &Value) -> String {
    variant(&body["permission"]).0.replace('_', "-")
}

fn batch(msgs: &[Value]) -> String {
    let mut parts: Vec<_> = msgs.iter().take(MAX_SHOWN).map(cosmos_msg).collect();
    if msgs.len() > MAX_SHOWN {
        parts.push(format!("and {} more", msgs.len() - MAX_SHOWN));
    }
    if parts.is_empty() { "sends no messages".to_owned() } else { parts.join("; ") }
}

fn cosmos_msg(msg: &Value) -> String {
    let (module, inner) = variant(msg);
    let (action, body) = variant(inner);
    let field = |name: &str| text(&body[name]);
    let amount = coins(&body["amount"]);
    match (module, action) {
        ("bank", "send") => format!("sends {amount} to {}", field("to_address")),
        ("bank", "burn") => format!("burns {amount}"),
        ("staking", "delegate") => format!("delegates {amount} to {}", field("validator")),
        ("staking", "undelegate") => format!("undelegates {amount} from {}", field("validator")),
        ("staking", "redelegate") => format!("redelegates {amount} to {}", field("dst_validator")),
        ("distribution", "withdraw_delegator_reward") => {
            format!("claims rewards from {}", field("validator"))
        }
        ("distribution", "set_withdraw_address") => {
            format!("redirects rewards to {}", field("address"))
        }
        ("distribution", "fund_community_pool") => format!("gives {amount} to the community pool"),
        ("gov", "vote") => {
            format!("votes {} on proposal {}", field("option"), field("proposal_id"))
        }
        ("ibc", "transfer") => {
            format!("sends {amount} to {} over {}", field("to_address"), field("channel_id"))
        }
        ("wasm", "execute") => call(&body["msg"], &field("contract_addr")) + &funds(&body["funds"]),
        ("any" | "stargate", _) => format!("sends {}", text(&inner["type_url"])),
        _ => format!("sends a {module} {action} message"),
    }
}

fn call(msg: &Value, contract: &str) -> String {
    let (method, body) = variant(msg);
    let moved = |to: &str| format!("{} {contract} to {}", text(&body["amount"]), text(&body[to]));
    match (method, body.get("amount")) {
        ("transfer", Some(_)) => format!("sends {}", moved("recipient")),
        ("increase_allowance", Some(_)) => format!("approves {}", moved("spender")),
        _ if msg.is_object() => format!("calls {method} on {contract}"),
        _ => format!("calls {contract}"),
    }
}

fn funds(funds: &Value) -> String {
    if list(funds).is_empty() { String::new() } else { format!(" with {}", coins(funds)) }
}

/// One coin, or a list of them.
fn coins(json: &Value) -> String {
    match json {
        Value::Array(coins) if coins.is_empty() => "nothing".to_owned(),
        Value::Array(items) => items.iter().map(coins).collect::<Vec<_>>().join(", "),
        coin => text(&coin["amount"]) + &text(&coin["denom"]),
    }
}

/// The name and the body of `{"name": body}`.
fn variant(json: &Value) -> (&str, &Value) {
    match json.as_object() {
        Some(fields) if fields.len() == 1 => fields.iter().next(),
        _ => None,
    }
    .map_or(("?", &Value::Null), |(name, body)| (name, body))
}

fn list(json: &Value) -> &[Value] {
    json.as_array().map_or(&[], Vec::as_slice)
}

fn text(json: &Value) -> String {
    match json {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string(),
        _ => "?".to_owned(),
    }
}
