//! How a command ends.

use std::io;

use normative_abnf::{Diagnostic, GrammarError};

pub(crate) type Outcome = Result<Verdict, Failure>;

/// The answer of a job that was done: exit status 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Yes,
    No,
}

impl From<bool> for Verdict {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

/// Why the job could not be done: exit status 2.
#[derive(Debug)]
pub(crate) struct Failure(Vec<Diagnostic>);

impl Failure {
    /// A failure that needs no further message.
    pub(crate) fn reported() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl From<Vec<Diagnostic>> for Failure {
    fn from(diagnostics: Vec<Diagnostic>) -> Self {
        Self(diagnostics)
    }
}

impl From<GrammarError> for Failure {
    fn from(error: GrammarError) -> Self {
        Self(error.into_diagnostics())
    }
}

/// An error in writing results. A reader that has left wants no message.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::reported(),
            _ => Diagnostic::error("io", format!("cannot write the output: {error}")).into(),
        }
    }
}
