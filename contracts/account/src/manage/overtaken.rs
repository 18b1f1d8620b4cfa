//! Voids the proposals that a change to the keys has overtaken.
//!
//! A proposal asks for one thing, once. If its credential has had full access since, or an owner or
//! the key itself has since taken its key away, completing it would undo that later decision.
//!
//! What another limited key does voids nothing. A stolen `auth` key could otherwise stop every
//! recovery, by adding the proposed credential as its child and deleting it.

use cosmwasm_std::{DepsMut, Response};
use subkey_api::bounds::MAX_RECOVERIES;
use subkey_auth::identity_of;

use crate::{
    error::Result,
    store::{
        account::Header,
        keys::{Class, Key},
        layout, proposals, roster,
    },
};

/// Keys that a migration looks through for the proposed credentials.
const MAX_MIGRATION_SEARCH: usize = 1_000;

struct Proposed {
    guardian: u64,
    identity: Vec<u8>,
    /// The number and class of the key that has the credential.
    holder: Option<(u64, Class)>,
}

/// Runs `change`, which `by` has asked for if any key has, and voids what it overtakes. Every change
/// to the keys goes through here, so none can be forgotten.
pub fn watching(
    mut deps: DepsMut,
    header: &Header,
    by: Option<&Key>,
    change: impl FnOnce(DepsMut) -> Result<Response>,
) -> Result<Response> {
    let before = proposed(&deps, header)?;
    let mut response = change(deps.branch())?;
    if before.is_empty() {
        return Ok(response);
    }
    let header = Header::load(deps.storage)?;
    for Proposed { guardian, identity, holder: then } in before {
        let now = roster::holder(deps.storage, &header, &identity)?;
        let is_granted = matches!(now, Some((_, Class::Full)));
        let decides =
            |holder| by.is_some_and(|by| by.class() == Class::Full || by.number == holder);
        let is_taken = then.is_some_and(|(holder, _)| now != then && decides(holder));
        // The proposal may have gone already: with its guardian, or by being completed.
        let record = layout::recovery(guardian);
        if (is_granted || is_taken) && deps.storage.get(&record).is_some() {
            deps.storage.remove(&record);
            response = voided(response, guardian);
        }
    }
    Ok(response)
}

fn proposed(deps: &DepsMut, header: &Header) -> Result<Vec<Proposed>> {
    let mut all = Vec::new();
    if header.guardians == 0 {
        return Ok(all);
    }
    for proposal in proposals::from(deps.storage, header, 0).take(MAX_RECOVERIES) {
        let proposal = proposal?;
        let identity = identity_of(deps.api, &proposal.credential)?;
        let holder = roster::holder(deps.storage, header, &identity)?;
        all.push(Proposed { guardian: proposal.sub_key_number, identity, holder });
    }
    Ok(all)
}

/// Other code may have kept proposals that [`watching`] would have voided. So one outlasts a
/// migration only if the records show that no key has had its credential.
pub fn on_migration(deps: DepsMut, mut response: Response) -> Result<Response> {
    let header = Header::load(deps.storage)?;
    // At most one for each guardian, and only owners add those.
    let stored = proposals::from(deps.storage, &header, 0).collect::<Result<Vec<_>>>()?;
    if stored.is_empty() {
        return Ok(response);
    }
    let keys = roster::every_identity(deps.storage, &header, MAX_MIGRATION_SEARCH)?;
    for (place, proposal) in stored.into_iter().enumerate() {
        let identity = identity_of(deps.api, &proposal.credential)?;
        if place >= MAX_RECOVERIES || keys.as_ref().is_none_or(|keys| keys.contains(&identity)) {
            deps.storage.remove(&layout::recovery(proposal.sub_key_number));
            response = voided(response, proposal.sub_key_number);
        }
    }
    Ok(response)
}

fn voided(response: Response, guardian: u64) -> Response {
    response.add_attribute("recovery_voided", guardian.to_string())
}
