//! Comparing a query's answer with what a scenario expects.

use serde_json::Value;

/// The first place where `found` departs from `expected`. Objects match on the fields given, and
/// lists item by item and in length.
pub(super) fn difference(expected: &Value, found: &Value, path: &str) -> Option<String> {
    match (expected, found) {
        (Value::Object(expected), Value::Object(found)) => {
            expected.iter().find_map(|(key, expected)| {
                let path = format!("{path}.{key}");
                match found.get(key) {
                    Some(found) => difference(expected, found, &path),
                    None => Some(format!("expected {path} to be {expected}, but it is missing")),
                }
            })
        }
        (Value::Array(expected), Value::Array(found)) if expected.len() != found.len() => Some(
            format!("expected {path} to have length {}, found {}", expected.len(), found.len()),
        ),
        (Value::Array(expected), Value::Array(found)) => (expected.iter().zip(found).enumerate())
            .find_map(|(at, (expected, found))| {
                difference(expected, found, &format!("{path}[{at}]"))
            }),
        _ => {
            (expected != found).then(|| format!("expected {path} to be {expected}, found {found}"))
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn objects_match_in_part_and_lists_in_full() {
        let found = json!({"keys": [{"n": 1, "label": null}, {"n": 2}], "more": true});
        let check = |expected| difference(&expected, &found, "answer");

        assert_eq!(check(json!({"keys": [{"label": null}, {}]})), None);
        for (expected, message) in [
            (json!({"keys": [{}]}), "expected answer.keys to have length 1, found 2"),
            (json!({"keys": [{}, {"n": "2"}]}), r#"expected answer.keys[1].n to be "2", found 2"#),
            (json!({"kyes": null}), "expected answer.kyes to be null, but it is missing"),
            (json!({"more": {}}), "expected answer.more to be {}, found true"),
        ] {
            assert_eq!(check(expected).unwrap(), message);
        }
    }
}
