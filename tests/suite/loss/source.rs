//! contracts/prices with published prices. Its own tests cover the feeds from chains.

use subkey_sim::Example;

use super::*;

struct Source {
    world: World,
    address: Addr,
}

fn feed(denom: &str, publishers: &[&str]) -> Value {
    let publishers: Vec<_> = publishers.iter().map(|name| addr(name)).collect();
    json!({"denom": denom, "feed": {"published": {"publishers": publishers}}})
}

fn publish(denom: &str, price: &str) -> Value {
    json!({"publish": {"prices": [{"denom": denom, "price": price}]}})
}

impl Source {
    fn new() -> Self {
        let mut world = World::new();
        let feeds = [feed("uatom", &["ann", "ben"]), feed("uosmo", &["ben"])];
        let address =
            world.chain.deploy(Example::Prices, &json!({"owner": addr("owner"), "feeds": feeds}));
        Self { world, address: address.unwrap() }
    }

    fn call(&mut self, by: &str, msg: Value) -> String {
        verdict(&self.world.chain.execute(&addr(by), &self.address, &msg, &[]))
    }

    fn price(&self, denom: &str) -> Value {
        let answer = self.world.chain.query(&self.address, &json!({"price": {"denom": denom}}));
        answer.unwrap_or_else(|error| json!(error.code()))
    }
}

#[test]
fn only_a_denoms_publishers_set_its_price_and_never_back_in_time() {
    let mut source = Source::new();
    let now = source.world.chain.block().time;
    let at = |time| json!({"publish": merged(publish("uatom", "6")["publish"].take(), json!({"observed_at": time}))});
    assert_eq!(source.price("uatom"), "price_unavailable");
    for (by, msg, expected) in [
        ("owner", publish("uatom", "1"), "unauthorized"),
        ("ann", publish("uosmo", "1"), "unauthorized"),
        ("ann", publish("ujunk", "1"), "price_unavailable"),
        ("ann", publish("uatom", "0"), "invalid_input"),
        ("ann", at(now.plus_nanos(1)), "invalid_input"),
        ("ann", at(now.minus_seconds(9)), "ok"),
        ("ben", publish("uatom", "4.5"), "ok"),
        ("ann", at(now.minus_nanos(1)), "invalid_input"),
    ] {
        assert_eq!(source.call(by, msg.clone()), expected, "{by}: {msg}");
    }
    source.world.chain.wait(99);
    assert_eq!(source.price("uatom"), json!({"price": "4.5", "updated_at": now}));
}

#[test]
fn only_the_owner_changes_feeds_and_a_former_publishers_price_goes_with_it() {
    let mut source = Source::new();
    let set = |feed| json!({"set_feeds": {"feeds": [feed]}});
    let remove = json!({"remove_feed": {"denom": "uosmo"}});
    let twap = |seconds| json!({"denom": "a", "feed": {"osmosis_twap": {"pool_id": 1, "quote_denom": "b", "window_seconds": seconds}}});
    for (by, msg, expected) in [
        ("ann", publish("uatom", "9"), "ok"),
        ("ann", set(feed("uosmo", &["ann"])), "unauthorized"),
        ("ann", remove.clone(), "unauthorized"),
        ("ann", json!({"set_owner": {"owner": addr("ann")}}), "unauthorized"),
        ("owner", set(feed("uatom", &[])), "invalid_input"),
        ("owner", set(feed("", &["ben"])), "invalid_input"),
        ("owner", set(twap(299)), "invalid_input"),
        ("owner", set(twap(48 * HOUR + 1)), "invalid_input"),
        ("owner", set(feed("uatom", &["ben"])), "ok"),
        ("owner", remove, "ok"),
        ("owner", json!({"set_owner": {}}), "ok"),
        ("owner", set(feed("uatom", &["owner"])), "unauthorized"),
    ] {
        assert_eq!(source.call(by, msg.clone()), expected, "{by}: {msg}");
    }
    assert_eq!(source.price("uatom"), "price_unavailable");
    let feeds: Value = source.world.chain.query(&source.address, &json!({"feeds": {}})).unwrap();
    assert_eq!(feeds, json!({"owner": null, "feeds": [feed("uatom", &["ben"])]}));
}

#[test]
fn a_key_loses_at_the_price_of_the_moment_until_that_is_stale() {
    let mut source = Source::new();
    let limits = json!([loss(50, &[sourced("uatom", &source.address)])]);
    source.world.add("bot", with(bank("99uatom"), "limits", limits));
    source.world.pay("bot", "1uatom", "price_unavailable");
    source.call("ann", publish("uatom", "4"));
    source.world.pay("bot", "10uatom", "ok");
    source.call("ann", publish("uatom", "10"));
    source.world.pay("bot", "2uatom", "limit_exceeded");
    source.world.chain.wait(61);
    source.world.pay("bot", "1uatom", "price_unavailable");
    assert_eq!(source.world.standing(1)["spendable"], "0");
    source.call("ann", publish("uatom", "10"));
    source.world.pay("bot", "1uatom", "ok");
}
