//! Requests that are malformed, too large, too slow or too many, and what describes the server.

use std::{fs, process::Command};

use super::*;
use crate::devnet_command::root;

#[test]
fn malformed_oversized_and_slow_requests_are_refused_and_the_server_stays_up() {
    let scene = Scene::new("input", 1, &[]);
    let url = scene.url();
    let head = "POST /v1/relay HTTP/1.1\r\nHost: x\r\nConnection: close\r\n";
    let chunk = format!("1000\r\n{}\r\n", " ".repeat(0x1000)).repeat(20);
    let raw = [
        (head.to_owned(), "408 too_slow"),
        (format!("{head}Content-Length: 50\r\n\r\n{{"), "408 too_slow"),
        (format!("{head}Content-Length: 99999999999\r\n\r\n"), "413 too_large"),
        (format!("{head}Transfer-Encoding: chunked\r\n\r\n{chunk}"), "413 too_large"),
        (format!("{head}Transfer-Encoding: chunked\r\n\r\nzz\r\n"), "400 bad_request"),
    ];
    let open =
        raw.map(|(bytes, expected)| (http::connect(url, bytes.as_bytes()).unwrap(), expected));
    let idle = Vec::from_iter((0..200).map(|_| http::connect(url, b"GET /hea").unwrap()));
    assert_eq!(scene.run(&scene.payment(0, 0)), "done");
    for (connection, expected) in open {
        assert_eq!(http::answer(connection).unwrap().verdict(), expected);
    }
    drop(idle);

    let (deep, large) = ("[".repeat(60_000), " ".repeat(3_000_000));
    for (line, body, expected) in [
        ("POST /v1/relay", "", "400 bad_request"),
        ("POST /v1/relay", "{\"account\":5}", "400 bad_request"),
        ("POST /v1/relay", &deep, "400 bad_request"),
        ("POST /v1/quote", "\u{0}\u{1b}[2J", "400 bad_request"),
        ("POST /v1/quote", &large, "413 too_large"),
        ("GET /v1/relay", "", "405 method_not_allowed"),
        ("GET /v1/requests/'--", "", "404 not_found"),
        ("GET /v1/requests/%ff", "", "404 not_found"),
        ("GET /../journal.sqlite", "", "404 not_found"),
    ] {
        assert_eq!(http::call(url, line, "", body).unwrap().verdict(), expected, "{line}");
    }
    assert_eq!(
        http::answer(http::connect(url, b"\x16\x03\x01\r\n\r\n").unwrap()).unwrap().status,
        400
    );
    let long = format!("X: {}\r\n", "x".repeat(20_000));
    assert_eq!(http::call(url, "GET /healthz", &long, "").unwrap().status, 431);
    assert_eq!(scene.run(&scene.payment(0, 1)), "done");
}

#[test]
fn the_rate_and_the_queue_have_their_limits() {
    let flags = ["--max-rate=4", "--max-queue=1"];
    let meddled = faults::Meddled::new("crowded", 2, &flags);
    let scene = &meddled.scene;
    let _held = meddled.hold();
    let bodies = [scene.payment(0, 0), scene.payment(1, 0)];
    assert_eq!(bodies.map(|body| scene.verdict(&body)), ["202", "503 queue_full"]);
    let verdicts = [(); 4].map(|()| scene.verdict(&json!({})));
    assert_eq!([&verdicts[0], &verdicts[3]], ["400 bad_request", "429 rate_limited"]);
    assert_eq!(http::get(scene.url(), "/healthz").unwrap().status, 200);
}

#[test]
fn it_describes_itself_and_answers_only_named_origins() {
    let relayer =
        programs::relayer(devnet(), "described", 2, &["--origin=https://app.example.org"]);
    let get = |path: &str| http::get(&relayer.url, path).unwrap();
    let (info, api) = (get("/v1/info").json(), get("/openapi.json").json());
    assert_eq!(
        info["relayers"],
        json!(Vec::from_iter(relayer.payers.iter().map(|it| &it.address)))
    );
    assert_eq!(
        (&info["chain_id"], &info["fee_denoms"]),
        (&json!("subkey-devnet"), &json!(["uatom"]))
    );
    assert_eq!(metric(&relayer.url, "payer_balance"), funds(&devnet().client, &relayer) as f64);
    assert_eq!(api["paths"].as_object().unwrap().len(), 8);
    for (path, methods) in api["paths"].as_object().unwrap() {
        let (method, route) = methods.as_object().unwrap().iter().next().unwrap();
        let line = format!("{} {}", method.to_uppercase(), path.replace("{id}", "0"));
        let answer = http::call(&relayer.url, &line, "", "{}").unwrap();
        assert!(route["responses"].get(answer.status.to_string()).is_some(), "{line}: {answer:?}");
        assert!(!answer.body.contains("no such route") || path == "/openapi.json", "{line}");
    }
    for (origin, is_allowed) in [("https://app.example.org", true), ("https://example.org", false)]
    {
        let headers = format!("Origin: {origin}\r\nAccess-Control-Request-Method: POST\r\n");
        for line in ["OPTIONS /v1/relay", "POST /v1/relay"] {
            let head = http::call(&relayer.url, line, &headers, "").unwrap().head;
            assert_eq!(head.contains("access-control-allow-origin"), is_allowed, "{head}");
        }
    }
}

#[test]
fn the_guides_file_starts_it_and_a_wrong_setting_is_named() {
    let (folder, guide) = (tempfile::tempdir().unwrap(), root().join("docs/guides/relayer.md"));
    let guide = fs::read_to_string(guide).unwrap();
    let file = guide.split("```").find_map(|block| block.strip_prefix("toml")).unwrap();
    fs::write(folder.path().join("relayer.toml"), file).unwrap();
    let config = format!("--config={}", folder.path().join("relayer.toml").display());
    let complaint = |flags: &[&str]| {
        let mut command = Command::new(&*programs::RELAYER);
        command.args([&config, "--listen=127.0.0.1:0", "--node", &devnet().info().rpc]);
        let output = command.args(["--registry", &devnet().registry]).args(flags).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(complaint(&[]).contains("payer 1: the secret key: cannot read the file"));
    for name in ["payer-1.key", "payer-2.key"] {
        let keygen =
            Command::new(&*programs::SUBKEY).arg("keygen").arg(folder.path().join(name)).output();
        assert!(keygen.unwrap().status.success());
    }
    assert!(complaint(&["--registry", addr("bob").as_str()]).contains("is not a Subkey registry"));
    assert!(complaint(&["--fee-price=0.0000001uatom"]).contains("does not cover"));
    assert!(complaint(&["--origin=*"]).contains("an origin is"));

    let relayer = programs::relayer(devnet(), "guide", 1, &[&config, "--gas-price=0.025uatom"]);
    assert_eq!(
        http::get(&relayer.url, "/v1/info").unwrap().json()["relayers"].as_array().unwrap().len(),
        3
    );
}
