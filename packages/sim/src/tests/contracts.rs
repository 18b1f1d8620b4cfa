use cosmwasm_std::{
    Addr, AnyMsg, Binary, ContractResult, CosmosMsg, Empty, GovMsg, IbcMsg, IbcQuery, Order,
    QuerierResult, SubMsg, SubMsgResult, SystemError, SystemResult, VoteOption, WasmQuery, coins,
    from_json, wasm_execute,
};
use serde_json::json;

use super::probe::{self, Step};
use super::{assert_refused, chain, held, send};
use crate::store::Store;
use crate::{Backend, Chain, Error, addr};

fn call(contract: &Addr, steps: Vec<Step>) -> CosmosMsg {
    wasm_execute(contract, &steps, vec![]).unwrap().into()
}

fn write(key: &str) -> Step {
    Step::Write(key.into())
}

fn fail() -> Step {
    Step::Fail("too_much: 2 of 1".into())
}

/// What the `reply` of a new probe is told about `msg`.
fn told(chain: &mut Chain, msg: CosmosMsg) -> SubMsgResult {
    let probe = probe::deploy(chain);
    let step = Step::Send(SubMsg::reply_always(msg, 7).with_payload(b"memo"));
    chain.send(&addr("alice"), call(&probe, vec![step])).unwrap();
    let reply = probe::reply_to(chain, &probe, 7);
    assert_eq!(reply.payload, b"memo");
    reply.result
}

#[test]
fn a_failure_keeps_its_text_and_undoes_the_whole_call() {
    let (mut chain, alice) = chain();
    let (outer, inner) = (probe::deploy(&mut chain), probe::deploy(&mut chain));
    let steps = [write("a"), Step::Send(SubMsg::new(call(&inner, vec![write("b"), fail()])))];
    let error = chain.execute(&alice, &outer, &steps, &coins(5, "uatom")).unwrap_err();
    assert_eq!((error.message(), error.code()), ("too_much: 2 of 1", Some("too_much")));
    assert_eq!((chain.dump(&outer), chain.dump(&inner)), (vec![], vec![]));
    assert_eq!(held(&chain, &alice, "uatom"), 1_000);
}

#[test]
fn only_a_contracts_refusal_has_a_code() {
    for text in ["Overflow: no", "two words: no", "no_colon", ": no", "kind: Other, error: no"] {
        assert_eq!(Error::Contract(text.into()).code(), None, "{text}");
    }
    assert_eq!(Error::Chain("bob: invalid address".into()).code(), None);
}

#[test]
fn a_caught_submessage_is_undone_alone() {
    let (mut chain, alice) = chain();
    let (outer, inner) = (probe::deploy(&mut chain), probe::deploy(&mut chain));
    let kept = SubMsg::new(call(&inner, vec![write("kept")]));
    let lost = SubMsg::reply_on_error(call(&inner, vec![write("lost"), fail()]), 1);
    chain.execute(&alice, &outer, &[Step::Send(kept), Step::Send(lost)], &[]).unwrap();
    assert_eq!(chain.dump(&inner), [(b"kept".to_vec(), b"1".to_vec())]);
}

#[test]
fn errors_reach_reply_redacted() {
    let (mut chain, alice) = chain();
    let other = probe::deploy(&mut chain);
    let passing_on = |msg| call(&other, vec![Step::Send(SubMsg::new(msg))]);
    let code_id = probe::store(&mut chain);
    let instantiating = |msg| {
        let msg = cosmwasm_std::to_json_binary(&[Step::Send(SubMsg::new(msg))]).unwrap();
        let label = "probe".into();
        cosmwasm_std::WasmMsg::Instantiate { admin: None, code_id, msg, funds: vec![], label }
            .into()
    };
    let overdraft = send(&alice, &coins(1, "uatom"));
    for (msg, text) in [
        (overdraft.clone(), "codespace: sdk, code: 5"),
        (passing_on(overdraft), "codespace: sdk, code: 5"),
        (call(&other, vec![fail()]), "too_much: 2 of 1: execute wasm contract failed"),
        (passing_on(call(&other, vec![fail()])), "too_much: 2 of 1: execute wasm contract failed"),
        (instantiating(call(&other, vec![fail()])), "codespace: wasm, code: 5"),
        (call(&other, vec![Step::Panic]), "codespace: wasm, code: 29"),
        (call(&alice, vec![]), "codespace: wasm, code: 22"),
    ] {
        assert_eq!(told(&mut chain, msg), SubMsgResult::Err(text.into()));
    }
}

