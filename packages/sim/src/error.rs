//! Why a call failed.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// The root cause of a failed call. A failed call changes nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A contract returned this error text.
    #[error("{0}")]
    Contract(String),
    /// The chain refused a message, as a node would: missing funds, a bad address, a wrong signer.
    #[error("{0}")]
    Chain(String),
    /// The simulated chain cannot run this. It says nothing of what a node would do.
    #[error("the simulated chain cannot run {0}")]
    Unsupported(String),
    /// A contract panicked or trapped.
    #[error("a contract panicked: {0}")]
    Panic(String),
    /// A wasm contract ran past the gas limit.
    #[error("out of gas: {0}")]
    OutOfGas(String),
    /// The caller's own input is at fault: a wasm file that does not load, or JSON of another type.
    #[error("{0}")]
    Input(String),
}

impl Error {
    /// The text of the root cause. For [`Error::Contract`], exactly what the contract returned.
    pub fn message(&self) -> &str {
        match self {
            Self::Contract(text)
            | Self::Chain(text)
            | Self::Unsupported(text)
            | Self::Panic(text)
            | Self::OutOfGas(text)
            | Self::Input(text) => text,
        }
    }

    /// The code of a contract's refusal that reads `snake_case_code: sentence`.
    pub fn code(&self) -> Option<&str> {
        let Self::Contract(text) = self else { return None };
        let (code, _) = text.split_once(": ")?;
        let is_snake_case = code.starts_with(|c: char| c.is_ascii_lowercase())
            && code.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_');
        // Every `StdError` prints as "kind: …, error: …", and is no refusal.
        (is_snake_case && code != "kind").then_some(code)
    }
}

/// Runs `action`, and returns the message of its panic, if any. The caller undoes its writes.
pub(crate) fn catch_panic<T>(action: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(action)).map_err(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message").to_owned()
    })
}
