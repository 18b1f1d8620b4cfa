//! `subkey account`.

use anyhow::Result;
use cosmwasm_std::Coin;
use serde_json::json;
use subkey_api::{account::ExecuteMsg, bounds::MAX_COINS, registry};
use subkey_explain::{Document, Explanation};
use subkey_node::draft::execute;
use subkey_policy::{check_asset, saturating_add_coins};

use super::{Task, act, done, find, history, plainly_done, show};
use crate::flags::{Coins, CredentialFlags, bank_coins};
use crate::msg::Creation;
use crate::online::{
    acting::Actor,
    chain::Chain,
    screen,
    transaction::{Draft, Sender},
};

#[derive(clap::Subcommand)]
pub enum Account {
    /// Create an account, whose key 0 is the sender unless a credential is named
    #[command(after_help = "Example:\n  subkey account create --funds 5000uatom")]
    Create {
        /// What it starts with; the registry's deposit is added
        #[arg(long, value_name = "COINS", value_parser = bank_coins)]
        funds: Option<Coins>,
        #[command(flatten)]
        creation: Box<Creation>,
    },
    /// Balances, each key in words and what it has left, and anything alarming
    Show {
        #[arg(value_name = "ACCOUNT")]
        at: Option<String>,
    },
    /// The accounts in which a credential is a key [default: the signer's]
    List(Box<CredentialFlags>),
    /// What has happened, or is happening
    History(history::Args),
    /// End the account, and send out its deposit and all of its coins
    Destroy {
        #[arg(value_name = "ACCOUNT")]
        at: Option<String>,
        #[arg(long, value_name = "ADDRESS")]
        refund_to: String,
        /// A cw20 token to send out too; repeat for more
        #[arg(long, value_name = "ADDRESS")]
        token: Vec<String>,
    },
}

impl Task for Account {
    fn run(self: Box<Self>, chain: &Chain) -> Result<()> {
        match *self {
            Self::Create { funds, creation } => {
                create(chain, creation.message(&chain.offline()?)?, &funds.unwrap_or_default().0)
            }
            Self::Show { at } => show::account(chain, at),
            Self::List(credential) => find::run(chain, credential.optional(&chain.offline()?)?),
            Self::History(args) => history::run(chain, args),
            Self::Destroy { at, refund_to, token } => destroy(chain, at, &refund_to, &token),
        }
    }
}

pub fn create(chain: &Chain, msg: registry::ExecuteMsg, funds: &[Coin]) -> Result<()> {
    let (registry, sender) = (chain.required_registry()?, &Sender::wallet(chain)?);
    let params = chain.node.query_contract(&registry, &registry::QueryMsg::Params {});
    let deposit = match params {
        Ok(registry::Params { min_deposit, .. }) => min_deposit,
        Err(subkey_node::Error::Rejected(_) | subkey_node::Error::Unreadable(_)) => {
            anyhow::bail!("{registry} is not a Subkey registry")
        }
        Err(error) => return Err(error.into()),
    };
    let document = Document::Creation(msg.clone());
    screen::tell(
        Explanation::of_document(&document, &chain.offline()?, chain.status.time)?.statements(),
    );
    screen::tell(funds.iter().map(|coin| format!("The account gets {coin}.")));
    screen::tell(
        deposit.iter().map(|coin| format!("The registry keeps {coin} until it is destroyed.")),
    );
    let mut attached = funds.to_vec();
    saturating_add_coins(&mut attached, &deposit);

    let messages = vec![execute(sender.address(), &registry, &msg, &attached)?];
    let Some(tx) = Draft { sender, messages, relays_to: None }.send(chain, chain.flags.yes)? else {
        return Ok(());
    };
    let account =
        tx.events.iter().filter(|it| it.is_from(&registry)).find_map(|it| it.get("address"));
    let Some(account) = account else { return plainly_done(chain, Some(tx)) };
    done(chain, &tx, json!({"account": account}), Some(format!("The account is {account}.")))?;
    chain.remember("account", account);
    Ok(())
}

fn destroy(chain: &Chain, at: Option<String>, refund_to: &str, tokens: &[String]) -> Result<()> {
    let offline = chain.offline()?;
    let refund_address = offline.address(refund_to)?;
    let mut denoms = Vec::new();
    for token in tokens {
        denoms.push(format!("{}{}", subkey_api::CW20_PREFIX, offline.address(token)?));
    }
    let actor = Actor::find(chain, at)?;
    let held = chain.node.balances(&actor.account)?.into_iter().map(|coin| coin.denom);
    denoms.extend(
        held.filter(|it| matches!(check_asset(&offline, it), Ok(subkey_policy::Asset::Bank(_)))),
    );
    if denoms.len() > MAX_COINS {
        denoms.truncate(MAX_COINS);
        screen::tell([format!(
            "warning: only {MAX_COINS} assets go now; `subkey msg sweep` gets the rest."
        )]);
    }
    let msg = ExecuteMsg::DestroySubKeyAccount { refund_address, denoms };
    plainly_done(chain, act(chain, actor, &msg, &offline)?)
}
