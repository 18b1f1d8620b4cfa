//! The crate, used as a program that shows its words uses it.

mod fees;
mod messages;
mod offline;
mod routes;
mod statements;
mod support;
mod types;
