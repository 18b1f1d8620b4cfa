//! What the suite's tests share.

use subkey_sim::Backend;

/// The compiled contracts in the folder that `SUBKEY_WASM` names, or else the native ones.
pub fn backend() -> Backend {
    match std::env::var_os("SUBKEY_WASM") {
        #[cfg(feature = "vm")]
        Some(folder) => Backend::Wasm(folder.into()),
        #[cfg(not(feature = "vm"))]
        Some(_) => panic!("SUBKEY_WASM needs the `vm` feature"),
        None => Backend::Native,
    }
}
