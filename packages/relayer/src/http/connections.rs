//! Accepts connections, and bounds how many there are and how slow each may be.

use std::{collections::HashMap, net::IpAddr, sync::Arc, time::Duration};

use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpStream},
    sync::{Semaphore, watch},
    time::{sleep, timeout},
};

use super::gate;
use crate::problem::{Own, Problem};

/// With those that are being turned away, below the usual limit of 1,024 open files.
const MAX_CONNECTIONS: u32 = 768;
const MAX_TURNED_AWAY: usize = 128;
/// Of one address, unless it is this host's or a proxy's.
const MAX_CLIENT_CONNECTIONS: usize = 96;
const MAX_HEAD_BYTES: usize = 16 * 1024;
/// Also how long an idle connection stays open.
const HEAD_TIME: Duration = Duration::from_secs(5);
/// After this a connection is asked to close, and then made to, since a client may never read.
const MAX_AGE: Duration = Duration::from_secs(60);
const CLOSING_TIME: Duration = Duration::from_secs(45);
/// Closing with input unread would reset the connection, and the client would lose its answer.
const LINGER: Duration = Duration::from_secs(1);
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

/// Returns once `stop` has come and every connection has had its answer.
pub async fn serve(
    listener: TcpListener,
    router: Router,
    is_behind_proxy: bool,
    stop: impl Future<Output = ()>,
) {
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS as usize));
    let doorstep = Arc::new(Semaphore::new(MAX_TURNED_AWAY));
    let (stopping, stopped) = watch::channel(());
    // Each of a client's connections holds a copy of its token.
    let mut tokens = HashMap::<IpAddr, Arc<()>>::new();
    tokio::pin!(stop);
    loop {
        let (stream, peer) = tokio::select! {
            () = &mut stop => break,
            accepted = listener.accept() => match accepted {
                Ok(accepted) => accepted,
                Err(error) => {
                    tracing::warn!(%error, "cannot accept a connection");
                    sleep(ACCEPT_PAUSE).await;
                    continue;
                }
            },
        };
        tokens.retain(|_, token| Arc::strong_count(token) > 1);
        let token = tokens.entry(gate::subscriber(peer.ip())).or_default();
        let has_share = is_behind_proxy
            || peer.ip().is_loopback()
            || Arc::strong_count(token) <= MAX_CLIENT_CONNECTIONS;
        if has_share && let Ok(place) = places.clone().try_acquire_owned() {
            let place = (place, token.clone());
            let (router, stopped) = (router.clone().layer(Extension(peer.ip())), stopped.clone());
            tokio::spawn(async move {
                converse(stream, router, stopped).await;
                drop(place);
            });
        } else if let Ok(place) = doorstep.clone().try_acquire_owned() {
            tokio::spawn(async move {
                close(stream, Some(Own::Unavailable.because("there are too many connections")))
                    .await;
                drop(place);
            });
        }
    }
    drop((listener, stopping));
    drop(places.acquire_many(MAX_CONNECTIONS).await);
}

async fn converse(mut stream: TcpStream, router: Router, mut stopped: watch::Receiver<()>) {
    let mut connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(HEAD_TIME)
        .max_buf_size(MAX_HEAD_BYTES)
        .half_close(true)
        .serve_connection(TokioIo::new(&mut stream), TowerToHyperService::new(router));
    let ended = tokio::select! {
        ended = &mut connection => Some(ended),
        _ = timeout(MAX_AGE, stopped.changed()) => {
            std::pin::Pin::new(&mut connection).graceful_shutdown();
            timeout(CLOSING_TIME, &mut connection).await.ok()
        }
    };
    let has_timed_out = matches!(ended, Some(Err(error)) if error.is_timeout());
    let has_begun = !connection.into_parts().read_buf.is_empty();
    let why = format!("the request's head took more than {} seconds", HEAD_TIME.as_secs());
    close(stream, (has_timed_out && has_begun).then(|| Own::TooSlow.because(why))).await;
}

/// hyper has no way to answer before it has a request, so this one answer is written here.
async fn close(mut stream: TcpStream, problem: Option<Problem>) {
    let farewell = async {
        if let Some(Problem { status, complaint }) = problem {
            let body = serde_json::to_string(&complaint)?;
            let head =
                format!("HTTP/1.1 {status}\r\ncontent-type: application/json\r\nconnection: close");
            let answer = format!("{head}\r\ncontent-length: {}\r\n\r\n{body}", body.len());
            stream.write_all(answer.as_bytes()).await?;
        }
        stream.shutdown().await?;
        let mut unread = [0; 4096];
        while stream.read(&mut unread).await? > 0 {}
        std::io::Result::Ok(())
    };
    // The client has gone or is not listening, and nothing more can be done for it.
    let _ = timeout(LINGER, farewell).await;
}
