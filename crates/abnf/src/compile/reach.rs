//! Finds the rules that a start rule needs, and reports those that are missing.

use rustc_hash::FxHashSet;

use super::graph;
use crate::suggest::closest;
use crate::{Diagnostic, Grammar, GrammarError, Rule, RuleId, Source, Span};

/// Each suggestion reads every name, so only the first few errors get one.
const MAX_SUGGESTIONS: usize = 100;

pub(super) fn find(grammar: &Grammar, name: &str) -> Result<RuleId, Diagnostic> {
    grammar.start_rule(Some(name)).map(Rule::id)
}

/// The rules reachable from `start`, each after those it uses, cycles aside.
pub(super) fn reachable(grammar: &Grammar, start: RuleId) -> Result<Vec<RuleId>, GrammarError> {
    let used = |rule: &Rule| {
        let known = references(rule).filter_map(|(_, name, _)| grammar.rule(name));
        known.map(|rule| rule.id().index()).collect()
    };
    let uses: Vec<Vec<usize>> = grammar.rules().map(used).collect();
    let order: Vec<RuleId> = graph::post_order(&uses, [start.index()])
        .into_iter()
        .map(|index| RuleId(index as u32))
        .collect();
    GrammarError::check(missing(grammar, order.clone())).map(|()| order)
}

fn references(rule: &Rule) -> impl Iterator<Item = (&Source, &str, Span)> {
    rule.parts().flat_map(|(source, definition)| {
        definition
            .body
            .references()
            .map(move |(name, span)| (source, name, span))
    })
}

fn missing(grammar: &Grammar, mut reachable: Vec<RuleId>) -> Vec<Diagnostic> {
    reachable.sort_unstable();
    let mut reported = FxHashSet::default();
    let mut faults = Vec::new();
    for rule in reachable.into_iter().map(|id| &grammar[id]) {
        if let Some((source, addition)) = rule.parts().next().filter(|_| !rule.is_defined()) {
            let message = format!("`{}` is extended with `=/` but never defined", rule.name());
            faults.push(
                Diagnostic::error("undefined-rule", message)
                    .at(source, addition.name_span, "")
                    .with_help("define it with `=`, or supply the grammar that does with --with"),
            );
        }
        for (source, name, span) in references(rule) {
            if grammar.rule(name).is_none() && reported.insert(name.to_ascii_lowercase()) {
                let suggestion =
                    (faults.len() < MAX_SUGGESTIONS).then(|| did_you_mean(grammar, name));
                let otherwise =
                    || "define it, or supply the grammar that does with --with".to_owned();
                faults.push(
                    Diagnostic::error("undefined-rule", format!("`{name}` is not defined"))
                        .at(source, span, format!("used by `{}`", rule.name()))
                        .with_help(suggestion.flatten().unwrap_or_else(otherwise)),
                );
            }
        }
    }
    faults
}

fn did_you_mean(grammar: &Grammar, name: &str) -> Option<String> {
    closest(name, grammar.rules().map(Rule::name)).map(|near| format!("did you mean `{near}`?"))
}

pub(super) fn no_peg_reading(grammar: &Grammar, cycle: &[RuleId]) -> Diagnostic {
    let first = &grammar[cycle[0]];
    let names: Vec<&str> = cycle
        .iter()
        .chain(&cycle[..1])
        .map(|&id| grammar[id].name())
        .collect();
    let message = format!(
        "`{}` is left-recursive, so it has no PEG reading",
        first.name()
    );
    let mut fault = Diagnostic::error("left-recursion", message);
    if let Some((source, definition)) = first.parts().next() {
        fault = fault.at(source, definition.name_span, names.join(" -> "));
    }
    fault.with_help("use the ABNF reading, and no token rule that reaches this one")
}
