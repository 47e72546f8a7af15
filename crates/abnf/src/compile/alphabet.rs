//! Groups the terminal values that a grammar never tells apart into classes.

use rustc_hash::FxHashMap;

use super::{CharSet, decode_char};

/// A class; also a column of the transition table.
pub(crate) type Class = u32;

/// The class of the end of the input.
pub(crate) const END: Class = 0;
/// The column, never filled, of a byte that is only part of a character.
const PARTIAL: Class = 1;
/// Past this many overlaps of a set with an interval, each interval is a class of its own.
const MAX_OVERLAPS: usize = 1 << 21;

pub(crate) struct Alphabet {
    /// The column of each byte.
    pub(crate) columns: [Class; 256],
    /// A member of each class, or a value in no set.
    pub(crate) samples: Vec<u32>,
    /// Where each interval of values begins, and its class.
    starts: Vec<u32>,
    classes: Vec<Class>,
}

/// Classes, folded into 256 bits: it may seem to hold more than was put in, never less.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct ClassSet([u64; 4]);

impl ClassSet {
    pub(crate) const ALL: Self = Self([u64::MAX; 4]);

    pub(crate) fn insert(&mut self, class: Class) {
        self.0[(class as usize >> 6) & 3] |= 1 << (class & 63);
    }

    #[inline]
    pub(crate) fn contains(&self, class: Class) -> bool {
        self.0[(class as usize >> 6) & 3] & 1 << (class & 63) != 0
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl Alphabet {
    pub(crate) fn new(sets: &[CharSet], octets: bool) -> Self {
        let bounds = sets
            .iter()
            .flat_map(CharSet::ranges)
            .flat_map(|&(low, high)| [low, high + 1]);
        let mut starts: Vec<u32> = bounds.chain([0]).collect();
        starts.sort_unstable();
        starts.dedup();

        let groups = groups(&starts, sets);
        let mut samples = vec![u32::MAX; PARTIAL as usize + 1];
        let mut numbers = FxHashMap::default();
        let class_of = |(group, &start): (&usize, &u32)| {
            *numbers.entry(*group).or_insert_with(|| {
                samples.push(start);
                samples.len() as Class - 1
            })
        };
        let classes = groups.iter().zip(&starts).map(class_of).collect();
        let mut alphabet = Self {
            columns: [PARTIAL; 256],
            samples,
            starts,
            classes,
        };
        for byte in 0..if octets { 0x100 } else { 0x80 } {
            alphabet.columns[byte] = alphabet.class(byte as u32);
        }
        alphabet
    }

    fn class(&self, value: u32) -> Class {
        self.classes[self.starts.partition_point(|&start| start <= value) - 1]
    }

    pub(crate) fn classes_in(&self, set: &CharSet) -> ClassSet {
        let mut classes = ClassSet::default();
        for interval in intervals(&self.starts, set) {
            classes.insert(self.classes[interval]);
            if classes == ClassSet::ALL {
                break;
            }
        }
        classes
    }

    /// The class and the length of the first terminal of `input`.
    #[inline]
    pub(crate) fn first(&self, input: &[u8]) -> (Class, usize) {
        match input.first().map(|&byte| self.columns[usize::from(byte)]) {
            Some(PARTIAL) => {
                decode_char(input).map_or((END, 0), |(value, width)| (self.class(value), width))
            }
            Some(class) => (class, 1),
            None => (END, 0),
        }
    }

    /// The class and the length of the last terminal of `input`.
    #[inline]
    pub(crate) fn last(&self, input: &[u8]) -> (Class, usize) {
        let starts_terminal =
            |&byte: &u8| self.columns[usize::from(byte)] != PARTIAL || byte >= 0xC0;
        input
            .iter()
            .rposition(starts_terminal)
            .map_or((END, 0), |start| self.first(&input[start..]))
    }
}

/// A number for each interval, shared only by intervals that are in the same sets.
fn groups(starts: &[u32], sets: &[CharSet]) -> Vec<usize> {
    let mut overlaps = sets.iter().flat_map(|set| intervals(starts, set));
    if overlaps.nth(MAX_OVERLAPS).is_some() {
        return (0..starts.len()).collect();
    }
    // Each set splits every group of intervals that it overlaps.
    let mut groups = vec![0; starts.len()];
    let mut unused = 1..;
    for set in sets {
        let mut split = FxHashMap::default();
        for interval in intervals(starts, set) {
            groups[interval] = *split
                .entry(groups[interval])
                .or_insert_with(|| unused.next().unwrap_or(0));
        }
    }
    groups
}

fn intervals<'a>(starts: &'a [u32], set: &'a CharSet) -> impl Iterator<Item = usize> + 'a {
    let index = |value: u32| starts.partition_point(|&start| start < value);
    set.ranges()
        .iter()
        .flat_map(move |&(low, high)| index(low)..index(high + 1))
}
