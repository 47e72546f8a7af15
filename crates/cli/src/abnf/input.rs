//! The input that a grammar is run on, which is taken byte for byte.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use normative_abnf::{Diagnostic, Grammar, MatchError, Source, Span};

use crate::context::Context;
use crate::files::{self, InputFile};
use crate::grammar::LoadArgs;
use crate::outcome::Failure;

pub(super) struct Subject {
    pub(super) file: InputFile,
    /// The bytes as text, made when the first message needs it.
    shown: OnceCell<Source>,
}

impl Subject {
    pub(super) fn read(context: &Context, path: &Path) -> Result<Self, Diagnostic> {
        context.read(path).map(|file| Self {
            file,
            shown: OnceCell::new(),
        })
    }

    pub(super) fn inline(text: String) -> Self {
        Self {
            file: InputFile {
                name: "<text>".to_owned(),
                bytes: text.into_bytes(),
            },
            shown: OnceCell::new(),
        }
    }

    /// The message for an error in the part of the input that begins at `start`.
    pub(super) fn explain(&self, error: &MatchError, start: usize) -> Diagnostic {
        let shown = self
            .shown
            .get_or_init(|| Source::new(&self.file.name, with_same_offsets(&self.file.bytes)));
        error.diagnostic(&Source::excerpt(shown, "", vec![(0, start)]))
    }

    /// The places of the lines, without their endings.
    pub(super) fn lines(&self) -> impl Iterator<Item = Span> {
        self.file
            .bytes
            .split_inclusive(|&byte| byte == b'\n')
            .scan(0, |next, line| {
                let start = std::mem::replace(next, *next + line.len());
                let content = line
                    .strip_suffix(b"\n")
                    .map_or(line, |line| line.strip_suffix(b"\r").unwrap_or(line));
                Some(Span::new(start, start + content.len()))
            })
    }
}

/// Each byte that is not UTF-8 becomes one `?`.
fn with_same_offsets(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| '?'));
    }
    text
}

/// Loads the grammar, and notices if it has changed places with an input.
pub(super) fn load_grammar(
    context: &Context,
    load: &LoadArgs,
    grammar: &Path,
    inputs: &[PathBuf],
) -> Result<Grammar, Failure> {
    if files::is_standard(grammar) && inputs.iter().any(|input| files::is_standard(input)) {
        return Err(Diagnostic::error(
            "usage",
            "the grammar and the input cannot both be standard input",
        )
        .into());
    }
    let names_grammar = |path: &Path| {
        path.extension()
            .is_some_and(|extension| extension == "abnf")
            || path.to_string_lossy().starts_with('@')
    };
    load.load(context, grammar).map_err(|failure| {
        let misplaced = inputs
            .iter()
            .find(|input| names_grammar(input))
            .filter(|_| !names_grammar(grammar));
        let help =
            misplaced.map(|input| format!("the grammar comes first: is it {}?", input.display()));
        let helped = failure
            .diagnostics()
            .iter()
            .map(|fault| fault.clone().with_optional_help(help.clone()));
        helped.collect::<Vec<_>>().into()
    })
}
