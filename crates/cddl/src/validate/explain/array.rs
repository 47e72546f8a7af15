//! Explains an array by the furthest element that its group tried and refused.

use normative_cbor::{Item, Items};

use super::finding::{Fault, Finding, MOST_FAULTS, Score};
use super::{Explainer, credit, describe, is_literal};
use crate::validate::array::Judge;
use crate::validate::machine::Machine;
use crate::validate::program::{Entry, Id};
use crate::validate::report::{FailureKind, Step};

/// How many elements, from the first, can tell the alternatives of a union apart.
const DISCRIMINATORS: usize = 3;

/// One match of an array's group, watched. Places are counted by the elements that are left.
struct Trace {
    label: usize,
    /// Elements to let pass, each with the type that is to take it.
    forgiven: Vec<(usize, Id)>,
    /// The furthest refusal, and the entries that refused there with whether they were required.
    furthest: usize,
    refusals: Vec<(Entry, bool)>,
    /// For each element, the type that took it last.
    takers: Vec<Option<Id>>,
    /// The entry that last took an element, if it could have done without.
    greedy: Option<Entry>,
    /// If the group itself matched, the elements that it left.
    left_over: Option<usize>,
}

impl Judge for Trace {
    fn array(&self) -> usize {
        self.label
    }

    fn takes(
        &mut self,
        machine: &mut Machine<'_>,
        entry: &Entry,
        element: Option<Item<'_>>,
        left: usize,
        required: bool,
    ) -> bool {
        if self.forgiven.contains(&(left, entry.value)) {
            return true;
        }
        if element.is_some_and(|element| machine.matches(entry.value, element)) {
            let index = self.takers.len() - left;
            (self.takers[index], self.greedy) = (Some(entry.value), (!required).then_some(*entry));
            return true;
        }
        if left < self.furthest {
            self.furthest = left;
            self.refusals.clear();
        }
        if left == self.furthest
            && self
                .refusals
                .iter()
                .all(|(known, _)| known.value != entry.value)
        {
            self.refusals.push((*entry, required));
        }
        false
    }
}

impl Trace {
    /// Whether the group stopped short of the end with no entry left to try.
    fn has_surplus(&self) -> bool {
        self.left_over
            .is_some_and(|left| left > 0 && left < self.furthest)
    }

    /// The index of the element at which the match failed, if it failed at one.
    fn refused(&self) -> Option<usize> {
        let is_at_element = self.left_over != Some(0) && !self.has_surplus() && self.furthest > 0;
        self.takers
            .len()
            .checked_sub(self.furthest)
            .filter(|_| is_at_element)
    }
}

impl Explainer<'_, '_> {
    /// After each refused element the match is run again with that one let pass, which shows how
    /// much of the rest fits.
    pub(super) fn array(
        &mut self,
        ty: Id,
        group: Id,
        array: Item<'_>,
        elements: &Items<'_>,
    ) -> Finding {
        let mut finding = Finding::near();
        let mut trace = self.trace(group, elements, Vec::new());
        let mut first_faults = None;
        while let Some(index) = trace
            .refused()
            .filter(|_| trace.forgiven.len() < MOST_FAULTS)
        {
            let Some(element) = elements.clone().nth(index) else {
                break;
            };
            let taker = self.element(&mut trace, index, element, &mut finding);
            first_faults.get_or_insert(finding.faults.len());
            trace.forgiven.push((trace.furthest, taker));
            trace = self.trace(group, elements, trace.forgiven);
        }
        finding.score += self.matched(&trace, elements);
        let has_wrong_length = trace.left_over != Some(0) && trace.refused().is_none();
        if has_wrong_length {
            finding.score += Score::MISSING;
        }
        match first_faults {
            None if trace.has_surplus() => {
                finding.push(self.surplus(ty, group, array, elements, &trace))
            }
            None => finding.push(self.shortage(ty, array, elements, &trace)),
            // Later faults may only be the first one's consequences.
            Some(count) if has_wrong_length => {
                finding.faults.truncate(count);
                let length = if trace.has_surplus() { "long" } else { "short" };
                for fault in finding
                    .faults
                    .iter_mut()
                    .filter(|fault| fault.steps.len() == 1)
                {
                    fault.note.get_or_insert(format!(
                        "the array is also too {length}, so its elements may be out of place"
                    ));
                }
            }
            Some(_) => {}
        }
        finding
    }

