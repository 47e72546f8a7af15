//! Why a grammar cannot be loaded or compiled.

use crate::Diagnostic;

/// The faults that keep a grammar from being loaded or compiled.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))]
pub struct GrammarError(Vec<Diagnostic>);

impl GrammarError {
    /// Fails if there is any fault.
    pub(crate) fn check(faults: Vec<Diagnostic>) -> Result<(), Self> {
        if faults.is_empty() {
            Ok(())
        } else {
            Err(Self(faults))
        }
    }

    /// The faults: at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    /// The faults, owned.
    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.0
    }
}

impl From<Diagnostic> for GrammarError {
    fn from(fault: Diagnostic) -> Self {
        Self(vec![fault])
    }
}
