//! Parsers that note what the furthest failure wanted.

use super::State;
use super::chain::{Chain, MISS, Step};
use crate::RuleId;
use crate::compile::{Want, Wanted};
use crate::mismatch::Failure;

#[derive(Default)]
pub(crate) struct Trace {
    pub(crate) failure: Failure,
    /// The open rules and where each began.
    open: Vec<(RuleId, usize)>,
}

impl Trace {
    /// A failure at the very start of some rules is told as the want of the outermost.
    fn note(&mut self, offset: usize, want: Want) {
        if offset < self.failure.offset {
            return;
        }
        let begun = self
            .open
            .partition_point(|&(_, start)| start < offset)
            .max(1);
        let want = match self.open.get(begun - 1..=begun) {
            Some(&[(rule, _), (wanted, _)]) => Want {
                rule,
                what: Wanted::Rule(wanted),
            },
            _ => want,
        };
        self.failure.note(offset, want);
    }
}

pub(super) fn enter(rule: RuleId, body: Chain, has_predicate: bool) -> Step {
    Step::other(move |input, state: &mut State<'_>| {
        let start = state.offset(input);
        let earlier = has_predicate.then(|| state.trace.failure.clone());
        state.trace.open.push((rule, start));
        let outcome = body.parse(input, state);
        // How far a refused match got is of no interest.
        if let Some(earlier) = earlier.filter(|_| outcome.is_err()) {
            state.trace.failure = earlier;
            state.trace.note(
                start,
                Want {
                    rule,
                    what: Wanted::Rule(rule),
                },
            );
        }
        state.trace.open.pop();
        outcome
    })
}

pub(super) fn expect(want: Want, terminal: Chain) -> Step {
    Step::other(move |input, state| {
        let offset = state.offset(input);
        terminal
            .parse(input, state)
            .inspect_err(|_| state.trace.note(offset, want))
    })
}

pub(super) fn prose(want: Want) -> Step {
    Step::other(move |input, state| {
        let offset = state.offset(input);
        state.trace.failure.prose = Some(want);
        state.trace.note(offset, want);
        MISS
    })
}
