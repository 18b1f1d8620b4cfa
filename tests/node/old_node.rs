//! What only wasmd 0.53 can show. `cargo xtask old-node` runs these.

use cosmrs::proto::cosmos::base::tendermint::v1beta1::{GetNodeInfoRequest, GetNodeInfoResponse};
use serde_json::json;

use crate::support::*;

/// Otherwise the task could pass on the usual node, and show nothing.
#[test]
#[ignore = "needs wasmd 0.53: cargo xtask old-node"]
fn the_node_runs_wasmvm_2_1() {
    let path = "/cosmos.base.tendermint.v1beta1.Service/GetNodeInfo";
    let info: GetNodeInfoResponse = devnet().client.query(path, &GetNodeInfoRequest {}).unwrap();
    let modules = info.application_version.unwrap().build_deps;
    let wasmvm = modules.iter().find(|module| module.path.contains("/wasmvm")).unwrap();
    assert!(wasmvm.version.starts_with("v2.1."), "{wasmvm:?}");
}

#[test]
#[ignore = "needs wasmd 0.53: cargo xtask old-node"]
fn the_crisis_route_counts_the_fee_that_the_chain_takes() {
    let account = Account::new("crisis");
    let route = json!([{"crisis": {"fee": coins("1000ustake")[0]}}]);
    account.manage(add_key(&account.phone, limited(route, "1999ustake")));
    let fields = [
        proto::field(1, account.address.as_str()),
        proto::field(2, "bank"),
        proto::field(3, "nonnegative-outstanding"),
    ];
    for expected in ["ok", "allowance_exceeded"] {
        account.expect(proto::any("/cosmos.crisis.v1beta1.MsgVerifyInvariant", &fields), expected);
        assert_eq!((account.spent(1), account.balance(&account.address, "ustake")), (1000, 99_000));
    }
}

/// On 0.61, x/protocolpool has taken this message over.
#[test]
#[ignore = "needs wasmd 0.53: cargo xtask old-node"]
fn a_gift_to_the_community_pool_is_counted() {
    let account = Account::new("gift");
    account.manage(add_key(&account.phone, limited(json!([{"distr": {}}]), "14ustake")));
    let typed = json!({"distribution": {"fund_community_pool": {"amount": coins("7ustake")}}});
    let fields = [proto::coin(1, "7", "ustake"), proto::field(2, account.address.as_str())];
    let protobuf = proto::any("/cosmos.distribution.v1beta1.MsgFundCommunityPool", &fields);
    account.expect(typed.clone(), "ok");
    account.expect(protobuf, "ok");
    account.expect(typed, "allowance_exceeded");
    assert_eq!((account.spent(1), account.balance(&account.address, "ustake")), (14, 99_986));
}
