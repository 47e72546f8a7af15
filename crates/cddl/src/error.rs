//! Why a model cannot be read.

use normative_abnf::Diagnostic;

/// The code of a diagnostic that reports a limit.
pub(crate) const LIMIT: &str = "limit";

/// Nobody reads further, and a text that is not CDDL at all has a fault on every line.
pub(crate) const MAX_DIAGNOSTICS: usize = 1000;

/// All that is wrong with a model.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.iter().filter(|it| it.is_error()).map(ToString::to_string).collect::<Vec<_>>().join("\n"))]
pub struct ModelError(Vec<Diagnostic>);

impl ModelError {
    /// Fails if there is an error among `diagnostics`; otherwise gives back the warnings.
    pub(crate) fn check(mut diagnostics: Vec<Diagnostic>) -> Result<Vec<Diagnostic>, Self> {
        sort(&mut diagnostics);
        if diagnostics.len() > MAX_DIAGNOSTICS {
            diagnostics
                .sort_by_key(|diagnostic| (diagnostic.code() != LIMIT, !diagnostic.is_error()));
            diagnostics.truncate(MAX_DIAGNOSTICS);
            sort(&mut diagnostics);
            diagnostics.push(Diagnostic::note(
                "more",
                format!("only the first {MAX_DIAGNOSTICS} faults are listed"),
            ));
        }
        if diagnostics.iter().any(Diagnostic::is_error) {
            Err(Self(diagnostics))
        } else {
            Ok(diagnostics)
        }
    }

    /// The errors, of which there is at least one, and the warnings, by file and position. After
    /// 1,000 of them, a note ends the list.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    /// The errors and warnings, owned.
    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.0
    }

    /// Whether a limit was passed, so that the model may yet be right.
    pub fn is_limit(&self) -> bool {
        self.0.iter().any(|diagnostic| diagnostic.code() == LIMIT)
    }
}

impl From<Diagnostic> for ModelError {
    fn from(error: Diagnostic) -> Self {
        Self(vec![error])
    }
}

/// Files stay in the order in which they first come up.
fn sort(diagnostics: &mut [Diagnostic]) {
    let mut files = indexmap::IndexSet::new();
    diagnostics.sort_by_cached_key(|diagnostic| match diagnostic.labels().first() {
        Some(label) => (
            files.insert_full(label.source().name().to_owned()).0,
            label.span().start,
        ),
        None => (usize::MAX, 0),
    });
}

/// "1 argument", "2 arguments".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
