//! Names that are used but not defined, defined but not used, or defined twice.

use indexmap::IndexMap;
use normative_abnf::syntax::{ExprKind, RuleList};
use normative_abnf::{Diagnostic, Rule, Severity, suggest};
use rustc_hash::FxHashMap;

use super::{Subject, at_name, is_own};
use crate::quote::listed;

/// Suggestions take time in proportion to the grammar, so only the first faults get one.
const MAX_SUGGESTIONS: usize = 100;

pub(super) fn undefined(subject: &Subject) -> Vec<Diagnostic> {
    let grammar = subject.grammar;
    let mut uses: IndexMap<_, Vec<_>> = IndexMap::new();
    for (rule, source, expr) in subject.expressions() {
        if let ExprKind::Rule(name) = &expr.kind
            && grammar.rule(name).is_none()
        {
            uses.entry(name.to_ascii_lowercase())
                .or_default()
                .push((name, rule, source, expr.span));
        }
    }
    let mut findings = Vec::new();
    for uses in uses.values() {
        let &(name, rule, source, span) = uses
            .iter()
            .find(|used| subject.severity(used.1) == Severity::Error)
            .unwrap_or(&uses[0]);
        let candidates = grammar
            .rules()
            .map(Rule::name)
            .take_while(|_| findings.len() < MAX_SUGGESTIONS);
        let help = match suggest::closest(name, candidates) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "define it, or supply the grammar that does".to_owned(),
        };
        let label = if uses.len() == 1 {
            "used here".to_owned()
        } else {
            format!("one of {} uses", uses.len())
        };
        let finding = Diagnostic::new(
            subject.severity(rule),
            "undefined-rule",
            format!("`{name}` is not defined"),
        );
        findings.push(finding.at(source, span, label).with_help(help));
    }
    for rule in subject.checked().filter(|rule| !rule.is_defined()) {
        let message = format!("`{}` is extended with `=/` but never defined", rule.name());
        let finding = at_name(
            Diagnostic::new(subject.severity(rule), "undefined-rule", message),
            rule,
            "",
        );
        findings.push(finding.with_help("write `=`, or supply the grammar that defines it"));
    }
    findings
}

/// One finding for each unreachable part of the grammar, at the rule that leads to the rest of it.
pub(super) fn unused(subject: &Subject) -> Vec<Diagnostic> {
    let mut is_accounted_for = subject.reachable.clone();
    let mut findings = Vec::new();
    for index in subject.mentions.bottom_up().into_iter().rev() {
        let rule = subject.rules[index];
        if is_accounted_for[index] || !is_own(subject.grammar, rule) {
            continue;
        }
        let mut part = Vec::new();
        subject
            .mentions
            .visit(index, &mut is_accounted_for, &mut part);
        part.sort_unstable();
        let others = part
            .iter()
            .filter(|&&other| other != index)
            .map(|&other| subject.rules[other]);
        let others: Vec<_> = others
            .filter(|other| is_own(subject.grammar, other))
            .map(Rule::name)
            .collect();
        let message = format!(
            "`{}` is not used by the start rule `{}`",
            rule.name(),
            subject.start.name()
        );
        let finding = at_name(Diagnostic::warning("unused-rule", message), rule, "");
        findings.push(if others.is_empty() {
            finding
        } else {
            finding.with_note(format!("nor is what it leads to: {}", listed(others)))
        });
    }
    findings
}

/// A grammar loads only if a second definition repeats the first, and then keeps just one.
pub(super) fn restated(subject: &Subject) -> Vec<Diagnostic> {
    let source = subject.grammar.source();
    let definitions = RuleList::parse(source)
        .map(|list| list.definitions)
        .unwrap_or_default();
    let mut firsts = FxHashMap::default();
    let mut findings = Vec::new();
    for definition in definitions
        .iter()
        .filter(|definition| !definition.incremental)
    {
        let first = *firsts
            .entry(definition.name.to_ascii_lowercase())
            .or_insert(definition.name_span);
        if first != definition.name_span {
            let finding = Diagnostic::warning(
                "duplicate-rule",
                format!("`{}` is defined twice, alike", definition.name),
            );
            findings.push(
                finding
                    .at(source, definition.name_span, "defined again here")
                    .also(source, first, "first defined here"),
            );
        }
    }
    findings
}
