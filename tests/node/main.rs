//! The contracts on a real wasmd node, with real signed transactions.

mod devnet_command;
mod flows;
mod gas;
mod odd_messages;
mod odd_messages_table;
mod relayed;
mod routes;
mod scenarios;
mod support;
