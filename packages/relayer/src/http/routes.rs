//! The routes. They hand all work that blocks to other threads.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use axum::{
    Json, Router,
    extract::{Path, Request, State, rejection::PathRejection},
    http::{Method, StatusCode, header},
    middleware,
    response::{IntoResponse, Response},
    routing::{get, post},
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use subkey_node::{
    GasPrice,
    relayer::{Quote, Standing},
};
use tokio::{sync::Semaphore, time};
use tower_http::cors::CorsLayer;

use super::gate::{self, Rates};
use crate::{
    admission::{Admission, Candidate},
    budget::Budget,
    problem::{Own, Problem},
    relayer::Relayer,
};

const OPENAPI: &str = include_str!("../../openapi.json");
/// A node runs one simulation at a time, so more would only hold up the payers.
const MAX_AT_THE_NODE: usize = 4;
const MAX_WAIT_FOR_THE_NODE: Duration = Duration::from_secs(15);
/// Requests that were sent in order can overtake each other on their way.
const MAX_WAIT_FOR_PREDECESSOR: Duration = Duration::from_secs(2);
const PREDECESSOR_POLL: Duration = Duration::from_millis(20);
/// One client can have this part of the day's new accounts.
const CLIENTS_TO_SHARE_CREATIONS: u64 = 10;

type Result<T> = std::result::Result<T, Problem>;
type Shared = State<Arc<Server>>;

struct Server {
    relayer: Arc<Relayer>,
    posts: Rates,
    creations: Rates,
    at_the_node: Arc<Semaphore>,
}

pub fn router(relayer: Arc<Relayer>) -> Router {
    let config = &relayer.config;
    let cors = CorsLayer::new()
        .allow_origin(config.origin.clone())
        .allow_methods([Method::GET, Method::POST])
        .allow_headers([header::CONTENT_TYPE])
        .max_age(Duration::from_secs(3_600));
    let server = Arc::new(Server {
        posts: Rates::new(Budget {
            amount: config.limits.max_rate,
            period: Duration::from_secs(60),
        }),
        creations: Rates::new(Budget::daily(
            (config.gifts.new_accounts / CLIENTS_TO_SHARE_CREATIONS).max(1),
        )),
        at_the_node: Semaphore::new(MAX_AT_THE_NODE).into(),
        relayer,
    });
    Router::new()
        .route("/v1/info", get(info))
        .route("/v1/quote", post(quote))
        .route("/v1/relay", post(relay))
        .route("/v1/accounts", post(create))
        .route("/v1/requests/{id}", get(standing))
        .route("/healthz", get(health))
        .route("/metrics", get(metrics))
        .route(
            "/openapi.json",
            get(async || ([(header::CONTENT_TYPE, "application/json")], OPENAPI)),
        )
        .fallback(async || {
            Own::NotFound.because("there is no such route; /openapi.json lists them")
        })
        .method_not_allowed_fallback(async || {
            Own::MethodNotAllowed.because("the route takes another method")
        })
        .layer(middleware::map_response_with_state(server.clone(), count_problem))
        .layer(cors)
        .with_state(server)
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let may_pass = matches!(self.status.as_u16(), 429 | 503);
        let retry = may_pass.then_some([(header::RETRY_AFTER, "1")]);
        (self.status, retry, axum::Extension(self.clone()), Json(self.complaint)).into_response()
    }
}

async fn count_problem(State(server): Shared, response: Response) -> Response {
    if let Some(Problem { complaint, .. }) = response.extensions().get() {
        let turned_away = &server.relayer.metrics.turned_away;
        turned_away.get_or_create(&[("code", complaint.code.clone())]).inc();
    }
    response
}

impl Server {
    async fn body<T: DeserializeOwned>(&self, request: Request) -> Result<(T, usize)> {
        let config = &self.relayer.config;
        self.posts.count(gate::client(&request, config.behind_proxy))?;
        gate::read_json(request, config.limits.max_body_bytes).await
    }

