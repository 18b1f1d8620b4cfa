//! The checks that a chain makes on upload, at the defaults of wasmd and wasmvm 2.x.
//!
//! cosmwasm-vm 3, which the simulator runs, accepts encodings and capabilities that 2.x refuses,
//! so loading there does not prove that a file loads everywhere.

use anyhow::{Context, Result, bail, ensure};
use wasmparser::types::{EntityType, TypesRef};
use wasmparser::{Parser, Payload, Validator, WasmFeatures};

const MAX_BYTES: usize = 800 * 1024;
const MAX_MEMORY_PAGES: u64 = 512;
const MAX_TABLE_ENTRIES: u64 = 2_500;
const MAX_IMPORTS: usize = 100;
const MAX_FUNCTIONS: usize = 20_000;
const MAX_PARAMS: usize = 100;
const MAX_TOTAL_PARAMS: usize = 10_000;
const MAX_LOCALS: u64 = 100;
const MAX_TOTAL_LOCALS: u64 = 10_000;

const INTERFACE_VERSION: &str = "interface_version_8";
const REQUIRED_EXPORTS: [&str; 4] = [INTERFACE_VERSION, "allocate", "deallocate", "instantiate"];

const CAPABILITIES: [&str; 9] = [
    "iterator",
    "staking",
    "stargate",
    "cosmwasm_1_1",
    "cosmwasm_1_2",
    "cosmwasm_1_3",
    "cosmwasm_1_4",
    "cosmwasm_2_0",
    "cosmwasm_2_1",
];

/// What wasmvm 2.1 offers in the module `env`.
const HOST_FUNCTIONS: [&str; 24] = [
    "abort",
    "addr_canonicalize",
    "addr_humanize",
    "addr_validate",
    "bls12_381_aggregate_g1",
    "bls12_381_aggregate_g2",
    "bls12_381_hash_to_g1",
    "bls12_381_hash_to_g2",
    "bls12_381_pairing_equality",
    "db_next",
    "db_next_key",
    "db_next_value",
    "db_read",
    "db_remove",
    "db_scan",
    "db_write",
    "debug",
    "ed25519_batch_verify",
    "ed25519_verify",
    "query_chain",
    "secp256k1_recover_pubkey",
    "secp256k1_verify",
    "secp256r1_recover_pubkey",
    "secp256r1_verify",
];

/// Returns how near the code is to the limits that a growing contract meets first.
pub fn check(code: &[u8]) -> Result<String> {
    at_most("bytes", code.len(), MAX_BYTES)?;
    // WebAssembly 1.0: no bulk memory, no reference types, and one result to a function.
    let types = Validator::new_with_features(WasmFeatures::WASM1)
        .validate_all(code)
        .context("it is not plain WebAssembly 1.0")?;
    let types = types.as_ref();
    check_memory_and_table(types)?;
    check_exports(types)?;
    let imports = check_imports(types)?;
    check_signatures(types, imports)?;
    let (most, total) = check_locals(code)?;
    Ok(format!(
        "{} of {} KiB, {total} of {MAX_TOTAL_LOCALS} locals, {most} of {MAX_LOCALS} in one function",
        code.len().div_ceil(1024),
        MAX_BYTES / 1024,
    ))
}

fn check_memory_and_table(types: TypesRef) -> Result<()> {
    ensure!(types.memory_count() == 1, "it must have exactly one memory");
    let memory = types.memory_at(0);
    at_most("initial memory pages", memory.initial, MAX_MEMORY_PAGES)?;
    ensure!(memory.maximum.is_none(), "its memory must have no maximum: the chain sets one");
    for table in 0..types.table_count() {
        let entries = types.table_at(table).maximum.context("its table must have a maximum")?;
        at_most("table entries", entries, MAX_TABLE_ENTRIES)?;
    }
    Ok(())
}

fn check_exports(types: TypesRef) -> Result<()> {
    let exports: Vec<&str> = (types.core_exports().into_iter().flatten())
        .filter_map(|(name, kind)| matches!(kind, EntityType::Func(_)).then_some(name))
        .collect();
    for name in REQUIRED_EXPORTS {
        ensure!(exports.contains(&name), "it does not export {name}");
    }
    for name in exports {
        if name.starts_with("interface_version_") && name != INTERFACE_VERSION {
            bail!("it exports a second interface version, {name}");
        }
        if let Some(capability) = name.strip_prefix("requires_") {
            ensure!(CAPABILITIES.contains(&capability), "it requires the capability {capability}");
        }
    }
    Ok(())
}

/// Returns how many functions are imported.
fn check_imports(types: TypesRef) -> Result<usize> {
    let imports: Vec<_> = types.core_imports().into_iter().flatten().collect();
    at_most("imports", imports.len(), MAX_IMPORTS)?;
    for (module, name, kind) in &imports {
        let is_function = matches!(kind, EntityType::Func(_));
        ensure!(
            is_function && *module == "env" && HOST_FUNCTIONS.contains(name),
            "it imports {module}.{name}, which chains do not provide"
        );
    }
    Ok(imports.len())
}

fn check_signatures(types: TypesRef, imports: usize) -> Result<()> {
    let params_of = |id| wasmparser::SubType::unwrap_func(&types[id]).params().len();
    for index in 0..types.core_type_count_in_module() {
        let params = params_of(types.core_type_at_in_module(index));
        at_most("parameters in one function", params, MAX_PARAMS)?;
    }
    let defined = (0..types.function_count()).skip(imports);
    at_most("functions", defined.len(), MAX_FUNCTIONS)?;
    let total = defined.map(|index| params_of(types.core_function_at(index))).sum();
    at_most("parameters in all", total, MAX_TOTAL_PARAMS)
}

/// Returns the most locals in one function, and the total.
fn check_locals(code: &[u8]) -> Result<(u64, u64)> {
    let (mut most, mut total) = (0, 0);
    for payload in Parser::new(0).parse_all(code) {
        if let Payload::CodeSectionEntry(body) = payload? {
            let mut locals = 0;
            for group in body.get_locals_reader()? {
                locals += u64::from(group?.0);
            }
            most = most.max(locals);
            total += locals;
        }
    }
    at_most("locals in one function", most, MAX_LOCALS)?;
    at_most("locals in all", total, MAX_TOTAL_LOCALS)?;
    Ok((most, total))
}

fn at_most<N: PartialOrd + std::fmt::Display>(what: &str, found: N, limit: N) -> Result<()> {
    ensure!(found <= limit, "it has {found} {what}, and the limit is {limit}");
    Ok(())
}

#[cfg(test)]
mod tests;
