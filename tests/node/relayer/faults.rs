//! What happens between a request's simulation and its block.

use std::{
    process::Command,
    sync::{
        Arc, Mutex,
        atomic::{AtomicUsize, Ordering::SeqCst},
    },
};

use subkey_devnet::Wallet;

use super::*;
use crate::support::ordinary::{msg_call, msg_send};

type Trick = Box<dyn FnOnce(&dyn Fn() -> Value) -> Option<Value> + Send>;

/// A scene whose next broadcasts a test can spoil. The node's index has nothing by hash, as after a
/// crash.
pub struct Meddled {
    pub scene: Scene,
    tricks: Arc<Mutex<Vec<Trick>>>,
}

impl Meddled {
    pub fn new(test: &str, accounts: usize, flags: &[&str]) -> Self {
        let tricks = Arc::new(Mutex::new(Vec::<Trick>::new()));
        let waiting = tricks.clone();
        let node = proxy::start(move |method, node| match method {
            "tx" => proxy::error("tx not found"),
            "broadcast_tx_sync" => {
                // Held meanwhile, so that no second offer overtakes the trick.
                let mut tricks = waiting.lock().unwrap();
                tricks.pop().map_or_else(|| Some(node()), |trick| trick(node))
            }
            _ => Some(node()),
        });
        let node = format!("--node={node}");
        Self { scene: Scene::new(test, accounts, &[&[&*node], flags].concat()), tricks }
    }

    fn next(&self, trick: impl FnOnce(&dyn Fn() -> Value) -> Option<Value> + Send + 'static) {
        self.tricks.lock().unwrap().push(Box::new(trick));
    }

    /// No transaction reaches the node while this lives.
    pub fn hold(&self) -> impl Sized {
        self.tricks.lock().unwrap()
    }

    /// The member gets these coins just before the next transaction.
    pub fn race_with_funds(&self, member: usize, funds: &'static str) {
        let address = self.scene.crowd[member].address.clone();
        self.next(move |node| {
            devnet().client.fund(&[(address.as_str(), funds)]).unwrap();
            Some(node())
        });
    }

    /// The member's owner sends this just before the next transaction.
    pub fn race(&self, member: usize, msg: Value) {
        let Member { owner, address, .. } = &self.scene.crowd[member];
        let (owner, address) = (owner.clone(), address.clone());
        self.next(move |node| {
            devnet().client.execute(&owner, address.as_str(), &msg, "").unwrap();
            Some(node())
        });
    }
}

#[test]
fn a_lost_answer_a_full_mempool_and_a_used_sequence_each_cost_one_transaction() {
    let meddled = Meddled::new("lost", 1, &[]);
    let scene = &meddled.scene;
    meddled.next(|node| Some(node()).filter(|_| false));
    assert_eq!(scene.run(&scene.payment(0, 0)), "done");
    meddled.next(|_| None);
    assert_eq!(scene.run(&scene.payment(0, 1)), "done");
    for _ in 0..2 {
        meddled.next(|_| proxy::error("mempool is full: number of txs 5000 (max: 5000)"));
    }
    assert_eq!(scene.run(&scene.payment(0, 2)), "done");

    for (nonce, is_answered) in [(3, true), (4, false)] {
        let payer: Wallet = scene.relayer.payers[0].clone();
        meddled.next(move |node| {
            devnet()
                .client
                .send(&payer, vec![msg_send(&payer.address, "lost/other", "1uatom")])
                .unwrap();
            is_answered.then(node)
        });
        assert_eq!(scene.run(&scene.payment(0, nonce)), "done");
    }
    let results = ["succeeded", "failed", "rejected", "lost"].map(|it| scene.transactions(it));
    assert_eq!((scene.paid(), results), (5, [5.0, 0.0, 1.0, 1.0]));
}

#[test]
fn a_kill_before_or_after_the_broadcast_loses_nothing_and_pays_once() {
    let mut meddled = Meddled::new("killed", 1, &[]);
    for (nonce, is_passed_on) in [(0, true), (1, false)] {
        let id = meddled.scene.relayer.process().unwrap().id();
        let killed = Arc::new(AtomicUsize::new(0));
        let count = killed.clone();
        meddled.next(move |node| {
            is_passed_on.then(node);
            Command::new("sh").args(["-c", &format!("kill -9 {id}")]).status().unwrap();
            count.fetch_add(1, SeqCst);
            None
        });
        let scene = &mut meddled.scene;
        let id = hand_in(scene.url(), &scene.payment(0, nonce));
        until("the kill", || (killed.load(SeqCst) == 1).then_some(()));
        scene.relayer.restart().unwrap();
        assert_eq!(scene.outcome(&id), "done");
    }
    let payer = devnet().client.account(&meddled.scene.relayer.payers[0].address).unwrap();
    assert_eq!((meddled.scene.paid(), payer.sequence), (2, 2));
}

