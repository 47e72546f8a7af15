//! Sets of waiting callers. Equal sets get the same number, which is what makes states recur.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A place in a procedure, and the context in which that procedure was called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Item {
    pub(super) state: u32,
    pub(super) context: u32,
}

/// The context of procedure 0, for which nobody waits.
pub(super) const ROOT: u32 = 0;
/// Marks a context that has no number yet; the other bits are an index among such contexts.
pub(super) const FRESH: u32 = 1 << 31;
/// Ends the callers of one member of a group.
pub(super) const SEPARATOR: Item = Item {
    state: u32::MAX,
    context: u32::MAX,
};

pub(super) struct Contexts {
    /// The callers of context `c` are `callers[bounds[c]..bounds[c + 1]]`, as the items that
    /// they become when the call returns.
    callers: Vec<Item>,
    bounds: Vec<usize>,
    depths: Vec<u32>,
    /// The number of the first member of each group.
    groups: FxHashMap<Box<[Item]>, u32>,
}

impl Contexts {
    pub(super) fn new() -> Self {
        Self {
            callers: Vec::new(),
            bounds: vec![0, 0],
            depths: vec![0],
            groups: FxHashMap::default(),
        }
    }

    #[inline]
    pub(super) fn callers(&self, context: u32) -> &[Item] {
        &self.callers[self.bounds[context as usize]..self.bounds[context as usize + 1]]
    }

    /// The fewest calls that are open in this context.
    pub(super) fn depth(&self, context: u32) -> usize {
        self.depths[context as usize] as usize
    }

    /// Copies from `old` the contexts that `items` need, and gives the items the new numbers.
    /// The copies are not shared with equal contexts that arise later. Says how many items' worth
    /// of memory they take.
    pub(super) fn import(&mut self, old: &Self, items: &mut [Vec<Item>]) -> usize {
        let mut needed: IndexSet<u32, FxBuildHasher> = [ROOT].into_iter().collect();
        let renumber = |item: Item, needed: &mut IndexSet<u32, _>| Item {
            context: needed.insert_full(item.context).0 as u32,
            ..item
        };
        items
            .iter_mut()
            .flatten()
            .for_each(|item| *item = renumber(*item, &mut needed));
        while let Some(&context) = needed.get_index(self.depths.len()) {
            self.callers.extend(
                old.callers(context)
                    .iter()
                    .map(|&caller| renumber(caller, &mut needed)),
            );
            self.bounds.push(self.callers.len());
            self.depths.push(old.depths[context as usize]);
        }
        self.callers.len() + 2 * self.depths.len()
    }

    /// Numbers a group of contexts that may wait for each other, as left recursion makes them,
    /// and says whether the group is new. The members get consecutive numbers.
    ///
    /// `group` has each member's callers, sorted, then [`SEPARATOR`]. Members name each other as
    /// [`FRESH`] with their index in the group.
    pub(super) fn intern(&mut self, group: &[Item]) -> (u32, bool) {
        if let Some(&first) = self.groups.get(group) {
            return (first, false);
        }
        let first = self.depths.len() as u32;
        let outside = group.iter().filter(|caller| caller.context & FRESH == 0);
        let depth = outside
            .map(|caller| self.depths[caller.context as usize])
            .min()
            .unwrap_or(0)
            + 1;
        for &caller in group {
            if caller == SEPARATOR {
                self.bounds.push(self.callers.len());
                self.depths.push(depth);
            } else if caller.context & FRESH == 0 {
                self.callers.push(caller);
            } else {
                self.callers.push(Item {
                    context: first + (caller.context & !FRESH),
                    ..caller
                });
            }
        }
        self.groups.insert(group.into(), first);
        (first, true)
    }
}
