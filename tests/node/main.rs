//! The contracts on a real wasmd node, with real signed transactions.

mod devnet_command;
mod flows;
mod routes;
mod scenarios;
mod support;
