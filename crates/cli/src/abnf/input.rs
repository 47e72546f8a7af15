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
    shown: OnceCell<Option<Source>>,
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
        let InputFile { name, bytes } = &self.file;
        let copy = || with_same_offsets(bytes).map(|text| Source::new(name, text));
        if let Some(shown) = self.shown.get_or_init(copy) {
            return error.diagnostic(&Source::excerpt(shown, "", vec![(0, start)]));
        }
        let code = error.diagnostic(&Source::new(name, "")).code();
        Diagnostic::error(code, format!("{name}: {error}"))
            .with_note("there is too little memory to show the line")
    }

    /// The place of the line at `start`, without its ending, and where the next one starts.
    pub(super) fn line_at(&self, start: usize) -> Option<(Span, usize)> {
        let line = (self.file.bytes[start..].split_inclusive(|&byte| byte == b'\n')).next()?;
        let content = line
            .strip_suffix(b"\n")
            .map_or(line, |line| line.strip_suffix(b"\r").unwrap_or(line));
        Some((Span::new(start, start + content.len()), start + line.len()))
    }
}

/// Each byte that is not UTF-8 becomes one `?`. Gives nothing if memory has no room for the copy.
fn with_same_offsets(bytes: &[u8]) -> Option<String> {
    let mut text = String::new();
    text.try_reserve_exact(bytes.len()).ok()?;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| '?'));
    }
    Some(text)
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
