//! Compiled contracts on cosmwasm-vm.

mod backend;
pub(crate) mod meter;
#[cfg(test)]
mod tests;

use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use cosmwasm_std::{Binary, Checksum, ContractResult, Env, Response};
use cosmwasm_vm::internals::{Logger, check_wasm, compile_module, instance_from_module};
use cosmwasm_vm::{self as vm, Size, VmError, VmResult, WasmLimits, capabilities_from_csv};
use serde::de::DeserializeOwned;

use self::backend::{Api, Querier, Storage};
use self::meter::VM_GAS_PER_SDK_GAS;
use super::Call;
use crate::Error;
use crate::host::Host;

const CAPABILITIES: &str = "iterator,staking,stargate,cosmwasm_1_1,cosmwasm_1_2,cosmwasm_1_3,\
                            cosmwasm_1_4,cosmwasm_2_0,cosmwasm_2_1";
/// wasmd's limit for one instance.
const MEMORY_LIMIT: Size = Size::mebi(32);
/// The SDK gas that one entry point may use. It is there to end an endless loop.
const GAS_LIMIT: u64 = 50_000_000;

type Instance = vm::Instance<Api, Storage, Querier>;

/// All the code that this process has compiled.
static COMPILED: Mutex<Vec<Arc<Compiled>>> = Mutex::new(Vec::new());

pub(crate) struct Compiled {
    pub checksum: Checksum,
    /// The key in the cache: in a debug build, comparing bytes is far cheaper than hashing them.
    wasm: Vec<u8>,
    module: wasmer::Module,
    engine: wasmer::Engine,
}

impl Compiled {
    pub fn cached(wasm: &[u8]) -> Result<Arc<Self>, Error> {
        // Held while compiling, so that tests which start together wait for one compilation.
        let mut cache = COMPILED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(compiled) = cache.iter().find(|compiled| compiled.wasm == wasm) {
            return Ok(compiled.clone());
        }
        let compiled = Self::compile(wasm)
            .map(Arc::new)
            .map_err(|error| Error::Input(format!("the chain refuses this wasm: {error}")))?;
        cache.push(compiled.clone());
        Ok(compiled)
    }

    fn compile(wasm: &[u8]) -> VmResult<Self> {
        let capabilities = capabilities_from_csv(CAPABILITIES);
        check_wasm(wasm, &capabilities, &WasmLimits::default(), Logger::Off)?;
        let (module, engine) = compile_module(wasm, Some(MEMORY_LIMIT))?;
        Ok(Self { checksum: Checksum::generate(wasm), wasm: wasm.to_vec(), module, engine })
    }

    pub fn call(&self, host: &Rc<Host>, env: &Env, call: &Call) -> Result<Response, Error> {
        host.meter.look_up(host.record_bytes(&env.contract.address));
        match call {
            Call::Reply(reply) => host.meter.load_for_reply(reply),
            _ => self.load(host, env),
        }
        let response = self.run(host, env, |instance, env| match call {
            Call::Instantiate(info, msg) => {
                vm::call_instantiate_raw(instance, env, &vm::to_vec(info)?, msg)
            }
            Call::Execute(info, msg) => {
                vm::call_execute_raw(instance, env, &vm::to_vec(info)?, msg)
            }
            Call::Migrate(msg) => vm::call_migrate_raw(instance, env, msg),
            Call::Sudo(msg) => vm::call_sudo_raw(instance, env, msg),
            Call::Reply(reply) => vm::call_reply_raw(instance, env, &vm::to_vec(reply)?),
        })?;
        host.meter.emit(&response);
        gas_left(host)?;
        Ok(response)
    }

    pub fn query(&self, host: &Rc<Host>, env: &Env, msg: &[u8]) -> Result<Binary, Error> {
        host.meter.look_up(host.record_bytes(&env.contract.address));
        self.load(host, env);
        self.run(host, env, |instance, env| vm::call_query_raw(instance, env, msg))
    }

    fn load(&self, host: &Host, env: &Env) {
        host.meter.load(self.checksum, host.is_pinned(&env.contract.address));
    }

    /// Runs one entry point on a fresh instance, as a node does.
    fn run<T: DeserializeOwned>(
        &self,
        host: &Rc<Host>,
        env: &Env,
        entry_point: impl FnOnce(&mut Instance, &[u8]) -> VmResult<Vec<u8>>,
    ) -> Result<T, Error> {
        let backend = vm::Backend {
            api: Api,
            storage: Storage::new(host.contract_store(&env.contract.address), host.meter.clone()),
            querier: Querier(host.clone()),
        };
        let store = wasmer::Store::new(self.engine.clone());
        let limit = gas_left(host)?.min(GAS_LIMIT) * VM_GAS_PER_SDK_GAS;
        let mut instance =
            instance_from_module(store, &self.module, backend, limit, None).map_err(trap)?;
        let result = vm::to_vec(env).and_then(|env| entry_point(&mut instance, &env));
        let report = instance.create_gas_report();
        host.meter.compute(report.used_internally);

        // Gas that runs out in a host function surfaces as a trap like any other.
        let result = result.map_err(|error| match report.remaining {
            0 => out_of_gas(),
            _ => trap(error),
        })?;
        host.meter.result(&result);
        gas_left(host)?;
        // Most likely a kind of message that is behind a feature which this chain lacks.
        let result: ContractResult<T> = serde_json::from_slice(&result)
            .map_err(|error| Error::Unsupported(format!("a contract's result: {error}")))?;
        result.into_result().map_err(Error::Contract)
    }
}

fn trap(error: VmError) -> Error {
    match error {
        VmError::GasDepletion { .. } => out_of_gas(),
        other => Error::Panic(other.to_string()),
    }
}

fn gas_left(host: &Host) -> Result<u64, Error> {
    host.meter.remaining().ok_or_else(out_of_gas)
}

fn out_of_gas() -> Error {
    Error::OutOfGas(format!("a contract passed the gas limit, or {GAS_LIMIT} in one call"))
}
