//! The relayer under load, on stock wasmd with nothing pinned. These figures are timed.

use std::{process::Command, time::Instant};

use serde_json::Value;
use subkey_devnet::{Devnet, Relayer};

use crate::{
    node::{crowd::*, *},
    on_node,
    report::Report,
};

const ACCOUNTS: usize = 50;
const EACH: u64 = 20;
const LONE_REQUESTS: u64 = 11;
const SHOP: &str = "bench/shop";

/// Signed beforehand. Returns the seconds until the last is done.
fn load(url: &str, bodies: Vec<Vec<Value>>) -> f64 {
    let start = Instant::now();
    let ids = at_once(bodies, |own| Vec::from_iter(own.iter().map(|body| hand_in(url, body))));
    until("the queue", || (metric(url, "pending") == 0.0).then_some(()));
    let seconds = start.elapsed().as_secs_f64();
    assert!(ids.concat().iter().all(|id| final_status(url, id)["status"] == "done"));
    seconds
}

fn resident_kib(relayer: &mut Relayer) -> u64 {
    let id = relayer.process().unwrap().id().to_string();
    let said = Command::new("ps").args(["-o", "rss=", "-p", &id]).output().unwrap().stdout;
    String::from_utf8(said).unwrap().trim().parse().unwrap()
}

/// Its memory when idle, with its queue full, and once ten times the queue has been offered.
fn memory(devnet: &Devnet, crowd: &[Member]) -> (usize, [u64; 3]) {
    // One request to a transaction, so that the queue fills.
    let flags = ["--max-batch=1", "--max-rate=1000000"];
    let mut relayer = programs::relayer(devnet, "flood", 1, &flags);
    let (url, idle) = (relayer.url.clone(), resident_kib(&mut relayer));
    let queue =
        http::get(&url, "/v1/info").unwrap().json()["limits"]["max_queue"].as_u64().unwrap();
    let each = queue.div_ceil(crowd.len() as u64);
    let last = at_once(crowd, |member| {
        let mut bodies = (0..).map(|nonce| member.pays(1, nonce, SHOP, "1uatom"));
        bodies
            .find(|body| http::post(&url, "/v1/relay", body).unwrap().verdict() == "503 queue_full")
            .unwrap()
    });
    let full = resident_kib(&mut relayer);
    at_once(last, |body| {
        for _ in 0..9 * each {
            assert!(matches!(http::post(&url, "/v1/relay", &body).unwrap().status, 202 | 503));
        }
    });
    (queue as usize, [idle, full, resident_kib(&mut relayer)])
}

pub fn run(report: &mut Report) {
    let devnet = start_stock_devnet();
    let authz = on_node::authz_with_feegrant(&Account::on(&devnet, "native"));
    let crowd = crowd(&devnet, "bench", ACCOUNTS);
    let relayer = programs::relayer(&devnet, "bench", 2, &[]);
    let url = &relayer.url;
    let payments = |nonces: std::ops::Range<u64>| {
        at_once(&crowd, |member| {
            nonces.clone().map(|nonce| member.pays(0, nonce, SHOP, "1uatom")).collect()
        })
    };
    // The first of each also stores a nonce, as the first by authz stores a public key.
    load(url, payments(0..1));
    let gas = || ["gas_used_total", "gas_paid_total"].map(|name| metric(url, name));
    let (before, count) = (gas(), (ACCOUNTS as u64 * EACH) as f64);
    let rate = count / load(url, payments(1..1 + EACH));
    let [used, paid] = [0, 1].map(|it| ((gas()[it] - before[it]) / count) as u64);

    let lone = |nonce| load(url, vec![vec![crowd[0].pays(2, nonce, SHOP, "1uatom")]]);
    let mut waits = Vec::from_iter((0..LONE_REQUESTS).map(|nonce| (lone(nonce) * 1e3) as u64));
    waits.sort_unstable();
    let said = programs::npm_run_with("bench:payer", &devnet, &[]);
    let said: Value = serde_json::from_str(said.lines().last().unwrap()).unwrap();
    let payer_rate = said["requests"].as_f64().unwrap() / said["seconds"].as_f64().unwrap();
    drop(relayer);
    let (queue, [idle, full, flooded]) = memory(&devnet, &crowd);

    report.table("Through the relayer", &["a send of one coin, with a fee, unpinned", "measured"]);
    report.row("gas by x/authz with x/feegrant", &[authz]);
    report.row("gas for each request under load", &[used]);
    report.row("the same with the margin that the payer pays for", &[paid]);
    report.row("requests a minute under load", &[(rate * 60.0) as u64]);
    report.row("requests a minute by the client's `Payer`", &[(payer_rate * 60.0) as u64]);
    report.row("a lone request's median wait, in ms", &[waits[waits.len() / 2]]);
    report.row("memory when idle, in KiB", &[idle]);
    report.row(format!("memory with a full queue of {queue}"), &[full]);
    report.row("memory after ten times as many were offered", &[flooded]);
    report.ratio("a request under load, to x/authz with x/feegrant", used, authz, 0.85);
    let speed = rate / payer_rate;
    report.target(
        "requests a second, to `Payer`: at least 10x",
        format!("{speed:.0}x"),
        speed >= 10.0,
    );
}
