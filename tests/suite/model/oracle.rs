//! The account as the docs describe it, in plain lists. It shares no code with the contracts.

use std::mem::discriminant;

use super::steps::*;
use crate::support::DAY;

pub const KEY_LIMIT: usize = 9;
const MAX_DEPTH: usize = 3;
const LAPSE: u64 = 30 * DAY;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Done,
    /// It paid its fee and did nothing else.
    Failed,
    Refused,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Meter {
    Daily,
    Hourly,
    Fees,
    Calls,
}

#[derive(Clone, Debug)]
pub struct Key {
    pub alive: bool,
    /// Tells its credential from all others.
    pub holder: usize,
    pub role: Role,
    pub parent: Option<usize>,
    pub prepaid: Option<u64>,
    /// The holder that it proposed, and from when.
    pub proposal: Option<(usize, u64)>,
    /// The key that the proposed holder had at the time.
    proposed_key: Option<usize>,
    /// (meter, second, amount)
    uses: Vec<(Meter, u64, u64)>,
}

/// A key's number is its index.
#[derive(Clone, Debug)]
pub struct Oracle {
    pub now: u64,
    pub balance: u64,
    pub wallet: u64,
    pub keys: Vec<Key>,
    /// The next credential to be used.
    pub holders: usize,
}

/// `None` refuses.
fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

/// Anyone may complete a recovery, and an address needs no key to ask.
fn is_keyless(oracle: &Oracle, by: usize, deed: &Deed) -> bool {
    matches!(deed, Deed::Complete(_)) && is_address(oracle.keys[by].holder)
}

impl Oracle {
    pub fn new(balance: u64, wallet: u64) -> Self {
        let mut oracle = Self { now: 0, balance, wallet, keys: Vec::new(), holders: 1 };
        oracle.insert(0, Role::Full, None, false);
        oracle
    }

    pub fn living(&self) -> impl Iterator<Item = (usize, &Key)> {
        self.keys.iter().enumerate().filter(|(_, key)| key.alive)
    }

    pub fn reserve(&self) -> u64 {
        self.living().filter_map(|(_, key)| key.prepaid).sum()
    }

    pub fn spent_today(&self, number: usize) -> u64 {
        self.used(number, Meter::Daily)
    }

    /// Targets are key numbers here. `catches` says that a failure would keep the fee.
    pub fn apply(&mut self, by: usize, deed: &Deed, catches: bool) -> Outcome {
        let mut next = self.clone();
        let outcome = next.attempt(by, deed).filter(|outcome| catches || *outcome == Outcome::Done);
        if outcome.is_some() {
            next.void_overtaken(self, by, deed);
            *self = next;
        }
        self.holders += 1;
        outcome.unwrap_or(Outcome::Refused)
    }

    /// A proposal ends when its holder gets full access, or its key is changed by an owner, by itself,
    /// or by any key if it is older than the proposal.
    fn void_overtaken(&mut self, before: &Self, by: usize, deed: &Deed) {
        let standing = |it: &Self, holder| {
            it.key_of(holder).map(|number| (number, discriminant(&it.keys[number].role)))
        };
        let is_keyless = is_keyless(before, by, deed);
        let is_owner = !is_keyless && matches!(before.keys[by].role, Role::Full);
        for guardian in 0..self.keys.len() {
            let Some((holder, _)) = self.keys[guardian].proposal else { continue };
            let (then, now) = (standing(before, holder), standing(self, holder));
            let is_full = now.is_some_and(|(_, role)| role == discriminant(&Role::Full));
            let is_taken = then.is_some_and(|(key, _)| {
                let decides =
                    is_owner || key == by || self.keys[guardian].proposed_key == Some(key);
                let is_edited = matches!(deed, Deed::Edit(edited, _) if *edited == key);
                (now != then || is_edited) && decides && !is_keyless
            });
            if is_full || is_taken {
                self.keys[guardian].proposal = None;
            }
        }
    }

    pub fn key_of(&self, holder: usize) -> Option<usize> {
        self.living().find(|(_, key)| key.holder == holder).map(|(number, _)| number)
    }

    /// The proposals that have not lapsed: the guardian, and the holder.
    pub fn proposals(&self) -> Vec<(usize, usize)> {
        let pending = |(guardian, key): (usize, &Key)| {
            let (holder, _) = key.proposal.filter(|(_, from)| self.now < from + LAPSE)?;
            Some((guardian, holder))
        };
        self.living().filter_map(pending).collect()
    }