#[test]
fn reply_gets_data_in_its_envelope_and_a_receipt_without() {
    let (mut chain, alice) = chain();
    let other = probe::deploy(&mut chain);
    let msg = call(&other, vec![Step::Data(b"hi".into()), Step::Event("note".into())]);
    assert_eq!(chain.send(&alice, msg.clone()).unwrap().data, Some(b"hi".into()));

    let response = told(&mut chain, msg).unwrap();
    let kinds: Vec<_> = response.events.iter().map(|event| &event.ty).collect();
    assert_eq!(kinds, ["execute", "wasm-note"]);
    assert_eq!(response.msg_responses[0].type_url, "/cosmwasm.wasm.v1.MsgExecuteContractResponse");
    assert_eq!(response.msg_responses[0].value, b"\x0a\x02hi");
    assert_refused(chain.sudo(&other, &[Step::Event("no".into())]), "invalid event");
}

#[test]
fn nothing_catches_what_the_chain_cannot_run() {
    let (mut chain, alice) = chain();
    let probe = probe::deploy(&mut chain);
    let unjail = "/cosmos.slashing.v1beta1.MsgUnjail".into();
    let messages: [CosmosMsg; 4] = [
        GovMsg::Vote { proposal_id: 1, option: VoteOption::Yes }.into(),
        IbcMsg::CloseChannel { channel_id: "channel-0".into() }.into(),
        CosmosMsg::Custom(Empty {}),
        CosmosMsg::Any(AnyMsg { type_url: unjail, value: Binary::default() }),
    ];
    let caught = messages.into_iter().map(|msg| Step::Send(SubMsg::reply_always(msg, 1)));
    for step in caught.chain([Step::Ask(IbcQuery::PortId {}.into())]) {
        let result = chain.execute(&alice, &probe, &[write("a"), step], &[]);
        assert!(matches!(result, Err(Error::Unsupported(_))), "{result:?}");
        assert_eq!(chain.dump(&probe), []);
    }
    chain.execute(&alice, &probe, &[write("a")], &[]).unwrap();
}

#[test]
fn a_panic_is_an_error_and_the_chain_goes_on() {
    let (mut chain, _) = chain();
    let probe = probe::deploy(&mut chain);
    assert_eq!(chain.sudo(&probe, &[write("a"), Step::Panic]), Err(Error::Panic("told to".into())));
    chain.sudo(&probe, &[write("b")]).unwrap();
    assert_eq!(chain.dump(&probe), [(b"b".to_vec(), b"1".to_vec())]);
}

#[test]
fn calls_nest_a_hundred_deep() {
    let (mut chain, alice) = chain();
    let code_id = chain.store(Box::new(cw_multi_test::ContractWrapper::new(
        countdown::execute,
        countdown::execute,
        countdown::query,
    )));
    let contract = chain.instantiate(code_id, &alice, &0, &[], None).unwrap();
    chain.execute(&alice, &contract, &99, &[]).unwrap();
    assert_refused(chain.execute(&alice, &contract, &100, &[]), "max call depth");
    assert_eq!(chain.query(&contract, &9), Ok(0));
    let too_deep = chain.query::<u32>(&contract, &10).unwrap_err();
    assert!(too_deep.message().contains("codespace: wasm, code: 27"), "{too_deep}");
}

