//! HTTP by hand, so that a test can send what no client would.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    net::TcpStream,
    time::Duration,
};

use serde_json::Value;

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Answer {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("{self:?}"))
    }

    /// Such as `400 fee_too_low`, or `202`.
    #[track_caller]
    pub fn verdict(&self) -> String {
        format!("{} {}", self.status, self.json()["code"].as_str().unwrap_or_default())
            .trim()
            .to_owned()
    }
}

pub fn connect(url: &str, bytes: &[u8]) -> io::Result<TcpStream> {
    let mut server = TcpStream::connect(url.trim_start_matches("http://"))?;
    server.set_read_timeout(Some(Duration::from_secs(120)))?;
    server.write_all(bytes).map(|()| server)
}

/// Until the server hangs up.
pub fn answer(mut server: TcpStream) -> io::Result<Answer> {
    let mut text = String::new();
    server.read_to_string(&mut text)?;
    let (head, body) = text.split_once("\r\n\r\n").ok_or(io::ErrorKind::UnexpectedEof)?;
    Ok(Answer {
        status: head[9..12].parse().unwrap(),
        head: head.to_lowercase(),
        body: body.to_owned(),
    })
}

/// In HTTP 1.0, so that the answer is not in chunks. Each of `headers` ends its line.
pub fn call(url: &str, line: &str, headers: &str, body: &str) -> io::Result<Answer> {
    let request =
        format!("{line} HTTP/1.0\r\n{headers}Content-Length: {}\r\n\r\n{body}", body.len());
    answer(connect(url, request.as_bytes())?)
}

pub fn get(url: &str, path: &str) -> io::Result<Answer> {
    call(url, &format!("GET {path}"), "", "")
}

pub fn post(url: &str, path: &str, body: &Value) -> io::Result<Answer> {
    call(url, &format!("POST {path}"), "", &body.to_string())
}

/// For a test's own server: the path and the body, if there is one.
pub fn read_post(client: &TcpStream) -> Option<(String, Value)> {
    let mut reader = BufReader::new(client);
    let head = Vec::from_iter(
        reader.by_ref().lines().map_while(Result::ok).take_while(|it| !it.is_empty()),
    );
    let length =
        head.iter().find_map(|it| it.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
    let mut body = vec![0; length?];
    reader.read_exact(&mut body).ok()?;
    Some((head[0].split(' ').nth(1)?.to_owned(), serde_json::from_slice(&body).ok()?))
}

pub fn respond(mut client: TcpStream, status: u16, body: &str) {
    write!(client, "HTTP/1.1 {status} X\r\nContent-Length: {}\r\n\r\n{body}", body.len()).ok();
}
