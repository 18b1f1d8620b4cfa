//! One suite for both backends: the native contracts, or the compiled wasm if `SUBKEY_WASM` is set.

mod allowance;
mod ante;
mod ante_edges;
mod attested;
mod calls;
mod delegation;
mod entries;
mod examples;
mod fees;
mod gas_keys;
mod generalized;
mod giving_up;
#[cfg(feature = "vm")]
mod hook_gas;
mod keys;
mod lifecycle;
mod loss;
mod model;
mod osmosis;
mod osmosis_gas;
mod pages;
mod pruning;
mod recovery;
mod reference;
mod registry;
mod replay;
mod routes;
mod rules;
mod rules_model;
mod snapshot;
mod sponsors;
mod support;
mod unlimited;
mod wallet;
mod window_model;
mod xion;