#[test]
fn a_request_that_someone_else_relays_first_is_done_in_their_transaction() {
    let meddled = Meddled::new("overtaken", 1, &[]);
    let scene = &meddled.scene;
    let Value::Object(mut relay) = scene.payment(0, 0) else { unreachable!() };
    relay.remove("account");
    meddled.race(0, json!({"relay": relay}));
    assert_eq!(scene.run(&scene.payment(0, 0)), "done");
    assert_eq!(scene.run(&scene.payment(0, 1)), "done");
    assert_eq!((scene.paid(), scene.transactions("failed")), (2, 1.0));
}

#[test]
fn a_request_that_waits_too_long_expires_and_sigterm_stops_cleanly() {
    let mut meddled = Meddled::new("late", 1, &[]);
    let (member, last) = (&meddled.scene.crowd[0], devnet().client.height().unwrap() + 30);
    let late = merged(
        member.request(0, 1, execute([send("bob", "1uatom")])),
        json!({"expires": {"at_height": last}}),
    );
    meddled.next(move |node| {
        until("that block", || (devnet().client.height().unwrap() > last).then_some(()));
        Some(node())
    });
    let scene = &meddled.scene;
    hand_in(scene.url(), &scene.payment(0, 0));
    until("its transaction", || {
        scene.relayer.log().contains("sending a transaction").then_some(())
    });
    assert_eq!(scene.run(&member.body(&late)), "expired request_expired");

    let id = hand_in(scene.url(), &scene.payment(0, 1));
    let scene = &mut meddled.scene;
    let process = scene.relayer.process().unwrap();
    Command::new("sh").args(["-c", &format!("kill {}", process.id())]).status().unwrap();
    assert!(process.wait().unwrap().success());
    let lines = Vec::from_iter(
        scene.relayer.log().lines().map(|it| serde_json::from_str::<Value>(it).unwrap()),
    );
    assert_eq!(lines.last().unwrap()["message"], "stopped");
    scene.relayer.restart().unwrap();
    assert_eq!((scene.outcome(&id), scene.paid()), ("done".to_owned(), 2));
}

#[test]
fn a_payer_with_no_funds_leaves_the_work_to_the_others() {
    let relayer = programs::relayer(devnet(), "broke", 2, &[]);
    let scene = Scene { relayer, crowd: crowd(devnet(), "broke", 1), shop: "broke/shop".into() };
    let empty = |payer: &Wallet| {
        let all = format!("{}uatom", devnet().client.balance(&payer.address, "uatom").unwrap());
        devnet().client.send(payer, vec![msg_send(&payer.address, "broke/other", &all)]).unwrap();
        let balance = format!("payer_balance{{payer=\"{}\"", payer.address);
        until("its balance", || (metric(scene.url(), &balance) == 0.0).then_some(()));
    };
    empty(&scene.relayer.payers[0]);
    assert_eq!(scene.run(&scene.payment(0, 0)), "done");
    empty(&scene.relayer.payers[1]);
    until("a 503", || (http::get(scene.url(), "/healthz").unwrap().status == 503).then_some(()));
    assert_eq!(scene.verdict(&scene.payment(0, 1)), "503 unavailable");
}

#[test]
fn a_request_that_a_contract_relays_first_is_not_called_unrun() {
    let meddled = Meddled::new("hidden", 1, &[]);
    let (scene, code) = (&meddled.scene, store_fixture("forwarder"));
    let Member { client, owner, address, .. } = &scene.crowd[0];
    let forwarder =
        cosmwasm_std::Addr::unchecked(client.instantiate(owner, code, &json!({})).unwrap());
    let Value::Object(mut relay) = scene.payment(0, 0) else { unreachable!() };
    relay.remove("account");
    let hidden = call(&forwarder, execute([call(address, json!({"relay": relay}))]));
    let msgs =
        [call(address, json!({"prune": {}})), hidden].map(|it| msg_call(&owner.address, &it));
    let owner = owner.clone();
    meddled.next(move |node| {
        devnet().client.send(&owner, msgs.into()).unwrap();
        Some(node())
    });
    assert_eq!((scene.run(&scene.payment(0, 0)), scene.paid()), ("refused may_have_run".into(), 1));
}
