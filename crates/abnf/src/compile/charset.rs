//! Sets of terminal values.

use smallvec::SmallVec;

/// Sorted ranges, both ends included, that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CharSet(SmallVec<[(u32, u32); 2]>);

const OCTETS: &[(u32, u32)] = &[(0, 0xFF)];
const SCALARS: &[(u32, u32)] = &[(0, 0xD7FF), (0xE000, 0x10_FFFF)];

impl CharSet {
    /// The values from `low` to `high` that can occur in the input.
    pub(crate) fn range(low: u32, high: u32, octets: bool) -> Self {
        let possible = if octets { OCTETS } else { SCALARS };
        let clipped = possible
            .iter()
            .map(|&(from, to)| (from.max(low), to.min(high)));
        Self(clipped.filter(|(from, to)| from <= to).collect())
    }

    /// An ASCII character in both its cases.
    pub(crate) fn folded(byte: u8) -> Self {
        let cases = [byte.to_ascii_uppercase(), byte.to_ascii_lowercase()];
        let mut ranges = SmallVec::from(cases.map(|case| (u32::from(case), u32::from(case))));
        ranges.dedup();
        Self(ranges)
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.0.extend_from_slice(&other.0);
        self.0.sort_unstable();
        self.0.dedup_by(|next, kept| {
            let joins = next.0 <= kept.1 + 1;
            if joins {
                kept.1 = kept.1.max(next.1);
            }
            joins
        });
    }

    pub(crate) fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn contains(&self, value: u32) -> bool {
        let index = self.0.partition_point(|&(_, high)| high < value);
        self.0.get(index).is_some_and(|&(low, _)| low <= value)
    }

    /// The only member, if there is just one.
    pub(crate) fn single(&self) -> Option<u32> {
        match self.0[..] {
            [(low, high)] if low == high => Some(low),
            _ => None,
        }
    }

    /// Whether it has every character beyond ASCII.
    pub(crate) fn has_all_wide(&self) -> bool {
        matches!(self.0[..], [.., (low, 0xD7FF), (0xE000, 0x10_FFFF)] if low <= 0x80)
    }
}

/// The first character of valid UTF-8 and its length in bytes.
#[inline]
pub(crate) fn decode_char(bytes: &[u8]) -> Option<(u32, usize)> {
    let lead = *bytes.first()?;
    if lead.is_ascii() {
        return Some((u32::from(lead), 1));
    }
    let width = lead.leading_ones() as usize;
    let append = |value: u32, byte: &u8| value << 6 | u32::from(byte & 0x3F);
    Some((
        bytes
            .get(1..width)?
            .iter()
            .fold(u32::from(lead) & (0x7F >> width), append),
        width,
    ))
}
