//! A called contract learns which key acted.

use cosmwasm_std::{Addr, Binary};
use serde_json::{Value, json};
use subkey_sim::Example;

use crate::support::{proto::*, *};

fn with_game() -> (World, Addr) {
    let mut world = World::new();
    let game = world.chain.deploy(Example::Game, &json!({})).unwrap();
    world.add("ana", limited(json!([{"wasm": {"contract": game, "attest": true}}]), "5uatom"));
    world.add("ben", limited(json!([{"wasm": {"contract": game}}]), ""));
    (world, game)
}

fn position(world: &World, game: &Addr, key: Option<u64>) -> Value {
    let query = json!({"player": {"address": world.account, "sub_key_number": key}});
    world.chain.query::<Value>(game, &query).unwrap()["position"].clone()
}

#[test]
fn an_attested_call_names_its_key_in_either_form_and_keeps_its_funds() {
    let (mut world, game) = with_game();
    let step = json!({"move": {"steps": 3}});
    let as_protobuf = any(
        "/cosmwasm.wasm.v1.MsgExecuteContract",
        &[field(1, world.account.as_str()), field(2, game.as_str()), field(3, step.to_string())],
    );
    let boost = call_raw(&game, r#"{"buy_boost":{}}"#, "5uatom");
    world.expect("ana", execute([boost, call(&game, step.clone()), as_protobuf]), "ok").unwrap();
    world.expect("ben", execute([call(&game, step)]), "ok").unwrap();
    assert_eq!([Some(1), Some(2), None].map(|key| position(&world, &game, key)), [9, 0, 3]);
    assert_eq!((world.balance(&game, "uatom"), world.remaining(1)), (5, 0));
}

#[test]
fn no_limited_key_can_write_the_wrapper_itself() {
    let (mut world, game) = with_game();
    world
        .add("cy", limited(json!([{"wasm": {"contract": game, "methods": ["sub_key_call"]}}]), ""));
    let inner = Binary::from(br#"{"move":{"steps":1}}"#);
    for by in ["ana", "ben", "cy"] {
        for method in ["sub_key_call", r"sub_key_c\u0061ll", "Sub_Key_Call"] {
            let forged = format!(r#"{{"{method}":{{"sub_key_number":1,"msg":"{inner}"}}}}"#);
            world.expect(by, execute([call_raw(&game, &forged, "")]), "route_denied").unwrap_err();
        }
    }
}
