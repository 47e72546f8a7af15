//! Sets of characters, and the choice of a member that reads well.

const SCALAR_VALUES: [(u32, u32); 2] = [(0, 0xD7FF), (0xE000, 0x10_FFFF)];

/// Ranges of characters, from the most readable to the least.
const PREFERRED: [(char, char); 12] = [
    ('a', 'a'),
    ('a', 'z'),
    ('0', '9'),
    ('A', 'Z'),
    ('(', '~'),
    ('!', '\''),
    (' ', ' '),
    ('é', 'ö'),
    ('\n', '\n'),
    ('¡', '\u{D7FF}'),
    ('\t', '\r'),
    ('\0', char::MAX),
];

/// A set of Unicode scalar values, as sorted inclusive ranges that do not touch.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CharSet(Box<[(u32, u32)]>);

impl CharSet {
    /// The union of `ranges`, less the values that no text can contain.
    pub(crate) fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut ranges: Vec<_> = ranges
            .into_iter()
            .flat_map(|(low, high)| SCALAR_VALUES.map(|(min, max)| (low.max(min), high.min(max))))
            .filter(|(low, high)| low <= high)
            .collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(ranges.into())
    }

    pub(crate) fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub(crate) fn contains(&self, value: u32) -> bool {
        self.contains_range(value, value)
    }

    pub(crate) fn is_subset(&self, other: &Self) -> bool {
        self.0
            .iter()
            .all(|&(low, high)| other.contains_range(low, high))
    }

    fn contains_range(&self, low: u32, high: u32) -> bool {
        let after = self.0.partition_point(|range| range.0 <= low);
        after > 0 && high <= self.0[after - 1].1
    }

    /// The most readable member.
    pub(crate) fn nicest(&self) -> Option<char> {
        let members = self
            .0
            .iter()
            .filter_map(|&(low, high)| nicest_between(low, high));
        members.min_by_key(|&member| ugliness(member))
    }
}

/// The most readable character of an inclusive range.
pub(crate) fn nicest_between(low: u32, high: u32) -> Option<char> {
    PREFERRED.iter().find_map(|&(min, max)| {
        let first = low.max(min.into());
        char::from_u32(first).filter(|_| first <= high.min(max.into()))
    })
}

/// How badly `character` reads in a witness: 0 at best.
pub(crate) fn ugliness(character: char) -> u64 {
    let worse_than = |(min, max): &&(char, char)| !(min..=max).contains(&&character);
    PREFERRED.iter().take_while(worse_than).count() as u64
}
