//! Each function takes any bytes, panics on a finding, and returns whether the bytes were accepted.

mod records;
mod rules;

use cosmwasm_std::{
    AnyMsg, Binary, CosmosMsg, WasmMsg, from_json,
    testing::{MockApi, mock_dependencies},
};
pub use records::records;
pub use rules::rules;
use serde_json::{Value, json};
use subkey_api::{Credential, LimitedPermission, PasskeyAssertion, Proof, account::Request};
use subkey_policy::{Action, Rules, SignedTx, classify, type_urls};

/// A libFuzzer target. Without cargo-fuzz, a program that runs the files named to it.
#[macro_export]
macro_rules! target {
    ($name:ident) => {
        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
            $crate::$name(bytes);
        });

        #[cfg(not(fuzzing))]
        fn main() -> std::io::Result<()> {
            for file in std::env::args_os().skip(1) {
                $crate::$name(&std::fs::read(file)?);
            }
            Ok(())
        }
    };
}

/// A call's inner JSON. If it passes, the charge is the `amount` that a plain JSON reader sees.
pub fn call(bytes: &[u8]) -> bool {
    let api = MockApi::default();
    let token = api.addr_make("token");
    let msg =
        WasmMsg::Execute { contract_addr: token.to_string(), msg: bytes.into(), funds: vec![] };
    let Ok(action) = classify(&msg.into(), "account") else { return false };
    let permission = json!({"permissioned_routes": [{"wasm": {"contract": token}}]});
    let permission: LimitedPermission = serde_json::from_value(permission).unwrap();
    let effect =
        Rules::new(permission, &api, &api.addr_make("account")).unwrap().admit(1, &action).unwrap();
    // That reader gives up on deep nesting and on odd numbers and escapes, which ours skips.
    if let Ok(json) = serde_json::from_slice::<Value>(bytes) {
        assert_eq!(json.as_object().unwrap().len(), 1);
        let amount = ["transfer", "send", "burn", "increase_allowance"]
            .iter()
            .find_map(|method| json[method]["amount"].as_str());
        assert!(amount.is_none_or(|amount| effect.outflows[0].amount.to_string() == amount));
    }
    true
}

/// The first byte picks a type that has a route. What passes has each amount in plain decimal.
pub fn protobuf(bytes: &[u8]) -> bool {
    let routes = json!([{"bank": {}}, {"staking": {}}, {"distr": {}}, {"gov": {}}, {"slashing": {}}, {"ibc": {}},
        {"crisis": {"fee": {"denom": "a", "amount": "1"}}}, {"wasm": {"contract": ""}}]);
    let urls: Vec<_> =
        serde_json::from_value::<Vec<_>>(routes).unwrap().iter().flat_map(type_urls).collect();
    let Some((kind, value)) = bytes.split_first() else { return false };
    let msg =
        AnyMsg { type_url: urls[usize::from(*kind) % urls.len()].to_owned(), value: value.into() };
    let Ok(action) = classify(&CosmosMsg::Any(msg), "me") else { return false };
    assert!(!matches!(action, Action::Opaque { .. }));
    for coin in action.coins_out() {
        assert!(!coin.amount.is_zero());
        assert!(value.windows(coin.denom.len()).any(|window| window == coin.denom.as_bytes()));
    }
    true
}

/// A transaction's sign bytes, or a request's JSON.
pub fn sign_bytes(bytes: &[u8]) -> bool {
    if let Ok(request) = from_json::<Request>(bytes) {
        assert_eq!(from_json::<Request>(serde_json::to_vec(&request).unwrap()).unwrap(), request);
        assert!(
            SignedTx::read(&subkey_auth::sign_bytes(bytes)).is_err(),
            "a request is no transaction"
        );
        return true;
    }
    SignedTx::read(bytes).inspect(|tx| drop(tx.selected_authenticators())).is_ok()
}

/// The first byte is the length of the authenticator data, and the client data follows that. No
/// assertion may pass, since none is signed. Returns whether it came as far as its signature.
pub fn webauthn(bytes: &[u8]) -> bool {
    let Some((data, client)) =
        bytes.split_first().and_then(|(length, rest)| rest.split_at_checked((*length).into()))
    else {
        return false;
    };
    let deps = mock_dependencies();
    let key =
        Credential::Passkey { public_key: Binary::from([2; 33]), rp_id: "example.com".to_owned() };
    let assertion = PasskeyAssertion {
        authenticator_data: data.into(),
        client_data_json: client.into(),
        signature: [1; 64].into(),
    };
    let result = subkey_auth::verify(
        deps.as_ref(),
        &deps.api.addr_make("account"),
        &key,
        b"message",
        &Proof::Passkey(assertion),
    );
    result.unwrap_err().message.contains("the signature")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A seed that is turned away at the door would leave the fuzzer nothing to start from.
    #[test]
    fn every_seed_is_accepted() {
        let targets = [
            ("call", call as fn(&[u8]) -> bool),
            ("protobuf", protobuf),
            ("sign_bytes", sign_bytes),
            ("webauthn", webauthn),
            ("records", records),
            ("rules", rules),
        ];
        for (name, target) in targets {
            let seeds: Vec<_> = std::fs::read_dir(format!("seeds/{name}")).unwrap().collect();
            assert!(!seeds.is_empty());
            for seed in seeds.into_iter().map(|seed| seed.unwrap().path()) {
                assert!(target(&std::fs::read(&seed).unwrap()), "{}", seed.display());
            }
        }
    }
}
