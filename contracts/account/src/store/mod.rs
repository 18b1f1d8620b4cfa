//! The account's storage. docs/internals/storage.md gives the format, which is frozen once released.

pub mod account;
pub mod keys;
pub mod layout;
pub mod lock;
pub mod metered;
pub mod nonces;
pub mod prepaid;
pub mod proposals;
pub mod queue;
pub mod records;
pub mod roster;
pub mod scratch;
pub mod version;
