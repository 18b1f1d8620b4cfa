//! How `subkey` and `subkey-relayer` read the files that people give them.

pub mod secret;
pub mod text;