/// A contract that calls or queries itself the given number of times.
mod countdown {
    use cosmwasm_std::{
        Binary, Deps, DepsMut, Env, MessageInfo, Response, StdResult, to_json_binary, wasm_execute,
    };

    pub fn execute(_: DepsMut, env: Env, _: MessageInfo, left: u32) -> StdResult<Response> {
        let next =
            left.checked_sub(1).map(|left| wasm_execute(env.contract.address, &left, vec![]));
        Ok(Response::new().add_messages(next.transpose()?))
    }

    pub fn query(deps: Deps, env: Env, left: u32) -> StdResult<Binary> {
        let ask = |left| deps.querier.query_wasm_smart(env.contract.address, &left);
        to_json_binary(&left.checked_sub(1).map_or(Ok(0_u32), ask)?)
    }
}

#[test]
fn queries_see_the_calls_own_writes_and_fail_as_on_wasmd() {
    let (mut chain, alice) = chain();
    let probe = probe::deploy(&mut chain);
    let mut ask = |query: WasmQuery| -> QuerierResult {
        let receipt = chain.sudo(&probe, &[write("a"), Step::Ask(query.into())]).unwrap();
        from_json(receipt.data.unwrap()).unwrap()
    };
    let smart = |of: &Addr| WasmQuery::Smart { contract_addr: of.into(), msg: b"{}".into() };
    let raw = WasmQuery::Raw { contract_addr: probe.to_string(), key: b"a".into() };
    assert_eq!(ask(raw), SystemResult::Ok(ContractResult::Ok(b"1".into())));
    let refusal = "no_answer: ask another: query wasm contract failed".into();
    assert_eq!(ask(smart(&probe)), SystemResult::Ok(ContractResult::Err(refusal)));
    let missing = SystemError::NoSuchContract { addr: alice.to_string() };
    assert_eq!(ask(smart(&alice)), SystemResult::Err(missing));
}

#[test]
fn raw_storage_can_be_written_and_survives_a_failed_call() {
    let (mut chain, _) = chain();
    let probe = probe::deploy(&mut chain);
    chain.set_raw(&probe, b"a", Some(b"x"));
    chain.set_raw(&probe, b"b", Some(b"y"));
    chain.set_raw(&probe, b"b", None);
    chain.sudo(&probe, &[write("a"), fail()]).unwrap_err();
    assert_eq!(chain.dump(&probe), [(b"a".to_vec(), b"x".to_vec())]);
}

#[test]
fn a_scan_keeps_to_its_bounds_and_namespace() {
    let root = Store::default();
    let store = root.namespace("b");
    for key in [&[][..], &[0], &[1], &[255]] {
        ["a", "b", "bb"].iter().for_each(|name| root.namespace(name).put(key, Some(b"v")));
    }
    let keys =
        |start, end, order| -> Vec<_> { store.scan(start, end, order).map(|it| it.0).collect() };
    assert_eq!(keys(None, None, Order::Ascending), [vec![], vec![0], vec![1], vec![255]]);
    assert_eq!(keys(Some(&[0]), Some(&[255]), Order::Descending), [[1], [0]]);
    assert!(keys(Some(&[1]), Some(&[0]), Order::Ascending).is_empty());
}

#[test]
fn one_creator_makes_many_accounts_under_the_given_params() {
    let params = json!({"min_deposit": coins(10, "uatom")});
    let (mut chain, alice) = (Chain::with_params(&Backend::Native, params).unwrap(), addr("alice"));
    chain.mint(&alice, &coins(30, "uatom")).unwrap();
    let master = Some(json!({"address": addr("bob")}));
    let first = chain.create_account(&alice, None, &coins(15, "uatom")).unwrap();
    let second = chain.create_account(&alice, master, &coins(10, "uatom")).unwrap();
    let balances = [first, second, chain.registry()].map(|of| held(&chain, &of, "uatom"));
    assert_eq!(balances, [5, 0, 20]);
}
