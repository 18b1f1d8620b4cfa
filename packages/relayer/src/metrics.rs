//! What `GET /metrics` shows. Every label comes from a fixed list or from the operator.

use std::sync::atomic::AtomicU64;

use prometheus_client::{
    metrics::{counter::Counter, family::Family, gauge::Gauge},
    registry::Registry,
};

type By<const N: usize, M> = Family<[(&'static str, String); N], M>;
type Level = Gauge<f64, AtomicU64>;

#[derive(Default)]
pub struct Metrics {
    pub accepted: Counter,
    pub turned_away: By<1, Counter>,
    pub ended: By<1, Counter>,
    pub transactions: By<1, Counter>,
    pub gas_used: Counter,
    pub gas_paid: Counter,
    pub pending: Level,
    pub loss_share: Level,
    pub node_up: Gauge,
    pub balances: By<2, Level>,
}

impl Metrics {
    pub fn render(&self) -> Result<String, std::fmt::Error> {
        let mut all = Registry::with_prefix("subkey_relayer");
        all.register("accepted", "Requests that were taken", self.accepted.clone());
        all.register("turned_away", "HTTP requests that were refused", self.turned_away.clone());
        all.register("ended", "Requests that have their final status", self.ended.clone());
        all.register(
            "transactions",
            "Transactions, by what became of them",
            self.transactions.clone(),
        );
        all.register("gas_used", "By the payers' transactions", self.gas_used.clone());
        all.register(
            "gas_paid",
            "The gas limits of those, which fees go by",
            self.gas_paid.clone(),
        );
        all.register("pending", "Requests with no final status", self.pending.clone());
        all.register("loss_budget_used", "The relayer pauses at 1", self.loss_share.clone());
        all.register("node_up", "Whether the node answers and is in step", self.node_up.clone());
        all.register(
            "payer_balance",
            "In the denoms of gas, fees and gifts",
            self.balances.clone(),
        );
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &all)?;
        Ok(text)
    }
}
