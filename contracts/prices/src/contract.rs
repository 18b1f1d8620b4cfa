//! The entry points, and who may change what.

#[cfg(not(feature = "library"))]
use cosmwasm_std::entry_point;
use cosmwasm_std::{
    Addr, Binary, Deps, DepsMut, Env, Event, MessageInfo, Order, Response, StdResult, Timestamp,
    to_json_binary,
};
use cw_storage_plus::{Item, Map};
use subkey_api::{Code, PriceResponse, Refusal, bounds::MAX_NAME_BYTES, check_address};

use crate::{
    DenomFeed, ExecuteMsg, Feed, FeedsResponse, InstantiateMsg, Published, QueryMsg, neutron,
    osmosis,
};

const MAX_FEEDS: usize = 128;
const MAX_PUBLISHERS: usize = 16;

const OWNER: Item<Option<Addr>> = Item::new("owner");
const FEEDS: Map<&str, Feed> = Map::new("feeds");
const PUBLISHED: Map<&str, PriceResponse> = Map::new("published");

type Result<T> = std::result::Result<T, Refusal>;

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn instantiate(
    mut deps: DepsMut,
    _: Env,
    info: MessageInfo,
    msg: InstantiateMsg,
) -> Result<Response> {
    require_no_funds(&info)?;
    set_owner(deps.branch(), msg.owner)?;
    set_feeds(deps, msg.feeds)
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn execute(deps: DepsMut, env: Env, info: MessageInfo, msg: ExecuteMsg) -> Result<Response> {
    require_no_funds(&info)?;
    let is_owner = OWNER.load(deps.storage)?.is_some_and(|owner| owner == info.sender);
    match msg {
        ExecuteMsg::Publish { prices, observed_at } => {
            publish(deps, &env, &info.sender, prices, observed_at)
        }
        _ if !is_owner => Err(Refusal::new(Code::Unauthorized, "only the owner changes the feeds")),
        ExecuteMsg::SetFeeds { feeds } => set_feeds(deps, feeds),
        ExecuteMsg::RemoveFeed { denom } => {
            load_feed(deps.as_ref(), &denom)?;
            FEEDS.remove(deps.storage, &denom);
            PUBLISHED.remove(deps.storage, &denom);
            Ok(action("remove_feed"))
        }
        ExecuteMsg::SetOwner { owner } => set_owner(deps, owner),
    }
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn query(deps: Deps, env: Env, msg: QueryMsg) -> Result<Binary> {
    Ok(match msg {
        QueryMsg::Price { denom } => to_json_binary(&price(deps, &env, &denom)?),
        QueryMsg::Feeds {} => {
            let feeds = FEEDS.range(deps.storage, None, None, Order::Ascending);
            let feeds = feeds.map(|item| item.map(|(denom, feed)| DenomFeed { denom, feed }));
            let feeds = feeds.collect::<StdResult<_>>()?;
            to_json_binary(&FeedsResponse { owner: OWNER.load(deps.storage)?, feeds })
        }
    }?)
}

fn price(deps: Deps, env: &Env, denom: &str) -> Result<PriceResponse> {
    let found = match load_feed(deps, denom)? {
        Feed::Published { .. } => {
            PUBLISHED.may_load(deps.storage, denom)?.ok_or("none is published")
        }
        Feed::OsmosisTwap { pool_id, quote_denom, window_seconds } => {
            osmosis::price(deps, env, pool_id, [denom, &quote_denom], window_seconds)
        }
        Feed::NeutronOracle { base, quote, decimals, quote_decimals } => {
            neutron::price(deps, [base, quote], [decimals, quote_decimals])
        }
    };
    found.map_err(|why| unavailable(denom, why))
}

fn unavailable(denom: &str, why: &str) -> Refusal {
    Refusal::new(Code::PriceUnavailable, format!("no price of {}: {why}", Refusal::quote(denom)))
}

fn load_feed(deps: Deps, denom: &str) -> Result<Feed> {
    check_name("denom", denom)?;
    FEEDS.may_load(deps.storage, denom)?.ok_or_else(|| unavailable(denom, "it has no feed"))
}

fn publish(
    deps: DepsMut,
    env: &Env,
    sender: &Addr,
    prices: Vec<Published>,
    observed_at: Option<Timestamp>,
) -> Result<Response> {
    check_count("prices", prices.len(), MAX_FEEDS)?;
    let observed_at = observed_at.unwrap_or(env.block.time);
    if observed_at > env.block.time {
        return Err(Refusal::invalid("`observed_at` is after this block's time"));
    }
    let mut response = action("publish");
    for Published { denom, price } in prices {
        let name = Refusal::quote(&denom);
        if !matches!(load_feed(deps.as_ref(), &denom)?, Feed::Published { publishers }
            if publishers.iter().any(|it| it == sender.as_str()))
        {
            return Err(Refusal::new(Code::Unauthorized, format!("not a publisher of {name}")));
        }
        if price.is_zero() {
            return Err(Refusal::invalid(format!("the price of {name} is zero")));
        }
        if PUBLISHED.may_load(deps.storage, &denom)?.is_some_and(|it| it.updated_at > observed_at) {
            return Err(Refusal::invalid(format!("a newer price of {name} is published")));
        }
        PUBLISHED.save(deps.storage, &denom, &PriceResponse::new(price, observed_at))?;
        let event = Event::new("price").add_attribute("denom", denom);
        response = response.add_event(event.add_attribute("price", price.to_string()));
    }
    Ok(response)
}

fn set_owner(deps: DepsMut, owner: Option<String>) -> Result<Response> {
    OWNER.save(deps.storage, &owner.map(|it| check_address(deps.api, &it)).transpose()?)?;
    Ok(action("set_owner"))
}

fn set_feeds(deps: DepsMut, feeds: Vec<DenomFeed>) -> Result<Response> {
    check_count("feeds", feeds.len(), MAX_FEEDS)?;
    for DenomFeed { denom, mut feed } in feeds {
        check_name("denom", &denom)?;
        check_feed(deps.as_ref(), &mut feed)?;
        FEEDS.save(deps.storage, &denom, &feed)?;
        PUBLISHED.remove(deps.storage, &denom);
    }
    let stored = FEEDS.keys_raw(deps.storage, None, None, Order::Ascending).count();
    check_count("feeds", stored, MAX_FEEDS)?;
    Ok(action("set_feeds"))
}

fn check_feed(deps: Deps, feed: &mut Feed) -> Result<()> {
    match feed {
        Feed::Published { publishers } => {
            check_count("publishers", publishers.len(), MAX_PUBLISHERS)?;
            for publisher in publishers {
                *publisher = check_address(deps.api, publisher)?.into();
            }
            Ok(())
        }
        Feed::OsmosisTwap { pool_id: _, quote_denom, window_seconds } => {
            check_name("quote_denom", quote_denom)?;
            osmosis::check_window(*window_seconds)
        }
        Feed::NeutronOracle { base, quote, decimals, quote_decimals } => {
            check_name("base", base)?;
            check_name("quote", quote)?;
            neutron::check_decimals(*decimals.max(quote_decimals))
        }
    }
}

fn check_name(what: &str, name: &str) -> Result<()> {
    if name.is_empty() || name.len() > MAX_NAME_BYTES {
        return Err(Refusal::invalid(format!("`{what}` must have 1 to {MAX_NAME_BYTES} bytes")));
    }
    Ok(())
}

fn check_count(what: &str, count: usize, most: usize) -> Result<()> {
    if count == 0 || count > most {
        return Err(Refusal::invalid(format!("{count} {what}, and not 1 to {most}")));
    }
    Ok(())
}

/// Nothing could take them out again.
fn require_no_funds(info: &MessageInfo) -> Result<()> {
    if info.funds.is_empty() { Ok(()) } else { Err(Refusal::invalid("it takes no funds")) }
}

fn action(name: &str) -> Response {
    Response::new().add_attribute("action", name)
}
