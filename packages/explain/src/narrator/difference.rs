//! What an edit changes, in the sentences of the two permissions.

use subkey_api::Permission;

use super::Narrator;
use crate::{Result, Statement, widening};

impl Narrator<'_> {
    /// Returns whether the edit may widen.
    pub fn difference(
        &mut self,
        old: &Permission,
        new: &Permission,
        gas_key: bool,
    ) -> Result<bool> {
        let told = |permission| -> Result<_> {
            let mut narrator = Narrator::new(self.chain, self.now);
            narrator.permission(permission, gas_key)?;
            Ok(narrator)
        };
        let (before, after) = (told(old)?, told(new)?);
        let ways = self.ways_to_widen(old, new)?;
        self.say(match ways[..] {
            [] => "The edit does not widen what the key can do.",
            _ => "The edit may widen what the key can do.",
        });

        let (was, is) = (paragraphs(&before.statements), paragraphs(&after.statements));
        let (kept_before, gone): (Vec<_>, Vec<_>) =
            was.iter().copied().partition(|it| is.contains(it));
        let (kept_after, come): (Vec<_>, Vec<_>) =
            is.iter().copied().partition(|it| was.contains(it));
        for (heading, changed) in [("Before:", gone), ("After:", come)] {
            if !changed.is_empty() {
                self.say(heading);
                let indent = |it: &Statement| Statement { depth: it.depth + 1, ..it.clone() };
                self.statements.extend(changed.into_iter().flatten().map(indent));
            }
        }
        if was == is {
            self.say("Nothing changes.");
        } else if kept_before != kept_after {
            self.say(
                "What stays is in another order. The first route that fits a message decides.",
            );
        }

        ways.iter().for_each(|way| self.warn(format!("wider: {way}")));
        self.warnings.extend(after.warnings);
        Ok(!ways.is_empty())
    }

    fn ways_to_widen(&self, old: &Permission, new: &Permission) -> Result<Vec<String>> {
        use Permission::{FullAccess, Guardian, Limited};
        let way = match (old, new) {
            (Limited(old), Limited(new)) => {
                return Ok(widening::of(&self.checked(old)?, &self.checked(new)?));
            }
            (FullAccess {}, _) => None,
            (Guardian { delay_seconds: was }, Guardian { delay_seconds }) => {
                (delay_seconds < was).then_some("owners have less time to cancel a recovery.")
            }
            (Limited(_) | Guardian { .. }, FullAccess {}) => Some("the key gets full access."),
            (Limited(_), Guardian { .. }) => Some("the key can now propose a new owner."),
            (Guardian { .. }, Limited(_)) => Some("the key can now use routes and allowances."),
        };
        Ok(way.into_iter().map(Into::into).collect())
    }
}

/// Each sentence with its details, since a rule means little without the rest of its route.
fn paragraphs(statements: &[Statement]) -> Vec<&[Statement]> {
    statements.chunk_by(|_, next| next.depth > 0).collect()
}
