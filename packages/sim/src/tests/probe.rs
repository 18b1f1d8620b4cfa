//! A contract that runs a list of steps, and stores each reply under its id.

use cosmwasm_std::{
    Addr, Binary, Deps, DepsMut, Empty, Env, MessageInfo, QueryRequest, Reply, Response, StdError,
    StdResult, SubMsg, from_json, to_json_binary, to_json_vec,
};
use cw_multi_test::ContractWrapper;
use serde::{Deserialize, Serialize};

use crate::{Chain, addr};

#[derive(Serialize, Deserialize)]
pub enum Step {
    Write(String),
    Send(SubMsg),
    /// Sets the whole result of a query as the data, and goes on even if it failed.
    Ask(QueryRequest),
    Data(Binary),
    Event(String),
    Fail(String),
    Panic,
}

fn run(deps: DepsMut, _: Env, steps: Vec<Step>) -> Result<Response, String> {
    steps.into_iter().try_fold(Response::new(), |response, step| match step {
        Step::Write(key) => {
            deps.storage.set(key.as_bytes(), b"1");
            Ok(response)
        }
        Step::Send(msg) => Ok(response.add_submessage(msg)),
        Step::Ask(request) => {
            let result = deps.querier.raw_query(&to_json_vec(&request).unwrap());
            Ok(response.set_data(to_json_binary(&result).unwrap()))
        }
        Step::Data(data) => Ok(response.set_data(data)),
        Step::Event(kind) => Ok(response.add_event(cosmwasm_std::Event::new(kind))),
        Step::Fail(text) => Err(text),
        Step::Panic => panic!("told to"),
    })
}

fn execute(deps: DepsMut, env: Env, _: MessageInfo, steps: Vec<Step>) -> Result<Response, String> {
    run(deps, env, steps)
}

fn query(_: Deps, _: Env, _: Empty) -> Result<Binary, String> {
    Err("no_answer: ask another".into())
}

fn reply(deps: DepsMut, _: Env, reply: Reply) -> Result<Response, StdError> {
    deps.storage.set(&reply.id.to_be_bytes(), &to_json_vec(&reply)?);
    Ok(Response::new())
}

pub fn store(chain: &mut Chain) -> u64 {
    let contract = ContractWrapper::new(execute, execute, query);
    chain.store(Box::new(contract.with_reply(reply).with_sudo(run).with_migrate(run)))
}

/// A new probe, with alice as its admin.
pub fn deploy(chain: &mut Chain) -> Addr {
    let (code_id, alice) = (store(chain), addr("alice"));
    chain.instantiate(code_id, &alice, &Vec::<Step>::new(), &[], Some(&alice)).unwrap()
}

pub fn reply_to(chain: &Chain, probe: &Addr, id: u64) -> Reply {
    let stored = chain.dump(probe).into_iter().find(|(key, _)| *key == id.to_be_bytes());
    stored.map(|(_, json)| -> StdResult<Reply> { from_json(json) }).unwrap().unwrap()
}
