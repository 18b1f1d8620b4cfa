//! The contracts on a real wasmd node, with real signed transactions.

mod channel;
mod cli;
mod client;
mod console;
mod devnet_command;
mod flows;
mod gas;
mod guide;
mod ibc;
mod module;
mod odd_messages;
mod odd_messages_table;
mod old_node;
#[path = "../../packages/cli/tests/cli/pages.rs"]
mod pages;
mod relayed;
mod relayer;
mod routes;
mod rules;
mod scenarios;
mod support;
mod trading;
mod wallet;
