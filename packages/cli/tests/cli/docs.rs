//! The examples of docs/reference/cli.md and of the help.

use std::fs;

use crate::{pages::shell_blocks, session::Session};

fn page() -> String {
    fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/reference/cli.md")).unwrap()
}

/// Defines what the examples name and a session lacks.
fn with_names(commands: &str) -> String {
    format!("GAME=$TOKEN CHAIN_ID=subkey-sim CHECKSUM={}\n{commands}", "ab".repeat(32))
}

/// Runs the page, and checks the output that it shows after a block.
fn run_page(it: &Session) {
    for (commands, after) in shell_blocks(&page()) {
        let printed = it.text(&with_names(commands));
        if let Some(shown) = after.trim_start().strip_prefix("```text\n") {
            assert_eq!(printed, shown.split_once("```").unwrap().0);
        }
    }
}

#[test]
fn the_page_runs_and_the_account_takes_its_messages() {
    let mut it = Session::new();
    run_page(&it);
    for file in ["add-phone", "add-bot", "add-board", "add-game", "add-guardian"] {
        it.send("alice", &format!("cat {file}.json"));
    }
    it.send("phone", "cat pay.json");
    it.send("phone", "cat relay.json");
    it.send("phone", "cat by-board.json");
    it.assert_holds("bob", 180);
}

/// The help of `command` and of everything below it.
fn all_help(it: &Session, command: &str) -> String {
    let help = it.text(&format!("{command} --help"));
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names =
        listed.map_while(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    names.fold(help.clone(), |all, name| all + &all_help(it, &format!("{command} {name}")))
}

#[test]
fn every_example_in_the_help_runs() {
    let it = Session::new();
    run_page(&it);
    let help = all_help(&it, "subkey");
    let is_example = |line: &&str| line.starts_with("  subkey ") && !line.contains(" simulate ");
    let examples: Vec<_> = help.lines().filter(is_example).collect();
    assert!(examples.len() > 25, "{help}");
    for example in examples {
        let command = format!("export SUBKEY_HOME=$PWD/home\n{}", with_names(example));
        match example.split_whitespace().nth(1).unwrap() {
            // The node suite runs these commands. Here it is enough that their flags are taken.
            "deploy" | "account" | "key" | "send" | "call" | "submit" => {
                it.run(&command).assert_bad_input("name a node");
            }
            "profile" => drop(it.text(&format!("{command} --help"))),
            _ => drop(it.text(&command)),
        }
    }
    assert!(it.read("subkey.bash").contains("--fee-allowance"));
}
