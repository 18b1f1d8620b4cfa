use cosmwasm_std::Timestamp;
use serde::Serialize;
use subkey_api::Permission;

use crate::{Offline, Result, Statement, narrator::Narrator};

/// What changes when one permission replaces another.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    statements: Vec<Statement>,
    widens: bool,
}

impl Difference {
    /// The other arguments are those of [`Explanation::of_permission`](crate::Explanation::of_permission).
    pub fn between(
        old: &Permission,
        new: &Permission,
        gas_key: bool,
        chain: &Offline,
        now: Timestamp,
    ) -> Result<Self> {
        let mut narrator = Narrator::new(chain, now);
        let widens = narrator.difference(old, new, gas_key)?;
        Ok(Self { statements: narrator.finish(), widens })
    }

    /// The verdict, the sentences that go and come, and then warnings: each way in which the edit
    /// may widen, and all the risks of the new permission.
    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    /// False only when it is certain that the key can do nothing after the edit that it could not
    /// do before.
    pub fn widens(&self) -> bool {
        self.widens
    }
}
