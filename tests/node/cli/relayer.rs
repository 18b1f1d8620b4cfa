//! `--relayer`.

use std::{net::TcpListener, thread};

use serde_json::{Value, json};

use super::Shell;
use crate::support::{http, programs, *};

const AS_BOT: &str = "--secret-file bot.key";

fn with_bot(test: &'static str) -> Shell {
    let shell = Shell::with_account(test);
    shell.text("subkey keygen bot.key --kind ed25519 > bot.json");
    shell.json("subkey key add --credential bot.json --route bank --daily 9000000uatom $AS_ALICE");
    shell
}

#[test]
fn a_key_with_no_funds_pays_through_a_relayer() {
    let shell = with_bot("cli relayer");
    let relayer = programs::relayer(devnet(), "cli relayer", 1, &[]);
    let send =
        |amount: &str| format!("subkey send $BOB {amount} {AS_BOT} --relayer {}", relayer.url);
    assert_eq!(shell.json(&send("7uatom"))["status"], "done");
    shell.fails(&(send("9000000uatom") + " --yes"), 1, "allowance_exceeded");
    shell.fails(&(send("7uatom --max-fee 1uatom") + " --yes"), 2, "more than --max-fee");
    shell.fails(&send("7uatom"), 2, "add --yes");
    let failed = shell.fails(&(send("6000000uatom") + " --yes --json"), 1, "request_failed");
    assert_eq!(serde_json::from_str::<Value>(&failed).unwrap()["status"], "failed");
    shell.fails(
        &format!("subkey send $BOB 1uatom $AS_ALICE --yes --relayer {}", relayer.url),
        2,
        "is an address",
    );

    shell.text(&format!("subkey profile set dev --relayer {}", relayer.url));
    shell.json(&format!("subkey send $BOB 1uatom {AS_BOT}"));
    assert_eq!(shell.paid_to_bob(), 8);
    shell.json(&format!("subkey key delete 1 {AS_BOT}"));
}

#[test]
fn a_low_quote_is_raised_and_a_silent_relayer_leaves_an_id_to_look_up() {
    let shell = with_bot("cli silent");
    let relayer = programs::relayer(devnet(), "cli silent", 1, &[]);
    let (listener, real) = (TcpListener::bind("127.0.0.1:0").unwrap(), relayer.url.clone());
    let front = format!("http://{}", listener.local_addr().unwrap());
    let bob = shell.wallet("bob").address;
    let shop_holds = move || devnet().client.balance(&bob, "uatom").unwrap();
    thread::spawn(move || {
        for client in listener.incoming().map(Result::unwrap) {
            let Some((path, body)) = http::read_post(&client) else { continue };
            let is_second_payment = shop_holds() > 0;
            let mut answer = http::post(&real, &path, &body).unwrap();
            if path == "/v1/quote" {
                answer.body = merged(answer.json(), json!({"fee": coins("1uatom")})).to_string();
            }
            if path == "/v1/relay" && answer.status == 202 && is_second_payment {
                crowd::final_status(&real, answer.json()["id"].as_str().unwrap());
                (answer.status, answer.body) =
                    (400, json!({"code": "bad_request", "message": "a lie"}).to_string());
            }
            http::respond(client, answer.status, &answer.body);
        }
    });
    let send = format!("subkey send $BOB 7uatom {AS_BOT} --yes --json --timeout 8s --relayer");
    let said: Value =
        serde_json::from_str(&shell.fails(&format!("{send} {front}"), 3, "quote was too low"))
            .unwrap();
    crowd::final_status(&relayer.url, said["id"].as_str().unwrap());
    assert_eq!(
        shell.json(&format!("subkey tx {} --relayer {}", said["id"], relayer.url))["status"],
        "done"
    );
    assert_eq!(shell.paid_to_bob(), 7);

    // Now it runs the request, and says that it has not.
    shell.fails(&format!("{send} {front}"), 3, "It may have run");
    assert_eq!(shell.paid_to_bob(), 14);

    // The same of a request whose nonce was used before the command began.
    shell.text(&format!(
        "subkey msg send $BOB 1uatom | subkey sign - {AS_BOT} --chain-id {} --account {} \
         --key 1 --nonce 0 > used.json",
        subkey_devnet::CHAIN_ID,
        shell.json("subkey account show")["account"],
    ));
    shell.fails(&format!("subkey submit used.json --yes --relayer {front}"), 3, "It may have run");

    let gone = relayer.url.clone();
    drop(relayer);
    shell.fails(&format!("{send} {gone}"), 3, "gave no answer");
}
