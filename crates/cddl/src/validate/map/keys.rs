//! From a key of a map to the entries that might take it.

use normative_cbor::{Head, Item, Major, View, Width};
use rustc_hash::FxHashMap;

/// Lists of pairs, each in the order of the entries.
#[derive(Clone, Default)]
pub(crate) struct Keys {
    /// For each constant key, the pairs that might take it.
    pub(super) integers: FxHashMap<i128, Vec<u32>>,
    pub(super) texts: FxHashMap<Box<[u8]>, Vec<u32>>,
    /// The pairs that might take any other key.
    pub(super) open: Vec<u32>,
}

impl Keys {
    #[inline(always)]
    pub(in crate::validate) fn for_item(&self, key: Item<'_>) -> &[u32] {
        match key.view() {
            View::Text(text) => self.for_text(&text.bytes()),
            _ => self.for_head(key.head()),
        }
    }

    /// For the key that `bytes` start with; `None` if its length is indefinite.
    #[inline]
    pub(in crate::validate) fn for_bytes(&self, bytes: &[u8]) -> Option<&[u32]> {
        if self.texts.is_empty() && self.integers.is_empty() {
            return Some(&self.open);
        }
        let head = Head::read(bytes, 0).filter(|head| head.width != Width::Indefinite)?;
        Some(match head.major {
            Major::Text => self.for_text(bytes[head.size()..].get(..head.argument as usize)?),
            _ => self.for_head(head),
        })
    }

    /// The keys that are constant text, with their lists.
    pub(in crate::validate) fn texts(&self) -> impl Iterator<Item = (&str, &[u32])> {
        self.texts
            .iter()
            .filter_map(|(key, pairs)| Some((str::from_utf8(key).ok()?, &pairs[..])))
    }

    #[inline(always)]
    fn for_head(&self, head: Head) -> &[u32] {
        let indexed = match head.major {
            Major::Unsigned => self.integers.get(&head.argument.into()),
            Major::Negative => self.integers.get(&(-1 - i128::from(head.argument))),
            _ => None,
        };
        indexed.unwrap_or(&self.open)
    }

    #[inline(always)]
    fn for_text(&self, key: &[u8]) -> &[u32] {
        self.texts.get(key).unwrap_or(&self.open)
    }
}
