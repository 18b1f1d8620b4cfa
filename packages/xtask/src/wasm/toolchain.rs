//! Finding a compiler that can rebuild the standard library.
//!
//! The prebuilt wasm standard library of Rust 1.87 and later holds bulk-memory instructions, which
//! wasmvm 2.x and 3.0 refuse. Rebuilding it for the MVP CPU takes its source and a wasm linker.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::install;
use crate::process::{Run, cargo, command};

/// Debian's packages of a recent Rust. They go in /usr/bin, behind rustup's on PATH.
const DEBIAN_PACKAGES: [&str; 3] = ["rustc-web", "cargo-web", "rust-web-src"];
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";
const DEBIAN_CARGO: &str = "/usr/bin/cargo";

pub struct Toolchain {
    origin: Origin,
    /// The standard library's source.
    source: PathBuf,
}

enum Origin {
    /// The toolchain that runs this task, with its own linker.
    Current,
    Debian {
        linker: String,
    },
}

impl Toolchain {
    /// Finds or installs the compiler and wasm-opt.
    pub fn obtain() -> Result<Self> {
        // Whatever is installed comes before any download, so a machine where rustup cannot
        // download waits for it to fail only once.
        let toolchain = match Self::current().or_else(Self::debian) {
            Some(toolchain) => toolchain,
            None => Self::install()?,
        };
        install::program("wasm-opt", "binaryen")?;
        Ok(toolchain)
    }

    /// `cargo rustc`, set up to emit MVP instructions only and no path of the build machine.
    pub fn cargo_rustc(&self) -> Result<Command> {
        // Cargo already gives the compiler the workspace's own files by relative paths.
        let mut flags = vec![
            "-Ctarget-cpu=mvp".to_owned(),
            "-Clink-arg=--allow-undefined".to_owned(),
            // No input makes a contract panic, so panic texts and backtraces are dead weight.
            "-Zunstable-options".to_owned(),
            "-Cpanic=immediate-abort".to_owned(),
            "-Zlocation-detail=none".to_owned(),
            format!("--remap-path-prefix={}=/cargo", cargo_home()?.display()),
            format!("--remap-path-prefix={}=/rust", self.source.display()),
        ];
        let mut build = match &self.origin {
            Origin::Current => cargo(),
            Origin::Debian { linker } => {
                flags.push(format!("-Clinker={linker}"));
                let mut cargo = command(DEBIAN_CARGO);
                cargo.env("RUSTC", DEBIAN_RUSTC);
                cargo
            }
        };
        build.args(["rustc", "-Zbuild-std=std,panic_abort"]);
        build.arg("-Zbuild-std-features=optimize_for_size");
        // The first admits -Zbuild-std on stable. The second, unlike RUSTFLAGS, allows spaces.
        build.env("RUSTC_BOOTSTRAP", "1").env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
        Ok(build)
    }

    fn current() -> Option<Self> {
        let rustc = Rustc::at(&env::var("RUSTC").unwrap_or_else(|_| "rustc".to_owned()))?;
        let tools = rustc.sysroot.join("lib/rustlib").join(rustc.fact("host")?).join("bin");
        let linker = tools.join(format!("rust-lld{}", env::consts::EXE_SUFFIX));
        let source = rustc.source()?;
        linker.exists().then_some(Self { origin: Origin::Current, source })
    }

    fn debian() -> Option<Self> {
        let rustc = Rustc::at(DEBIAN_RUSTC)?;
        let linker = format!("wasm-ld-{}", rustc.llvm_major()?);
        let source = rustc.source()?;
        let recent = install::numbers(rustc.fact("release")?)
            >= install::numbers(env!("CARGO_PKG_RUST_VERSION"));
        (recent && install::exists(DEBIAN_CARGO) && install::exists(&linker))
            .then_some(Self { origin: Origin::Debian { linker }, source })
    }

    fn install() -> Result<Self> {
        Self::install_with_rustup()
            .or_else(|error| {
                eprintln!("warning: {error:#}; trying Debian's Rust instead");
                Self::install_from_debian()
            })
            .context(
                "building wasm needs the standard library's source: \
                 get `rustup component add rust-src` to succeed, then try again",
            )
    }

    fn install_with_rustup() -> Result<Self> {
        install::rustup_component("rust-src")?;
        Self::current().context("the rustc in use still lacks rust-src or rust-lld")
    }

    fn install_from_debian() -> Result<Self> {
        install::apt(&DEBIAN_PACKAGES)?;
        let rustc = Rustc::at(DEBIAN_RUSTC).context("Debian's rustc does not run")?;
        let llvm = rustc.llvm_major().context("Debian's rustc names no LLVM version")?;
        install::apt(&[&format!("lld-{llvm}")])?;
        Self::debian().context("Debian's Rust is too old or incomplete")
    }
}

/// What a compiler says about itself.
struct Rustc {
    sysroot: PathBuf,
    facts: String,
}

impl Rustc {
    fn at(program: &str) -> Option<Self> {
        let sysroot = command(program).args(["--print", "sysroot"]).read().ok()?;
        let facts = command(program).arg("-vV").read().ok()?;
        Some(Self { sysroot: Path::new(sysroot.trim()).to_owned(), facts })
    }

    fn fact(&self, name: &str) -> Option<&str> {
        self.facts.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    fn llvm_major(&self) -> Option<&str> {
        self.fact("LLVM version")?.split('.').next()
    }

    fn source(&self) -> Option<PathBuf> {
        let source = self.sysroot.join("lib/rustlib/src/rust");
        source.join("library/Cargo.lock").exists().then_some(source)
    }
}

fn cargo_home() -> Result<PathBuf> {
    let named = env::var_os("CARGO_HOME").map(PathBuf::from);
    named.or_else(|| Some(env::home_dir()?.join(".cargo"))).context("set CARGO_HOME")
}
