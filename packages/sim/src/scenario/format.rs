//! The shape of a scenario file.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use cosmwasm_std::{Decimal256, Uint128, Uint256};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use subkey_api::registry::ParamsUpdate;
use subkey_api::{Code, Refusal};

use super::ScenarioError;
use super::keys::Signers;
use super::names::Name;
use super::node::refusal_code;
use super::values::{CoinList, Duration, MAX_SECONDS, TokenAmount};

use crate::Example;

const MAX_STEPS: usize = 20_000;

pub struct Scenario {
    pub(super) about: Option<String>,
    params: ParamsUpdate,
    pub(super) balances: BTreeMap<Name, CoinList>,
    pub(super) steps: Vec<Step>,
    pub(super) folder: PathBuf,
}

/// Steps stay unread at first, so that an error in one can give its number.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with \"balances\" and \"steps\"")]
struct File {
    about: Option<String>,
    params: Option<ParamsUpdate>,
    #[serde(default)]
    balances: BTreeMap<Name, CoinList>,
    steps: Vec<Value>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Step {
    Create(Create),
    Execute(Execute),
    Sign(Sign),
    Relay(Relay),
    Store {
        name: Name,
        wasm: PathBuf,
    },
    Deploy(Deploy),
    Prices {
        name: Name,
        set: BTreeMap<String, Decimal256>,
    },
    Wait(Duration),
    EndBlock(Name),
    Token {
        name: Name,
        balances: BTreeMap<Name, TokenAmount>,
    },
    Query {
        to: Name,
        msg: Value,
        expect: Option<Value>,
        #[serde(default)]
        name: BTreeMap<Name, String>,
    },
    Balance {
        of: Name,
        expect: CoinList,
    },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(super) struct Create {
    pub name: Name,
    pub by: Name,
    #[serde(default)]
    pub funds: CoinList,
    pub master: Option<Value>,
    #[serde(default)]
    pub expect: Expect,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(super) struct Deploy {
    pub name: Name,
    code: Option<Example>,
    wasm: Option<PathBuf>,
    pub msg: Option<Value>,
}

pub(super) enum Source<'a> {
    Example(Example),
    File(&'a Path),
}

impl Deploy {
    pub fn source(&self) -> Result<Source<'_>, String> {
        match (self.code, &self.wasm) {
            (Some(example), None) => Ok(Source::Example(example)),
            (None, Some(file)) => Ok(Source::File(file)),
            (None, None) => Err("deploy: missing field `code`, or else `wasm`".to_owned()),
            (Some(_), Some(_)) => Err("deploy: give `code` or `wasm`, and not both".to_owned()),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(super) struct Execute {
    pub by: Name,
    pub to: Name,
    pub msg: Value,
    #[serde(default)]
    pub funds: CoinList,
    #[serde(default)]
    pub expect: Expect,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(super) struct Sign {
    pub name: Name,
    pub key: Signers,
    pub to: Name,
    pub request: serde_json::Map<String, Value>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(super) struct Relay {
    pub name: Name,
    pub by: Name,
    #[serde(default)]
    pub expect: Expect,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(try_from = "String")]
pub(super) enum Expect {
    #[default]
    Ok,
    /// Any error from a contract or the chain.
    Refused,
    Code(Code),
    /// A relayed request passed the account's checks and then failed.
    Failed,
}

impl Scenario {
    pub fn from_json(json: Value) -> Result<Self, ScenarioError> {
        let file: File = read(json).map_err(ScenarioError::new)?;
        if !(1..=MAX_STEPS).contains(&file.steps.len()) {
            let count = file.steps.len();
            return Err(ScenarioError::new(format!("{count} steps, and not 1 to {MAX_STEPS}")));
        }
        check_supply(&file.balances).map_err(ScenarioError::new)?;

        let mut steps = Vec::new();
        let mut waited = 0;
        for (number, json) in (1..).zip(file.steps) {
            let step = read_step(json, &mut waited);
            steps.push(step.map_err(|message| ScenarioError::in_step(number, message))?);
        }
        let params = file.params.unwrap_or_default();
        Ok(Self {
            about: file.about,
            params,
            balances: file.balances,
            steps,
            folder: PathBuf::new(),
        })
    }

    /// Sets where the paths of wasm files start. Until then, they start in the working directory.
    pub fn in_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), ..self }
    }

    /// What the node's registry must be set up with.
    pub fn params(&self) -> &ParamsUpdate {
        &self.params
    }
}

fn read_step(json: Value, waited: &mut u64) -> Result<Step, String> {
    if json.as_object().is_none_or(|fields| fields.len() != 1) {
        return Err("a step is an object with exactly one field, such as {\"wait\":\"1h\"}; \
                    \"expect\" goes inside that field"
            .to_owned());
    }
    let step = read(json)?;
    if let Step::Wait(duration) = &step {
        *waited = waited.saturating_add(duration.seconds);
        if *waited > MAX_SECONDS {
            return Err("the waits add up to more than 100 years".to_owned());
        }
    }
    if let Step::Deploy(deploy) = &step {
        deploy.source()?;
    }
    if let Step::Token { balances, .. } = &step {
        let supply =
            balances.values().try_fold(Uint128::zero(), |sum, each| sum.checked_add(each.0));
        supply.map_err(|_| "the token's balances add up to 2^128 or more")?;
    }
    Ok(step)
}

fn check_supply(balances: &BTreeMap<Name, CoinList>) -> Result<(), String> {
    let mut supplies = BTreeMap::<&str, Uint256>::new();
    for coin in balances.values().flat_map(|coins| &coins.0) {
        let supply = supplies.entry(&coin.denom).or_default();
        *supply = (supply.checked_add(coin.amount))
            .map_err(|_| format!("the balances of {} add up to 2^256 or more", coin.denom))?;
    }
    Ok(())
}

/// An error names the field at fault.
fn read<T: DeserializeOwned>(json: Value) -> Result<T, String> {
    serde_path_to_error::deserialize(json)
        .map_err(|error| error.to_string().replacen("unknown variant", "unknown step", 1))
}

impl TryFrom<String> for Expect {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text.as_str() {
            "ok" => Ok(Self::Ok),
            "refused" => Ok(Self::Refused),
            "failed" => Ok(Self::Failed),
            code => refusal_code(code).map(Self::Code).ok_or_else(|| {
                format!(
                    "{} is not \"ok\", \"refused\", \"failed\" or a refusal code",
                    Refusal::quote(code)
                )
            }),
        }
    }
}

impl fmt::Display for Expect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Ok => f.write_str("ok"),
            Self::Refused => f.write_str("a refusal"),
            Self::Code(code) => code.fmt(f),
            Self::Failed => f.write_str("a failure after the account's checks"),
        }
    }
}
