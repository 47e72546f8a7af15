//! Parsers that run a chain more than once, or do something around it.

use super::State;
use super::chain::{ByNext, Chain, Step, by_next};
use crate::RuleId;

/// `item` is tried only before the marked bytes.
pub(super) fn repeat(item: Chain, marked: ByNext<bool>, min: u64, max: u64) -> Step {
    Step::other(move |input, state| {
        let (mut rest, mut count, nodes) = (input, 0, state.nodes.len());
        while count < max && by_next(&marked, rest) {
            let before = state.nodes.len();
            match item.parse_inline(rest, state) {
                Ok((after, ())) if after.len() < rest.len() => (rest, count) = (after, count + 1),
                // An empty iteration ends the loop, and counts only if one is still owed.
                Ok(_) if count < min => return Ok((rest, ())),
                Ok(_) | Err(nom::Err::Error(())) => {
                    state.nodes.truncate(before);
                    break;
                }
                Err(fatal) => return Err(fatal),
            }
        }
        if count >= min {
            Ok((rest, ()))
        } else {
            state.back_out(input, rest, nodes)
        }
    })
}

/// Applies the predicates of `rule` to the match of its body.
pub(super) fn guard(rule: RuleId, body: Chain) -> Step {
    Step::other(move |input, state| {
        let nodes = state.nodes.len();
        let (rest, ()) = body.parse(input, state)?;
        if state.predicates_accept(rule, input, rest) {
            Ok((rest, ()))
        } else {
            state.back_out(input, rest, nodes)
        }
    })
}

/// Lets the predicates inside `rule` know where it starts.
pub(super) fn anchor(rule: RuleId, body: Chain) -> Step {
    Step::other(move |input, state: &mut State<'_>| {
        state.anchors.push((rule, state.offset(input)));
        let outcome = body.parse(input, state);
        state.anchors.pop();
        outcome
    })
}
