//! The crate, used as a program that shows its words uses it.

mod difference;
mod drafts;
mod fees;
mod limits;
mod loss;
mod messages;
mod offline;
mod routes;
mod rules;
mod sdk_json;
mod statements;
mod support;
mod types;
