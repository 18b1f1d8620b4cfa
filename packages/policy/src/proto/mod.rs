//! Protobuf messages of known types.

mod encode;
mod fields;
mod forbidden;
mod plain;
mod readers;
mod transfer;
mod tx;
mod types;
mod urls;

pub use self::{
    encode::authz_exec,
    readers::{can_reach_grants, runs_no_contract},
    tx::SignedTx,
    urls::{type_urls, wallet_grants},
};
pub(crate) use self::{
    forbidden::is_forbidden,
    readers::{has_route, read},
    transfer::neutron as neutron_transfer,
    urls::{NEUTRON_TRANSFER, WITHDRAW_COMMISSION, may_pay_rewards, names_its_sender},
};
