use subkey_explain::{Error, Types};

const SWAP: &str = "/osmosis.poolmanager.v1beta1.MsgSwapExactAmountIn";
const CALL: &str = "/cosmwasm.wasm.v1.MsgExecuteContract";

#[test]
fn paths_go_from_names_to_numbers_and_back() {
    let types = Types::default();
    for (type_url, names, numbers, is_varint) in [
        (SWAP, "routes[].pool_id", "2[].1", true),
        (SWAP, "routes[1].token_out_denom", "2[1].2", false),
        (SWAP, "token_in", "3", false),
        (CALL, "msg.@json.swap.to", "3.@json.swap.to", false),
        ("/cosmos.gov.v1.MsgVote", "option", "3", true),
    ] {
        let found = types.path_in_numbers(type_url, names).unwrap();
        assert_eq!((found.path.as_str(), found.is_varint), (numbers, is_varint));
        assert_eq!(types.path_in_names(type_url, numbers).as_deref(), Some(names));
    }
    assert_eq!(types.path_in_numbers(SWAP, "tokenIn.2").unwrap().path, "3.2");
}

#[test]
fn what_is_unknown_is_said_to_be() {
    let types = Types::default();
    assert_eq!(types.path_in_names(SWAP, "9"), None);
    assert_eq!(types.path_in_names("/new.MsgThing", "1"), None);
    let unknown = types.path_in_numbers("/new.MsgThing", "to");
    assert_eq!(unknown, Err(Error::UnknownType("/new.MsgThing".into())));
    for (path, why) in
        [("to", "it has sender, routes"), ("sender[]", "no list"), ("1.x", "no fields")]
    {
        let error = types.path_in_numbers(SWAP, path).unwrap_err().to_string();
        assert!(error.contains(why), "{error}");
    }
    assert!(Types::with_descriptors(b"syntax = \"proto3\";").is_err());
    assert!(Types::with_descriptors(b"").is_err());
}
