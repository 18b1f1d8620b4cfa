use serde_json::{Map, Value, json};
use subkey_explain::Preset;

use crate::support::*;

fn read(name: &str, fields: &Map<String, Value>) -> serde_json::Result<Preset> {
    serde_json::from_value(json!({name: fields}))
}

#[test]
fn the_forms_are_in_step_with_the_presets() {
    let forms = ok(json!({"presets": {}}));
    let mut names = Vec::new();
    for form in forms.as_array().unwrap() {
        let (name, fields) = (form["name"].as_str().unwrap(), form["fields"].as_array().unwrap());
        let filled = |field: &Value| {
            let value = match field["kind"].as_str().unwrap() {
                "text" => json!("1"),
                "list" => json!(["1"]),
                "flag" => json!(true),
                "coin" => json!({"denom": "uatom", "amount": "1"}),
                kind => panic!("{kind}"),
            };
            (field["name"].as_str().unwrap().to_owned(), value)
        };
        let all: Map<_, _> = fields.iter().map(filled).collect();
        let preset = read(name, &all).unwrap();
        assert_eq!(json!(preset), json!({name: all}));
        assert_eq!(form["default_seconds"], preset.default_seconds());
        for field in fields {
            let mut rest = all.clone();
            rest.remove(field["name"].as_str().unwrap());
            assert_eq!(field["optional"], read(name, &rest).is_ok(), "{name}: {field}");
        }
        names.push(name);
    }
    // Serde lists every variant when it meets an unknown one.
    let complaint = read("?", &Map::new()).unwrap_err().to_string();
    let mut variants: Vec<_> = complaint.split('`').skip(3).step_by(2).collect();
    variants.sort();
    names.sort();
    assert_eq!(names, variants);
}

#[test]
fn a_preset_gives_a_permission_and_its_notes() {
    let ask = |preset| json!({"preset": {"preset": preset, "terms": {"permissioned_routes": []}}});
    let draft = ok(ask(json!({"vote": {}})));
    assert_eq!(draft["permission"]["permissioned_routes"], json!([{"gov": {}}]));
    assert_eq!(draft["notes"][0], "By default, the key expires 90 days from now.");
    let unfilled = error(ask(json!({"pay": {"recipients": []}})));
    assert_eq!(unfilled, "This preset needs at least one recipient.");
}
