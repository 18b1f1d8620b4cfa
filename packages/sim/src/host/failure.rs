//! An error on its way up through contracts, and what wasmd lets them see of it.

use std::fmt::Display;

use cosmwasm_std::SystemError;

use crate::Error;

pub(super) type Result<T, E = Failure> = std::result::Result<T, E>;

/// An error that the SDK or wasmd registers: its codespace, number and description.
#[derive(Clone, Copy)]
pub(super) struct Registered(&'static str, u32, &'static str);

pub(super) const UNAUTHORIZED: Registered = Registered("sdk", 4, "unauthorized");
pub(super) const INSUFFICIENT_FUNDS: Registered = Registered("sdk", 5, "insufficient funds");
pub(super) const INVALID_ADDRESS: Registered = Registered("sdk", 7, "invalid address");
pub(super) const INVALID_COINS: Registered = Registered("sdk", 10, "invalid coins");
pub(super) const INVALID_REQUEST: Registered = Registered("sdk", 18, "invalid request");
pub(super) const NO_GRANT: Registered = Registered("authz", 2, "authorization not found");
pub(super) const NO_INPUTS: Registered = Registered("bank", 2, "no inputs");
pub(super) const NO_OUTPUTS: Registered = Registered("bank", 3, "no outputs");
pub(super) const UNBALANCED: Registered = Registered("bank", 4, "sum inputs != sum outputs");
pub(super) const MANY_SENDERS: Registered = Registered("bank", 9, "multiple senders not allowed");
pub(super) const NO_VALIDATOR: Registered = Registered("staking", 3, "validator does not exist");
pub(super) const NO_DELEGATION: Registered = Registered("staking", 19, "no delegation");
pub(super) const SELF_REDELEGATION: Registered = Registered("staking", 29, "self redelegation");
pub(super) const INSTANTIATE_FAILED: Registered =
    Registered("wasm", 4, "instantiate wasm contract failed");
pub(super) const EXECUTE_FAILED: Registered = Registered("wasm", 5, "execute wasm contract failed");
pub(super) const QUERY_FAILED: Registered = Registered("wasm", 9, "query wasm contract failed");
pub(super) const INVALID_MSG: Registered = Registered("wasm", 10, "invalid CosmosMsg");
pub(super) const MIGRATE_FAILED: Registered =
    Registered("wasm", 11, "migrate wasm contract failed");
pub(super) const EMPTY: Registered = Registered("wasm", 12, "empty");
pub(super) const INVALID: Registered = Registered("wasm", 14, "invalid");
pub(super) const DUPLICATE: Registered = Registered("wasm", 15, "duplicate");
pub(super) const INVALID_EVENT: Registered = Registered("wasm", 21, "invalid event");
pub(super) const QUERY_TOO_DEEP: Registered =
    Registered("wasm", 27, "max query stack size exceeded");
pub(super) const CALL_TOO_DEEP: Registered = Registered("wasm", 30, "max call depth exceeded");
#[cfg(feature = "vm")]
const OUT_OF_GAS: Registered = Registered("sdk", 11, "out of gas");
const NO_CONTRACT: Registered = Registered("wasm", 22, "no such contract");
const NO_CODE: Registered = Registered("wasm", 28, "no such code");
const VM_ERROR: Registered = Registered("wasm", 29, "wasmvm error");

impl Registered {
    /// A refusal by the chain.
    pub fn because(self, detail: impl Display) -> Failure {
        Failure::new(self, Error::Chain(format!("{detail}: {}", self.2)))
    }

    /// The failure of the entry point that this error stands for.
    pub fn in_contract(self, cause: Error) -> Failure {
        let is_refusal = matches!(cause, Error::Contract(_));
        Failure {
            shows_text: is_refusal,
            ..Failure::new(if is_refusal { self } else { VM_ERROR }, cause)
        }
    }
}

pub(crate) struct Failure {
    pub cause: Error,
    registered: Registered,
    /// Whether a calling contract sees the text, or only the codespace and number.
    shows_text: bool,
    /// Whether a submessage's own gas limit has stopped this from ending the transaction.
    is_contained: bool,
    /// What a query reports in place of a text.
    pub system: Option<Box<SystemError>>,
}

impl Failure {
    fn new(registered: Registered, cause: Error) -> Self {
        Self { cause, registered, shows_text: false, is_contained: false, system: None }
    }

    pub(super) fn unsupported(what: impl Into<String>) -> Self {
        Self::new(INVALID_MSG, Error::Unsupported(what.into()))
    }

    pub(super) fn no_contract(address: &str) -> Self {
        let system = Some(Box::new(SystemError::NoSuchContract { addr: address.into() }));
        Self { system, ..NO_CONTRACT.because(address) }
    }

    pub(super) fn no_code(code_id: u64) -> Self {
        let system = Some(Box::new(SystemError::NoSuchCode { code_id }));
        Self { system, ..NO_CODE.because(format!("code id {code_id}")) }
    }

    #[cfg(feature = "vm")]
    pub(super) fn hit_gas_limit(limit: u64) -> Self {
        let cause = Error::OutOfGas(format!("a submessage reached its limit of {limit}"));
        Self { is_contained: true, ..Self::new(OUT_OF_GAS, cause) }
    }

    pub(super) fn is_out_of_gas(&self) -> bool {
        matches!(self.cause, Error::OutOfGas(_)) && !self.is_contained
    }

    /// Whether the transaction fails whatever its contracts do.
    pub(super) fn is_fatal(&self) -> bool {
        matches!(self.cause, Error::Unsupported(_)) || self.is_out_of_gas()
    }

    /// wasmd shows a contract's text only for as long as nothing has wrapped the error.
    pub(super) fn wrapped(self) -> Self {
        Self { shows_text: false, ..self }
    }

    /// What a calling contract is told.
    pub(super) fn redacted(&self) -> String {
        let Registered(codespace, code, description) = self.registered;
        if self.shows_text {
            format!("{}: {description}", self.cause.message())
        } else {
            format!("codespace: {codespace}, code: {code}")
        }
    }
}
