//! Steps over runs of plain items: numbers, simple values, and short strings of bytes or ASCII.
//!
//! The initial byte gives such an item's size, so a table takes the place of a branch on its type,
//! which a processor could not predict. All else, and the end of the input, is left to the caller.

use super::keys::Key;

/// The size of the largest plain item, in words of eight bytes.
const WORDS: usize = 3;

/// What an initial byte says.
#[derive(Clone, Copy)]
struct Plain {
    /// 0 if the item is not plain.
    size: usize,
    /// The bits that are clear if the item is ASCII text.
    high_bits: [u64; WORDS],
    /// The item's part of the first word, if no shorter encoding has the same value; else 0.
    sample: u64,
}

static TABLE: [Plain; 256] = {
    let mut table = [describe(0xff); 256];
    let mut initial = 0;
    while initial < 256 {
        table[initial] = describe(initial);
        initial += 1;
    }
    table
};

/// The sizes again: each item's place waits for this lookup, which needs no multiplication.
static SIZES: [u8; 256] = {
    let mut sizes = [0; 256];
    let mut initial = 0;
    while initial < 256 {
        sizes[initial] = describe(initial).size as u8;
        initial += 1;
    }
    sizes
};

const fn describe(initial: usize) -> Plain {
    let (major, information) = (initial >> 5, initial & 0x1f);
    let size = match (major, information) {
        (0 | 1 | 7, 0..=23) => 1,
        (0 | 1, 24..28) | (7, 25..28) => 1 + (1 << (information - 24)),
        (2 | 3, 0..24) => 1 + information,
        _ => 0,
    };
    let (mut plain, mut index) = (
        Plain {
            size,
            high_bits: [0; WORDS],
            sample: 0,
        },
        0,
    );
    while index < size {
        if major == 3 {
            plain.high_bits[index / 8] |= 0x80 << (index % 8 * 8);
        }
        if information < 24 && index < 8 {
            plain.sample |= 0xff << (index * 8);
        }
        index += 1;
    }
    plain
}

/// The size and a sample of the item at `at`, if it is plain.
#[inline(always)]
fn item(bytes: &[u8], at: usize) -> Option<(usize, u64)> {
    let window = bytes.get(at..at + WORDS * 8)?;
    let (words, plain) = (window.as_chunks().0, &TABLE[usize::from(window[0])]);
    let word = |index: usize| u64::from_le_bytes(words[index]);
    let beyond_ascii = (0..WORDS).fold(0, |found, index| {
        found | word(index) & plain.high_bits[index]
    });
    let size = usize::from(SIZES[usize::from(window[0])]);
    // Inverted, so that the integer 0 has a sample too.
    (size > 0 && beyond_ascii == 0).then(|| (size, !word(0) & plain.sample))
}

/// Counts `remaining` down for each plain item from `at` on, and gives the offset after them.
#[inline(always)]
pub(super) fn elements(bytes: &[u8], mut at: usize, remaining: &mut u64) -> usize {
    while *remaining > 0
        && let Some((size, _)) = item(bytes, at)
    {
        at += size;
        *remaining -= 1;
    }
    at
}

/// As [`elements`], noting the keys: they are where an even number of items remains.
#[inline(always)]
pub(super) fn members(
    bytes: &[u8],
    mut at: usize,
    remaining: &mut u64,
    keys: &mut Vec<Key>,
) -> usize {
    while *remaining > 0
        && let Some((size, sample)) = item(bytes, at)
    {
        if *remaining & 1 == 0 {
            keys.push(Key::sampled(at, sample));
        }
        at += size;
        *remaining -= 1;
    }
    at
}
