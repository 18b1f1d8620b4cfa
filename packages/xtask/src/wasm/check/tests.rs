use wasm_encoder::{
    CodeSection, CustomSection, EntityType, ExportKind, ExportSection, Function, FunctionSection,
    ImportSection, MemorySection, MemoryType, Module, RefType, TableSection, TableType,
    TypeSection, ValType,
};

use super::{MAX_BYTES, REQUIRED_EXPORTS, check};

/// A module whose functions are all alike.
struct Sample {
    functions: u32,
    params: usize,
    locals: u32,
    body: Vec<u8>,
    imports: Vec<&'static str>,
    exports: Vec<&'static str>,
    pages: (u64, Option<u64>),
    table_entries: Option<u64>,
    padding: usize,
}

impl Sample {
    fn at_the_limits() -> Self {
        Self {
            functions: 100,
            params: 100,
            locals: 100,
            body: vec![],
            imports: vec!["db_read"; 100],
            exports: [&REQUIRED_EXPORTS[..], &["requires_cosmwasm_2_1"]].concat(),
            pages: (512, None),
            table_entries: Some(2_500),
            padding: 0,
        }
    }

    fn encode(&self) -> Vec<u8> {
        let mut types = TypeSection::new();
        types.ty().function(vec![ValType::I32; self.params], []);
        let mut imports = ImportSection::new();
        for name in &self.imports {
            imports.import("env", name, EntityType::Function(0));
        }
        let mut exports = ExportSection::new();
        for name in &self.exports {
            exports.export(name, ExportKind::Func, 0);
        }
        let mut function = Function::new([(self.locals, ValType::I32)]);
        function.raw(self.body.clone()).instructions().end();
        let (mut functions, mut code) = (FunctionSection::new(), CodeSection::new());
        for _ in 0..self.functions {
            functions.function(0);
            code.function(&function);
        }
        let table = TableType {
            element_type: RefType::FUNCREF,
            table64: false,
            minimum: 1,
            maximum: self.table_entries,
            shared: false,
        };
        let (minimum, maximum) = self.pages;
        let memory =
            MemoryType { minimum, maximum, memory64: false, shared: false, page_size_log2: None };

        let mut module = Module::new();
        module.section(&types).section(&imports).section(&functions);
        module.section(TableSection::new().table(table));
        module.section(MemorySection::new().memory(memory));
        module.section(&exports).section(&code);
        module.section(&CustomSection { name: "pad".into(), data: vec![0; self.padding].into() });
        module.finish()
    }
}

#[track_caller]
fn assert_refused(reason: &str, change: impl FnOnce(&mut Sample)) {
    let mut sample = Sample::at_the_limits();
    change(&mut sample);
    let error = format!("{:#}", check(&sample.encode()).unwrap_err());
    assert!(error.contains(reason), "wanted {reason:?} in {error:?}");
}

#[test]
fn accepts_a_module_at_the_limits() {
    let summary = check(&Sample::at_the_limits().encode()).unwrap();
    assert!(summary.ends_with("10000 of 10000 locals, 100 of 100 in one function"), "{summary}");
}

#[test]
fn refuses_a_module_past_any_limit() {
    assert_refused("the limit is 819200", |it| it.padding = MAX_BYTES);
    assert_refused("101 locals in one function", |it| it.locals = 101);
    assert_refused("10100 locals in all", |it| (it.functions, it.params) = (101, 0));
    assert_refused("101 parameters in one function", |it| it.params = 101);
    assert_refused("10100 parameters in all", |it| it.functions = 101);
    assert_refused("20001 functions", |it| it.functions = 20_001);
    assert_refused("101 imports", |it| it.imports.push("debug"));
    assert_refused("2501 table entries", |it| it.table_entries = Some(2_501));
    assert_refused("table must have a maximum", |it| it.table_entries = None);
    assert_refused("513 initial memory pages", |it| it.pages = (513, None));
    assert_refused("memory must have no maximum", |it| it.pages = (1, Some(2)));
}

#[test]
fn refuses_a_wrong_interface() {
    assert_refused("imports env.random", |it| it.imports = vec!["random"]);
    assert_refused("does not export instantiate", |it| it.exports.retain(|e| *e != "instantiate"));
    assert_refused("capability cosmwasm_2_2", |it| it.exports.push("requires_cosmwasm_2_2"));
    assert_refused("second interface version", |it| it.exports.push("interface_version_7"));
}

#[test]
fn refuses_what_recent_compilers_emit_by_default() {
    const ZERO: [u8; 2] = [0x41, 0];
    const MEMORY_FILL: [u8; 3] = [0xfc, 0x0b, 0];
    // With reference types, `call_indirect` spells its table's index in five bytes.
    const LONG_CALL_INDIRECT: [u8; 7] = [0x11, 0, 0x80, 0x80, 0x80, 0x80, 0];

    assert_refused("bulk memory", |it| it.body = [&ZERO.repeat(3)[..], &MEMORY_FILL].concat());
    assert_refused("zero byte expected", |it| {
        it.params = 0;
        it.body = [&ZERO[..], &LONG_CALL_INDIRECT].concat();
    });
}
