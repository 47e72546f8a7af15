//! A shortcut for plain types: those that need no backtracking, no recursion and no controls
//! other than sizes.
//!
//! It walks the bytes once, reading each head once. It can only say yes: where it gives up, on a
//! mismatch or a string in chunks, the full pass decides.

mod build;

use std::sync::Arc;

pub(super) use build::plain_types;

use super::map::Keys;
use super::numbers::Numbers;
use super::shape::{BYTES, CONTAINERS, Kinds, TEXT, kind_of_byte};

const BREAK: u8 = 0xff;
const STRINGS: Kinds = BYTES | TEXT;

/// A plain type, with the fields of its [`Shape`](super::shape::Shape) at hand.
#[derive(Clone)]
pub(super) struct Plain {
    maybe: Kinds,
    sure: Kinds,
    bounded: Kinds,
    height: u8,
    low: u64,
    high: u64,
    /// What decides the items that the shape leaves open.
    inner: Option<Arc<Inner>>,
}

enum Inner {
    /// Each type with its least and greatest number of occurrences.
    Array(Vec<(Plain, u64, u64)>),
    Map(Table),
    Choice(Vec<Plain>),
    /// Any of these strings, in their preferred encoding.
    Strings(Vec<Written>),
    /// Bounds on the argument of a negative integer.
    Negative(u64, u64),
    Tag(Numbers, Plain),
}

/// A flat map whose parts are told by one bit each.
struct Table {
    keys: Keys,
    pairs: Vec<Pair>,
    required: u64,
    repeatable: u64,
}

struct Pair {
    /// The key, if it is a literal that no earlier pair may take.
    written: Option<Written>,
    key: Plain,
    value: Plain,
    part: u64,
}

/// An encoded item, with its first eight bytes as a word that one comparison tests.
#[derive(Clone)]
struct Written {
    word: u64,
    mask: u64,
    bytes: Vec<u8>,
}

impl Written {
    #[inline(always)]
    fn after<'b>(&self, bytes: &'b [u8]) -> Option<&'b [u8]> {
        match bytes.first_chunk() {
            Some(word) if u64::from_le_bytes(*word) & self.mask != self.word => None,
            Some(_) if self.bytes.len() <= 8 => bytes.get(self.bytes.len()..),
            _ => bytes.strip_prefix(&self.bytes[..]),
        }
    }
}

/// The kind of the first item, its argument unless its length is indefinite, and what follows its
/// head.
#[inline(always)]
fn head(bytes: &[u8]) -> Option<(Kinds, Option<u64>, &[u8])> {
    let (&initial, rest) = bytes.split_first()?;
    let (argument, rest) = match initial & 0x1f {
        information @ 0..24 => (Some(information.into()), rest),
        // One branch for all widths, since a processor cannot predict which comes.
        information @ 24..28 => {
            let width = 1 << (information - 24);
            let word = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
            let argument = u64::from_be_bytes(word) >> (64 - 8 * width);
            (Some(argument), rest.get(width..)?)
        }
        _ => (None, rest),
    };
    Some((kind_of_byte(initial), argument, rest))
}

#[cold]
fn padded(bytes: &[u8]) -> [u8; 8] {
    std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0))
}

/// What follows the first item.
#[inline(never)]
fn skip(mut bytes: &[u8]) -> Option<&[u8]> {
    // Inside an item of indefinite length, only its break matters.
    let (mut pending, mut open) = (1, 0u32);
    while pending > 0 || open > 0 {
        let (initial, counted) = (*bytes.first()?, u64::from(open == 0));
        let argument;
        (_, argument, bytes) = head(bytes)?;
        pending -= counted;
        match (initial >> 5, argument) {
            (7, None) => open -= 1,
            (_, None) => open += 1,
            (2 | 3, Some(length)) => bytes = bytes.get(length as usize..)?,
            (4, Some(elements)) => pending += counted * elements,
            (5, Some(members)) => pending += counted * 2 * members,
            (6, _) => pending += counted,
            _ => {}
        }
    }
    Some(bytes)
}

