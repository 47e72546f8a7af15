//! Questions about rules as they are written.

use normative_abnf::syntax::{Expr, ExprKind};
use normative_abnf::{Grammar, Rule};

use crate::automata::Graph;

/// Which rules each rule mentions, by [`normative_abnf::RuleId::index`].
pub(crate) fn mentions(grammar: &Grammar) -> Graph {
    let mentioned = |rule| {
        references(rule)
            .filter_map(|name| Some(grammar.rule(name)?.id().index()))
            .collect()
    };
    grammar.rules().map(mentioned).collect()
}

/// The names that `rule` uses, in source order.
pub(crate) fn references(rule: &Rule) -> impl Iterator<Item = &str> {
    rule.alternatives()
        .flat_map(Expr::references)
        .map(|(name, _)| name)
}

/// The alternatives of `rule`, also those inside a group that is a whole alternative.
pub(crate) fn flat_alternatives(rule: &Rule) -> Vec<&Expr> {
    fn collect<'e>(expr: &'e Expr, into: &mut Vec<&'e Expr>) {
        match expr.kind {
            ExprKind::Group(_) | ExprKind::Alternation(_) => {
                expr.children().iter().for_each(|part| collect(part, into));
            }
            _ => into.push(expr),
        }
    }
    let mut alternatives = Vec::new();
    rule.alternatives()
        .for_each(|alternative| collect(alternative, &mut alternatives));
    alternatives
}

/// The prose in `expr`, except under a repetition of zero times such as `0<pchar>`.
pub(crate) fn prose(expr: &Expr) -> Vec<&Expr> {
    match expr.kind {
        ExprKind::Prose(_) => vec![expr],
        ExprKind::Repetition { max: Some(0), .. } => Vec::new(),
        _ => expr.children().iter().flat_map(prose).collect(),
    }
}

/// Whether some of what `rule` means is given as prose.
pub(crate) fn has_prose(rule: &Rule) -> bool {
    rule.alternatives()
        .any(|alternative| !prose(alternative).is_empty())
}

/// Whether `rule` lacks an `=` definition or mentions a name that has none at all.
pub(crate) fn is_incomplete(grammar: &Grammar, rule: &Rule) -> bool {
    !rule.is_defined() || references(rule).any(|name| grammar.rule(name).is_none())
}

/// Whether two rules differ only in layout and spelling.
pub(crate) fn same_text(one: &Rule, other: &Rule) -> bool {
    let (one, other) = (flat_alternatives(one), flat_alternatives(other));
    one.len() == other.len() && one.iter().zip(other).all(|(one, other)| one.same_as(other))
}

/// A text that is equal for expressions written alike. `rename` sees each name in lower case.
pub(crate) fn shape(expr: &Expr, rename: &impl Fn(String) -> String) -> String {
    let parts = |separator| {
        expr.children()
            .iter()
            .map(|part| shape(part, rename))
            .collect::<Vec<_>>()
            .join(separator)
    };
    match &expr.kind {
        ExprKind::Alternation(_) => format!("({})", parts("/")),
        ExprKind::Concatenation(_) => format!("({})", parts(" ")),
        ExprKind::Repetition { min, max, .. } => format!("{min}*{max:?}({})", parts("")),
        ExprKind::Optional(_) => format!("[{}]", parts("")),
        ExprKind::Group(_) => parts(""),
        ExprKind::Rule(name) => rename(name.to_ascii_lowercase()),
        ExprKind::Text {
            case_sensitive: false,
            ..
        } => expr.to_string().to_ascii_lowercase(),
        _ => expr.to_string(),
    }
}
