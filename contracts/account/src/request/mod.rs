//! The one way of a request, with a file for each stage.

pub mod authenticate;
pub mod authorize;
pub mod charge;
pub mod dispatch;
pub mod fee;
pub mod reply;
pub mod run;
pub mod settle;
pub mod sponsor;

mod batch;
mod classify;
mod reserve;
mod tally;
