//! Every failure is a refusal with a code.

use subkey_api::{Code, Refusal};

pub type Result<T> = std::result::Result<T, Refusal>;

pub fn corrupt() -> Refusal {
    Refusal::new(Code::ChainError, "a stored record cannot be read")
}
