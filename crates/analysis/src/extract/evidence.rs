//! How much a candidate's own text says that it is a rule.

use normative_abnf::syntax::{Definition, Expr, ExprKind};

use super::Candidate;
use super::block::{Block, Label};
use super::lexeme::{Census, Known};
use super::respell::Respelling;
use super::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// It is not ABNF, or is a sentence.
    Unreadable,
    /// It is ABNF, but is laid out like a statement or a parameter.
    Doubtful,
    /// It is ABNF, but so plain that it could be an assignment.
    Weak,
    Strong,
}

pub(super) fn weigh(candidate: &Candidate, block: &Block, known: &Known, core: &Known) -> Evidence {
    let Ok(definition) = &candidate.reading.definition else {
        return Evidence::Unreadable;
    };
    if block.label == Label::Abnf {
        return Evidence::Strong;
    }
    let (text, body) = (candidate.reading.text.text(), &definition.body);
    if Census::of(&text[body.span.range()], known).is_sentence() && body.walk().any(is_row_of_words)
    {
        return Evidence::Unreadable;
    }
    // ASN.1, with its `::=`, has `BIT STRING` and `OCTET STRING`, and `/=` divides.
    let is_foreign = candidate.was_respelled(Respelling::Operator);
    let is_core = |name: &str| {
        !name.contains(char::is_lowercase) && core.contains(&name.to_ascii_lowercase())
    };
    let uses_core = body.references().any(|(name, _)| is_core(name));
    let has_values = body
        .walk()
        .any(|expr| matches!(expr.kind, ExprKind::Values(_) | ExprKind::Range(..)));
    let is_oddly_set = candidate.draft.head.tight || candidate.draft.setting.in_sentence;
    if has_values || (uses_core && !is_foreign) {
        Evidence::Strong
    } else if is_oddly_set
        || candidate.was_respelled(Respelling::Spacing)
        || candidate.was_respelled(Respelling::SingleQuotes)
        || is_statement(definition, text)
    {
        Evidence::Doubtful
    } else if (definition.incremental && !is_foreign) || body.walk().any(is_typical) {
        Evidence::Strong
    } else {
        Evidence::Weak
    }
}

/// Whether programs and examples seldom have anything like it.
fn is_typical(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Repetition { min, max, .. } if *min <= 1 && *max != Some(*min) => true,
        ExprKind::Text { case_sensitive, .. } => *case_sensitive,
        ExprKind::Prose(prose) => words::mentions(prose, words::DEFINING),
        _ => expr
            .children()
            .iter()
            .any(|child| matches!(child.kind, ExprKind::Text { .. })),
    }
}

/// Whether three bare names stand in a row, which a list of keywords such as `and / or` lacks.
fn is_row_of_words(expr: &Expr) -> bool {
    let is_word = |item: &Expr| matches!(&item.kind, ExprKind::Rule(name) if name.contains(char::is_lowercase));
    matches!(expr.kind, ExprKind::Concatenation(_))
        && expr
            .children()
            .windows(3)
            .any(|row| row.iter().all(is_word))
}

/// `x = y;`, `x = f(y)`, `x = a[i]` or `x = 0x1F`.
fn is_statement(definition: &Definition, text: &str) -> bool {
    let is_call_or_number = |expr: &Expr| match expr.kind {
        ExprKind::Rule(_) => text[expr.span.end..].starts_with(['(', '[']),
        ExprKind::Repetition { .. } => text[expr.span.range()].starts_with("0x"),
        _ => false,
    };
    text[definition.span.end..].starts_with(";\n") || definition.body.walk().any(is_call_or_number)
}
