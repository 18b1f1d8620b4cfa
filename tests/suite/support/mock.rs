//! A native contract that does whatever a test tells it.

use cosmwasm_std::{
    Addr, Binary, CosmosMsg, Deps, DepsMut, Env, MessageInfo, Reply, Response, StdError, StdResult,
    SubMsg, from_json,
};
use cw_multi_test::ContractWrapper;
use serde_json::{Value, json};

use super::*;

fn instantiate(deps: DepsMut, _: Env, _: MessageInfo, script: Value) -> StdResult<Response> {
    deps.storage.set(b"script", script.to_string().as_bytes());
    Ok(Response::new())
}

fn script(deps: Deps, part: &str) -> StdResult<Value> {
    let script: Value = from_json(deps.storage.get(b"script").unwrap())?;
    script.get(part).cloned().ok_or_else(|| StdError::msg("the mock fails"))
}

fn execute(deps: DepsMut, _: Env, _: MessageInfo, _: Value) -> StdResult<Response> {
    let msgs: Vec<CosmosMsg> = serde_json::from_value(script(deps.as_ref(), "sends")?)?;
    Ok(Response::new().add_messages(msgs))
}

fn query(deps: Deps, _: Env, _: Value) -> StdResult<Binary> {
    Ok(script(deps, "answers")?.as_str().unwrap().as_bytes().into())
}

fn obey(_: DepsMut, _: Env, _: MessageInfo, order: Value) -> StdResult<Response> {
    let msgs: Vec<CosmosMsg> = serde_json::from_value(order["go"]["msgs"].clone())?;
    let forgiving = order["go"]["forgiving"] == true;
    let send = |msg| if forgiving { SubMsg::reply_on_error(msg, 1) } else { SubMsg::new(msg) };
    Ok(Response::new().add_submessages(msgs.into_iter().map(send)))
}

fn forgive(_: DepsMut, _: Env, _: Reply) -> StdResult<Response> {
    Ok(Response::new())
}

impl World {
    /// On `{"go":{"msgs":[…]}}` it sends those. With `"forgiving":true` it goes on after an error.
    pub fn puppet(&mut self) -> Addr {
        let contract = ContractWrapper::new(obey, instantiate, query).with_reply(forgive);
        let code = self.chain.store(Box::new(contract));
        self.chain.instantiate(code, &addr("anyone"), &json!({}), &[], None).unwrap()
    }

    /// On any execute it sends the messages in `"sends"`, and to any query it gives the text in
    /// `"answers"`. It fails where its script has nothing.
    pub fn mock(&mut self, script: Value) -> Addr {
        let code = self.chain.store(Box::new(ContractWrapper::new(execute, instantiate, query)));
        self.chain.instantiate(code, &addr("anyone"), &script, &[], None).unwrap()
    }

    pub fn yes_man(&mut self) -> Addr {
        self.mock(json!({"answers": r#"{"authorized":true}"#}))
    }
}
