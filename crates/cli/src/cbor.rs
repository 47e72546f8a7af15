//! What the commands that read CBOR, JSON or EDN share: limits, and messages that name a place.

use std::fmt::Write;

use clap::Args;
use normative_abnf::suggest::pasted_character;
use normative_abnf::{Diagnostic, Source, Span};
use normative_cbor::{Error, ErrorKind, Options, hex};

#[derive(Args)]
pub(crate) struct DataLimits {
    /// Most arrays, maps, tags and embedded items open at once in the data
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Options::default().max_depth)]
    max_data_depth: usize,
    /// Most decimal digits in an integer
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Options::default().max_digits)]
    max_digits: usize,
}

impl DataLimits {
    pub(crate) fn options(&self) -> Options {
        Options::default()
            .max_depth(self.max_data_depth)
            .max_digits(self.max_digits)
    }
}

/// What some CBOR was read from.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    Binary { name: &'a str, bytes: &'a [u8] },
    Hex(&'a Source),
}

impl Origin<'_> {
    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Binary { name, .. } => name,
            Self::Hex(source) => source.name(),
        }
    }

    /// A message about the CBOR byte at `offset`.
    pub(crate) fn at(
        self,
        offset: usize,
        message: &str,
        make: impl FnOnce(String) -> Diagnostic,
    ) -> Diagnostic {
        match self {
            Self::Binary { name, bytes } => {
                make(format!("{name}: byte {offset}: {message}")).with_note(around(bytes, offset))
            }
            Self::Hex(source) => make(message.to_owned()).at(
                source,
                digits(source, offset),
                format!("byte {offset}"),
            ),
        }
    }

    /// Explains why the CBOR was rejected.
    pub(crate) fn fault(self, error: &Error) -> Diagnostic {
        let diagnostic = self.at(error.offset(), &error.kind().to_string(), |message| {
            Diagnostic::error(code(error), message)
        });
        let diagnostic = match (error.kind(), self) {
            (&ErrorKind::DuplicateKey { first }, Self::Hex(source)) => {
                diagnostic.also(source, digits(source, first), "first used here")
            }
            (ErrorKind::DuplicateKey { first }, _) => {
                diagnostic.with_note(format!("it is first used at byte {first}"))
            }
            _ => diagnostic,
        };
        diagnostic.with_optional_help(raise(error))
    }
}

/// The bytes that hex text stands for.
pub(crate) fn read_hex(source: &Source) -> Result<Vec<u8>, Diagnostic> {
    hex::read(source.text()).map_err(|error| {
        let found = source.text()[error.offset()..]
            .chars()
            .next()
            .unwrap_or_default();
        let span = Span::new(error.offset(), error.offset() + found.len_utf8());
        Diagnostic::error("malformed", error.kind().to_string())
            .at(source, span, "")
            .with_optional_help(pasted_character(found))
    })
}

fn code(error: &Error) -> &'static str {
    match error.kind() {
        _ if error.is_limit() => "limit",
        ErrorKind::DuplicateKey { .. } => "duplicate-key",
        ErrorKind::NotUtf8 => "invalid-text",
        _ => "malformed",
    }
}

/// How to get past the limit that `error` is about, if an option can.
pub(crate) fn raise(error: &Error) -> Option<&'static str> {
    match error.kind() {
        ErrorKind::TooDeep { .. } => Some("raise the limit with --max-data-depth"),
        ErrorKind::TooManyDigits { .. } => Some("raise the limit with --max-digits"),
        _ => None,
    }
}

fn digits(source: &Source, offset: usize) -> Span {
    let start = hex::locate(source.text(), offset);
    Span::new(start, start + 2)
}

/// The bytes near `offset`, with that one in brackets.
fn around(bytes: &[u8], offset: usize) -> String {
    const REACH: usize = 8;
    let start = offset.saturating_sub(REACH);
    let mut text = String::from(if start > 0 {
        "the bytes there: ..."
    } else {
        "the bytes there:"
    });
    for (index, byte) in bytes
        .iter()
        .enumerate()
        .take(offset + REACH + 1)
        .skip(start)
    {
        _ = if index == offset {
            write!(text, " [{byte:02x}]")
        } else {
            write!(text, " {byte:02x}")
        };
    }
    text + if bytes.len() > offset + REACH + 1 {
        " ..."
    } else {
        ""
    }
}
