use cosmwasm_schema::cw_serde;

/// How a key proves that it is the one asking.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum Credential {
    /// A wallet, multisig or DAO, which calls the account directly.
    Address(String),
}