    fn has_expired(&self, grant: &Grant) -> bool {
        grant.expires.is_some_and(|end| self.now >= end)
    }

    fn attempt(&mut self, by: usize, deed: &Deed) -> Option<Outcome> {
        if !is_keyless(self, by, deed) {
            self.get(by)?;
            let is_active = self.grants(by).iter().all(|(_, grant)| !self.has_expired(grant));
            require(is_active || matches!(deed, Deed::Delete(_)))?;
        }
        match deed {
            Deed::Spend { sends, fee, from_wallet, .. } => {
                self.spend(by, sends, *fee, *from_wallet)
            }
            _ => self.manage(by, deed).map(|()| Outcome::Done),
        }
    }

    fn spend(
        &mut self,
        by: usize,
        sends: &[(usize, u64)],
        fee: u64,
        from_wallet: bool,
    ) -> Option<Outcome> {
        require(!matches!(self.keys[by].role, Role::Guardian))?;
        let mut payers = self.grants(by);
        let root = payers.last().map_or(by, |(root, _)| *root);
        if let Some(prepaid) = &mut self.keys[root].prepaid {
            *prepaid = prepaid.checked_sub(fee)?;
            payers.pop();
        }
        self.balance = self.balance.checked_sub(fee)?;
        require(self.balance >= self.reserve())?;
        for (number, grant) in payers.iter().filter(|_| fee > 0) {
            require(grant.daily.is_some() || grant.fees.is_some())?;
            for (meter, most) in [
                (Meter::Daily, grant.daily),
                (Meter::Hourly, grant.hourly),
                (Meter::Fees, grant.fees),
            ] {
                self.draw(*number, meter, most, fee)?;
            }
        }

        let after_fee = self.clone();
        let total: u64 = sends.iter().map(|(_, amount)| amount).sum();
        for (number, grant) in self.grants(by) {
            require(!grant.only_bob || sends.iter().all(|(to, _)| RECIPIENTS[*to] == "bob"))?;
            self.draw(number, Meter::Daily, Some(grant.daily?), total)?;
            self.draw(number, Meter::Hourly, grant.hourly, total)?;
            self.draw(number, Meter::Calls, grant.calls, sends.len() as u64)?;
        }
        let reserve = self.reserve();
        require(from_wallet || reserve == 0 || self.balance >= reserve + total)?;
        let source = if from_wallet { &mut self.wallet } else { &mut self.balance };
        if *source < total {
            *self = after_fee;
            return Some(Outcome::Failed);
        }
        *source -= total;
        Some(Outcome::Done)
    }

    fn manage(&mut self, by: usize, deed: &Deed) -> Option<()> {
        let is_owner = matches!(self.keys[by].role, Role::Full);
        match deed {
            Deed::Add { role, gas_key, holder } => {
                require(self.key_of((*holder)?).is_none())?;
                self.make_room(is_owner)?;
                if !is_owner {
                    require(
                        matches!(role, Role::Limited(_))
                            && !gas_key
                            && self.grants(by).len() <= MAX_DEPTH,
                    )?;
                    self.as_parent(by, None)?;
                }
                self.insert((*holder)?, role.clone(), (!is_owner).then_some(by), *gas_key);
            }
            Deed::Edit(target, role) => {
                self.get(*target)?;
                if !is_owner {
                    require(matches!(role, Role::Limited(_)))?;
                    self.as_parent(by, Some(*target))?;
                }
                if !matches!(role, Role::Limited(_)) {
                    self.delete_below(*target);
                    self.keys[*target].parent = None;
                }
                (self.keys[*target].role, self.keys[*target].proposal) = (role.clone(), None);
            }
            Deed::Delete(target) => {
                require(is_owner || *target == by || self.get(*target)?.parent == Some(by))?;
                self.get(*target)?.alive = false;
                self.delete_below(*target);
            }
            Deed::Void(target) => self.get(*target).and(require(is_owner || *target == by))?,
            Deed::Propose(holder) => {
                self.keys[by].proposed_key = self.claim((*holder)?)?;
                require(matches!(self.keys[by].role, Role::Guardian))?;
                self.keys[by].proposal = Some(((*holder)?, self.now + RECOVERY_DELAY));
                let now = self.now;
                for key in &mut self.keys {
                    key.proposal.take_if(|(_, from)| now >= *from + LAPSE);
                }
            }
            Deed::Complete(guardian) => {
                let (holder, from) = self.get(*guardian)?.proposal.take()?;
                require((from..from + LAPSE).contains(&self.now))?;
                if let Some(limited) = self.claim(holder)? {
                    self.keys[limited].alive = false;
                    self.delete_below(limited);
                }
                self.insert(holder, Role::Full, None, false);
            }
            _ if !is_owner => return None,
            Deed::Swap(target, holder) => {
                self.delete_below(*target);
                require(self.key_of((*holder)?).is_none())?;
                let key = self.get(*target)?;
                (key.holder, key.proposal) = ((*holder)?, None);
            }
            Deed::RevokeAll => {
                self.keys
                    .iter_mut()
                    .for_each(|key| key.alive &= !matches!(key.role, Role::Limited(_)));
            }
            Deed::Prepay(target, amount) => {
                *self.get(*target)?.prepaid.as_mut()? += amount;
                require(self.reserve() <= self.balance)?;
            }
            Deed::Withdraw(target, amount) => {
                let prepaid = self.get(*target)?.prepaid.as_mut()?;
                *prepaid = prepaid.checked_sub(*amount)?;
            }
            Deed::Cancel(guardian) => drop(self.get(*guardian)?.proposal.take()?),
            Deed::Spend { .. } | Deed::GiveUp => unreachable!("not prepared as management"),
        }
        Some(())
    }

