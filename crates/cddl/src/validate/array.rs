//! Groups in arrays, read as parsing expression grammars (RFC 8610, Appendix A).

use normative_cbor::{Item, Items, View};

use super::machine::Machine;
use super::memo::Key;
use super::program::{Entry, Id};

/// Judges the elements of one array. An explanation watches the match through its own.
pub(super) trait Judge {
    /// Where the array is, to tell its remembered results from those of others.
    fn array(&self) -> usize;

    /// Whether `entry` takes `element`, which is `None` past the end. `left` counts the elements
    /// from this one on, and `required` is false once the entry has occurred often enough.
    fn takes(
        &mut self,
        machine: &mut Machine<'_>,
        entry: &Entry,
        element: Option<Item<'_>>,
        left: usize,
        required: bool,
    ) -> bool;
}

struct Plain(usize);

impl Judge for Plain {
    fn array(&self) -> usize {
        self.0
    }

    #[inline(always)]
    fn takes(
        &mut self,
        machine: &mut Machine<'_>,
        entry: &Entry,
        element: Option<Item<'_>>,
        _: usize,
        _: bool,
    ) -> bool {
        element.is_some_and(|element| machine.matches(entry.value, element))
    }
}

impl Machine<'_> {
    pub(super) fn array(&mut self, group: Id, item: Item<'_>) -> bool {
        let View::Array(mut rest) = item.view() else {
            return false;
        };
        self.work += rest.len() as u64;
        self.alternatives(group, &mut rest, &mut Plain(item.offset())) && rest.len() == 0
    }

    /// Takes from `rest` what the first alternative that matches takes.
    #[inline]
    pub(super) fn alternatives(
        &mut self,
        group: Id,
        rest: &mut Items<'_>,
        judge: &mut impl Judge,
    ) -> bool {
        let (start, mark) = (rest.clone(), self.trail.mark());
        for sequence in self.program.group(group).unwrap_or_default() {
            if self.sequence(sequence, rest, judge) {
                return true;
            }
            self.waste(start.len() - rest.len());
            *rest = start.clone();
            self.trail.rewind(mark);
        }
        false
    }

    /// Counts elements that are gone over again. Long runs of them can take quadratic time.
    #[inline]
    fn waste(&mut self, elements: usize) {
        if elements > 64 {
            self.spend(elements);
        }
    }

    /// Whether one alternative, by itself, takes all the elements of an array.
    pub(super) fn covers(&mut self, sequence: &[Entry], array: Item<'_>) -> bool {
        let View::Array(mut rest) = array.view() else {
            return false;
        };
        self.sequence(sequence, &mut rest, &mut Plain(array.offset())) && rest.len() == 0
    }

    #[inline(always)]
    fn sequence(
        &mut self,
        entries: &[Entry],
        rest: &mut Items<'_>,
        judge: &mut impl Judge,
    ) -> bool {
        entries.iter().all(|entry| self.entry(entry, rest, judge))
    }

    #[inline(always)]
    fn entry(&mut self, entry: &Entry, rest: &mut Items<'_>, judge: &mut impl Judge) -> bool {
        if self.program.shape(entry.value).is_group {
            return self.repeat_group(entry, rest, judge);
        }
        for count in 0..entry.max {
            let before = rest.clone();
            if !judge.takes(self, entry, rest.next(), before.len(), count < entry.min) {
                *rest = before;
                return count >= entry.min;
            }
        }
        entry.min <= entry.max
    }

    #[inline(never)]
    fn repeat_group(
        &mut self,
        entry: &Entry,
        rest: &mut Items<'_>,
        judge: &mut impl Judge,
    ) -> bool {
        let group = self.program.shape(entry.value).real;
        for count in 0..entry.max {
            let left = rest.len();
            let taken = self.remembered(Key::of_group(group, judge.array(), left), |this| {
                let matched = this.alternatives(group, rest, judge);
                this.work += (left - rest.len()) as u64;
                matched.then(|| (left - rest.len()) as u32)
            });
            match taken {
                None => return count >= entry.min,
                // It would go on matching nothing, as often as the minimum asks.
                Some(0) => break,
                Some(taken) if rest.len() == left => {
                    self.waste(taken as usize);
                    rest.nth(taken as usize - 1);
                }
                Some(_) => {}
            }
        }
        entry.min <= entry.max
    }
}
