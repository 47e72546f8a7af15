//! Why an input does not match.

mod causes;
mod vocabulary;

use indexmap::IndexSet;

pub(crate) use vocabulary::Vocabulary;

use crate::compile::Want;
use crate::{Diagnostic, LimitError, Source, Span};

/// Why there is no tree.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MatchError {
    /// The input is not in the language.
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    /// A limit was passed, so there is no verdict.
    #[error(transparent)]
    Limit(#[from] LimitError),
}

impl MatchError {
    /// The error as a message about `input`, the text that was matched.
    pub fn diagnostic(&self, input: &Source) -> Diagnostic {
        match self {
            Self::Mismatch(mismatch) => mismatch.diagnostic(input),
            Self::Limit(limit) => limit.diagnostic(input),
        }
    }
}

/// The furthest point that any derivation reached, and what could have come next there.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at byte {}: {}", self.offset(), self.message())]
pub struct Mismatch(Box<Details>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Details {
    span: Span,
    expected: Vec<String>,
    expectation: String,
    found: String,
    rule: Option<String>,
    /// Whether every derivation was in `rule`.
    is_rule_certain: bool,
    cause: Option<String>,
    /// Prose that the input led to.
    prose: Option<(Source, Span)>,
}

/// A failure as the passes see it.
#[derive(Clone, Default)]
pub(crate) struct Failure {
    pub(crate) offset: usize,
    pub(crate) wants: IndexSet<Want>,
    /// Prose reached on the way, not necessarily at `offset`.
    pub(crate) prose: Option<Want>,
}

impl Failure {
    pub(crate) fn note(&mut self, offset: usize, want: Want) {
        if offset > self.offset {
            self.offset = offset;
            self.wants.clear();
        }
        if offset == self.offset {
            self.wants.insert(want);
        }
    }
}

impl Mismatch {
    pub(crate) fn not_utf8(input: &[u8], offset: usize) -> Self {
        Self(Box::new(Details {
            span: Span::at(offset),
            expectation: "UTF-8 text".to_owned(),
            found: format!("byte 0x{:02X}", input[offset]),
            cause: Some(causes::of_bad_utf8(input).to_owned()),
            ..Details::default()
        }))
    }

    pub(crate) fn blame_final_newline(&mut self) {
        self.0.cause = Some(causes::FINAL_NEWLINE.to_owned());
    }

    /// The byte offset of the first terminal that nothing could take.
    pub fn offset(&self) -> usize {
        self.0.span.start
    }

    /// What could have come next: literals in quotes (`","`, `'"'`), bare rule names (`value`),
    /// and phrases (`the end of the input`). Optional blanks are left out.
    pub fn expected(&self) -> &[String] {
        &self.0.expected
    }

    /// [`Mismatch::expected`] as a phrase, such as ``"," or `value` ``.
    pub fn expectation(&self) -> String {
        self.0.expectation.clone()
    }

    /// What is there instead, as a phrase.
    pub fn found(&self) -> &str {
        &self.0.found
    }

    /// The innermost rule that was being matched, by one of the derivations that got this far.
    pub fn rule(&self) -> Option<&str> {
        self.0.rule.as_deref()
    }

    /// The cause, if it is a common slip such as a byte-order mark or a line ending.
    pub fn cause(&self) -> Option<&str> {
        self.0.cause.as_deref()
    }

    /// The mismatch as a message about `input`, the text that was matched.
    pub fn diagnostic(&self, input: &Source) -> Diagnostic {
        let label = self
            .rule()
            .filter(|_| self.0.is_rule_certain)
            .map(|rule| format!("in `{rule}`"))
            .unwrap_or_default();
        let diagnostic = Diagnostic::error("mismatch", self.message())
            .at(input, self.0.span, label)
            .with_optional_help(self.cause());
        match &self.0.prose {
            None => diagnostic,
            Some((grammar, prose)) => diagnostic
                .also(
                    grammar,
                    *prose,
                    "this prose was reached, and prose matches nothing",
                )
                .with_help("that may be why the input fails; supply the rule in ABNF with --with"),
        }
    }

    fn message(&self) -> String {
        format!("expected {}, found {}", self.0.expectation, self.0.found)
    }
}
