//! Parts of a rule that match nothing or add nothing.

use normative_abnf::syntax::{Expr, ExprKind};
use normative_abnf::{Diagnostic, Rule, Severity, Source};
use rustc_hash::FxHashMap;

use super::{Subject, written};
use crate::rules::{prose, shape};

pub(super) fn faults(subject: &Subject) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    for rule in subject.checked() {
        for (source, definition) in written(rule) {
            findings.extend(
                prose(&definition.body)
                    .into_iter()
                    .map(|expr| prose_finding(rule, source, expr)),
            );
            let inner = definition.body.alternatives().iter().flat_map(Expr::walk);
            for choice in inner.filter(|expr| matches!(expr.kind, ExprKind::Alternation(_))) {
                findings.extend(repeated(
                    rule,
                    choice.children().iter().map(|expr| (source, expr)),
                ));
            }
        }
        let outer = written(rule).flat_map(|(source, definition)| {
            definition
                .body
                .alternatives()
                .iter()
                .map(move |expr| (source, expr))
        });
        findings.extend(repeated(rule, outer));
    }
    for (rule, source, expr) in subject.expressions() {
        findings.extend(
            empty_range(expr, subject.severity(rule))
                .map(|finding| finding.at(source, expr.span, "")),
        );
    }
    findings
}

fn prose_finding(rule: &Rule, source: &Source, expr: &Expr) -> Diagnostic {
    Diagnostic::warning(
        "prose",
        format!("`{}` relies on prose, which matches nothing", rule.name()),
    )
    .at(source, expr.span, "")
    .with_help("write it as ABNF, or supply the grammar that it refers to")
}

/// One finding for a choice, however many of its alternatives repeat an earlier one.
fn repeated<'g>(
    rule: &Rule,
    alternatives: impl Iterator<Item = (&'g Source, &'g Expr)>,
) -> Option<Diagnostic> {
    let mut firsts = FxHashMap::default();
    let mut repeats = alternatives.filter_map(|again| {
        let first = *firsts.entry(shape(again.1, &|name| name)).or_insert(again);
        (!std::ptr::eq(first.1, again.1)).then_some((first, again))
    });
    let ((first_source, first), (source, expr)) = repeats.next()?;
    let label = match repeats.count() {
        0 => "again here".to_owned(),
        more => format!("again here, and {more} more like it"),
    };
    let differs_in_case =
        matches!(expr.kind, ExprKind::Text { .. }) && expr.to_string() != first.to_string();
    let message = format!("`{}` has the same alternative twice", rule.name());
    let finding = Diagnostic::warning("duplicate-alternative", message)
        .at(source, expr.span, label)
        .also(first_source, first.span, "first here")
        .with_optional_help(
            differs_in_case.then_some("quoted text ignores case, unless it is written %s\"...\""),
        );
    Some(finding)
}

/// Swapped bounds get `severity`; values that merely cannot occur in text are a warning.
fn empty_range(expr: &Expr, severity: Severity) -> Option<Diagnostic> {
    let is_no_character = |value: u32| char::from_u32(value).is_none();
    let swapped = |what, right: String| {
        Diagnostic::new(
            severity,
            "empty-range",
            format!("this {what} matches nothing: its bounds are the wrong way round"),
        )
        .with_help(format!("did you mean `{right}`?"))
    };
    let outside_unicode = || {
        Diagnostic::warning(
            "empty-range",
            "this value matches nothing: no text contains it",
        )
        .with_note("surrogates (%xD800-DFFF) and values above %x10FFFF are not characters")
    };
    match expr.kind {
        ExprKind::Range(low, high) if low > high => {
            Some(swapped("range", format!("%x{high:02X}-{low:02X}")))
        }
        ExprKind::Repetition {
            min,
            max: Some(max),
            ..
        } if min > max => Some(swapped("repetition", format!("{max}*{min}"))),
        ExprKind::Range(low, high) if is_no_character(low) && (high < 0xE000 || low > 0xE000) => {
            Some(outside_unicode())
        }
        ExprKind::Values(ref values) if values.iter().copied().any(is_no_character) => {
            Some(outside_unicode())
        }
        _ => None,
    }
}
