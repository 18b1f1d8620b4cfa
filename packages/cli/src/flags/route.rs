//! Routes and limits: a first word, then options, all separated by commas.

use anyhow::{Context, Result, bail, ensure};
use serde::de::{DeserializeOwned, IntoDeserializer, value};
use subkey_api::{
    AssetPrice, CrisisFee, Limit, Price, Refusal, Route, RouteName, Window, parse_amount,
};

use super::{one_asset, seconds};

pub const ROUTE_HELP: &str = "What the key may send; repeat for more routes

Options follow the name after commas. Repeat one to make a list; with none, any is allowed.
  bank[,recipient=ADDRESS]
  staking[,validator=ADDRESS][,action=delegate|undelegate|redelegate]
  ibc[,channel=ID][,recipient=ADDRESS][,memo]
  wasm,contract=ADDRESS[,method=NAME][,attest]
  unmetered,type-url=URL
  crisis,fee=COIN
  rewards[,validator=ADDRESS]
  distr, gov, slashing or auth";

pub const LIMIT_HELP: &str = "A further cap on what the routes allow; repeat for more

A WINDOW is as in 7d, 20blocks or lifetime.
  COIN,per=WINDOW[,route=NAME]     what the key moves
  calls=N,per=WINDOW[,route=NAME]  the messages that it sends
  payment=COIN                     what one message moves
  fees=COIN,per=WINDOW             its fees, but for those that a prepaid balance pays
  unstake=AMOUNT,per=WINDOW        the stake that it undelegates or redelegates
  loss=AMOUNT,per=WINDOW,price=... the fall in the value of the priced assets

Repeat price=DENOM@4.5 for each asset. price=DENOM@ADDRESS asks that contract, and needs max-age=10m.";

/// Options that have not been used yet. A leftover is an error, since a mistyped `recipient` would
/// otherwise mean "anyone".
struct Options<'a>(Vec<&'a str>);

impl<'a> Options<'a> {
    fn split(text: &'a str) -> (&'a str, Self) {
        let mut parts = text.split(',').map(str::trim);
        (parts.next().unwrap_or_default(), Self(parts.collect()))
    }

    fn list(&mut self, name: &str) -> Option<Vec<String>> {
        let mut values = Vec::new();
        self.0.retain(|option| {
            let value = option.split_once('=').filter(|(key, _)| key.trim() == name);
            values.extend(value.map(|(_, value)| value.trim().to_owned()));
            value.is_none()
        });
        (!values.is_empty()).then_some(values)
    }

    fn optional(&mut self, name: &str) -> Result<Option<String>> {
        let mut values = self.list(name).unwrap_or_default();
        ensure!(values.len() <= 1, "`{name}` is given twice");
        Ok(values.pop())
    }

    fn required(&mut self, name: &str) -> Result<String> {
        self.optional(name)?.with_context(|| format!("`{name}=` is missing"))
    }

    fn window(&mut self) -> Result<Window> {
        window(&self.required("per")?)
    }

    fn route(&mut self) -> Result<Option<RouteName>> {
        self.optional("route")?.map(|name| named(&name)).transpose()
    }

    fn switch(&mut self, name: &str) -> bool {
        self.0.extract_if(.., |option| *option == name).count() > 0
    }

    fn finish<T>(self, result: T) -> Result<T> {
        let Some(option) = self.0.first() else { return Ok(result) };
        bail!("{} is not an option here; --help lists them", Refusal::quote(option))
    }
}

/// A variant by its name in JSON.
fn named<T: DeserializeOwned>(name: &str) -> Result<T> {
    Ok(T::deserialize(IntoDeserializer::<value::Error>::into_deserializer(name))?)
}

