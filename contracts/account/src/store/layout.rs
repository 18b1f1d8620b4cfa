//! Every storage key. A write costs 30 gas a byte, so keys are one tag and short numbers.

use crate::error::{Result, corrupt};

pub const HEADER: &[u8] = &[1];
pub const SETUP: &[u8] = &[2];
const IDENTITY: u8 = 3;
const KEY: u8 = 4;
const PROFILE: u8 = 5;
const ROSTER: u8 = 6;
const QUEUE: u8 = 7;
pub const PRUNE_CURSOR: &[u8] = &[8];
const FEES_AND_NONCES: u8 = 9;
pub const RESERVE: &[u8] = &[10];
const RECOVERY: u8 = 11;
pub const PENDING_CHARGES: &[u8] = &[12];
pub const PENDING_TX: &[u8] = &[13];
const BATCH_TICKET: u8 = 14;
pub const LOCK: &[u8] = &[15];
pub const TRACKED_TX: &[u8] = &[16];

pub const DELETED_SHELF: u64 = 0;
pub const LASTING_SHELF: u64 = u64::MAX;

pub const ALL_ROSTER: &[u8] = &[ROSTER];
pub const ALL_RECOVERIES: &[u8] = &[RECOVERY];
pub const ALL_QUEUES: &[u8] = &[QUEUE];

pub fn identity(identity: &[u8]) -> Vec<u8> {
    [&[IDENTITY], identity].concat()
}

pub fn batch_ticket(digest: &[u8]) -> Vec<u8> {
    [&[BATCH_TICKET], digest].concat()
}

pub fn key(number: u64) -> Vec<u8> {
    with_number(vec![KEY], number)
}

pub fn profile(number: u64) -> Vec<u8> {
    with_number(vec![PROFILE], number)
}

pub fn recovery(guardian: u64) -> Vec<u8> {
    with_number(vec![RECOVERY], guardian)
}

pub fn shelf(shelf: u64) -> Vec<u8> {
    with_number(vec![ROSTER], shelf)
}

pub fn roster(on_shelf: u64, number: u64) -> Vec<u8> {
    with_number(shelf(on_shelf), number)
}

/// The key number in a [`roster`] key.
pub fn roster_number(key: &[u8]) -> Result<u64> {
    let (_shelf, rest) = take_number(key.get(1..).unwrap_or_default())?;
    Ok(take_number(rest)?.0)
}

/// The prefix of a key's prepaid balance and its nonces.
pub fn fees_and_nonces(number: u64) -> Vec<u8> {
    with_number(vec![FEES_AND_NONCES], number)
}

pub fn prepaid(number: u64) -> Vec<u8> {
    fees_and_nonces(number)
}

pub fn nonce(number: u64, lane: u32) -> Vec<u8> {
    with_number(fees_and_nonces(number), lane.into())
}

/// The prefix of all of one key's queues.
pub fn queues(number: u64) -> Vec<u8> {
    with_number(vec![QUEUE], number)
}

pub fn queue(number: u64, slot: u8) -> Vec<u8> {
    [&queues(number)[..], &[slot]].concat()
}

pub fn entry(queue: &[u8], release: u64) -> Vec<u8> {
    [queue, &release.to_be_bytes()].concat()
}

/// Splits an [`entry`] key into its queue, that queue's slot, and its release.
pub fn split_entry(key: &[u8]) -> Result<(&[u8], u8, u64)> {
    let (queue, release) = key.split_last_chunk().ok_or_else(corrupt)?;
    Ok((queue, *queue.last().ok_or_else(corrupt)?, u64::from_be_bytes(*release)))
}

/// The smallest key above `key`.
pub fn successor(key: &[u8]) -> Vec<u8> {
    [key, &[0]].concat()
}

/// The smallest key above all that start with `prefix`. No tag is 0xff, so there is one.
pub fn end_of(prefix: &[u8]) -> Vec<u8> {
    let mut end = prefix.to_vec();
    while let Some(byte) = end.pop() {
        if let Some(next) = byte.checked_add(1) {
            end.push(next);
            break;
        }
    }
    end
}

/// Appends a length and the big-endian bytes without leading zeros. That sorts as the numbers do,
/// and no number is a prefix of another.
pub fn push_trimmed(bytes: &mut Vec<u8>, big_endian: &[u8]) {
    let zeros = big_endian.iter().take_while(|byte| **byte == 0).count();
    let digits = &big_endian[zeros..];
    bytes.push(digits.len() as u8);
    bytes.extend_from_slice(digits);
}

/// Undoes [`push_trimmed`], and returns what follows the number too.
pub fn take_trimmed<const N: usize>(bytes: &[u8]) -> Result<([u8; N], &[u8])> {
    let (&length, rest) = bytes.split_first().ok_or_else(corrupt)?;
    let (digits, rest) = rest.split_at_checked(length.into()).ok_or_else(corrupt)?;
    let mut big_endian = [0; N];
    big_endian[N.checked_sub(digits.len()).ok_or_else(corrupt)?..].copy_from_slice(digits);
    Ok((big_endian, rest))
}

fn with_number(mut key: Vec<u8>, number: u64) -> Vec<u8> {
    push_trimmed(&mut key, &number.to_be_bytes());
    key
}

fn take_number(bytes: &[u8]) -> Result<(u64, &[u8])> {
    take_trimmed(bytes).map(|(big_endian, rest)| (u64::from_be_bytes(big_endian), rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    const NUMBERS: [u64; 8] = [0, 1, 254, 255, 256, 65_535, 65_536, u64::MAX];

    #[test]
    fn a_keys_queues_end_before_the_next_keys_begin() {
        for pair in NUMBERS.windows(2) {
            let last_entry = entry(&queue(pair[0], u8::MAX), u64::MAX);
            assert!(last_entry < end_of(&queues(pair[0])));
            assert!(end_of(&queues(pair[0])) <= queues(pair[1]));
        }
    }

    #[test]
    fn numbers_read_back() {
        for number in NUMBERS {
            assert_eq!(roster_number(&roster(u64::MAX - number, number)), Ok(number));
        }
    }

    #[test]
    fn malformed_keys_are_errors() {
        for key in [&[][..], &[6], &[6, 1], &[6, 0, 9, 1, 1, 1, 1, 1, 1, 1, 1, 1]] {
            assert!(roster_number(key).is_err());
        }
        assert!(split_entry(&[0; 8]).is_err());
    }
}
