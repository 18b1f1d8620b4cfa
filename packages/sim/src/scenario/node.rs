//! What a scenario needs from a chain.

use std::path::Path;

use cosmwasm_std::{Addr, Coin, Timestamp, Uint128, Uint256};
use serde_json::{Value, json};
use subkey_api::Code;

use crate::{Chain, Error, Example, addr};

/// A chain that has the registry on it, and keys for any number of wallets.
pub trait Node {
    /// The address of the wallet with this name, from which [`Self::execute`] can then send.
    fn wallet(&mut self, name: &str) -> Result<Addr, Failure>;
    fn chain_id(&self) -> String;
    fn registry(&self) -> Addr;
    /// The operator addresses for `$validator` and `$validator2`.
    fn validators(&self) -> [String; 2];
    fn now(&mut self) -> Result<Timestamp, Failure>;
    fn wait(&mut self, seconds: u64) -> Result<(), Failure>;
    /// Gives a wallet its opening balance.
    fn fund(&mut self, owner: &Addr, coins: &[Coin]) -> Result<(), Failure>;
    fn balance(&mut self, owner: &Addr, denom: &str) -> Result<Uint256, Failure>;
    /// Creates a cw20 token.
    fn token(&mut self, balances: &[(Addr, Uint128)]) -> Result<Addr, Failure>;
    fn deploy(&mut self, example: Example, msg: &Value) -> Result<Addr, Failure>;
    fn execute(
        &mut self,
        sender: &Addr,
        contract: &Addr,
        msg: &Value,
        funds: &[Coin],
    ) -> Result<Executed, Failure>;
    /// Runs the contract's block hook.
    fn end_block(&mut self, contract: &Addr) -> Result<Executed, Failure>;
    fn query(&mut self, contract: &Addr, msg: &Value) -> Result<Value, Failure>;
    /// Stores a wasm file, and returns its code id.
    fn store_code(&mut self, _file: &Path) -> Result<u64, Failure> {
        Err(Failure::Unsupported("this node cannot store a wasm file".to_owned()))
    }
    /// Instantiates what [`Self::store_code`] has stored.
    fn deploy_code(&mut self, _code_id: u64, _msg: &Value) -> Result<Addr, Failure> {
        Err(Failure::Unsupported("this node cannot deploy a wasm file".to_owned()))
    }
}

/// A call that succeeded.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Executed {
    pub gas: Option<u64>,
    /// The error of a relayed request that passed the account's checks and then failed.
    pub request_failure: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// A contract or the chain gave an error. `code` is set if it is a Subkey refusal.
    #[error("{text}")]
    Refused { code: Option<Code>, text: String },
    /// The node cannot run the call or cannot be reached, so there is no verdict.
    #[error("{0}")]
    Unsupported(String),
}

/// For a failure that leaves the scenario unable to go on.
impl From<Failure> for String {
    fn from(failure: Failure) -> Self {
        failure.to_string()
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let text = error.to_string();
        match error {
            Error::Contract(_) | Error::Chain(_) | Error::Panic(_) | Error::OutOfGas(_) => {
                Self::Refused { code: error.code().and_then(refusal_code), text }
            }
            Error::Unsupported(_) | Error::Input(_) => Self::Unsupported(text),
        }
    }
}

pub(super) fn refusal_code(name: &str) -> Option<Code> {
    serde_json::from_value(name.into()).ok()
}

impl From<crate::Receipt> for Executed {
    fn from(receipt: crate::Receipt) -> Self {
        Self {
            gas: receipt.gas.map(|gas| gas.total()),
            request_failure: receipt.request_failure().map(str::to_owned),
        }
    }
}

impl Node for Chain {
    fn wallet(&mut self, name: &str) -> Result<Addr, Failure> {
        Ok(addr(name))
    }

    fn chain_id(&self) -> String {
        self.block().chain_id
    }

    fn deploy(&mut self, example: Example, msg: &Value) -> Result<Addr, Failure> {
        Ok(Chain::deploy(self, example, msg)?)
    }

    #[cfg(feature = "vm")]
    fn store_code(&mut self, file: &Path) -> Result<u64, Failure> {
        Ok(self.host.store_code(crate::code::Code::read_wasm(file)?))
    }

    #[cfg(not(feature = "vm"))]
    fn store_code(&mut self, _: &Path) -> Result<u64, Failure> {
        let text =
            "a wasm file needs the cargo feature `vm`: run `cargo run --features vm -- simulate`";
        Err(Failure::Unsupported(text.to_owned()))
    }

    fn deploy_code(&mut self, code_id: u64, msg: &Value) -> Result<Addr, Failure> {
        Ok(self.instantiate(code_id, &addr("governance"), msg, &[], None)?)
    }

    fn registry(&self) -> Addr {
        Chain::registry(self)
    }

    fn validators(&self) -> [String; 2] {
        [self.validator(0), self.validator(1)]
    }

    fn now(&mut self) -> Result<Timestamp, Failure> {
        Ok(self.block().time)
    }

    fn wait(&mut self, seconds: u64) -> Result<(), Failure> {
        Chain::wait(self, seconds);
        Ok(())
    }

    fn fund(&mut self, owner: &Addr, coins: &[Coin]) -> Result<(), Failure> {
        Ok(self.mint(owner, coins)?)
    }

    fn balance(&mut self, owner: &Addr, denom: &str) -> Result<Uint256, Failure> {
        Ok(Chain::balance(self, owner, denom))
    }

    fn token(&mut self, balances: &[(Addr, Uint128)]) -> Result<Addr, Failure> {
        Ok(Chain::token(self, balances)?)
    }

    fn execute(
        &mut self,
        sender: &Addr,
        contract: &Addr,
        msg: &Value,
        funds: &[Coin],
    ) -> Result<Executed, Failure> {
        Ok(Chain::execute(self, sender, contract, msg, funds)?.into())
    }

    fn end_block(&mut self, contract: &Addr) -> Result<Executed, Failure> {
        Ok(self.sudo(contract, &json!({"end_block": {}}))?.into())
    }

    fn query(&mut self, contract: &Addr, msg: &Value) -> Result<Value, Failure> {
        Ok(Chain::query(self, contract, msg)?)
    }
}
