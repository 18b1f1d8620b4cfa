//! `subkey-relayer` on a node.

mod faults;
mod guards;
mod http_input;
mod load;
mod outcomes;

use serde_json::{Value, json};
use subkey_devnet::Relayer;

use crate::support::{crowd::*, *};

/// A relayer with one payer on the shared devnet, and accounts that pay `<test>/shop`.
struct Scene {
    relayer: Relayer,
    crowd: Vec<Member>,
    shop: String,
}

impl Scene {
    fn new(test: &str, accounts: usize, flags: &[&str]) -> Self {
        let relayer = programs::relayer(devnet(), test, 1, flags);
        Self { relayer, crowd: crowd(devnet(), test, accounts), shop: format!("{test}/shop") }
    }

    fn url(&self) -> &str {
        &self.relayer.url
    }

    /// One coin, in lane 0.
    fn payment(&self, member: usize, nonce: u64) -> Value {
        self.crowd[member].pays(0, nonce, &self.shop, "1uatom")
    }

    #[track_caller]
    fn verdict(&self, body: &Value) -> String {
        http::post(self.url(), "/v1/relay", body).unwrap().verdict()
    }

    /// Such as `done`, or `refused bad_nonce`.
    #[track_caller]
    fn outcome(&self, id: &str) -> String {
        let standing = final_status(self.url(), id);
        let [status, code] = ["status", "code"].map(|it| standing[it].as_str().unwrap_or_default());
        format!("{status} {code}").trim().to_owned()
    }

    #[track_caller]
    fn run(&self, body: &Value) -> String {
        self.outcome(&hand_in(self.url(), body))
    }

    fn paid(&self) -> u128 {
        devnet().client.balance(addr(&self.shop).as_str(), "uatom").unwrap()
    }

    fn transactions(&self, result: &str) -> f64 {
        until("its books", || (metric(self.url(), "pending") == 0.0).then_some(()));
        metric(self.url(), &format!("transactions_total{{result=\"{result}\"}}"))
    }
}

fn funds(client: &subkey_devnet::Client, relayer: &Relayer) -> u128 {
    relayer.payers.iter().map(|payer| client.balance(&payer.address, "uatom").unwrap()).sum()
}
