use cosmwasm_std::Timestamp;
use serde::Serialize;
use subkey_api::account::{ExecuteMsg, Request, SubKey};
use subkey_api::{Permission, Route};

use crate::{Document, Offline, Result, Statement, narrator::Narrator};

/// Sentences and then warnings. In a list of keys, each key's warnings stand under that key.
///
/// `now` serves only to warn of what has already expired.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Explanation {
    statements: Vec<Statement>,
}

impl Explanation {
    pub fn of_document(document: &Document, chain: &Offline, now: Timestamp) -> Result<Self> {
        Self::told(chain, now, |it| it.document(document))
    }

    pub fn of_message(message: &ExecuteMsg, chain: &Offline, now: Timestamp) -> Result<Self> {
        Self::told(chain, now, |it| it.message(message))
    }

    pub fn of_request(request: &Request, chain: &Offline, now: Timestamp) -> Result<Self> {
        Self::told(chain, now, |it| it.request(request))
    }

    /// A permission does not say whether its key is a gas key, which changes what fees can take.
    pub fn of_permission(
        permission: &Permission,
        gas_key: bool,
        chain: &Offline,
        now: Timestamp,
    ) -> Result<Self> {
        Self::told(chain, now, |it| it.permission(permission, gas_key))
    }

    /// A key's permission and its prepaid balance, without its number, holder or status.
    pub fn of_key(key: &SubKey, chain: &Offline, now: Timestamp) -> Result<Self> {
        Self::told(chain, now, |it| it.rights(key))
    }

    /// It has no warnings, since those depend on the rest of the permission.
    pub fn of_route(route: &Route, chain: &Offline, now: Timestamp) -> Result<Self> {
        Self::told(chain, now, |it| it.lone_route(route))
    }

    /// Everything, in the order in which to show it.
    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Statement> {
        self.statements.iter().filter(|statement| statement.is_warning)
    }

    fn told(
        chain: &Offline,
        now: Timestamp,
        tell: impl FnOnce(&mut Narrator) -> Result<()>,
    ) -> Result<Self> {
        let mut narrator = Narrator::new(chain, now);
        tell(&mut narrator)?;
        Ok(Self { statements: narrator.finish() })
    }
}
