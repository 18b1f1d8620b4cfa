//! The HTTP server. openapi.json describes it.

mod connections;
mod gate;
mod routes;

pub use self::{connections::serve, routes::router};
