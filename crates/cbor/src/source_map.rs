//! From encoded items back to the text they were made from.

use std::ops::Range;

/// For each item of some CBOR, its byte range in the JSON or EDN text that produced it.
///
/// Readers make one only on request, by reading the text again.
#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    /// In the order of the items' offsets.
    entries: Vec<(usize, Range<usize>)>,
}

impl SourceMap {
    /// The text of the item that starts at `offset`, or else of the last one to start before it.
    pub fn span(&self, offset: usize) -> Option<Range<usize>> {
        let after = self.entries.partition_point(|entry| entry.0 <= offset);
        Some(self.entries[after.checked_sub(1)?].1.clone())
    }

    /// Notes the text of the item at `offset`. Items are added in the order of their offsets;
    /// adding one again replaces its text.
    pub fn insert(&mut self, offset: usize, span: Range<usize>) {
        match self.entries.last() {
            Some(last) if last.0 >= offset => {
                match self.entries.binary_search_by_key(&offset, |entry| entry.0) {
                    Ok(index) => self.entries[index].1 = span,
                    Err(index) => self.entries.insert(index, (offset, span)),
                }
            }
            _ => self.entries.push((offset, span)),
        }
    }

    /// Forgets the items from `offset` on.
    pub fn truncate(&mut self, offset: usize) {
        self.entries
            .truncate(self.entries.partition_point(|entry| entry.0 < offset));
    }

    /// Notes that the items after `offset` moved up, as [`Writer::end`](crate::Writer::end) makes them.
    pub fn shift(&mut self, offset: usize, distance: usize) {
        if distance > 0 {
            let moved = self
                .entries
                .iter_mut()
                .rev()
                .take_while(|entry| entry.0 > offset);
            moved.for_each(|entry| entry.0 += distance);
        }
    }
}
