use std::fs;
use std::process::{Command, Output};

use serde_json::{Value, json};

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    /// The steps of the first file, under `--json`.
    pub fn steps(&self) -> Value {
        serde_json::from_str::<Value>(&self.stdout).unwrap()[0]["steps"].take()
    }

    #[track_caller]
    pub fn assert_bad_input(&self, cause: &str) {
        assert_eq!(self.code, 2, "{}{}", self.stdout, self.stderr);
        assert!(self.stderr.contains(cause), "wanted {cause:?} in {:?}", self.stderr);
    }
}

/// Runs in a new folder that holds `files`.
pub fn subkey(args: &[&str], files: &[(&str, &[u8])]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut subkey = Command::new(env!("CARGO_BIN_EXE_subkey"));
    subkey.args(args).current_dir(&folder).output().unwrap().into()
}

pub fn simulate(file: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    subkey(&[&["simulate", "story.json"], flags].concat(), &[("story.json", file.as_ref())])
}

/// `steps` follow two others, after which `phone` may send 100uatom a day from `acct`.
pub fn story(steps: &[Value]) -> String {
    let limited = json!({
        "permissioned_routes": [{"bank": {}}],
        "daily_spendable_allowance": [{"denom": "uatom", "amount": "100"}],
    });
    let opening = [
        json!({"create": {"name": "acct", "by": "alice", "funds": "1000000ustake,500uatom"}}),
        add_key("$phone", None, json!({"limited": limited})),
    ];
    let steps = [&opening, steps].concat();
    format!("{:#}", json!({"balances": {"alice": "3000000ustake,500uatom"}, "steps": steps}))
}

pub fn add_key(address: &str, label: Option<&str>, permission: Value) -> Value {
    let key = json!({"credential": {"address": address}, "label": label, "permission": permission});
    json!({"execute": {"by": "alice", "to": "acct", "msg": {"add_sub_key": key}}})
}

pub fn execute(by: &str, msg: Value, expect: &str) -> Value {
    let msg = json!({"execute": {"msgs": [msg]}});
    json!({"execute": {"by": by, "to": "acct", "msg": msg, "expect": expect}})
}

pub fn send(by: &str, amount: u32, expect: &str) -> Value {
    let amount = json!([{"denom": "uatom", "amount": amount.to_string()}]);
    execute(by, json!({"bank": {"send": {"to_address": "$bob", "amount": amount}}}), expect)
}