pub fn route(text: &str) -> Result<Route> {
    let (name, mut options) = Options::split(text);
    let route = match named(name)? {
        RouteName::Bank => Route::Bank { recipients: options.list("recipient") },
        RouteName::Staking => Route::Staking {
            validators: options.list("validator"),
            actions: (options.list("action"))
                .map(|actions| actions.iter().map(|action| named(action)).collect())
                .transpose()?,
        },
        RouteName::Distr => Route::Distr {},
        RouteName::Gov => Route::Gov {},
        RouteName::Slashing => Route::Slashing {},
        RouteName::Crisis => {
            let fee = one_asset(&options.required("fee")?)?;
            Route::Crisis { fee: CrisisFee { denom: fee.denom, amount: fee.amount } }
        }
        RouteName::Ibc => Route::Ibc {
            channels: options.list("channel"),
            recipients: options.list("recipient"),
            allow_memo: options.switch("memo"),
        },
        RouteName::Wasm => Route::Wasm {
            contract: options.required("contract")?,
            methods: options.list("method"),
            attest: options.switch("attest"),
        },
        RouteName::Unmetered => Route::Unmetered {
            type_urls: options.list("type-url").context("`type-url=` is missing")?,
        },
        RouteName::Auth => Route::Auth {},
        RouteName::Rewards => Route::Rewards { validators: options.list("validator") },
        RouteName::Call | RouteName::Message | RouteName::Transfer => {
            bail!("a route with rules is given with --permission")
        }
    };
    options.finish(route)
}

pub fn limit(text: &str) -> Result<Limit> {
    let (what, mut options) = Options::split(text);
    let limit = match what.split_once('=') {
        Some(("payment", coin)) => {
            let coin = one_asset(coin)?;
            Limit::Payment { denom: coin.denom, amount: coin.amount }
        }
        Some(("fees", coin)) => {
            let coin = one_asset(coin)?;
            Limit::Fees { denom: coin.denom, amount: coin.amount, window: options.window()? }
        }
        Some(("unstake", amount)) => Limit::Unstake {
            amount: parse_amount(amount.trim())
                .ok()
                .context("unstake is a whole number, with no denom")?,
            window: options.window()?,
        },
        Some(("loss", amount)) => Limit::Loss {
            amount: parse_amount(amount.trim())
                .ok()
                .context("loss is a whole number, in the unit that the prices are in")?,
            window: options.window()?,
            prices: prices(&mut options)?,
        },
        Some(("calls", count)) => {
            let (window, route) = (options.window()?, options.route()?);
            Limit::Calls { count: count.parse().context("calls is a whole number")?, window, route }
        }
        Some(_) | None => {
            let (window, route) = (options.window()?, options.route()?);
            let coin = one_asset(what)?;
            Limit::Spend { denom: coin.denom, amount: coin.amount, window, route }
        }
    };
    options.finish(limit)
}

fn prices(options: &mut Options) -> Result<Vec<AssetPrice>> {
    let max_age = options.optional("max-age")?.map(|age| seconds(&age)).transpose()?;
    let mut prices = Vec::new();
    for text in options.list("price").context("`price=` is missing")? {
        let (denom, price) = text.split_once('@').context("write a price as in uatom@4.5")?;
        let price = match price.trim() {
            source if source.starts_with(char::is_alphabetic) => Price::Source {
                contract: source.to_owned(),
                max_age_seconds: max_age.context("a source of prices needs `max-age=`")?,
            },
            fixed => {
                Price::Fixed(fixed.parse().ok().context("a price has up to 18 places, as in 4.5")?)
            }
        };
        prices.push(AssetPrice::new(denom.trim(), price));
    }
    let has_source = prices.iter().any(|it| matches!(it.price, Price::Source { .. }));
    ensure!(has_source || max_age.is_none(), "`max-age` is for a price from a contract");
    Ok(prices)
}

fn window(text: &str) -> Result<Window> {
    if text == "lifetime" {
        return Ok(Window::Lifetime {});
    }
    match text.strip_suffix("blocks").or_else(|| text.strip_suffix("block")) {
        Some(count) => Ok(Window::Blocks(count.trim().parse().context("write it as in 20blocks")?)),
        None => seconds(text).map(Window::Seconds),
    }
}
