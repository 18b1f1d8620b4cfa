use cosmwasm_std::Binary;
use serde::{Deserialize, Serialize};
use subkey_api::{Credential, Permission};
use subkey_policy::check_label;

use crate::{Error, Result, json};

/// Of the request as it stands in the link. It leaves room for the largest permission.
const MAX_REQUEST_KIB: usize = 48;

/// What a dApp asks for in a link.
///
/// Only its shape has been checked, since the link may be for any chain, and no text in it is escaped.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Grant {
    pub chain_id: String,
    pub credential: Credential,
    pub permission: Permission,
    /// The dApp's own claim.
    pub label: Option<String>,
    pub return_url: Option<String>,
}

impl Grant {
    /// Reads JSON in base64url, with or without padding.
    pub fn read(request: &str) -> Result<Self> {
        if request.len() > MAX_REQUEST_KIB * 1024 {
            return Err(Error::unreadable(format!(
                "the link is too long: a request has at most {MAX_REQUEST_KIB} KiB"
            )));
        }
        if request.is_empty() {
            return Err(Error::unreadable("the link holds no request"));
        }
        let damaged = |why: &str| {
            Error::unreadable(format!("the link is damaged or cut short: its request is {why}"))
        };
        let bytes = Binary::from_base64(&request.replace('-', "+").replace('_', "/")).ok();
        let bytes = bytes.filter(|_| !request.contains(['+', '/']));
        let bytes = bytes.ok_or_else(|| damaged("not base64url"))?;
        let text = str::from_utf8(&bytes).map_err(|_| damaged("not text"))?;
        let json = json::parse(text).map_err(|error| damaged(&error.to_string()))?;
        // Serde would take a list for the fields in their order.
        if !json.is_object() {
            return Err(damaged("not a JSON object"));
        }
        let malformed =
            |error: Error| Error::unreadable(format!("the link's request is malformed: {error}"));
        let grant: Self = json::typed(json).map_err(malformed)?;
        grant.label.as_deref().map_or(Ok(()), check_label).map_err(|it| malformed(it.into()))?;
        Ok(grant)
    }
}
