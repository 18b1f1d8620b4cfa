//! The cw2 record of which code last wrote this state.

use cosmwasm_std::Storage;
use subkey_api::{Code, Refusal};

use crate::error::Result;

/// Records `version`, and returns the one before it. Refuses another contract's state and a downgrade.
///
/// cw2's own check brings a parser for all of semver, and every release is three plain numbers.
pub fn advance(storage: &mut dyn Storage, name: &str, version: &str) -> Result<String> {
    let refuse = |why: String| Refusal::new(Code::BadMigration, why);
    let stored = cw2::get_contract_version(storage).map_err(|error| refuse(error.to_string()))?;
    if stored.contract != name {
        return Err(refuse(format!("the state is that of {}", Refusal::quote(&stored.contract))));
    }
    if numbers(&stored.version).zip(numbers(version)).is_none_or(|(from, to)| from > to) {
        let from = Refusal::quote(&stored.version);
        return Err(refuse(format!("version {version} cannot follow version {from}")));
    }
    cw2::set_contract_version(storage, name, version)?;
    Ok(stored.version)
}

fn numbers(version: &str) -> Option<[u64; 3]> {
    let mut parts = version.split('.').map(|part| part.parse().ok());
    let numbers = [parts.next()??, parts.next()??, parts.next()??];
    parts.next().is_none().then_some(numbers)
}

#[cfg(test)]
mod tests {
    use cosmwasm_std::testing::MockStorage;

    use super::*;

    #[test]
    fn versions_compare_as_numbers_and_only_go_forward() {
        let older = ["0.10.2", "0.10.1", "0.9.30"].map(|from| (from, true));
        let others = ["0.10.3", "1.0.0", "0.10", "0.1.0.0", "0.1.0-rc1"].map(|from| (from, false));
        for (from, follows) in older.into_iter().chain(others) {
            let mut storage = MockStorage::new();
            cw2::set_contract_version(&mut storage, "ours", from).unwrap();
            assert!(advance(&mut storage, "theirs", "0.10.2").is_err());
            assert_eq!(advance(&mut storage, "ours", "0.10.2").ok(), follows.then(|| from.into()));
            let stored = cw2::get_contract_version(&storage).unwrap().version;
            assert_eq!(stored, if follows { "0.10.2" } else { from });
        }
    }
}