    async fn blocking<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Relayer) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let relayer = self.relayer.clone();
        tokio::task::spawn_blocking(move || work(&relayer)).await.map_err(anyhow::Error::from)?
    }

    async fn with_the_node<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Relayer) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let turn = time::timeout(MAX_WAIT_FOR_THE_NODE, self.at_the_node.clone().acquire_owned());
        let turn = turn.await.ok().and_then(std::result::Result::ok);
        let turn =
            turn.ok_or_else(|| Own::Unavailable.because("too many requests are being checked"))?;
        // The turn goes with the work, which goes on if the client hangs up.
        self.blocking(move |relayer| {
            let _turn = turn;
            work(relayer)
        })
        .await
    }

    async fn admit(&self, candidate: &Arc<Candidate>) -> Result<Admission> {
        // Looked at twice: to refuse without a wait, and since the wait can be long.
        let is_known = |relayer: &Relayer, it: &Candidate| {
            let book = relayer.book();
            Ok(book.has(&it.job.id)? || book.require_room(&it.job).map(|()| false)?)
        };
        let [first, second] = [(); 2].map(|()| candidate.clone());
        if self.blocking(move |relayer| is_known(relayer, &first)).await? {
            return Ok(Admission::Taken);
        }
        self.with_the_node(move |relayer| {
            if is_known(relayer, &second)? { Ok(Admission::Taken) } else { relayer.admit(&second) }
        })
        .await
    }

    async fn await_predecessor(&self, candidate: &Arc<Candidate>) -> Result<()> {
        let start = Instant::now();
        while start.elapsed() < MAX_WAIT_FOR_PREDECESSOR {
            let it = candidate.clone();
            if self
                .blocking(move |relayer| Ok(relayer.book().predecessor(&it.job)))
                .await?
                .is_some()
            {
                break;
            }
            time::sleep(PREDECESSOR_POLL).await;
        }
        Ok(())
    }
}

async fn info(State(server): Shared) -> Json<Value> {
    let Relayer { config, chain, prices, payers, .. } = &*server.relayer;
    Json(json!({
        "chain_id": chain.id,
        "relayers": Vec::from_iter(payers.iter().map(|payer| &payer.address)),
        "registry": chain.registry,
        "fee_denoms": Vec::from_iter(prices.all().iter().map(GasPrice::denom)),
        "fee_prices": Vec::from_iter(prices.all().iter().map(GasPrice::to_string)),
        "creates_accounts": config.gifts.new_accounts > 0,
        "limits": config.limits,
    }))
}

async fn quote(State(server): Shared, request: Request) -> Result<Json<Quote>> {
    let (body, _) = server.body(request).await?;
    server.with_the_node(move |relayer| relayer.quote(&body)).await.map(Json)
}

async fn relay(State(server): Shared, request: Request) -> Result<(StatusCode, Json<Value>)> {
    let (body, bytes) = server.body(request).await?;
    let candidate = Arc::new(server.relayer.read(body, bytes)?);
    if let Admission::Early(_) = server.admit(&candidate).await? {
        server.await_predecessor(&candidate).await?;
        if let Admission::Early(problem) = server.admit(&candidate).await? {
            return Err(problem);
        }
    }
    Ok((StatusCode::ACCEPTED, Json(json!({"id": candidate.job.id}))))
}

async fn create(State(server): Shared, request: Request) -> Result<(StatusCode, Json<Value>)> {
    let client = gate::client(&request, server.relayer.config.behind_proxy);
    let ((body, bytes), shared) = (server.body(request).await?, server.clone());
    let create =
        move |relayer: &Relayer| relayer.create(body, bytes, || shared.creations.count(client));
    let (id, account) = server.with_the_node(create).await?;
    Ok((StatusCode::ACCEPTED, Json(json!({"id": id, "account": account}))))
}

async fn standing(
    State(server): Shared,
    id: std::result::Result<Path<String>, PathRejection>,
) -> Result<Json<Standing>> {
    let id = id.map(|Path(id)| id.to_lowercase()).unwrap_or_default();
    let found = server.blocking(move |relayer| Ok(relayer.book().standing(&id)?)).await?;
    found
        .map(Json)
        .ok_or_else(|| Own::NotFound.because("no request has this id, or it ended long ago"))
}

async fn health(State(server): Shared) -> Result<Json<Value>> {
    server
        .blocking(|relayer| {
            let tip = relayer
                .chain
                .tip()
                .ok_or_else(|| Own::Unavailable.because("the node is down or behind"))?;
            relayer.next_payer()?;
            relayer.book().require_not_paused()?;
            Ok(Json(json!({"status": "ok", "height": tip.height})))
        })
        .await
}

async fn metrics(State(server): Shared) -> Result<impl IntoResponse> {
    let render = |relayer: &Relayer| {
        let (metrics, book) = (&relayer.metrics, relayer.book());
        metrics.pending.set(book.pending().count() as f64);
        metrics.loss_share.set(book.loss_share()?);
        metrics.node_up.set(relayer.chain.tip().is_some().into());
        Ok(metrics.render().map_err(anyhow::Error::from)?)
    };
    let kind = "application/openmetrics-text; version=1.0.0; charset=utf-8";
    Ok(([(header::CONTENT_TYPE, kind)], server.blocking(render).await?))
}
