//! The options of a matcher.

use std::sync::Arc;

use super::{Limits, Matcher};
use crate::compile::Plan;
use crate::{Grammar, GrammarError, Span};

/// What a grammar means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// As RFC 5234 defines: an input matches if any derivation exists.
    #[default]
    Abnf,
    /// As a parsing expression grammar: the first alternative that matches is final, and so is a
    /// repetition that has taken all it can. An iteration that matches nothing ends a loop and
    /// satisfies its minimum.
    Peg,
}

/// A match of a rule, for a predicate to accept or refuse.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<'i> {
    pub(crate) input: &'i [u8],
    pub(crate) context: usize,
    pub(crate) span: Span,
}

impl<'i> Candidate<'i> {
    /// What the rule matched.
    pub fn bytes(&self) -> &'i [u8] {
        &self.input[self.span.range()]
    }

    /// The input before the match; for [`MatcherBuilder::predicate_within`], only from the start
    /// of the enclosing rule.
    pub fn before(&self) -> &'i [u8] {
        &self.input[self.context..self.span.start]
    }

    /// The input after the match.
    pub fn after(&self) -> &'i [u8] {
        &self.input[self.span.end..]
    }
}

pub(crate) type Predicate = Arc<dyn Fn(&Candidate<'_>) -> bool + Send + Sync>;

#[derive(Clone, Default)]
pub(crate) enum Keep {
    /// Rules that do not always match exactly one character.
    #[default]
    Longer,
    All,
    Only(Vec<String>),
}

/// Rewrites and shortcuts that never change a result. The tests turn each off to show that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Optimization {
    Inline,
    Classes,
    Literals,
    Runs,
    Dispatch,
    Skips,
    Memo,
    /// Not remembering results that were cheap.
    Forget,
    Lookahead,
    /// Keeping the general pass's states until there are many.
    KeepStates,
    /// Keeping the table of pairs of bytes for long stretches of known transitions.
    SinglesFirst,
    /// Keeping the lockstep automaton for long input.
    ParsersForShortInput,
}

#[cfg(test)]
impl Optimization {
    pub(crate) const ALL: &[Self] = &[
        Self::Inline,
        Self::Classes,
        Self::Literals,
        Self::Runs,
        Self::Dispatch,
        Self::Skips,
        Self::Memo,
        Self::Forget,
        Self::Lookahead,
        Self::KeepStates,
        Self::SinglesFirst,
        Self::ParsersForShortInput,
    ];
}

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) start: String,
    pub(crate) reading: Reading,
    pub(crate) octets: bool,
    pub(crate) keep: Keep,
    pub(crate) keep_empty: bool,
    pub(crate) tokens: Vec<String>,
    /// The rule, the enclosing rule if any, and the test.
    pub(crate) predicates: Vec<(String, Option<String>, Predicate)>,
    pub(crate) limits: Limits,
    pub(crate) disabled: Vec<Optimization>,
}

impl Settings {
    pub(crate) fn uses(&self, optimization: Optimization) -> bool {
        !self.disabled.contains(&optimization)
    }
}

/// The options of a [`Matcher`], from [`Grammar::matcher`]. Rule names ignore case.
#[derive(Clone)]
#[must_use]
pub struct MatcherBuilder {
    grammar: Grammar,
    pub(crate) settings: Settings,
}

impl MatcherBuilder {
    pub(crate) fn new(grammar: Grammar, start: &str) -> Self {
        Self {
            grammar,
            settings: Settings {
                start: start.to_owned(),
                ..Settings::default()
            },
        }
    }

    /// Chooses what the grammar means.
    pub fn reading(mut self, reading: Reading) -> Self {
        self.settings.reading = reading;
        self
    }

    /// Takes terminals to be octets, not the Unicode scalar values of UTF-8 text.
    pub fn octets(mut self, octets: bool) -> Self {
        self.settings.octets = octets;
        self
    }

    /// Makes rules commit to their PEG match, so that a name is never split in two.
    pub fn tokens(mut self, rules: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.settings.tokens.extend(names(rules));
        self
    }

    /// Makes nodes only for these rules and the root. Fewer nodes make parsing faster.
    ///
    /// By default every rule makes a node, unless it always matches exactly one character.
    pub fn keep(mut self, rules: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.settings.keep = Keep::Only(names(rules).collect());
        self
    }

    /// Makes nodes for all rules, also those of one character.
    pub fn keep_all(mut self) -> Self {
        self.settings.keep = Keep::All;
        self
    }

    /// Makes nodes for empty matches too. By default only the root can be empty.
    pub fn keep_empty(mut self, keep: bool) -> Self {
        self.settings.keep_empty = keep;
        self
    }

    /// Makes `rule` a token that matches only where `test` accepts its PEG match.
    ///
    /// The test must give the same answer whenever it is asked about the same place.
    pub fn predicate(
        mut self,
        rule: &str,
        test: impl Fn(&Candidate<'_>) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.settings
            .predicates
            .push((rule.to_owned(), None, Arc::new(test)));
        self
    }

    /// Like [`MatcherBuilder::predicate`], for a test that needs to know how the nearest
    /// enclosing match of `within` began: [`Candidate::before`] is that match so far, and empty
    /// outside of one. `within` becomes a token too.
    pub fn predicate_within(
        mut self,
        rule: &str,
        within: &str,
        test: impl Fn(&Candidate<'_>) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.settings
            .predicates
            .push((rule.to_owned(), Some(within.to_owned()), Arc::new(test)));
        self
    }

    /// Sets the bounds on work and memory.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// Compiles the matcher.
    ///
    /// # Errors
    ///
    /// An option names no rule, the start rule can reach an undefined one, or a rule that must be
    /// read as a PEG can reach left recursion.
    pub fn build(self) -> Result<Matcher, GrammarError> {
        Plan::new(self.grammar, self.settings).map(Matcher::new)
    }
}

impl std::fmt::Debug for MatcherBuilder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("MatcherBuilder")
            .field(&self.grammar)
            .field(&self.settings.start)
            .finish()
    }
}

fn names(rules: impl IntoIterator<Item = impl AsRef<str>>) -> impl Iterator<Item = String> {
    rules.into_iter().map(|name| name.as_ref().to_owned())
}
