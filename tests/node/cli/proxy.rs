//! Stands between `subkey` and the devnet, and spoils what a test tells it to.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    sync::Arc,
    thread,
};

use serde_json::Value;

use crate::support::devnet;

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

fn serve(mut client: TcpStream, meddler: &Meddler) {
    let mut reader = BufReader::new(&client);
    let headers: Vec<_> =
        reader.by_ref().lines().map(Result::unwrap).take_while(|it| !it.is_empty()).collect();
    let length = headers
        .iter()
        .find_map(|it| it.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
    let mut body = vec![0; length.unwrap()];
    reader.read_exact(&mut body).unwrap();
    let request: Value = serde_json::from_slice(&body).unwrap();
    if let Some(answer) = meddler(request["method"].as_str().unwrap(), &|| ask_node(&request)) {
        let answer = answer.to_string();
        write!(client, "HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n{answer}", answer.len()).ok();
    }
}

/// In HTTP 1.0, so that the answer is not in chunks.
fn ask_node(request: &Value) -> Value {
    let mut node = TcpStream::connect(devnet().info().rpc.trim_start_matches("http://")).unwrap();
    let (body, mut answer) = (request.to_string(), String::new());
    write!(node, "POST / HTTP/1.0\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    node.read_to_string(&mut answer).unwrap();
    serde_json::from_str(answer.split_once("\r\n\r\n").unwrap().1).unwrap()
}
