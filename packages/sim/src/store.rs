//! The chain's one key-value store.
//!
//! Handles share it, so the VM can own one and nothing is copied for a call. Writes go straight
//! in, with a journal to undo them. No borrow outlives a method, so calls may nest freely.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Bound;
use std::rc::Rc;

use cosmwasm_std::{Order, Record, Storage};

/// The VM's limit, which native contracts are held to as well.
const MAX_VALUE_BYTES: usize = 128 * 1024;

#[derive(Default)]
struct Shared {
    records: BTreeMap<Vec<u8>, Vec<u8>>,
    /// Each key written since the last commit, with the value that it had.
    journal: Vec<(Vec<u8>, Option<Vec<u8>>)>,
}

impl Shared {
    fn replace(&mut self, key: Vec<u8>, value: Option<Vec<u8>>) -> Option<Vec<u8>> {
        match value {
            Some(value) => self.records.insert(key, value),
            None => self.records.remove(&key),
        }
    }
}

/// A handle on one namespace of the store.
#[derive(Clone, Default)]
pub(crate) struct Store {
    shared: Rc<RefCell<Shared>>,
    prefix: Vec<u8>,
}

impl Store {
    /// The namespace `name` within this one. Names hold no zero byte, so none contains another.
    pub fn namespace(&self, name: &str) -> Self {
        Self { shared: self.shared.clone(), prefix: [&self.prefix, name.as_bytes(), &[0]].concat() }
    }

    /// Writes a value, or deletes the key.
    pub fn put(&self, key: &[u8], value: Option<&[u8]>) {
        let key = self.full_key(key);
        let mut shared = self.shared.borrow_mut();
        let before = shared.replace(key.clone(), value.map(<[u8]>::to_vec));
        shared.journal.push((key, before));
    }

    /// Runs `action`; if it fails, undoes its writes in every namespace.
    pub fn atomically<T, E>(&self, action: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let checkpoint = self.shared.borrow().journal.len();
        action().inspect_err(|_| {
            let mut shared = self.shared.borrow_mut();
            for (key, before) in shared.journal.split_off(checkpoint).into_iter().rev() {
                shared.replace(key, before);
            }
        })
    }

    /// Forgets how to undo what was written. Not for use within [`Self::atomically`].
    pub fn commit(&self) {
        self.shared.borrow_mut().journal.clear();
    }

    /// The records from `start` up to but excluding `end`.
    pub fn scan(&self, start: Option<&[u8]>, end: Option<&[u8]>, order: Order) -> Cursor {
        let past_namespace = || {
            let mut key = self.prefix.clone();
            key.pop();
            key.push(1);
            key
        };
        Cursor {
            store: self.clone(),
            start: self.full_key(start.unwrap_or_default()),
            end: end.map_or_else(past_namespace, |end| self.full_key(end)),
            order,
        }
    }

    fn full_key(&self, key: &[u8]) -> Vec<u8> {
        [&self.prefix, key].concat()
    }
}

impl Storage for Store {
    fn get(&self, key: &[u8]) -> Option<Vec<u8>> {
        self.shared.borrow().records.get(&self.full_key(key)).cloned()
    }

    fn range(
        &self,
        start: Option<&[u8]>,
        end: Option<&[u8]>,
        order: Order,
    ) -> Box<dyn Iterator<Item = Record>> {
        Box::new(self.scan(start, end, order))
    }

    fn set(&mut self, key: &[u8], value: &[u8]) {
        // Compiled contracts abort on these, so native ones must not get away with them.
        assert!(!value.is_empty(), "a stored value must not be empty");
        assert!(value.len() <= MAX_VALUE_BYTES, "a stored value must not exceed 128 KiB");
        self.put(key, Some(value));
    }

    fn remove(&mut self, key: &[u8]) {
        self.put(key, None);
    }
}

/// An iterator that seeks afresh at each step, narrowing its range as it goes.
pub(crate) struct Cursor {
    store: Store,
    start: Vec<u8>,
    end: Vec<u8>,
    order: Order,
}

impl Iterator for Cursor {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        if self.start >= self.end {
            return None;
        }
        let shared = self.store.shared.borrow();
        let bounds = (Bound::Included(&self.start[..]), Bound::Excluded(&self.end[..]));
        let mut range = shared.records.range::<[u8], _>(bounds);
        let (key, value) = match self.order {
            Order::Ascending => range.next()?,
            Order::Descending => range.next_back()?,
        };
        match self.order {
            Order::Ascending => self.start = [key, &[0][..]].concat(),
            Order::Descending => self.end = key.clone(),
        }
        Some((key[self.store.prefix.len()..].to_vec(), value.clone()))
    }
}
