//! docs/reference/messages.md names exactly what the schemas have.

use std::collections::BTreeSet;

use serde_json::Value;

fn documented(heading: &str) -> BTreeSet<String> {
    let page = include_str!("../../docs/reference/messages.md");
    let section = page.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let rows = section.lines().filter_map(|line| line.strip_prefix("| `"));
    rows.map(|row| row.split([' ', '`']).next().unwrap().to_owned()).collect()
}

/// The variants of an enum, with or without fields.
fn variants(schema: &Value) -> BTreeSet<String> {
    let choices = schema["oneOf"].as_array().unwrap().iter();
    let names =
        choices.flat_map(|one| one["required"].as_array().or(one["enum"].as_array()).unwrap());
    names.map(|name| name.as_str().unwrap().to_owned()).collect()
}

#[test]
fn every_message_query_and_refusal_is_documented() {
    let account: Value =
        serde_json::from_str(include_str!("../../schema/subkey-account.json")).unwrap();
    let registry: Value =
        serde_json::from_str(include_str!("../../schema/subkey-registry.json")).unwrap();
    for (heading, schema) in [
        ("Account: messages", &account["execute"]),
        ("Account: queries", &account["query"]),
        ("Registry: messages", &registry["execute"]),
        ("Registry: queries", &registry["query"]),
        ("Refusals", &account["responses"]["dry_run"]["definitions"]["Code"]),
    ] {
        assert_eq!(documented(heading), variants(schema), "{heading}");
    }
}
