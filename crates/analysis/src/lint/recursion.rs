//! Recursion that never ends, and recursion that reads nothing first.

use normative_abnf::Diagnostic;

use super::{Subject, at_name};
use crate::automata::{Graph, Model, NodeId};
use crate::quote::listed;

/// The most rules of a cycle that a message spells out.
const MAX_CYCLE_SHOWN: usize = 12;

/// Rules that have no string even if prose and undefined names, reported elsewhere, had one.
pub(super) fn unproductive(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model(Model::forgiving);
    let is_barren = |&index: &usize| !model.cost(NodeId::new(index)).is_finite();
    let needed = |index| {
        model
            .uses()
            .successors(index)
            .iter()
            .copied()
            .filter(is_barren)
            .collect()
    };
    let needs: Graph = (0..model.rule_count())
        .map(|index| {
            if is_barren(&index) {
                needed(index)
            } else {
                Vec::new()
            }
        })
        .collect();
    let cycle_of = needs.cycle_of();
    let finding = |index: usize| {
        let rule = subject.rules[index];
        let message = format!("`{}` matches nothing", rule.name());
        let needed = listed(
            needs
                .successors(index)
                .iter()
                .map(|&other| subject.rules[other].name()),
        );
        let finding = Diagnostic::new(subject.severity(rule), "unproductive-rule", message);
        at_name(finding, rule, format!("it cannot end without {needed}")).with_optional_help(
            cycle_of[index].map(|_| "give the recursion an alternative that ends it"),
        )
    };
    subject
        .checked()
        .map(|rule| rule.id().index())
        .filter(is_barren)
        .map(finding)
        .collect()
}

/// One finding for each group of rules that are left-recursive through each other.
pub(super) fn left_recursive(subject: &Subject, model: &Model) -> Vec<Diagnostic> {
    let calls = model.left_calls();
    let name = |&index: &usize| subject.rules[index].name();
    let finding = |group: Vec<usize>| {
        let rule = subject.rules[group[0]];
        let cycle = calls.shortest_loop(group[0]).unwrap_or_default();
        let mut path: Vec<_> = cycle.iter().map(name).collect();
        if path.len() > MAX_CYCLE_SHOWN {
            path.splice(MAX_CYCLE_SHOWN - 2..path.len() - 1, ["..."]);
        }
        let finding = Diagnostic::warning(
            "left-recursion",
            format!("`{}` is left-recursive", rule.name()),
        );
        let finding = at_name(finding, rule, path.join(" -> "))
            .with_note("this is valid ABNF, but it has no PEG reading, and a recursive-descent parser would loop");
        if group.len() < cycle.len() {
            finding
        } else {
            finding.with_note(format!(
                "the recursion involves {}",
                listed(group.iter().map(name))
            ))
        }
    };
    calls
        .cycles()
        .into_iter()
        .filter(|group| subject.in_scope[group[0]])
        .map(finding)
        .collect()
}
