//! `subkey key`.

use anyhow::{Result, ensure};
use serde_json::json;
use subkey_api::account::{ExecuteMsg, QueryMsg, SubKey};
use subkey_explain::{Difference, Offline};

use super::{Task, act, done, plainly_done, show};
use crate::flags::{Amendments, PermissionFlags};
use crate::msg::NewKey;
use crate::online::{acting::Actor, chain::Chain, screen};

#[derive(clap::Subcommand)]
pub enum Key {
    /// Add a key
    #[command(after_help = "Examples:
  subkey key add --address $PHONE --route bank --daily 100uatom --expires 30d
  subkey key add --credential bot.json --preset pay --recipient $BOB --daily 1.5ATOM")]
    Add(Box<NewKey>),
    /// Change what is named of a key's permission, and keep the rest
    #[command(after_help = "Example:\n  subkey key edit 1 --daily 200uatom")]
    Edit {
        key: u64,
        #[command(flatten)]
        permission: Box<PermissionFlags>,
        #[command(flatten)]
        amendments: Amendments,
    },
    /// Each key in words, with what it has left
    List,
    /// Delete a key, and the keys that it has added
    Delete {
        key: u64,
        /// Even if it is the last full-access key
        #[arg(long)]
        allow_lockout: bool,
    },
    /// Delete every limited key at once: the thing to do if one is stolen
    RevokeAll,
}

impl Task for Key {
    fn run(self: Box<Self>, chain: &Chain) -> Result<()> {
        let msg = match *self {
            Self::Add(new) => return add(chain, *new),
            Self::Edit { key, permission, amendments } => {
                return edit(chain, key, *permission, amendments);
            }
            Self::List => return show::keys(chain),
            Self::Delete { key, allow_lockout } => {
                ExecuteMsg::DeleteSubKey { sub_key_number: key, allow_lockout }
            }
            Self::RevokeAll => ExecuteMsg::RevokeLimitedKeys {},
        };
        plainly_done(chain, act(chain, Actor::find(chain, None)?, &msg, &chain.offline()?)?)
    }
}

fn offline_for(chain: &Chain, permission: &PermissionFlags) -> Result<Offline> {
    if permission.may_name_protobuf() { chain.offline_with_types() } else { chain.offline() }
}

fn add(chain: &Chain, new: NewKey) -> Result<()> {
    let offline = offline_for(chain, &new.permission)?;
    let (msg, actor) = (new.message(&offline)?, Actor::find(chain, None)?);
    let account = actor.account.clone();
    let Some(tx) = act(chain, actor, &msg, &offline)? else { return Ok(()) };
    let mut own = tx.events.iter().filter(|event| event.is_from(&account));
    let added = own.find(|event| event.get("action") == Some("add_sub_key"));
    let number: Option<u64> = added.and_then(|event| event.get("sub_key_number")?.parse().ok());
    done(chain, &tx, json!({"sub_key_number": number}), number.map(|it| format!("It is key {it}.")))
}

fn edit(chain: &Chain, number: u64, flags: PermissionFlags, amendments: Amendments) -> Result<()> {
    let (offline, actor) = (offline_for(chain, &flags)?, Actor::find(chain, None)?);
    let stored: SubKey = chain.ask(&actor.account, &QueryMsg::SubKey { sub_key_number: number })?;
    let permission = flags.read_over(&stored.permission, amendments, &offline)?;
    ensure!(permission != stored.permission, "that would change nothing in key {number}");
    let (gas_key, now) = (stored.prepaid.is_some(), chain.status.time);
    let difference = Difference::between(&stored.permission, &permission, gas_key, &offline, now)?;
    screen::tell([format!("Edits the permission of key {number}.")]);
    let msg = ExecuteMsg::EditSubKeyPermission { sub_key_number: number, permission };
    plainly_done(chain, actor.act(&msg, difference.statements())?)
}
