use std::sync::Arc;

use cosmwasm_std::testing::MockApi;
use cosmwasm_std::{
    Addr, Api, BankQuery, Checksum, Event, Order, QueryRequest, Response, SubMsg, WasmMsg, coins,
    instantiate2_address, to_json_vec,
};
use cosmwasm_vm::{Querier as _, Storage as _};
use serde_json::json;
use wasm_encoder::{
    BlockType, CodeSection, ConstExpr, DataSection, EntityType, ExportKind, ExportSection,
    Function, FunctionSection, ImportSection, InstructionSink, MemorySection, MemoryType, Module,
    TypeSection, ValType::I32,
};

use super::meter::Meter;
use super::{Compiled, Querier, Storage};
use crate::host::Host;
use crate::store::Store;
use crate::tests::probe::{self, Step};
use crate::{Backend, Chain, Error, Gas, addr};

const RESULT: &str = r#"{"ok":{"messages":[],"attributes":[{"key":"a","value":"b"}],"events":[]}}"#;

/// A contract whose `instantiate` writes one key and returns [`RESULT`], whose `execute` traps,
/// and whose `sudo` writes for ever.
fn contract() -> Vec<u8> {
    // Memory starts with four regions, each an offset, a capacity and a length.
    let [input, result, key, big_value] = [12, 24, 36, 48];
    let (text, length) = (64, RESULT.len() as u32);
    let regions =
        [[0; 3], [4096, 4096, 0], [text, length, length], [text, 2, 2], [text, 60_000, 60_000]];
    let mut data = DataSection::new();
    data.active(
        0,
        &ConstExpr::i32_const(0),
        regions.concat().into_iter().flat_map(u32::to_le_bytes).collect::<Vec<_>>(),
    );
    data.active(0, &ConstExpr::i32_const(text as i32), RESULT.bytes());

    let (mut types, mut imports) = (TypeSection::new(), ImportSection::new());
    types.ty().function([I32, I32], []);
    imports.import("env", "db_write", EntityType::Function(0));
    let (mut functions, mut code) = (FunctionSection::new(), CodeSection::new());
    let mut exports = ExportSection::new();
    let mut export = |name, params, results, body: &dyn Fn(&mut InstructionSink)| {
        exports.export(name, ExportKind::Func, types.len());
        functions.function(types.len());
        types.ty().function(vec![I32; params], vec![I32; results]);
        let mut function = Function::new([]);
        body(&mut function.instructions());
        function.instructions().end();
        code.function(&function);
    };
    export("interface_version_8", 0, 0, &|_| {});
    export("deallocate", 1, 0, &|_| {});
    export("allocate", 1, 1, &|body| _ = body.i32_const(input));
    export("instantiate", 3, 1, &|body| {
        _ = body.i32_const(key).i32_const(key).call(0).i32_const(result)
    });
    export("execute", 3, 1, &|body| _ = body.unreachable());
    export("sudo", 2, 1, &|body| {
        body.loop_(BlockType::Empty).i32_const(key).i32_const(big_value).call(0).br(0).end();
        body.unreachable();
    });
    exports.export("memory", ExportKind::Memory, 0);

    let mut memories = MemorySection::new();
    memories.memory(MemoryType {
        minimum: 1,
        maximum: None,
        memory64: false,
        shared: false,
        page_size_log2: None,
    });
    let mut module = Module::new();
    module.section(&types).section(&imports).section(&functions).section(&memories);
    module.section(&exports).section(&code).section(&data);
    module.finish()
}

fn deployed() -> (Chain, Addr, Gas) {
    let (mut chain, alice, api) =
        (Chain::new(&Backend::Native).unwrap(), addr("alice"), MockApi::default());
    let msg = WasmMsg::Instantiate2 {
        admin: None,
        code_id: chain.store_wasm(&contract()).unwrap(),
        label: "test".into(),
        msg: b"{}".into(),
        funds: vec![],
        salt: b"salt".into(),
    };
    let gas = chain.send(&alice, msg.into()).unwrap().gas.unwrap();
    let creator = api.addr_canonicalize(alice.as_str()).unwrap();
    let address =
        instantiate2_address(Checksum::generate(&contract()).as_slice(), &creator, b"salt");
    (chain, api.addr_humanize(&address.unwrap()).unwrap(), gas)
}

