//! Messages that do what a route does, without that route's lists and limits. Chains add such
//! messages, so this list cannot be complete.

use subkey_api::Route;

use crate::words;

const PAYS: &str = "can pay anyone, past the recipients and limits of any bank route";
const BRIDGES: &str =
    "can send funds to another chain, past the lists and limits of any ibc or transfer route";
const STAKES: &str = "can move stake, past the lists of any staking route and any unstake limit";
const GIVES: &str = "can give away a position or another holder's tokens, which no allowance sees";

/// What messages can do, and a part of the type URL of each.
#[rustfmt::skip]
const DETOURS: [(&str, &[&str]); 4] = [
    (PAYS, &[
        "/xion.v1.MsgSend", "/xion.v1.MsgMultiSend", "/cosmos.vesting.", "MsgExternalTransfer",
        "/injective.exchange.v1beta1.MsgDeposit", "/injective.exchange.v2.MsgDeposit",
        "/juno.drip.v1.MsgDistributeTokens", "MsgPayPacketFee", "MsgDepositValidatorRewardsPool",
        "/osmosis.incentives.MsgCreateGauge", "/osmosis.incentives.MsgAddToGauge",
        "MsgFundFeedRewardPool", "/neutron.dex.MsgDeposit", "/neutron.dex.MsgPlaceLimitOrder",
        "/neutron.dex.MsgMultiHopSwap",
    ]),
    (BRIDGES, &["MsgSendPacket", ".transfer.MsgTransfer", "MsgSendToEth"]),
    (STAKES, &[
        "MsgCreateValidator", "MsgCancelUnbondingDelegation", "MsgTokenizeShares",
        "MsgRedeemTokensForShares", "/osmosis.superfluid.", "/osmosis.valsetpref.v1beta1.MsgDelegate",
        "/osmosis.valsetpref.v1beta1.MsgUndelegate", "/osmosis.valsetpref.v1beta1.MsgRedelegate",
    ]),
    (GIVES, &["MsgTransferPositions", "MsgForceTransfer", "/cosmos.nft.v1beta1.MsgSend"]),
];

/// For an `unmetered` or a `message` route. Only the rules of the second can narrow what it says.
pub fn of(route: &Route, type_urls: &[String]) -> Option<String> {
    let scope = if matches!(route, Route::Message { .. }) { "within its rules, " } else { "" };
    super::joined(DETOURS.map(|(risk, parts)| {
        let is_one = |url: &&String| parts.iter().any(|part| url.contains(part));
        let named: Vec<_> = type_urls.iter().filter(is_one).map(|it| words::quoted(it)).collect();
        (!named.is_empty()).then(|| format!("{scope}{} {risk}.", words::list(&named, "or")))
    }))
}
