//! Voids the proposals that a change to the keys has overtaken.
//!
//! A proposal asks for one thing, once. If its credential has had full access since, or has lost a
//! key or had one changed, completing it would undo that later decision.
//!
//! A limited key decides only about itself, and about a child that it had before the proposal. A
//! stolen `auth` key could otherwise stop every recovery, by adding the proposed credential as its
//! child and deleting it.

use cosmwasm_std::{DepsMut, Response};
use subkey_api::{Credential, bounds::MAX_RECOVERIES};
use subkey_auth::identity_of;

use crate::{
    error::Result,
    store::{
        account::Header,
        keys::{Class, Key},
        layout,
        proposals::{self, Proposal},
        roster,
    },
};

/// Keys that a migration looks through for the proposed credentials.
const MAX_MIGRATION_SEARCH: usize = 1_000;

/// A proposed credential, or a member of a proposed threshold.
struct Watched {
    guardian: u64,
    identity: Vec<u8>,
    is_member: bool,
    /// The number and class of the key that has it.
    holder: Option<(u64, Class)>,
    /// Whether that key had it when it was proposed.
    is_older: bool,
}

/// Who asks for a change, if any key does, and which key's permission it replaces.
#[derive(Clone, Copy, Default)]
pub struct Change<'a> {
    pub by: Option<&'a Key>,
    pub edits: Option<u64>,
}

/// Runs `apply`, and voids what it overtakes. Every change to the keys goes through here, so none
/// can be forgotten.
pub fn watching(
    mut deps: DepsMut,
    header: &Header,
    change: Change,
    apply: impl FnOnce(DepsMut) -> Result<Response>,
) -> Result<Response> {
    let before = watched(&deps, header)?;
    let response = apply(deps.branch())?;
    if before.is_empty() { Ok(response) } else { void_overtaken(deps, before, change, response) }
}

fn void_overtaken(
    deps: DepsMut,
    before: Vec<Watched>,
    change: Change,
    mut response: Response,
) -> Result<Response> {
    let header = Header::load(deps.storage)?;
    for Watched { guardian, identity, is_member, holder: then, is_older } in before {
        let now = roster::holder(deps.storage, &header, &identity)?;
        let is_granted = !is_member && matches!(now, Some((_, Class::Full)));
        let is_taken = then.is_some_and(|(holder, _)| {
            let decides = |by: &Key| by.class() == Class::Full || by.number == holder || is_older;
            (now != then || change.edits == Some(holder)) && change.by.is_some_and(decides)
        });
        // The proposal may have gone already: with its guardian, or by being completed.
        let record = layout::recovery(guardian);
        if (is_granted || is_taken) && deps.storage.get(&record).is_some() {
            deps.storage.remove(&record);
            response = voided(response, guardian);
        }
    }
    Ok(response)
}

fn watched(deps: &DepsMut, header: &Header) -> Result<Vec<Watched>> {
    let mut all = Vec::new();
    if header.guardians == 0 {
        return Ok(all);
    }
    for proposal in proposals::from(deps.storage, header, 0).take(MAX_RECOVERIES) {
        let Proposal { recovery, holder: older } = proposal?;
        for (place, credential) in with_members(&recovery.credential).enumerate() {
            let identity = identity_of(deps.api, credential)?;
            let holder = roster::holder(deps.storage, header, &identity)?;
            let is_older = holder.is_some_and(|(number, _)| older == Some(number));
            let (guardian, is_member) = (recovery.sub_key_number, place > 0);
            all.push(Watched { guardian, identity, is_member, holder, is_older });
        }
    }
    Ok(all)
}

fn with_members(credential: &Credential) -> impl Iterator<Item = &Credential> {
    let members = match credential {
        Credential::Threshold { members, .. } => &members[..],
        _ => &[],
    };
    std::iter::once(credential).chain(members)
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
    for (place, Proposal { recovery: proposal, .. }) in stored.into_iter().enumerate() {
        let mut is_void = place >= MAX_RECOVERIES;
        for credential in with_members(&proposal.credential) {
            let identity = identity_of(deps.api, credential)?;
            is_void |= keys.as_ref().is_none_or(|keys| keys.contains(&identity));
        }
        if is_void {
            deps.storage.remove(&layout::recovery(proposal.sub_key_number));
            response = voided(response, proposal.sub_key_number);
        }
    }
    Ok(response)
}

fn voided(response: Response, guardian: u64) -> Response {
    response.add_attribute("recovery_voided", guardian.to_string())
}
