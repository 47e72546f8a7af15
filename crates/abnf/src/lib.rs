//! Runs any ABNF grammar (RFC 5234, RFC 7405) as a parser, and gives a generic parse tree.
//!
//! ```
//! use normative_abnf::Grammar;
//!
//! let grammar = Grammar::parse(
//!     r#"
//!     version = number 2("." number)
//!     number  = "0" / %x31-39 *DIGIT
//!     "#,
//! )?;
//! let matcher = grammar.matcher("version").build()?;
//!
//! let tree = matcher.parse("1.20.3")?;
//! let numbers: Vec<&str> = tree.root().children().map(|node| node.text()).collect();
//! assert_eq!(numbers, ["1", "20", "3"]);
//!
//! let error = matcher.parse("1.x").unwrap_err();
//! assert_eq!(error.to_string(), r#"at byte 2: expected `number`, found "x""#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An input matches if any derivation exists, as RFC 5234 says: backtracking, ambiguity and left
//! recursion all work. [`MatcherBuilder`] offers the PEG reading, token rules, predicates and
//! octet input. [`Matcher::prefix`] makes a rule a [`nom::Parser`], and [`embed!`] puts a grammar
//! file into a program.

pub mod bind;
mod compile;
mod general;
mod grammar;
mod matcher;
mod mismatch;
mod ordered;
pub mod suggest;
pub mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod tree;

pub use nom;

pub use grammar::{Grammar, GrammarError, Rule, RuleId};
pub use matcher::{
    Candidate, Input, Limit, LimitError, Limits, Matcher, MatcherBuilder, Reading, Session,
};
pub use mismatch::{MatchError, Mismatch};
pub use text::{Diagnostic, Label, Position, Severity, Source, Span, escape_controls};
pub use tree::{Children, Node, Tree};

/// Puts a grammar file into the program at build time, and loads it.
///
/// The path is relative to the current file, as for [`include_str!`]. The value is that of
/// [`Grammar::load`].
///
/// ```
/// use std::sync::LazyLock;
/// use normative_abnf::{Matcher, embed};
///
/// static DATE: LazyLock<Matcher> = LazyLock::new(|| {
///     let grammar = embed!("../examples/date.abnf").expect("a valid grammar");
///     grammar.matcher("date").build().expect("a complete grammar")
/// });
///
/// assert!(DATE.recognize("2026-02-17").is_ok());
/// ```
#[macro_export]
macro_rules! embed {
    ($path:literal) => {
        $crate::Grammar::load(&$crate::Source::new($path, include_str!($path)))
    };
}
