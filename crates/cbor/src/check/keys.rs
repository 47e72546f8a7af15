//! Finds a key that is twice in a map.

use std::collections::BTreeMap;

use crate::equivalence::{Signs, canonical, fingerprint};
use crate::{Error, ErrorKind};

/// Up to this many keys are compared in pairs instead of being sorted.
const SMALL_MAP: usize = 16;
/// 2^64 divided by the golden ratio: multiplying by it mixes all bits into the highest.
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    /// The same for equal keys; 0 if it is not known yet.
    hash: u32,
    offset: u32,
}

impl Key {
    /// A key in preferred serialization, with some of its bytes; or any key, with 0.
    #[inline(always)]
    pub(super) fn sampled(offset: usize, sample: u64) -> Self {
        Self {
            hash: (sample.wrapping_mul(SPREAD) >> 32) as u32,
            offset: offset as u32,
        }
    }

    pub(super) fn unsampled(offset: usize) -> Self {
        Self::sampled(offset, 0)
    }
}

/// Fails on the first key that repeats an earlier one.
#[inline]
pub(super) fn check_distinct(bytes: &[u8], keys: &mut [Key]) -> Result<(), Error> {
    if few_and_distinct(keys) {
        Ok(())
    } else {
        check_by_value(bytes, keys)
    }
}

#[inline]
fn few_and_distinct(keys: &[Key]) -> bool {
    // One bit for each hash seen spares most keys the comparison with those before them.
    let mut seen = 0_u64;
    keys.len() <= SMALL_MAP
        && keys.iter().enumerate().all(|(index, key)| {
            let bit = 1 << (key.hash >> 26);
            let is_new =
                seen & bit == 0 || keys[..index].iter().all(|earlier| earlier.hash != key.hash);
            seen |= bit;
            key.hash != 0 && is_new
        })
}

fn check_by_value(bytes: &[u8], keys: &mut [Key]) -> Result<(), Error> {
    for key in keys.iter_mut() {
        key.hash = fingerprint(bytes, key.offset as usize) as u32;
    }
    if few_and_distinct(keys) {
        return Ok(());
    }
    keys.sort_unstable();
    let suspects = keys
        .chunk_by(|a, b| a.hash == b.hash)
        .filter(|group| group.len() > 1);
    match suspects
        .filter_map(|group| first_repeat(bytes, group))
        .min()
    {
        Some((second, first)) => Err(Error::new(ErrorKind::DuplicateKey { first }, second)),
        None => Ok(()),
    }
}

/// Among keys in input order, the offsets of the first repeat and of what it repeats.
fn first_repeat(bytes: &[u8], keys: &[Key]) -> Option<(usize, usize)> {
    let mut seen = BTreeMap::new();
    keys.iter()
        .map(|key| key.offset as usize)
        .find_map(|offset| {
            let first = seen.insert(canonical(bytes, offset, Signs::Ignored), offset)?;
            Some((offset, first))
        })
}
