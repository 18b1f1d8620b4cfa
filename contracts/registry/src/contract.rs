//! The entry points.

#[cfg(not(feature = "library"))]
use cosmwasm_std::entry_point;
use cosmwasm_std::{Binary, Deps, DepsMut, Env, MessageInfo, Reply, Response, to_json_binary};
use subkey_api::{
    BlockHook, Code, Credential, Refusal, check_address,
    registry::{AddressResponse, ExecuteMsg, InstantiateMsg, MigrateMsg, Ownership, QueryMsg},
};

use crate::{Result, accounts, action, params, state::OWNERSHIP, sweep};

const NAME: &str = "subkey-registry";
const VERSION: &str = env!("CARGO_PKG_VERSION");

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn instantiate(
    deps: DepsMut,
    _env: Env,
    info: MessageInfo,
    msg: InstantiateMsg,
) -> Result<Response> {
    refuse_funds(&info)?;
    cw2::set_contract_version(deps.storage, NAME, VERSION)?;
    let owner = msg.owner.map_or(Ok(info.sender), |owner| check_address(deps.api, &owner))?;
    let response = action("instantiate").add_attribute("owner", &owner);
    OWNERSHIP.save(deps.storage, &Ownership { owner, pending_owner: None })?;
    params::initialize(deps, msg.account_code_id, msg.params.unwrap_or_default())?;
    Ok(response)
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn execute(deps: DepsMut, env: Env, info: MessageInfo, msg: ExecuteMsg) -> Result<Response> {
    if !matches!(
        msg,
        ExecuteMsg::CreateSubKeyAccount { .. }
            | ExecuteMsg::CreateSubKeyAccountWithoutPrivateKey { .. }
    ) {
        refuse_funds(&info)?;
    }
    match msg {
        ExecuteMsg::CreateSubKeyAccount { salt } => {
            let master = Credential::Address(info.sender.to_string());
            accounts::create(deps, &env, info, master, salt)
        }
        ExecuteMsg::CreateSubKeyAccountWithoutPrivateKey { master, salt } => {
            accounts::create(deps, &env, info, master, salt)
        }
        ExecuteMsg::RefundDeposit {} => accounts::refund_deposit(deps, info.sender),
        ExecuteMsg::Prune { accounts } => sweep::prune(deps.storage, accounts),
        ExecuteMsg::UpdateParams(update) => params::update(deps, &info.sender, update),
        ExecuteMsg::ProposeOwner { owner } => params::propose_owner(deps, &info.sender, owner),
        ExecuteMsg::AcceptOwnership {} => params::accept_ownership(deps.storage, info.sender),
    }
}

/// Nothing could ever take them out again.
fn refuse_funds(info: &MessageInfo) -> Result<()> {
    if !info.funds.is_empty() {
        return Err(Refusal::invalid("only the creation of an account takes funds"));
    }
    Ok(())
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn query(deps: Deps, env: Env, msg: QueryMsg) -> Result<Binary> {
    let check = |address: String| check_address(deps.api, &address);
    Ok(match msg {
        QueryMsg::Params {} => to_json_binary(&params::load(deps.storage)?),
        QueryMsg::Ownership {} => to_json_binary(&OWNERSHIP.load(deps.storage)?),
        QueryMsg::Account { address } => {
            to_json_binary(&accounts::load(deps.storage, check(address)?)?)
        }
        QueryMsg::Accounts { start_after, limit } => to_json_binary(&accounts::list(
            deps.storage,
            start_after.map(check).transpose()?,
            limit,
        )?),
        QueryMsg::PredictAddress { creator, master, salt } => {
            let creator = check(creator)?;
            let master = master.unwrap_or_else(|| Credential::Address(creator.to_string()));
            let (address, _) = accounts::predict(deps, &env, &creator, &master, salt)?;
            to_json_binary(&AddressResponse { address })
        }
    }?)
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn sudo(deps: DepsMut, _env: Env, hook: BlockHook) -> Result<Response> {
    sweep::on_block(deps.storage, hook)
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn reply(deps: DepsMut, _env: Env, reply: Reply) -> Result<Response> {
    match reply.id {
        accounts::CREATED => accounts::confirm_creation(deps.as_ref(), reply.payload),
        sweep::PRUNE_FAILED => Ok(action("prune_failed")),
        id => Err(Refusal::invalid(format!("the registry asked for no reply {id}"))),
    }
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn migrate(deps: DepsMut, _env: Env, _msg: MigrateMsg) -> Result<Response> {
    let from = cw2::ensure_from_older_version(deps.storage, NAME, VERSION)
        .map_err(|error| Refusal::new(Code::BadMigration, error.to_string()))?;
    Ok(action("migrate").add_attribute("from", from.to_string()).add_attribute("to", VERSION))
}