#[test]
fn wasm_runs_metered_at_the_address_that_its_checksum_gives() {
    let (chain, contract, gas) = deployed();
    assert_eq!(chain.dump(&contract), [(b"{\"".to_vec(), b"{\"".to_vec())]);
    let (storage, result) = (2_000 + 30 * (33 + 2 + 2), RESULT.len() as u64);
    let Gas { compute, .. } = gas;
    assert!((1..100).contains(&compute), "{compute}");
    // The contract's record holds its creator, its label and its IBC port.
    let record = 10 + (2 + 47) + (2 + 4) + (2 + 72);
    let (loads, load_gas, lookups) = (1, 60_000, 3_000 + 3 * (33 + record + 92));
    assert_eq!(
        gas,
        Gas { storage, result, compute, events: 10, loads, load_gas, lookups, ..Gas::default() }
    );
    assert_eq!(gas.total(), storage + result + compute + 10 + 60_000 + lookups);
}

#[test]
fn a_trap_and_an_endless_loop_are_errors_that_change_nothing() {
    let (mut chain, contract, _) = deployed();
    let before = chain.dump(&contract);
    assert!(matches!(
        chain.execute(&addr("bob"), &contract, &json!({}), &[]),
        Err(Error::Panic(_))
    ));
    assert!(matches!(chain.sudo(&contract, &json!({})), Err(Error::OutOfGas(_))));
    assert_eq!(chain.dump(&contract), before);
}

#[test]
fn code_is_compiled_once_and_bad_code_is_refused() {
    let compile = || Compiled::cached(&contract()).unwrap();
    assert!(Arc::ptr_eq(&compile(), &compile()));
    assert!(matches!(Compiled::cached(b"not wasm"), Err(Error::Input(_))));
    let missing = Chain::new(&Backend::Wasm("no-such-folder".into())).err().unwrap();
    assert!(missing.message().contains("subkey_account.wasm"), "{missing}");
}

#[test]
fn storage_costs_what_the_sdk_charges() {
    let meter = Meter::default();
    let mut storage = Storage::new(Store::default().namespace("test"), meter.clone());
    storage.set(b"a", b"12").0.unwrap();
    storage.set(b"b", b"1234").0.unwrap();
    meter.reset();
    storage.get(b"a").0.unwrap();
    storage.get(b"z").0.unwrap();
    storage.remove(b"z").0.unwrap();
    assert_eq!(meter.gas().storage, (1_000 + 3 * 36) + (1_000 + 3 * 34) + 1_000);

    let (on_a, on_b) = (30 + 3 * 36, 30 + 3 * 38);
    let id = storage.scan(None, None, Order::Ascending).0.unwrap();
    assert_eq!(meter.gas().iteration, on_a);
    for expected in [2 * on_a, 2 * on_a + on_b, 2 * on_a + on_b] {
        storage.next(id).0.unwrap();
        assert_eq!(meter.gas().iteration, expected);
    }
    meter.reset();
    storage.scan(Some(b"c"), None, Order::Ascending).0.unwrap();
    assert_eq!(meter.gas().iteration, 30);
}

#[test]
fn attributes_share_a_hundred_free_bytes() {
    let meter = Meter::default();
    let event = Event::new("spend").add_attribute("k", "v".repeat(69));
    meter.emit(&Response::new().add_attribute("k", "v".repeat(59)).add_event(event));
    assert_eq!(meter.gas().events, 2 * 10 + 30 + 20 + 5);
}

#[test]
fn a_query_is_booked_apart_and_a_second_load_is_cheap() {
    let (meter, code) = (Meter::default(), Checksum::generate(b"code"));
    meter.load(code, false);
    meter.delete();
    meter.query(|| {
        meter.load(code, false);
        meter.result(b"{}");
        meter.query(|| meter.delete());
    });
    let expected = Gas {
        storage: 1_000,
        queries: 1_002,
        loads: 2,
        load_gas: 62_000,
        lookups: 2_000,
        ..Gas::default()
    };
    assert_eq!(meter.gas(), expected);
}

