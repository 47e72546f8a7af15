//! What a state would have taken next, as the rules in progress see it.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::automaton::{Automaton, StateId};
use super::build::{Label, Layout, Role};
use super::contexts::{FRESH, Item, ROOT};
use super::network::{Network, can_be_empty};
use crate::compile::{Plan, Want, Wanted};

/// The wants of the innermost rules come first. A rule that has not begun is not looked into.
pub(super) fn of_state(
    plan: &Plan,
    layout: &Layout,
    network: &Network,
    automaton: &Automaton,
    state: StateId,
) -> IndexSet<Want> {
    let mut wants = IndexSet::new();
    let mut seen = FxHashSet::default();
    let mut waiting: Vec<Item> = automaton.kernel(state).iter().rev().copied().collect();
    while let Some(item) = waiting.pop() {
        if !seen.insert(item) {
            continue;
        }
        if network.is_exit[item.state as usize] {
            match item.context {
                ROOT => drop(wants.insert(Want {
                    rule: plan.start,
                    what: Wanted::End,
                })),
                FRESH => {}
                context => waiting.extend(automaton.contexts.callers(context)),
            }
        }
        let is_top = layout.owners[item.state as usize] == 0;
        for edge in network.edges(item.state).iter().rev() {
            if can_be_empty(layout, edge.label) {
                waiting.push(Item {
                    state: edge.to,
                    ..item
                });
            }
            match edge.label {
                // To want the start rule, or an unnamed part of a rule, would say nothing.
                Label::Call(callee)
                    if is_top || layout.procedures[callee as usize].role != Role::Rule =>
                {
                    waiting.push(Item {
                        state: network.entries[callee as usize],
                        context: FRESH,
                    });
                }
                _ => wants.extend(layout.wants[item.state as usize]),
            }
        }
    }
    wants
}
