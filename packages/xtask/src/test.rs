//! `cargo xtask test`: everything that CI runs, the quickest checks first.

use anyhow::{Context, Result};

use crate::process::{Run, announce, cargo, cargo_on_workspace, command};
use crate::workspace::Workspace;
use crate::{client, console, go, install, npm, old_node, schema, unlocked, wasm};

pub fn run(workspace: &Workspace, quick: bool) -> Result<()> {
    // Tools come first, so that a password prompt or a failed install does not wait on a build.
    let with_go = !quick && go::can_test()?;
    let with_node = !quick && npm::can_test()?;
    if with_node {
        client::PACKAGE.obtain()?;
        console::PACKAGE.obtain()?;
    }
    if with_node && with_go {
        client::obtain_chromium()?;
    }
    // The devnet's tests look for processes that it left behind.
    if with_go && !command("ps").arg("-A").succeeds() {
        install::apt(&["procps"])?;
    }
    obtain_subcommand("fmt", "rustfmt")?;
    obtain_subcommand("clippy", "clippy")?;
    let wasm_toolchain = if quick { None } else { Some(wasm::Toolchain::obtain()?) };

    announce("rustfmt");
    cargo().args(["fmt", "--all", "--check"]).run()?;
    cargo().args(["fmt", "--all", "--check", "--manifest-path", wasm::FIXTURES_MANIFEST]).run()?;

    announce("clippy");
    cargo_on_workspace("clippy").args(["--all-targets", "--", "-D", "warnings"]).run()?;
    // `--all-targets` leaves out a target with `test = false`.
    cargo_on_workspace("clippy").args(["--test", "node", "--", "-D", "warnings"]).run()?;

    announce("tests, on the native contracts");
    cargo_on_workspace("test").env_remove("SUBKEY_WASM").run()?;

    schema::check(workspace)?;
    if with_node {
        client::check()?;
    }

    if !quick {
        unlocked::check(workspace)?;
    }

    // Linking wasm keeps only one core busy.
    let head_start = with_go.then(go::HeadStart::begin).flatten();
    if let Some(toolchain) = wasm_toolchain {
        wasm::build(workspace, &toolchain)?;
        announce("clippy, on the fixtures");
        cargo()
            .args(["clippy", "--locked", "--manifest-path", wasm::FIXTURES_MANIFEST])
            .arg("--target-dir")
            .arg(&workspace.target)
            .args(["--", "-D", "warnings"])
            .run()?;
        wasm::build_fixtures(workspace, &toolchain)?;
        announce("the suite, on the compiled wasm");
        test_on_wasm(workspace, "suite", &[])?;
        if with_node {
            console::build(workspace, &toolchain)?;
            console::check()?;
        }
    }

    if let Some(head_start) = head_start {
        head_start.finish();
    }
    if with_go {
        go::check()?;
        announce("the node suite");
        let without_node = ["--skip", "client::", "--skip", "console::"];
        test_on_wasm(workspace, "node", if with_node { &[] } else { &without_node })?;
    }

    if quick {
        announce(
            "passed, without the builds with no lock file, the wasm checks, the Go checks, the \
             client, the console and the node suite",
        );
        return Ok(());
    }
    if !with_go {
        announce(&format!("skipped the Go checks and the node suite. {}", go::MISSING));
    }
    if !with_node {
        announce(&format!("skipped the TypeScript client and the console. {}", npm::MISSING));
    }
    announce(if with_go && with_node { "passed" } else { "passed, but for what was skipped" });
    Ok(())
}

fn test_on_wasm(workspace: &Workspace, target: &str, filter: &[&str]) -> Result<()> {
    let mut test = cargo_on_workspace("test");
    test.env_remove(old_node::STOCK_WASMD);
    test.args(["--test", target, "--"]).args(filter).env("SUBKEY_WASM", workspace.artifacts()).run()
}

fn obtain_subcommand(subcommand: &str, component: &str) -> Result<()> {
    if cargo().args([subcommand, "--version"]).succeeds() {
        return Ok(());
    }
    install::rustup_component(component)
        .with_context(|| format!("`cargo {subcommand}` is needed: install {component}"))
}