impl Plain {
    /// What follows the first item of `bytes`, if that item surely matches.
    #[inline(always)]
    pub(super) fn after<'b>(&self, bytes: &'b [u8]) -> Option<&'b [u8]> {
        let (kind, argument, rest) = head(bytes)?;
        if let Some(argument) = argument
            && (self.sure & kind != 0
                || self.bounded & kind != 0 && (self.low..=self.high).contains(&argument))
        {
            return match kind {
                _ if kind & (STRINGS | CONTAINERS) == 0 => Some(rest),
                _ if kind & STRINGS != 0 => rest.get(argument as usize..),
                _ => skip(bytes),
            };
        }
        self.inspect(bytes, kind, argument, rest)
    }

    #[inline(always)]
    fn inspect<'b>(
        &self,
        bytes: &'b [u8],
        kind: Kinds,
        argument: Option<u64>,
        rest: &'b [u8],
    ) -> Option<&'b [u8]> {
        if self.sure & kind != 0 {
            return skip(bytes);
        }
        match &**self.inner.as_ref().filter(|_| self.maybe & kind != 0)? {
            Inner::Array(entries) => match argument {
                Some(length) => array::<false>(entries, length, rest),
                None => array::<true>(entries, u64::MAX, rest),
            },
            Inner::Map(table) => table.after(argument, rest),
            Inner::Strings(strings) => strings.iter().find_map(|string| string.after(bytes)),
            Inner::Choice(alternatives) => choice(alternatives, bytes),
            Inner::Negative(low, high) => {
                (bytes[0] >> 5 == 1 && (*low..=*high).contains(&argument?)).then_some(rest)
            }
            Inner::Tag(numbers, content) => tagged(numbers, content, argument?, rest),
        }
    }
}

#[inline(never)]
fn tagged<'b>(numbers: &Numbers, content: &Plain, tag: u64, bytes: &'b [u8]) -> Option<&'b [u8]> {
    numbers.may_contain(tag).then(|| content.after(bytes))?
}

#[inline(never)]
fn choice<'b>(alternatives: &[Plain], bytes: &'b [u8]) -> Option<&'b [u8]> {
    alternatives
        .iter()
        .find_map(|alternative| alternative.after(bytes))
}

#[inline(never)]
fn array<'b, const INDEFINITE: bool>(
    entries: &[(Plain, u64, u64)],
    mut left: u64,
    mut bytes: &'b [u8],
) -> Option<&'b [u8]> {
    for (ty, min, max) in entries {
        if (*min, *max) == (1, 1) && !INDEFINITE {
            (left, bytes) = (left.checked_sub(1)?, ty.after(bytes)?);
            continue;
        }
        // Only an element of the wrong kind is sure not to be this entry's.
        let is_next = |&initial: &u8| {
            !(INDEFINITE && initial == BREAK) && ty.maybe & kind_of_byte(initial) != 0
        };
        let (most, mut count) = (left.min(*max), 0);
        while count < most && bytes.first().is_some_and(is_next) {
            (bytes, count) = (ty.after(bytes)?, count + 1);
        }
        left = (count >= *min).then_some(left - count)?;
    }
    if INDEFINITE {
        bytes.strip_prefix(&[BREAK])
    } else {
        (left == 0).then_some(bytes)
    }
}

impl Table {
    /// Gives each member to the first entry that its key may match.
    #[inline(never)]
    fn after<'b>(&self, members: Option<u64>, mut bytes: &'b [u8]) -> Option<&'b [u8]> {
        let (mut used, mut expected) = (0, &self.pairs[..]);
        for _ in 0..members.unwrap_or(u64::MAX) {
            if let (None, [BREAK, rest @ ..]) = (members, bytes) {
                bytes = rest;
                break;
            }
            // Members tend to come in the order of their entries, with some left out.
            let written = |pair: &Pair| pair.written.as_ref()?.after(bytes);
            let pair;
            (pair, bytes, expected) = if let [next, later @ ..] = expected
                && let Some(rest) = written(next)
            {
                (next, rest, later)
            } else if let [_, next, later @ ..] = expected
                && let Some(rest) = written(next)
            {
                (next, rest, later)
            } else {
                let pair = &self.pairs[*self.keys.for_bytes(bytes)?.first()? as usize];
                (pair, pair.key.after(bytes)?, expected)
            };
            if used & pair.part & !self.repeatable != 0 {
                return None;
            }
            used |= pair.part;
            bytes = pair.value.after(bytes)?;
        }
        (self.required & !used == 0).then_some(bytes)
    }
}
