//! One of an account's events in words.

use cosmwasm_std::{Timestamp, from_json};
use subkey_api::{
    Refusal,
    account::{ChainEvent, REQUEST_FAILED},
};

use super::{Event, LOSS};
use crate::words::{self, list};

/// `failure` is the error of a request whose messages were undone.
pub fn of(event: &Event, failure: Option<&str>) -> String {
    let get = |key| event.first(key).unwrap_or("?");
    if event.kind == LOSS {
        let outcome = match failure {
            Some(_) => "of which only the fee's part stands".into(),
            None => format!("which leaves {}", get("remaining")),
        };
        let (key, lost) = (get("sub_key_number"), get("lost"));
        return format!("The loss limit of key {key} counted {lost}, {outcome}.");
    }
    let actor = event.first("by").map(|key| format!("Key {key}"));
    let mut sentence = match (failure, actor) {
        (Some(error), actor) => format!(
            "{} sent a request that failed and moved nothing ({}){}",
            actor.as_deref().unwrap_or("A key"),
            Refusal::quote(error),
            fee(event, ", but"),
        ),
        (None, Some(actor)) => format!("{actor} {}{}", deed(event), fee(event, " and")),
        (None, None) => keyless(event),
    };
    let deleted: Vec<_> = event.all("also_deleted").map(|key| format!("key {key}")).collect();
    if !deleted.is_empty() {
        sentence += &format!("; that also deleted {}", list(&deleted, "and"));
    }
    for guardian in event.all("recovery_voided") {
        sentence += &format!("; that ended the recovery that key {guardian} proposed");
    }
    sentence + "."
}

fn fee(event: &Event, conjunction: &str) -> String {
    match (coins(event, "fee"), event.first("sponsor")) {
        (Some(fee), _) => format!("{conjunction} paid a fee of {fee}"),
        (None, Some(sponsor)) => format!("; {sponsor} paid the fee"),
        (None, None) => String::new(),
    }
}

/// What the chain, the registry or anyone at all can set off.
fn keyless(event: &Event) -> String {
    let get = |key| event.first(key).unwrap_or("?");
    match get("action") {
        "add_sub_key" => format!(
            "The account was created, with full access for {} as key {}",
            holder(event),
            get("sub_key_number")
        ),
        "migrate" => {
            format!("The account's code went from version {} to {}", get("from"), get("to"))
        }
        "salvage" => "The refund address sent messages as the account".into(),
        "before_tx" => "The account let a transaction through".into(),
        REQUEST_FAILED => format!("A request failed ({})", Refusal::quote(get("error"))),
        _ => format!("Someone {}", deed(event)),
    }
}

fn deed(event: &Event) -> String {
    let get = |key| event.first(key).unwrap_or("?");
    let (key, spent) = (get("sub_key_number"), coins(event, "spent"));
    let amount = |name| coins(event, name).unwrap_or_else(|| "nothing".into());
    let access = match get("access") {
        "full_access" => "with full access",
        "limited" => "with limited access",
        "guardian" => "as a guardian",
        _ => "with access that is not known here",
    };
    match (get("action"), spent) {
        ("execute" | "confirm_execution", Some(spent)) => format!("moved {spent}"),
        // What a full-access key moves is not counted, so no `spent` does not mean nothing.
        ("execute" | "confirm_execution", None) => "acted for the account".into(),
        ("execute_as_wallet", Some(spent)) => format!("moved {spent} from the bound wallet"),
        ("execute_as_wallet", None) => "acted for the bound wallet".into(),
        // An ante hook's event stays in a transaction that failed.
        ("before_tx" | "track", Some(spent)) => format!("signed a transaction to move {spent}"),
        ("before_tx" | "track", None) => "signed a transaction".into(),
        ("add_sub_key", _) => format!("added key {key} {access}"),
        ("edit_sub_key_permission", _) => format!("edited key {key}, leaving it {access}"),
        ("swap_sub_key", _) => format!("gave key {key} to {}", holder(event)),
        ("delete_sub_key", _) if event.first("by") == Some(key) => "deleted itself".into(),
        ("delete_sub_key", _) => format!("deleted key {key}"),
        ("revoke_limited_keys", _) => format!("revoked every limited key ({})", get("revoked")),
        ("void_requests", _) => format!("cancelled what key {key} had signed and not sent"),
        ("transfer_to_gas_key", _) => {
            format!("set {} aside for the fees of key {key}", amount("amount"))
        }
        ("withdraw_from_gas_key", _) => {
            format!("freed {} of what was set aside for key {key}", amount("amount"))
        }
        ("hand_over", _) => {
            format!("deleted every key, and gave full access to {} as key {key}", holder(event))
        }
        ("propose_recovery", _) => {
            let start = get("effective_at").parse().map(Timestamp::from_nanos);
            let start = start.map_or("a time that cannot be read".into(), words::deadline);
            format!(
                "proposed a recovery, which can give full access to {} from {start}",
                holder(event)
            )
        }
        ("cancel_recovery", _) => {
            format!("cancelled the recovery that key {} proposed", get("guardian"))
        }
        ("complete_recovery", _) => format!(
            "completed the recovery that key {} proposed, which gave full access to {} as key {key}",
            get("guardian"),
            holder(event)
        ),
        ("set_ante_hook", _) if get("enabled") == "false" => {
            "stopped keys from signing ordinary transactions".into()
        }
        ("set_ante_hook", _) => "let keys sign ordinary transactions".into(),
        ("bind_wallet", _) => format!("let keys act for the wallet {}", get("wallet")),
        ("unbind_wallet", _) => "stopped keys from acting for the bound wallet".into(),
        ("destroy_sub_key_account", _) => {
            format!("destroyed the account, with refunds to {}", get("refund_address"))
        }
        ("sweep", _) => format!("swept {} to the refund address", amount("swept")),
        ("prune", _) => format!("deleted records that no longer count ({})", get("pruned")),
        (other, spent) => format!(
            "did {}, which is not known here{}",
            Refusal::quote(other),
            spent.map(|spent| format!(", moving {spent}")).unwrap_or_default()
        ),
    }
}

fn coins(event: &Event, key: &str) -> Option<String> {
    event.first(key).map(|coins| list(&coins.split(',').collect::<Vec<_>>(), "and"))
}

fn holder(event: &Event) -> String {
    let credential = event.first("credential").and_then(|json| from_json(json).ok());
    credential.map_or("a credential that cannot be read".into(), |it| words::credential(&it))
}
