//! A submessage's `gas_limit`.

use std::rc::Rc;

use cosmwasm_std::{Addr, CosmosMsg};

use super::failure::{Failure, Result};
use super::{Host, Outcome};
use crate::Error;

impl Host {
    /// A limit counts only if it is lower than what is left. Then running out of gas is an error
    /// like any other, and costs the whole limit.
    pub(super) fn send_within(
        self: &Rc<Self>,
        limit: u64,
        sender: &Addr,
        msg: CosmosMsg,
    ) -> Result<Outcome> {
        let Some(outer) = self.meter.narrow(limit) else { return self.send(sender, msg) };
        let earlier = self.fatal.take();
        let result = self.send(sender, msg);
        let in_query = self.fatal.borrow_mut().take_if(|it| matches!(it, Error::OutOfGas(_)));
        let ran_out = in_query.is_some() || result.as_ref().is_err_and(Failure::is_out_of_gas);
        if earlier.is_some() {
            self.fatal.replace(earlier);
        }
        self.meter.widen(outer, ran_out);
        if ran_out { Err(Failure::hit_gas_limit(limit)) } else { result }
    }
}
