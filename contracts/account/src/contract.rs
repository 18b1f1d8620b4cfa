//! The entry points: match, and hand over.

use cosmwasm_std::{Binary, Deps, DepsMut, Env, MessageInfo, Reply, Response};
use subkey_api::{
    Code, Refusal,
    account::{ExecuteMsg, InstantiateMsg, MigrateMsg, QueryMsg, SudoMsg},
};

use crate::{
    entry::{
        before_tx, direct, osmosis,
        relay::{self, Delivery},
    },
    error::Result,
    events::action,
    manage::{destroy, manager::Manager, overtaken, perform, salvage},
    prune,
    request::{dispatch, sponsor},
    store::{
        account::{FORMAT, Header, Setup},
        version,
    },
};

const NAME: &str = "subkey-account";
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn instantiate(
    deps: DepsMut,
    env: Env,
    info: MessageInfo,
    msg: InstantiateMsg,
) -> Result<Response> {
    if msg.registry.as_ref().is_some_and(|registry| registry != info.sender.as_str()) {
        return Err(Refusal::invalid("only a registry can name itself as `registry`"));
    }
    cw2::set_contract_version(deps.storage, NAME, VERSION)?;
    Setup { registry: msg.registry.map(|_| info.sender), refund_address: None, wallet: None }
        .save(deps.storage)?;
    Manager { deps, env: &env, header: Header::new() }.add_master("add_sub_key", msg.master)
}

pub fn execute(deps: DepsMut, env: Env, info: MessageInfo, msg: ExecuteMsg) -> Result<Response> {
    match msg {
        ExecuteMsg::Prune { limit } => prune::prune(deps.storage, &env.block, limit),
        ExecuteMsg::Sweep { denoms } => destroy::sweep(deps.as_ref(), &env, &denoms),
        ExecuteMsg::Relay { request, proof } => relay::relay(
            deps,
            &env,
            Delivery { relayer: &info.sender, json: &request, proof: &proof },
        ),
        ExecuteMsg::Salvage { msgs } => salvage::salvage(deps.as_ref(), &env, &info.sender, msgs),
        ExecuteMsg::CompleteRecovery { sub_key_number } => {
            perform::complete_recovery(deps, &env, sub_key_number)
        }
        ExecuteMsg::RunBatch { msgs } => dispatch::run_batch(deps, &env, &info.sender, msgs),
        // Everything else needs a key.
        msg => direct::execute(deps, &env, &info.sender, msg),
    }
}

pub fn query(deps: Deps, env: Env, msg: QueryMsg) -> Result<Binary> {
    crate::query::answer::answer(deps, &env, msg)
}

pub fn sudo(deps: DepsMut, env: Env, msg: SudoMsg) -> Result<Response> {
    match msg {
        SudoMsg::EndBlock {}
        | SudoMsg::BeginBlock {}
        | SudoMsg::BeginBlocker {}
        | SudoMsg::Callback { .. } => prune::prune(deps.storage, &env.block, None),
        SudoMsg::ClockEndBlock {} => {
            prune::prune(deps.storage, &env.block, Some(prune::SMALL_PRUNE))
        }
        SudoMsg::BeforeTx(tx) => before_tx::before_tx(deps, &env, tx),
        SudoMsg::AfterTx { simulate, pending } => {
            before_tx::after_tx(deps, &env, simulate, pending)
        }
        SudoMsg::OnAuthenticatorAdded(call) => osmosis::on_added(deps.as_ref(), &env, &call),
        SudoMsg::Authenticate(tx) => osmosis::authenticate(deps.as_ref(), &env, *tx),
        SudoMsg::Track(call) => osmosis::track(deps, &env, call),
        SudoMsg::ConfirmExecution(call) => osmosis::confirm_execution(deps, &env, call),
        // Nothing depends on a hook, and an error would veto an authenticator's removal.
        SudoMsg::Deactivate {} | SudoMsg::Deregister {} | SudoMsg::OnAuthenticatorRemoved {} => {
            Ok(Response::new())
        }
    }
}

pub fn reply(deps: DepsMut, env: Env, reply: Reply) -> Result<Response> {
    crate::request::reply::handle(
        deps,
        &env,
        reply.id,
        &reply.payload,
        reply.result.into_result().err(),
    )
}

pub fn migrate(deps: DepsMut, _env: Env, _msg: MigrateMsg) -> Result<Response> {
    let refuse = |reason: String| Refusal::new(Code::BadMigration, reason);
    let from = version::advance(deps.storage, NAME, VERSION)?;
    let format = Header::load(deps.storage)?.format;
    if format != FORMAT {
        return Err(refuse(format!("storage format {format} is not known to version {VERSION}")));
    }
    // Other code may have left a record here, for a sponsor to believe.
    sponsor::clear(deps.storage);
    let response = action("migrate").add_attribute("from", from).add_attribute("to", VERSION);
    overtaken::on_migration(deps, response)
}
