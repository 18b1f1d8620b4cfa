//! Which assets a permission lists.

use subkey_api::{Allowance, CW20_PREFIX, LimitedPermission};

pub fn lists_token(permission: &LimitedPermission, contract: &str) -> bool {
    lists(&permission.daily_spendable_allowance, &format!("{CW20_PREFIX}{contract}"))
}

pub fn lists(allowances: &[Allowance], denom: &str) -> bool {
    allowances.iter().any(|allowance| allowance.denom == denom)
}
