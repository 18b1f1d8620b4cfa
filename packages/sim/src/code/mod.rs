//! Stored code, and one call into it.

#[cfg(feature = "vm")]
pub(crate) mod vm;

use std::rc::Rc;

use cosmwasm_std::testing::MockApi;
use cosmwasm_std::{
    Binary, Checksum, Deps, DepsMut, Empty, Env, MessageInfo, QuerierWrapper, Reply, Response,
    StdErrorKind, StdResult,
};
use cw_multi_test::Contract;

use crate::Error;
use crate::error::catch_panic;
use crate::host::{Host, HostQuerier};

/// What wasmd takes by a governance proposal.
#[cfg(feature = "vm")]
const MAX_WASM_BYTES: u64 = 3 * 1024 * 1024;

/// An entry point that may write, with its arguments.
pub(crate) enum Call {
    Instantiate(MessageInfo, Binary),
    Execute(MessageInfo, Binary),
    Migrate(Binary),
    Sudo(Binary),
    Reply(Reply),
}

pub(crate) enum Code {
    Native(Box<dyn Contract<Empty>>),
    #[cfg(feature = "vm")]
    Wasm(std::sync::Arc<vm::Compiled>),
}

impl Code {
    #[cfg(feature = "vm")]
    pub fn wasm(wasm: &[u8]) -> Result<Self, Error> {
        vm::Compiled::cached(wasm).map(Self::Wasm)
    }

    #[cfg(feature = "vm")]
    pub fn read_wasm(path: &std::path::Path) -> Result<Self, Error> {
        let at_path = |cause: String| Error::Input(format!("{}: {cause}", path.display()));
        // A scenario names the file, so it may be a pipe or a device that never ends.
        let found = std::fs::metadata(path).map_err(|error| at_path(error.to_string()))?;
        if !found.is_file() || found.len() > MAX_WASM_BYTES {
            return Err(at_path(format!("not a file of {MAX_WASM_BYTES} bytes at most")));
        }
        let wasm = std::fs::read(path).map_err(|error| at_path(error.to_string()))?;
        Self::wasm(&wasm).map_err(|error| at_path(error.to_string()))
    }

    /// Native code has no bytes to hash, so unless it names a checksum its id stands in.
    pub fn checksum(&self, code_id: u64) -> Checksum {
        match self {
            Self::Native(contract) => {
                contract.checksum().unwrap_or_else(|| Checksum::generate(&code_id.to_be_bytes()))
            }
            #[cfg(feature = "vm")]
            Self::Wasm(compiled) => compiled.checksum,
        }
    }

    pub fn call(&self, host: &Rc<Host>, env: Env, call: Call) -> Result<Response, Error> {
        match self {
            Self::Native(contract) => {
                let mut storage = host.contract_store(&env.contract.address);
                let (api, querier) = (MockApi::default(), HostQuerier(host.clone()));
                let querier = QuerierWrapper::new(&querier);
                let deps = DepsMut { storage: &mut storage, api: &api, querier };
                run_native(|| match call {
                    Call::Instantiate(info, msg) => {
                        contract.instantiate(deps, env, info, msg.into())
                    }
                    Call::Execute(info, msg) => contract.execute(deps, env, info, msg.into()),
                    Call::Migrate(msg) => contract.migrate(deps, env, msg.into()),
                    Call::Sudo(msg) => contract.sudo(deps, env, msg.into()),
                    Call::Reply(reply) => contract.reply(deps, env, reply),
                })
            }
            #[cfg(feature = "vm")]
            Self::Wasm(compiled) => compiled.call(host, &env, &call),
        }
    }

    pub fn query(&self, host: &Rc<Host>, env: Env, msg: &[u8]) -> Result<Binary, Error> {
        match self {
            Self::Native(contract) => {
                let storage = host.contract_store(&env.contract.address);
                let (api, querier) = (MockApi::default(), HostQuerier(host.clone()));
                let querier = QuerierWrapper::new(&querier);
                let deps = Deps { storage: &storage, api: &api, querier };
                run_native(|| contract.query(deps, env, msg.to_vec()))
            }
            #[cfg(feature = "vm")]
            Self::Wasm(compiled) => compiled.query(host, &env, msg),
        }
    }
}

/// Reports a failure with the text that the same contract would give as wasm.
fn run_native<T>(entry_point: impl FnOnce() -> StdResult<T>) -> Result<T, Error> {
    catch_panic(entry_point).map_err(Error::Panic)?.map_err(|error| {
        // cw-multi-test wraps the contract's own error in a `StdError` of this kind.
        let is_wrapper = error.kind() == StdErrorKind::Other;
        Error::Contract(if is_wrapper { (*error).to_string() } else { error.to_string() })
    })
}
