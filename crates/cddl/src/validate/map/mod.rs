//! Groups in maps.
//!
//! A map matches if its members can be shared out among the entries of some expansion of the
//! group (one alternative for each choice, a count for each repetition), so member order never
//! matters. A cut keeps the members whose keys it matches from all later entries.
//!
//! Most groups are one flat sequence, which a single pass decides. The rest are searched.

mod assign;
mod flat;
mod keys;
mod links;
mod plan;
mod search;

use normative_cbor::{Item, View};

pub(super) use assign::{Assignment, Slot};
pub(super) use keys::Keys;
pub(super) use links::{Links, Tables};
pub(crate) use plan::{Body, Plan};

use super::machine::Machine;

/// Space that is used again from one map to the next.
#[derive(Default)]
pub(super) struct Scratch {
    /// For each flat map that is being matched, how many members each of its parts has taken.
    counts: Vec<u32>,
    searches: Vec<search::Space>,
}

impl Machine<'_> {
    pub(super) fn map(&mut self, plan: &Plan, item: Item<'_>) -> bool {
        let View::Map(members) = item.view() else {
            return false;
        };
        self.work += (members.len() + plan.parts.len()) as u64;
        let mark = self.trail.mark();
        if plan.is_flat
            && let Some(verdict) = self.flat_map(plan, members.clone())
        {
            return verdict;
        }
        self.trail.rewind(mark);
        search::matches(self, plan, members)
    }
}
