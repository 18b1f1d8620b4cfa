//! `explain --from`.

use crate::session::Session;

#[test]
fn an_edit_is_held_against_the_key_as_it_is() {
    let mut it = Session::new();
    it.text("subkey msg add --address $PHONE --gas-key --route bank --daily 9uatom > add.json");
    it.send("alice", "cat add.json");
    it.text(&format!("echo '{}' > key.json", it.query("key 1")));
    for old in ["key.json", "add.json"] {
        let edit =
            |flags| it.text(&format!("subkey msg edit 1 {flags} | subkey explain --from {old}"));
        let narrower = edit("--route bank,recipient=$BOB --daily 9uatom");
        assert!(narrower.starts_with("The edit does not widen"), "{narrower}");
        // The edit does not say that the key is a gas key, and the old one does.
        assert!(!narrower.contains("fees bypass"), "{narrower}");
        assert!(edit("--route bank --daily 10uatom").contains("warning: wider: the daily"));
    }
    assert!(
        it.text(r#"subkey explain '{"full_access":{}}' --from key.json"#).contains("may widen")
    );

    it.text(&format!("echo '{}' > keys.json", it.query("keys")));
    for (command, cause) in [
        ("subkey explain add.json --from keys.json", "keys.json: a difference needs exactly one"),
        ("subkey msg revoke | subkey explain --from key.json", "holds no permission"),
        ("subkey explain --from - < key.json", "only one of the two can be stdin"),
        ("subkey msg add --address $BOB --route gov | subkey explain --from key.json", "a gas key"),
        (r#"subkey explain key.json --from '{"guardian":{"delay_seconds":0}}'"#, "the argument: "),
    ] {
        it.run(command).assert_bad_input(cause);
    }
}
