//! Presets as the data that a form gives.

use serde_json::{Value, json};
use subkey_explain::{Draft, Offline, Preset, json::typed};

use crate::support::{NOW, address};

fn draft(preset: Value, mut terms: Value) -> Draft {
    terms["permissioned_routes"] = json!([]);
    Draft::of_preset(&typed(preset).unwrap(), typed(terms).unwrap(), &Offline::default(), NOW)
        .unwrap()
}

#[test]
fn a_limit_on_fees_makes_its_denom_usable() {
    let limit = json!({"fees": {"denom": "ufee", "amount": "5", "window": {"seconds": 60}}});
    let permission = draft(json!({"vote": {}}), json!({"limits": [limit]})).permission;
    let rules = Offline::default().rules(permission).unwrap();
    assert!(rules.fee_uses(1, &cosmwasm_std::coins(5, "ufee")).is_ok());
    assert!(rules.routes_moving("ufee").is_empty());
}

#[test]
fn the_default_expiry_counts_from_the_start_and_is_stated() {
    let session = json!({"session": {"contract": address("game"), "methods": ["move"]}});
    let draft = draft(session, json!({"not_before": {"at_time": NOW.plus_days(5)}}));
    assert_eq!(json!(draft.permission.expires), json!({"at_time": NOW.plus_days(6)}));
    assert_eq!(draft.notes[0], "By default, the key expires 1 day from its start.");
}

#[test]
fn a_mistyped_field_is_refused() {
    let mint = json!({"mint": {"cap": {"denom": "factory/a/b", "amount": "1"}, "recipient": []}});
    assert!(typed::<Preset>(mint).is_err());
}
