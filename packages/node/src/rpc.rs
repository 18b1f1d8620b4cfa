//! One JSON-RPC call over HTTP.

use std::{io::ErrorKind, net::IpAddr, thread, time::Duration};

use tendermint_rpc::{Request, Response, error::ErrorDetail};
use ureq::{http::Uri, tls::TlsConfig};

use crate::{Error, Result};

const DEFAULT_PATIENCE: Duration = Duration::from_secs(60);
/// A page of large transactions, or a chain's descriptors, take some megabytes.
const MAX_ANSWER_BYTES: u64 = 128 << 20;
const ATTEMPTS: u32 = 3;
const RETRY_PAUSE: Duration = Duration::from_millis(300);

#[derive(Clone)]
pub struct Node {
    pub(crate) uri: Uri,
    pub(crate) agent: ureq::Agent,
    pub(crate) patience: Duration,
}

impl Node {
    /// Makes no connection yet. `tcp://` is read as `http://`, as the SDK writes it.
    pub fn new(url: &str) -> Result<Self> {
        let plain = url.trim().strip_prefix("tcp://").map(|rest| format!("http://{rest}"));
        let uri = plain.as_deref().unwrap_or(url.trim()).parse::<Uri>().ok();
        let uri = uri.filter(|it| matches!(it.scheme_str(), Some("http" | "https")));
        let uri = uri.ok_or(Error::BadUrl)?;
        // No kept connections: one that the node has closed would look like a lost answer.
        #[allow(
            deprecated,
            reason = "ring has no post-quantum key exchange, and no secret is sent"
        )]
        let provider = rustls::crypto::ring::default_provider().into();
        let mut config = (ureq::Agent::config_builder())
            .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build())
            .max_idle_connections(0)
            .max_redirects(0)
            .http_status_as_error(false);
        let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
        if host == "localhost" || host.parse::<IpAddr>().is_ok_and(|it| it.is_loopback()) {
            config = config.proxy(None);
        }
        Ok(Self { uri, agent: config.build().into(), patience: DEFAULT_PATIENCE })
    }

    /// How long to wait for one answer, and for a transaction's block. A minute by default.
    pub fn with_patience(self, patience: Duration) -> Self {
        Self { patience, ..self }
    }

    /// Its host and port alone, since the rest of an address can hold an access token.
    pub fn name(&self) -> String {
        let port = self.uri.port().map(|port| format!(":{port}")).unwrap_or_default();
        format!("{}{port}", self.uri.host().unwrap_or_default())
    }

    /// For a request that changes nothing. It is repeated if the connection fails.
    pub fn ask<R: Request + Clone>(&self, request: R) -> Result<R::Response> {
        for _ in 1..ATTEMPTS {
            match self.call(request.clone()) {
                Err(Error::Down { .. } | Error::Broken { .. }) => thread::sleep(RETRY_PAUSE),
                answer => return answer,
            }
        }
        self.call(request)
    }

    pub(crate) fn call<R: Request>(&self, request: R) -> Result<R::Response> {
        let post = self.agent.post(&self.uri).content_type("application/json");
        let post = post.config().timeout_global(Some(self.patience)).build();
        let mut answer = post.send(request.into_json()).map_err(|error| self.failure(error))?;
        let body = answer.body_mut().with_config().limit(MAX_ANSWER_BYTES).read_to_vec();
        let body = body.map_err(|error| self.failure(error))?;
        R::Response::from_string(body).map_err(|error| match (error.detail(), answer.status()) {
            (ErrorDetail::Response(detail), _) => {
                declined(detail.source.data().unwrap_or(detail.source.message()))
            }
            // From a proxy, which may have passed the request on.
            (_, status) if status.is_server_error() || status.as_u16() == 429 => {
                Error::Broken { url: self.name(), cause: format!("HTTP {status}") }
            }
            (_, status) => {
                Error::NotANode { url: self.name(), cause: format!("it said HTTP {status}") }
            }
        })
    }

    fn failure(&self, error: ureq::Error) -> Error {
        let (url, cause) = (self.name(), error.to_string());
        match error {
            ureq::Error::Timeout(_) => Error::Slow { url, seconds: self.patience.as_secs() },
            ureq::Error::HostNotFound | ureq::Error::ConnectionFailed => Error::Down { url, cause },
            ureq::Error::Io(io) if io.kind() == ErrorKind::ConnectionRefused => {
                Error::Down { url, cause }
            }
            ureq::Error::Protocol(_) => Error::NotANode { url, cause },
            _ => Error::Broken { url, cause },
        }
    }
}

/// CometBFT gives every error one code, so only the text tells them apart.
fn declined(text: &str) -> Error {
    if text.contains("indexing is disabled") || text.contains("querying is disabled") {
        Error::NoIndex
    } else if text.contains("lowest height is") {
        Error::Pruned(text.to_owned())
    } else {
        Error::Declined(text.to_owned())
    }
}
