//! Results that would be dear to work out again.

use normative_cbor::{Document, Item};
use rustc_hash::FxHashMap;

use super::program::Id;
use super::trail::Bundle;

/// From this depth of embedding on, equal documents share their results. Nearer the top, telling
/// them equal would cost more than the few repeats it saves.
const SHARED_FROM: usize = 3;

/// A type at an item, or a group at a place in an array.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    node: Id,
    offset: u32,
    elements_left: u32,
}

impl Key {
    #[inline]
    pub(super) fn of_type(node: Id, item: Item<'_>) -> Self {
        Self::of_group(node, item.offset(), 0)
    }

    #[inline]
    pub(super) fn of_group(node: Id, array: usize, elements_left: usize) -> Self {
        Self {
            node,
            offset: array as u32,
            elements_left: elements_left as u32,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Known {
    /// On a match, the elements that a group took.
    pub(super) result: Option<u32>,
    pub(super) features: Option<Bundle>,
}

#[derive(Default)]
pub(super) struct Memo {
    /// The document that offsets are in; 0 is the instance itself.
    pub(super) scope: u32,
    scopes: u32,
    shared: FxHashMap<(bool, Vec<u8>), u32>,
    known: FxHashMap<(u32, Key), Known>,
    /// No key has this offset or a later one, so a match that only moves forward never looks.
    horizon: u32,
}

impl Memo {
    /// The steps above which a result is kept.
    pub(super) const WORTH_KEEPING: u64 = 256;

    #[inline(always)]
    pub(super) fn get(&self, key: Key) -> Option<Known> {
        if key.offset < self.horizon {
            self.look_up(key)
        } else {
            None
        }
    }

    #[inline(never)]
    fn look_up(&self, key: Key) -> Option<Known> {
        self.known.get(&(self.scope, key)).copied()
    }

    #[inline(never)]
    pub(super) fn insert(&mut self, key: Key, result: Option<u32>, features: Option<Bundle>) {
        self.horizon = self.horizon.max(key.offset + 1);
        self.known
            .insert((self.scope, key), Known { result, features });
    }

    /// A stand-in for the offset of an array, under which nothing is known yet.
    pub(super) fn fresh_label(&mut self) -> usize {
        self.scopes += 1;
        (u32::MAX - self.scopes) as usize
    }

    /// Moves to `document`. Gives the scope that was left, and the bytes that had to be kept.
    pub(super) fn enter(&mut self, document: &Document<'_>, embedding: usize) -> (u32, usize) {
        self.scopes += 1;
        let fresh = self.scopes;
        let mut scope = fresh;
        let mut kept = 0;
        if embedding >= SHARED_FROM {
            let content = (document.is_json(), document.bytes().to_vec());
            scope = *self.shared.entry(content).or_insert(fresh);
            kept = if scope == fresh {
                document.bytes().len()
            } else {
                0
            };
        }
        (std::mem::replace(&mut self.scope, scope), kept)
    }
}
