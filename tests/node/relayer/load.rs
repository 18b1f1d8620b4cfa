//! 2,000 requests from 50 accounts, a tenth of them bad, while the relayer is killed and the node
//! restarted.

use std::{
    sync::atomic::{AtomicUsize, Ordering::SeqCst},
    thread,
};

use super::*;

const ACCOUNTS: usize = 50;
const EACH: usize = 40;
const LANES: usize = 4;

/// Each with what may become of it. Good ones go round four lanes, and a bad one has its own.
fn requests(member: &Member, place: usize) -> Vec<(Value, &'static str)> {
    let (shop, mut good) = (format!("load/shop {place}"), 0);
    let request = |step: usize| {
        if step % 10 != 9 {
            good += 1;
            return (
                member.pays(
                    ((good - 1) % LANES) as u32,
                    ((good - 1) / LANES) as u64,
                    &shop,
                    "1uatom",
                ),
                "done",
            );
        }
        let (lane, pay) = (step as u32, execute([send(&shop, "1uatom")]));
        let changed = |fields| member.body(&merged(member.request(lane, 0, pay.clone()), fields));
        match (step / 10 + place) % 6 {
            0 => (member.pays(lane, 0, &shop, "200001uatom"), "allowance_exceeded"),
            1 => (changed(json!({"fee": coins("1uatom")})), "fee_too_low"),
            2 => (
                merged(changed(json!({})), json!({"proof": changed(json!({"nonce": 1}))["proof"]})),
                "bad_signature",
            ),
            3 => (changed(json!({"expires": {"at_height": 1}})), "request_expired"),
            4 => (member.pays(lane, 0, &shop, "150000uatom"), "request_failed"),
            // Behind the last request of lane 0, so it may be taken and then refused in its batch.
            _ if step == EACH - 1 => {
                (member.pays(0, 9, &shop, "200001uatom"), "allowance_exceeded")
            }
            _ => (changed(json!({"msg": revoke_all()})), "route_denied"),
        }
    };
    (0..EACH).map(request).collect()
}

#[test]
fn every_good_request_runs_once_through_kills_and_restarts_and_the_payers_lose_nothing() {
    let mut devnet = start_stock_devnet();
    let (crowd, client) = (crowd(&devnet, "load", ACCOUNTS), devnet.client.clone());
    let mut relayer = programs::relayer(&devnet, "load", 3, &[]);
    let (url, before, sent) = (relayer.url.clone(), funds(&client, &relayer), AtomicUsize::new(0));
    let member = |(place, member)| {
        let post = |(body, expected): (Value, &'static str)| {
            let answer = insist(&url, &body).json();
            sent.fetch_add(1, SeqCst);
            (answer, expected)
        };
        for (answer, expected) in Vec::from_iter(requests(member, place).into_iter().map(post)) {
            let end = answer["id"].as_str().map_or(answer.clone(), |id| final_status(&url, id));
            assert_eq!(end.get("code").unwrap_or(&end["status"]), expected, "{end}");
        }
    };
    thread::scope(|scope| {
        let users = scope.spawn(|| at_once(crowd.iter().enumerate(), member));
        for (round, count) in [300, 600, 900, 1_200, 1_500, 1_990].into_iter().enumerate() {
            until("more requests", || {
                (sent.load(SeqCst) >= count || users.is_finished()).then_some(())
            });
            if round % 3 == 1 { devnet.restart().unwrap() } else { relayer.restart().unwrap() }
        }
    });

    for place in 0..ACCOUNTS {
        assert_eq!(
            client.balance(addr(&format!("load/shop {place}")).as_str(), "uatom").unwrap(),
            36
        );
    }
    assert_eq!((sent.load(SeqCst), metric(&url, "pending")), (2_000, 0.0));
    assert!(funds(&client, &relayer) >= before);
    assert!(!relayer.log().contains(r#""result":"failed""#));
}
