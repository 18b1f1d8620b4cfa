use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use cw_utils::{Expiration, Scheduled};
use subkey_api::{Allowance, Ceiling, Limit, LimitedPermission, Permission, Route};
use subkey_explain::{Draft, Offline};

use super::{
    Amendments, assets, moment, now, preset::PresetFlags, route, sample::SampleFlags, seconds,
};
use crate::{input, terminal};

/// The flags of a limited key. Beside another kind of permission they would be silently lost.
const LIMITED: [&str; 8] =
    ["route", "daily", "limit", "fee_allowance", "not_before", "expires", "preset", "sample"];

#[derive(clap::Args)]
#[command(next_help_heading = "Permission")]
pub struct PermissionFlags {
    /// What the key may send, as in bank or wasm,contract=ADDRESS; repeat for more
    #[arg(long, value_parser = route::route, long_help = route::ROUTE_HELP)]
    route: Vec<Route>,
    /// What it may move in any 24 hours, as in 100uatom,5cw20:ADDRESS,unlimited:uosmo
    #[arg(long, value_name = "COINS", value_parser = allowances)]
    daily: Vec<Allowances>,
    /// A further cap, as in 500uatom,per=7d,route=bank or calls=3,per=20blocks or 9uatom,per=lifetime
    #[arg(long, value_parser = route::limit, long_help = route::LIMIT_HELP)]
    limit: Vec<Limit>,
    /// What it may pay in fees over its whole life
    #[arg(long, value_name = "COINS", value_parser = allowances)]
    fee_allowance: Vec<Allowances>,
    /// When it starts to work, as in 12h, 2030-01-31T00:00:00Z or block:500
    #[arg(long, value_name = "WHEN", value_parser = start)]
    not_before: Option<Scheduled>,
    /// When it stops, as in 30d, 2030-01-31T00:00:00Z or block:500
    #[arg(long, value_name = "WHEN", value_parser = moment)]
    expires: Option<Expiration>,
    /// Allow everything, managing keys included
    #[arg(long, conflicts_with_all = LIMITED, group = "whole")]
    full_access: bool,
    /// Allow only proposing a new owner, who can be added after DELAY, as in 7d
    #[arg(long, value_name = "DELAY", value_parser = seconds)]
    #[arg(conflicts_with_all = LIMITED, group = "whole")]
    guardian: Option<u64>,
    /// A permission as JSON
    #[arg(long, value_name = "FILE", conflicts_with_all = LIMITED, group = "whole")]
    permission: Option<PathBuf>,
    #[command(flatten)]
    preset: Box<PresetFlags>,
    #[command(flatten)]
    sample: Box<SampleFlags>,
}

impl PermissionFlags {
    pub fn may_name_protobuf(&self) -> bool {
        self.permission.is_some() || self.sample.is_given()
    }

    pub fn read(self, chain: &Offline) -> Result<Permission> {
        self.read_with(chain, |terms, _| Ok(terms))
    }

    /// What is not named stays as it is in `stored`. A preset or a sample replaces only the routes.
    pub fn read_over(
        self,
        stored: &Permission,
        amendments: Amendments,
        chain: &Offline,
    ) -> Result<Permission> {
        let is_whole = self.permission.is_some() || self.full_access || self.guardian.is_some();
        let (Permission::Limited(stored), false) = (stored, is_whole) else {
            ensure!(amendments.is_empty(), "there is no limited permission to add to or drop from");
            return self.read(chain);
        };
        self.read_with(chain, |named, is_drafted| {
            let mut stored = stored.clone();
            if is_drafted {
                stored.permissioned_routes.clear();
            }
            amendments.apply(&stored, named)
        })
    }

    /// `complete` gets the terms that the flags name, and whether routes will be drafted for them.
    fn read_with(
        self,
        chain: &Offline,
        complete: impl FnOnce(LimitedPermission, bool) -> Result<LimitedPermission>,
    ) -> Result<Permission> {
        let join = |lists: Vec<Allowances>| lists.into_iter().flat_map(|list| list.0).collect();
        let (preset, sample) = (self.preset.read()?, self.sample.read(chain)?);
        if let Some(file) = &self.permission {
            return input::load(file, |json| {
                Ok(chain.types().permission_in_numbers(input::typed(json)?)?)
            });
        } else if self.full_access {
            return Ok(Permission::FullAccess {});
        } else if let Some(delay_seconds) = self.guardian {
            return Ok(Permission::Guardian { delay_seconds });
        }
        let terms = LimitedPermission {
            permissioned_routes: self.route,
            daily_spendable_allowance: join(self.daily),
            limits: self.limit,
            fee_allowance: join(self.fee_allowance),
            not_before: self.not_before,
            expires: self.expires,
        };
        let terms = complete(terms, preset.is_some() || sample.is_some())?;
        let draft = if let Some(preset) = preset {
            Draft::of_preset(&preset, terms, chain, now())?
        } else if let Some((messages, loosening)) = sample {
            Draft::of_sample(&messages, &loosening, terms, chain)?
        } else {
            ensure!(
                !terms.permissioned_routes.is_empty(),
                "give --route, --full-access, --guardian or --permission"
            );
            return Ok(Permission::Limited(chain.rules(terms)?.to_permission()));
        };
        terminal::print_notes(&draft.notes);
        Ok(Permission::Limited(draft.permission))
    }
}

#[derive(Clone)]
struct Allowances(Vec<Allowance>);

fn allowances(text: &str) -> Result<Allowances> {
    let mut list = Vec::new();
    for item in text.split(',').map(str::trim).filter(|item| !item.is_empty()) {
        match item.strip_prefix("unlimited:") {
            Some(denom) => {
                list.push(Allowance { denom: denom.trim().into(), amount: Ceiling::Unlimited });
            }
            None => list.extend(assets(item)?.0.into_iter().map(|coin| Allowance {
                denom: coin.denom,
                amount: Ceiling::Limited(coin.amount),
            })),
        }
    }
    ensure!(!list.is_empty(), "there is no coin in the list");
    Ok(Allowances(list))
}

fn start(text: &str) -> Result<Scheduled> {
    match moment(text)? {
        Expiration::AtHeight(height) => Ok(Scheduled::AtHeight(height)),
        Expiration::AtTime(time) => Ok(Scheduled::AtTime(time)),
        Expiration::Never {} => bail!("a key that never starts is of no use"),
    }
}
