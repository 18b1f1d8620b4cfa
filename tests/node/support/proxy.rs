//! Stands between a program and the devnet, and spoils what a test tells it to.

use std::{
    net::{TcpListener, TcpStream},
    sync::Arc,
    thread,
};

use serde_json::{Value, json};

use super::{devnet, http};

/// Gets the method's name and a way to ask the node. With `None` it hangs up.
type Meddler = dyn Fn(&str, &dyn Fn() -> Value) -> Option<Value> + Send + Sync;

/// Returns its address.
pub fn start(
    meddler: impl Fn(&str, &dyn Fn() -> Value) -> Option<Value> + Send + Sync + 'static,
) -> String {
    let (listener, meddler) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(meddler));
    let address = format!("http://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        for client in listener.incoming() {
            let meddler = meddler.clone();
            thread::spawn(move || serve(client.unwrap(), &*meddler));
        }
    });
    address
}

fn serve(client: TcpStream, meddler: &Meddler) {
    let Some((_, request)) = http::read_post(&client) else { return };
    if let Some(answer) = meddler(request["method"].as_str().unwrap(), &|| ask_node(&request)) {
        http::respond(client, 200, &answer.to_string());
    }
}

fn ask_node(request: &Value) -> Value {
    http::post(&devnet().info().rpc, "/", request).unwrap().json()
}

/// What a node answers when it declines.
pub fn error(text: &str) -> Option<Value> {
    Some(
        json!({"jsonrpc": "2.0", "id": 1, "error": {"code": -32603, "message": "Internal error", "data": text}}),
    )
}
