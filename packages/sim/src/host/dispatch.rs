//! Calls a contract and carries out its response: events, submessages and replies.

use std::rc::Rc;

use cosmwasm_std::{
    Addr, Attribute, CosmosMsg, Event, Reply, ReplyOn, Response, SubMsg, SubMsgResponse,
    SubMsgResult,
};

use super::failure::{
    CALL_TOO_DEEP, EXECUTE_FAILED, Failure, INSTANTIATE_FAILED, INVALID_EVENT, MIGRATE_FAILED,
    Result,
};
use super::{Host, Outcome, nested};
use crate::code::Call;

/// As in wasmd 0.54 and later.
const MAX_CALL_DEPTH: u32 = 100;
const MIN_EVENT_TYPE_BYTES: usize = 3;

impl Host {
    /// This recurses, and the deepest call must fit a test thread's 2 MiB of stack in a debug
    /// build. So the functions on the way down leave their other work to helpers.
    pub(super) fn call(self: &Rc<Self>, contract: &Addr, call: Call) -> Result<Outcome> {
        // wasmd wraps the errors that pass through any other entry point.
        let keeps_text = matches!(call, Call::Execute(..));
        let (mut outcome, messages) = self.enter(contract, call)?;
        let dispatch = || {
            messages.into_iter().try_for_each(|msg| self.submessage(contract, msg, &mut outcome))
        };
        nested(&self.call_depth, MAX_CALL_DEPTH, dispatch)
            .unwrap_or_else(|| Err(CALL_TOO_DEEP.because(contract)))
            .map_err(|failure| if keeps_text { failure } else { failure.wrapped() })?;
        Ok(outcome)
    }

    /// Runs the entry point alone, and returns the messages that are yet to be sent.
    fn enter(self: &Rc<Self>, contract: &Addr, call: Call) -> Result<(Outcome, Vec<SubMsg>)> {
        let code_id = self.contract(contract)?.code_id;
        let event = |kind| contract_event(kind, contract);
        let with_code = |kind| event(kind).add_attribute("code_id", code_id.to_string());
        let (event, failed) = match call {
            Call::Instantiate(..) => (with_code("instantiate"), INSTANTIATE_FAILED),
            Call::Migrate(_) => (with_code("migrate"), MIGRATE_FAILED),
            Call::Execute(..) => (event("execute"), EXECUTE_FAILED),
            Call::Sudo(_) => (event("sudo"), EXECUTE_FAILED),
            Call::Reply(_) => (event("reply"), EXECUTE_FAILED),
        };
        let response = self.code(code_id)?.call(self, self.env(contract), call);
        let Response { messages, attributes, events, data, .. } =
            response.map_err(|cause| failed.in_contract(cause))?;

        let mut outcome = Outcome { data, ..vec![event].into() };
        outcome.events.extend(own_events(contract, attributes, events)?);
        Ok((outcome, messages))
    }

    /// Runs one submessage and its reply, and adds what they did to the `parent` call's outcome.
    fn submessage(
        self: &Rc<Self>,
        contract: &Addr,
        SubMsg { id, payload, msg, reply_on, gas_limit }: SubMsg,
        parent: &mut Outcome,
    ) -> Result<()> {
        let is_wasm = matches!(msg, CosmosMsg::Wasm(_));
        let send = || match gas_limit {
            #[cfg(feature = "vm")]
            Some(limit) => self.send_within(limit, contract, msg),
            _ => self.send(contract, msg),
        };
        let result = match self.store.atomically(send) {
            Ok(outcome) => {
                parent.events.extend_from_slice(&outcome.events);
                if matches!(reply_on, ReplyOn::Never | ReplyOn::Error) {
                    return Ok(());
                }
                SubMsgResult::Ok(success(outcome, is_wasm))
            }
            Err(failure) => {
                if failure.is_fatal() || matches!(reply_on, ReplyOn::Never | ReplyOn::Success) {
                    return Err(failure);
                }
                SubMsgResult::Err(failure.redacted())
            }
        };
        let reply = Call::Reply(Reply { id, payload, gas_used: 0, result });
        let reply = self.call(contract, reply).map_err(Failure::wrapped)?;
        parent.events.extend(reply.events);
        parent.data = reply.data.or(parent.data.take());
        Ok(())
    }
}

/// wasmd shows `reply` the events of typed wasm messages only, with their attributes sorted.
fn success(Outcome { events, response, .. }: Outcome, is_wasm: bool) -> SubMsgResponse {
    let mut events = if is_wasm { events } else { Vec::new() };
    for event in &mut events {
        event.attributes.sort_by(|a, b| a.key.cmp(&b.key));
    }
    let data = response.as_ref().map(|it| it.value.clone()).filter(|data| !data.is_empty());
    #[allow(deprecated)]
    SubMsgResponse { events, data, msg_responses: response.into_iter().collect() }
}

pub(super) fn contract_event(kind: &str, contract: &Addr) -> Event {
    // `Attribute::new` refuses the reserved prefix.
    let address = Attribute { key: "_contract_address".into(), value: contract.into() };
    Event::new(kind).add_attributes([address])
}

fn own_events(
    contract: &Addr,
    attributes: Vec<Attribute>,
    custom: Vec<Event>,
) -> Result<Vec<Event>> {
    let event = |kind: &str, attributes: Vec<Attribute>| {
        let attributes = attributes.into_iter().map(trimmed).collect::<Result<Vec<_>>>()?;
        Ok(contract_event(kind, contract).add_attributes(attributes))
    };
    let plain = (!attributes.is_empty()).then(|| event("wasm", attributes));
    let custom = custom.into_iter().map(|Event { ty, attributes, .. }| match ty.trim() {
        kind if kind.len() < MIN_EVENT_TYPE_BYTES => {
            Err(INVALID_EVENT.because(format!("the type {kind:?} is too short")))
        }
        kind => event(&format!("wasm-{kind}"), attributes),
    });
    plain.into_iter().chain(custom).collect()
}

fn trimmed(Attribute { key, value }: Attribute) -> Result<Attribute> {
    let key = key.trim();
    if key.is_empty() || key.starts_with('_') {
        return Err(INVALID_EVENT.because(format!("the attribute key {key:?}")));
    }
    Ok(Attribute::new(key, value.trim()))
}
