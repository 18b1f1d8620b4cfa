//! `cargo xtask test`: everything that CI runs, the quickest checks first.

use anyhow::{Context, Result};

use crate::process::{Run, announce, cargo, cargo_on_workspace};
use crate::workspace::Workspace;
use crate::{install, schema, wasm};

pub fn run(workspace: &Workspace, quick: bool) -> Result<()> {
    // Tools come first, so that a password prompt or a failed install does not wait on a build.
    obtain_subcommand("fmt", "rustfmt")?;
    obtain_subcommand("clippy", "clippy")?;
    let wasm_toolchain = if quick { None } else { Some(wasm::Toolchain::obtain()?) };

    announce("rustfmt");
    cargo().args(["fmt", "--all", "--check"]).run()?;
    cargo().args(["fmt", "--all", "--check", "--manifest-path", wasm::FIXTURES_MANIFEST]).run()?;

    announce("clippy");
    cargo_on_workspace("clippy").args(["--all-targets", "--", "-D", "warnings"]).run()?;

    announce("tests, on the native contracts");
    cargo_on_workspace("test").env_remove("SUBKEY_WASM").run()?;

    schema::check(workspace)?;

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
        cargo_on_workspace("test")
            .args(["--test", "suite"])
            .env("SUBKEY_WASM", workspace.artifacts())
            .run()?;
    }

    announce(if quick { "passed, without the wasm checks" } else { "passed" });
    Ok(())
}

fn obtain_subcommand(subcommand: &str, component: &str) -> Result<()> {
    if cargo().args([subcommand, "--version"]).succeeds() {
        return Ok(());
    }
    install::rustup_component(component)
        .with_context(|| format!("`cargo {subcommand}` is needed: install {component}"))
}
