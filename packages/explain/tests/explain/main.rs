//! The crate, used as a program that shows its words uses it.

mod fees;
mod messages;
mod routes;
mod support;
