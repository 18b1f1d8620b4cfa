//! One suite for both backends: the native contracts, or the compiled wasm if `SUBKEY_WASM` is set.

mod allowance;
mod attested;
mod calls;
mod entries;
mod examples;
mod fees;
mod gas_keys;
#[cfg(feature = "vm")]
mod hook_gas;
mod keys;
mod lifecycle;
mod pruning;
mod registry;
mod replay;
mod routes;
mod support;
mod window_model;
