//! The right-hand side of a rule.

use std::fmt;

use crate::Span;

/// An ABNF expression and its place. `Display` prints it as ABNF, on one line.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Where it is, in the source of its definition.
    pub span: Span,
}

/// The forms of expression that RFC 5234 and RFC 7405 define.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// `a / b`: two or more alternatives.
    Alternation(Vec<Expr>),
    /// `a b`: two or more items.
    Concatenation(Vec<Expr>),
    /// `2*3a`, `*a` or `4a`.
    Repetition {
        /// The fewest times.
        min: u64,
        /// The most times, if bounded.
        max: Option<u64>,
        /// What is repeated.
        item: Box<Expr>,
    },
    /// `[a]`.
    Optional(Box<Expr>),
    /// `(a)`.
    Group(Box<Expr>),
    /// A rule's name, as spelled here.
    Rule(String),
    /// `"abc"`, `%i"abc"` or `%s"abc"`.
    Text {
        /// What stands between the quotes.
        text: String,
        /// Whether it has the `%s` prefix.
        case_sensitive: bool,
    },
    /// `%x61` or `%x61.62.63`.
    Values(Vec<u32>),
    /// `%x61-7A`, both ends included.
    Range(u32, u32),
    /// `<words>`, without the brackets. Matches nothing.
    Prose(String),
}

impl Expr {
    /// The expressions directly inside this one.
    pub fn children(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Alternation(items) | ExprKind::Concatenation(items) => items,
            ExprKind::Repetition { item, .. }
            | ExprKind::Optional(item)
            | ExprKind::Group(item) => std::slice::from_ref(item),
            _ => &[],
        }
    }

    pub(crate) fn children_mut(&mut self) -> &mut [Expr] {
        match &mut self.kind {
            ExprKind::Alternation(items) | ExprKind::Concatenation(items) => items,
            ExprKind::Repetition { item, .. }
            | ExprKind::Optional(item)
            | ExprKind::Group(item) => std::slice::from_mut(item),
            _ => &mut [],
        }
    }

    /// This expression and all inside it, in source order.
    pub fn walk(&self) -> impl Iterator<Item = &Expr> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.children().iter().rev());
            Some(next)
        })
    }

    /// The rule names used, with their places, in source order.
    pub fn references(&self) -> impl Iterator<Item = (&str, Span)> {
        self.walk().filter_map(|expr| match &expr.kind {
            ExprKind::Rule(name) => Some((name.as_str(), expr.span)),
            _ => None,
        })
    }

    /// The alternatives of an alternation; of any other expression, just itself.
    pub fn alternatives(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Alternation(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// Whether both are written alike, apart from layout, redundant parentheses around one
    /// expression, the base of numbers, and case where ABNF ignores it.
    pub fn same_as(&self, other: &Expr) -> bool {
        use ExprKind::*;
        let same_head = match (&self.kind, &other.kind) {
            (Group(inner), _) => return inner.same_as(other),
            (_, Group(inner)) => return self.same_as(inner),
            (Alternation(_), Alternation(_))
            | (Concatenation(_), Concatenation(_))
            | (Optional(_), Optional(_)) => true,
            (
                Repetition { min, max, .. },
                Repetition {
                    min: low,
                    max: high,
                    ..
                },
            ) => (min, max) == (low, high),
            (Rule(a), Rule(b))
            | (
                Text {
                    text: a,
                    case_sensitive: false,
                },
                Text {
                    text: b,
                    case_sensitive: false,
                },
            ) => a.eq_ignore_ascii_case(b),
            (Prose(a), Prose(b))
            | (
                Text {
                    text: a,
                    case_sensitive: true,
                },
                Text {
                    text: b,
                    case_sensitive: true,
                },
            ) => a == b,
            (Values(a), Values(b)) => a == b,
            (Range(a, b), Range(c, d)) => (a, b) == (c, d),
            _ => false,
        };
        let (ours, theirs) = (self.children(), other.children());
        same_head
            && ours.len() == theirs.len()
            && ours.iter().zip(theirs).all(|(a, b)| a.same_as(b))
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Alternation(items) => join(f, items, " / "),
            ExprKind::Concatenation(items) => join(f, items, " "),
            ExprKind::Repetition { min, max, item } => match (*min, *max) {
                (0, None) => write!(f, "*{item}"),
                (min, None) => write!(f, "{min}*{item}"),
                (min, Some(max)) if min == max => write!(f, "{min}{item}"),
                (0, Some(max)) => write!(f, "*{max}{item}"),
                (min, Some(max)) => write!(f, "{min}*{max}{item}"),
            },
            ExprKind::Optional(item) => write!(f, "[{item}]"),
            ExprKind::Group(item) => write!(f, "({item})"),
            ExprKind::Rule(name) => f.write_str(name),
            ExprKind::Text {
                text,
                case_sensitive: true,
            } => write!(f, "%s\"{text}\""),
            ExprKind::Text {
                text,
                case_sensitive: false,
            } => write!(f, "\"{text}\""),
            ExprKind::Values(values) => {
                f.write_str("%x")?;
                join(f, values.iter().map(|value| format!("{value:02X}")), ".")
            }
            ExprKind::Range(low, high) => write!(f, "%x{low:02X}-{high:02X}"),
            ExprKind::Prose(text) => write!(f, "<{text}>"),
        }
    }
}

fn join(
    f: &mut fmt::Formatter<'_>,
    items: impl IntoIterator<Item = impl fmt::Display>,
    separator: &str,
) -> fmt::Result {
    for (index, item) in items.into_iter().enumerate() {
        write!(f, "{}{item}", if index == 0 { "" } else { separator })?;
    }
    Ok(())
}
