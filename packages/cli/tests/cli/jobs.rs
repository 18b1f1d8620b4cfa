//! The examples of docs/guides/jobs.md and docs/reference/samples.md, and what the tests of their keys share.

use std::fs;

use serde_json::Value;

use crate::{pages::shell_blocks, session::Session};

impl Session {
    /// Gives the phone a key with these flags, as key 1.
    #[track_caller]
    pub fn with_key(flags: &str) -> Self {
        let mut it = Self::new();
        it.send("alice", &format!("subkey msg add --address $PHONE {flags}"));
        it
    }

    /// Writes a file, in which the shell's names stand for their values.
    pub fn write(&self, name: &str, json: &Value) {
        self.text(&format!("cat > {name} <<EOF\n{json}\nEOF"));
    }

    /// The account's verdict on `subkey msg ARGUMENTS` from a key. It is a dry run, since the
    /// simulated chain has no gov, IBC or exchange.
    #[track_caller]
    pub fn assert_judged(&self, key: u64, arguments: &str, verdict: &str) {
        self.text(&format!("subkey msg {arguments} > message.json"));
        let answer = self.query(&format!("dry-run message.json --key {key}"));
        assert_eq!(
            answer["refusal"]["code"].as_str().unwrap_or("ok"),
            verdict,
            "{arguments}\n{answer}"
        );
    }

    /// The verdict for key 1 on one message in any form that `msg execute` takes.
    #[track_caller]
    pub fn assert_message(&self, message: &Value, verdict: &str) {
        self.write("given.json", message);
        self.assert_judged(1, "execute given.json", verdict);
    }
}

/// `json` with another value at a pointer, whose last step may be new.
pub fn with(json: &Value, pointer: &str, value: impl Into<Value>) -> Value {
    let (mut json, (parent, last)) = (json.clone(), pointer.rsplit_once('/').unwrap());
    json.pointer_mut(parent).unwrap()[last] = value.into();
    json
}

/// Runs a page, checks the output that it shows, and has the account take each key that it writes.
fn run_page(name: &str) -> Session {
    let mut it = Session::new();
    let page =
        fs::read_to_string(format!("{}/../../docs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    for (commands, after) in shell_blocks(&page) {
        let printed = it.text(&format!("GAME=$REGISTRY NFTS=$REGISTRY PAIR=$REGISTRY\n{commands}"));
        if let Some(shown) = after.trim_start().strip_prefix("```text\n") {
            assert_eq!(printed, shown.split_once("```").unwrap().0);
        }
    }
    for file in it.text("ls key-*.json").lines() {
        it.send("alice", &format!("cat {file}"));
        it.send("alice", "subkey msg revoke");
    }
    it
}

#[test]
fn the_guide_runs_and_the_account_takes_its_keys() {
    let it = run_page("guides/jobs.md");
    assert!(it.text("ls key-*.json").lines().count() >= 9);
}

#[test]
fn the_page_on_samples_runs() {
    run_page("reference/samples.md");
}