    fn trace(&mut self, group: Id, elements: &Items<'_>, forgiven: Vec<(usize, Id)>) -> Trace {
        let mut trace = Trace {
            label: self.machine.memo.fresh_label(),
            forgiven,
            furthest: usize::MAX,
            refusals: Vec::new(),
            takers: vec![None; elements.len()],
            greedy: None,
            left_over: None,
        };
        let mut rest = elements.clone();
        trace.left_over = self
            .machine
            .alternatives(group, &mut rest, &mut trace)
            .then_some(rest.len());
        trace
    }

    /// Adds the faults of a refused element, and gives the type that it came nearest to.
    fn element(
        &mut self,
        trace: &mut Trace,
        index: usize,
        element: Item<'_>,
        finding: &mut Finding,
    ) -> Id {
        trace.refusals.sort_by_key(|(_, required)| !required);
        let (child, nearest) =
            self.nearest(trace.refusals.iter().map(|(entry, _)| entry.value), element);
        let entry = trace.refusals[nearest].0;
        let misses = u32::from(index < DISCRIMINATORS && is_literal(self.program, entry.value));
        finding.score += Score {
            misses,
            ..Score::of(child.score.credit)
        };
        // Where one of several literals was wanted, the rest of the array could be meant any way.
        let is_certain = trace
            .forgiven
            .iter()
            .all(|&(_, taker)| !is_literal(self.program, taker) || taker == entry.value);
        if is_certain {
            finding.adopt(child, &Step::Index(index), Some(entry.origin));
        }
        entry.value
    }

    fn matched(&self, trace: &Trace, elements: &Items<'_>) -> Score {
        let mut score = Score::of(1);
        for (index, (taker, element)) in trace.takers.iter().zip(elements.clone()).enumerate() {
            if let Some(ty) = *taker {
                score.credit += credit(self.program, ty, element);
                score.hits += u32::from(index < DISCRIMINATORS && is_literal(self.program, ty));
            }
        }
        score
    }

    fn surplus(
        &mut self,
        ty: Id,
        group: Id,
        array: Item<'_>,
        elements: &Items<'_>,
        trace: &Trace,
    ) -> Fault {
        let index = elements.len() - trace.left_over.unwrap_or_default();
        let element = elements.clone().nth(index).unwrap_or(array);
        let mut fault = Fault::new(
            FailureKind::UnexpectedElement,
            element,
            Vec::new(),
            self.program.origin(ty),
        );
        fault.steps.push(Step::Index(index));
        let mut alternatives = self.program.group(group).unwrap_or_default();
        while let [only] = alternatives
            && let [
                Entry {
                    min: 1,
                    max: 1,
                    value,
                    ..
                },
            ] = only[..]
            && let Some(inner) = self.program.group(value).filter(|_| self.machine.spend(1))
        {
            alternatives = inner;
        }
        if alternatives
            .iter()
            .any(|sequence| self.machine.covers(sequence, array))
        {
            fault.help = Some("a later alternative would fit, but in an array the first that matches is final; put the longer one first".into());
        }
        fault
    }

    fn shortage(&mut self, ty: Id, array: Item<'_>, elements: &Items<'_>, trace: &Trace) -> Fault {
        let needed: Vec<&Entry> = trace
            .refusals
            .iter()
            .filter(|refusal| refusal.1)
            .map(|refusal| &refusal.0)
            .collect();
        let site = needed
            .first()
            .map_or(self.program.origin(ty), |entry| entry.origin);
        let mut fault = Fault::new(
            FailureKind::MissingElement,
            array,
            needed.iter().map(|entry| entry.value).collect(),
            site,
        );
        if let (Some(greedy), Some(last)) = (trace.greedy, elements.clone().last())
            && needed
                .iter()
                .any(|entry| self.machine.matches(entry.value, last))
        {
            let taker = describe::source(self.program, greedy.origin);
            fault.help = Some(format!(
                "{taker} took the last element; in an array, an occurrence takes all it can and gives nothing back"
            ));
        }
        fault
    }
}
