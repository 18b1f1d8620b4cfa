//! Chains' own messages that hand out a right or call a contract.

use serde_json::json;
use subkey_policy::can_reach_grants;

use crate::support::{proto::*, *};

const FORBIDDEN: [&str; 30] = [
    "/osmosis.tokenfactory.v1beta1.MsgSetBeforeSendHook",
    "/neutron.coinfactory.v1beta1.MsgSetBeforeSendHook",
    "/injective.permissions.v1beta1.MsgUpdateActorRoles",
    "/injective.permissions.v1beta1.MsgCreateNamespace",
    "/injective.permissions.v1beta1.MsgUpdateNamespace",
    "/injective.erc20.v1beta1.MsgCreateTokenPair",
    "/injective.ocr.v1beta1.MsgCreateFeed",
    "/injective.ocr.v1beta1.MsgUpdateFeed",
    "/injective.ocr.v1beta1.MsgSetPayees",
    "/injective.ocr.v1beta1.MsgTransferPayeeship",
    "/injective.peggy.v1.MsgSetOrchestratorAddresses",
    "/interchain_security.ccv.provider.v1.MsgAssignConsumerKey",
    "/interchain_security.ccv.provider.v1.MsgOptIn",
    "/interchain_security.ccv.provider.v1.MsgUpdateConsumer",
    "/juno.feeshare.v1.MsgRegisterFeeShare",
    "/juno.feeshare.v1.MsgUpdateFeeShare",
    "/juno.cwhooks.v1.MsgRegisterStaking",
    "/ibc.applications.fee.v1.MsgRegisterPayee",
    "/ibc.applications.fee.v1.MsgRegisterCounterpartyPayee",
    "/ibc.core.client.v2.MsgUpdateClientConfig",
    "/xion.jwk.v1.MsgCreateAudience",
    "/xion.jwk.v1.MsgUpdateAudience",
    "/osmosis.protorev.v1beta1.MsgSetDeveloperAccount",
    "/osmosis.cosmwasmpool.v1beta1.MsgCreateCosmWasmPool",
    "/osmosis.ibchooks.MsgEmitIBCAck",
    "/gaia.liquid.v1beta1.MsgTransferTokenizeShareRecord",
    "/neutron.contractmanager.MsgResubmitFailure",
    "/neutron.cron.MsgAddSchedule",
    "/juno.cwhooks.v1.MsgRegisterGovernance",
    "/archway.callback.v1.MsgRequestCallback",
];

fn both_routes(type_url: &str) -> [serde_json::Value; 2] {
    [
        json!({"unmetered": {"type_urls": [type_url, "/dex.v1.MsgSwap"]}}),
        json!({"message": {"type_url": type_url, "rules": []}}),
    ]
}

#[test]
fn no_route_can_name_them_and_salvage_can_still_send_them() {
    let mut world = World::new();
    for type_url in FORBIDDEN {
        for route in both_routes(type_url) {
            let add = add_key("bot", limited(json!([route]), ""));
            world.expect("alice", add, "invalid_input").unwrap_err();
        }
        assert!(!can_reach_grants(type_url), "{type_url}");
    }
}

#[test]
fn their_harmless_neighbours_can_be_named() {
    let neighbours = [
        "/osmosis.tokenfactory.v1beta1.MsgMint",
        "/injective.permissions.v1beta1.MsgClaimVoucher",
        "/injective.ocr.v1beta1.MsgTransmit",
        "/juno.feeshare.v1.MsgCancelFeeShare",
        "/gaia.liquid.v1beta1.MsgWithdrawTokenizeShareRecordReward",
    ];
    World::new().add("bot", limited(json!([{"unmetered": {"type_urls": neighbours}}]), ""));
}

/// As an earlier release could store it: the name is put in behind the account's back.
#[test]
fn a_stored_key_that_names_one_is_refused_that_message_and_works_otherwise() {
    let (forbidden, stand_in) = (FORBIDDEN[0], FORBIDDEN[0].replace("Hook", "Hoop"));
    let mut world = World::new();
    world.add("bot", limited(json!(both_routes(&stand_in)), ""));
    for (key, mut value) in world.storage() {
        while let Some(at) = value.windows(stand_in.len()).position(|it| it == stand_in.as_bytes())
        {
            value[at..at + stand_in.len()].copy_from_slice(forbidden.as_bytes());
        }
        world.chain.set_raw(&world.account, &key, Some(&value));
    }
    let listed = &world.query(json!({"sub_keys": {}}))["sub_keys"][1]["permission"];
    assert_eq!(listed.to_string().matches(forbidden).count(), 2);

    world.expect("bot", execute([any(forbidden, &[])]), "route_denied").unwrap_err();
    let swap = world.dry_run(1, &execute([any("/dex.v1.MsgSwap", &[])]));
    assert_eq!(swap["refusal"], json!(null));
    world.owner(delete_key(1));
    assert_eq!(world.numbers(), [0]);
}
