//! Why EDN could not be encoded.

use normative_abnf::{Diagnostic, MatchError, Source};

/// A fault in an EDN text or its grammar, or a limit that was passed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{diagnostic}")]
pub struct Error {
    diagnostic: Diagnostic,
    limit: bool,
}

impl Error {
    pub(crate) fn limit(diagnostic: Diagnostic, flag: &str) -> Self {
        Self {
            diagnostic: diagnostic.with_help(format!("raise the limit with {flag}")),
            limit: true,
        }
    }

    pub(crate) fn unmatched(error: &MatchError, source: &Source) -> Self {
        Self {
            diagnostic: error.diagnostic(source),
            limit: matches!(error, MatchError::Limit(_)),
        }
    }

    /// The message, with its place in the text.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    /// Whether a limit was passed, so that the text may well be correct.
    pub fn is_limit(&self) -> bool {
        self.limit
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self {
            diagnostic,
            limit: false,
        }
    }
}
