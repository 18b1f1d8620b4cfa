//! Holds JSON or protobuf against a route's rules.

mod check;
mod condition;
mod decimal;
mod node;
mod path;
mod walk;

pub(crate) use self::{check::check_rules, node::Work, walk::fit};
pub use self::{
    decimal::compare_decimals,
    path::{Encoding, Step, parse_path},
};