    /// The limited key that has to make way for a recovery. Any other key refuses it.
    fn claim(&self, holder: usize) -> Option<Option<usize>> {
        let key = self.key_of(holder);
        require(key.is_none_or(|key| matches!(self.keys[key].role, Role::Limited(_))))?;
        Some(key)
    }

    /// Expired keys go, the oldest first. Only an owner frees prepaid coins that way.
    fn make_room(&mut self, is_owner: bool) -> Option<()> {
        while self.living().count() >= KEY_LIMIT {
            let (expired, _) = self.living().find(|(_, key)| {
                matches!(&key.role, Role::Limited(grant) if self.has_expired(grant))
                    && (is_owner || key.prepaid.unwrap_or(0) == 0)
            })?;
            self.keys[expired].alive = false;
            self.delete_below(expired);
        }
        Some(())
    }

    fn as_parent(&mut self, by: usize, child: Option<usize>) -> Option<()> {
        require(matches!(self.keys[by].role, Role::Limited(_)))?;
        require(child.is_none_or(|child| self.keys[child].parent == Some(by)))?;
        for (number, grant) in self.grants(by) {
            require(grant.delegates)?;
            self.draw(number, Meter::Calls, grant.calls, 1)?;
        }
        Some(())
    }

    fn get(&mut self, number: usize) -> Option<&mut Key> {
        self.keys.get_mut(number).filter(|key| key.alive)
    }

    fn insert(&mut self, holder: usize, role: Role, parent: Option<usize>, gas_key: bool) {
        let prepaid = gas_key.then_some(0);
        self.keys.push(Key {
            alive: true,
            holder,
            role,
            parent,
            prepaid,
            proposal: None,
            proposed_key: None,
            uses: Vec::new(),
        });
    }

    fn delete_below(&mut self, parent: usize) {
        for child in 0..self.keys.len() {
            if self.keys[child].parent == Some(parent) {
                self.keys[child].alive = false;
                self.delete_below(child);
            }
        }
    }

    /// The key's own, and then its ancestors'.
    fn grants(&self, number: usize) -> Vec<(usize, Grant)> {
        let lineage = std::iter::successors(Some(number), |number| self.keys[*number].parent);
        let grant = |number: usize| match &self.keys[number].role {
            Role::Limited(grant) => Some((number, grant.clone())),
            Role::Full | Role::Guardian => None,
        };
        lineage.filter_map(grant).collect()
    }

    fn used(&self, number: usize, meter: Meter) -> u64 {
        let counts = |at: u64| match meter {
            Meter::Daily => self.now < at + DAY,
            Meter::Hourly => self.now < at + SHORT_WINDOW,
            Meter::Calls => self.now / 5 < at / 5 + CALL_WINDOW,
            Meter::Fees => true,
        };
        let uses = self.keys[number].uses.iter();
        uses.filter(|(on, at, _)| *on == meter && counts(*at)).map(|(.., amount)| amount).sum()
    }

    /// A meter counts only while the key has a cap on it.
    fn draw(&mut self, number: usize, meter: Meter, most: Option<u64>, amount: u64) -> Option<()> {
        let Some(most) = most else { return Some(()) };
        self.keys[number].uses.push((meter, self.now, amount));
        require(self.used(number, meter) <= most)
    }
}
