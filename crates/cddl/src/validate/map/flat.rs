//! One pass over a map whose group has no choices: each member goes to the first entry it fits.

use normative_cbor::{Item, Members};

use super::Plan;
use crate::validate::machine::Machine;

impl Machine<'_> {
    /// The verdict; `None` if this pass failed but another sharing-out might not.
    pub(super) fn flat_map(&mut self, plan: &Plan, mut members: Members<'_>) -> Option<bool> {
        let base = self.scratch.counts.len();
        self.scratch.counts.resize(base + plan.parts.len(), 0);
        let mut met_full = false;
        let placed = members.all(|(key, value)| self.place(plan, base, key, value, &mut met_full));
        let counts = &self.scratch.counts[base..];
        let enough = |&part: &usize| u64::from(counts[part]) >= plan.parts[part].min;
        let verdict = match placed {
            true if plan.required.iter().all(enough) => Some(true),
            true => (!plan.may_starve).then_some(false),
            false => (!met_full).then_some(false),
        };
        self.scratch.counts.truncate(base);
        verdict
    }

    #[inline(always)]
    fn place(
        &mut self,
        plan: &Plan,
        base: usize,
        key: Item<'_>,
        value: Item<'_>,
        met_full: &mut bool,
    ) -> bool {
        let mut last_part = usize::MAX;
        let mut skipped_full = false;
        for pair in plan
            .keys
            .for_item(key)
            .iter()
            .map(|&index| &plan.pairs[index as usize])
        {
            if pair.part > last_part {
                break;
            }
            let mark = self.trail.mark();
            if !pair.is_indexed && !self.matches(pair.key, key) {
                continue;
            }
            if u64::from(self.scratch.counts[base + pair.part]) >= plan.parts[pair.part].max {
                skipped_full = true;
            } else if self.matches(pair.value, value) {
                self.scratch.counts[base + pair.part] += 1;
                return true;
            }
            self.trail.rewind(mark);
            if pair.cut {
                last_part = pair.part;
            }
        }
        *met_full = skipped_full;
        false
    }
}