#[test]
fn a_balance_query_costs_one_read() {
    let host = Host::genesis(cosmwasm_std::testing::mock_env().block).unwrap();
    host.transact(|host| host.mint(&addr("alice"), &coins(100, "uatom"))).unwrap();
    let query = BankQuery::Balance { address: addr("alice").into(), denom: "uatom".into() };
    let request = to_json_vec::<QueryRequest>(&query.into()).unwrap();
    Querier(host.clone()).query_raw(&request, u64::MAX).0.unwrap().unwrap().unwrap();
    assert_eq!(host.meter.gas().queries, 1_000 + 3 * (2 + 20 + 5 + 3));
}

#[test]
fn a_transaction_fits_its_exact_gas_and_no_less() {
    let (mut chain, _, gas) = deployed();
    let (creation, _) = creation(&mut chain);
    let mut create = |limit| {
        chain.set_gas_limit(limit);
        chain.send(&addr("alice"), creation.msg.clone())
    };
    for limit in [0, 60_000, 65_000, gas.total() - 1] {
        assert!(matches!(create(Some(limit)), Err(Error::OutOfGas(_))), "{limit}");
    }
    for limit in [Some(gas.total()), Some(u64::MAX), None] {
        create(limit).unwrap();
    }
}

/// A submessage that instantiates a new copy of [`contract`], and that copy's code id.
fn creation(chain: &mut Chain) -> (SubMsg, u64) {
    let code_id = chain.store_wasm(&contract()).unwrap();
    let (msg, label) = (b"{}".into(), "test".into());
    let msg = WasmMsg::Instantiate { admin: None, code_id, msg, funds: vec![], label };
    (SubMsg::reply_always(msg, 1), code_id)
}

#[test]
fn running_out_reaches_reply_only_under_a_limit_lower_than_what_is_left() {
    let (mut chain, _, gas) = deployed();
    let (caller, (create, _)) = (probe::deploy(&mut chain), creation(&mut chain));
    chain.set_gas_limit(Some(65_000));
    let mut run = |msg| chain.execute(&addr("alice"), &caller, &[Step::Send(msg)], &[]);
    let unreplied = SubMsg::new(create.msg.clone()).with_gas_limit(64_999);
    for msg in [create.clone(), create.clone().with_gas_limit(65_000), unreplied] {
        assert!(matches!(run(msg), Err(Error::OutOfGas(_))));
    }
    assert_eq!(run(create.clone().with_gas_limit(64_999)).unwrap().gas.unwrap().total(), 64_999);
    let told = probe::reply_to(&chain, &caller, 1).result;
    assert_eq!(told.unwrap_err(), "codespace: sdk, code: 11");

    chain.set_gas_limit(None);
    // The creator is now a contract, whose address is 20 characters longer.
    let gas = Gas { lookups: gas.lookups + 3 * 20, ..gas };
    let steps = [Step::Send(create.with_gas_limit(500_000))];
    assert_eq!(chain.execute(&addr("alice"), &caller, &steps, &[]).unwrap().gas, Some(gas));
}

#[test]
fn a_load_is_cheap_when_pinned_or_repeated_within_a_transaction() {
    let (mut chain, ..) = deployed();
    let (caller, (create, code_id)) = (probe::deploy(&mut chain), creation(&mut chain));
    let twice = [Step::Send(create.clone()), Step::Send(create)];
    let load_gas = |chain: &mut Chain| {
        [chain.execute(&addr("alice"), &caller, &twice, &[]), chain.sudo(&caller, &twice)]
            .map(|receipt| receipt.unwrap().gas.unwrap().load_gas)
    };
    assert_eq!(load_gas(&mut chain), [62_000, 120_000]);
    chain.set_repeat_load_discount(false);
    assert_eq!(load_gas(&mut chain), [120_000, 120_000]);
    chain.pin(code_id).unwrap();
    assert_eq!(load_gas(&mut chain), [4_000, 4_000]);
    assert!(matches!(chain.pin(99), Err(Error::Chain(_))));
}
