//! ABNF as it is written: definitions, expressions and comments, with their places.

mod convert;
mod expr;
mod hints;
mod read;

pub use expr::{Expr, ExprKind};
pub(crate) use read::read_trusted;

use crate::Span;

/// The most groups and options that may be open at once in one rule.
pub const MAX_NESTING: usize = 128;

/// One ABNF text. Only its syntax has been checked; [`Grammar`](crate::Grammar) gives it meaning.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RuleList {
    /// The definitions, in source order.
    pub definitions: Vec<Definition>,
    /// The comments, in source order, each from its `;` up to its line ending.
    pub comments: Vec<Span>,
}

/// One `name = ...` or `name =/ ...`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    /// The name, as spelled here.
    pub name: String,
    /// The place of the name.
    pub name_span: Span,
    /// Whether this is `=/`, which adds alternatives.
    pub incremental: bool,
    /// The right-hand side.
    pub body: Expr,
    /// From the name to the end of the last element.
    pub span: Span,
}
