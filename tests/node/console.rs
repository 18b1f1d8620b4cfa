//! The console's tests in a browser. `cargo xtask console` builds what they open.

use subkey_devnet::{Pages, Relayer};

use crate::support::{programs, *};

#[test]
fn the_console_works_in_a_browser() {
    let devnet = start_devnet();
    let pages = Pages::bind(&programs::package("console")).unwrap();
    let origins = pages.relayer_flags();
    let flags = Vec::from_iter(origins.iter().map(String::as_str).chain(Relayer::NEW_ACCOUNTS));
    let relayer = programs::relayer(&devnet, "console", 1, &flags);
    let pages = pages.serve(&devnet, &artifacts(), &relayer).unwrap();
    let settings = [
        ("SUBKEY_CONSOLE", pages.console.as_str()),
        ("SUBKEY_GAME", &pages.game),
        ("SUBKEY_RELAYER", &relayer.url),
    ];
    programs::npm_run_in("console", "test:browser", &devnet, &settings);
}
