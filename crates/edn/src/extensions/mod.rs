//! Application-oriented extensions: what one is given, and those of the draft.

mod base;
mod content;
mod cri;
mod date_time;
pub(crate) mod elision;
mod hash;
mod ip;

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use normative_abnf::{MatchError, Span};
use normative_cbor::{Document, Item, View, Writer};

type Expansion = Result<(), ExtensionError>;
type BuiltIn = fn(&Call<'_>, &mut Context, &mut Writer) -> Expansion;
type Custom = dyn Fn(&Call<'_>, &mut Writer) -> Expansion + Send + Sync;

#[derive(Clone)]
pub(crate) enum Extension {
    BuiltIn(BuiltIn),
    Custom(Arc<Custom>),
}

impl fmt::Debug for Extension {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if matches!(self, Self::BuiltIn(_)) {
            "BuiltIn"
        } else {
            "Custom"
        })
    }
}

pub(crate) fn built_in() -> impl Iterator<Item = (String, Extension)> {
    let table: [(&str, BuiltIn); 9] = [
        ("h", base::hex),
        ("b64", base::base64),
        ("dt", date_time::expand),
        ("DT", date_time::expand),
        ("ip", ip::expand),
        ("IP", ip::expand),
        ("hash", hash::expand),
        ("cri", cri::expand),
        ("CRI", cri::expand),
    ];
    table
        .into_iter()
        .map(|(prefix, expand)| (prefix.to_owned(), Extension::BuiltIn(expand)))
}

/// What the draft's extensions need beside their arguments.
pub(crate) struct Context {
    pub(crate) ellipsis: bool,
    pub(crate) warning: Option<&'static str>,
}

/// One use of an extension. The quoted and raw forms are a call with one text string.
#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    prefix: &'a str,
    arguments: &'a [Document<'a>],
}

impl<'a> Call<'a> {
    pub(crate) fn new(prefix: &'a str, arguments: &'a [Document<'a>]) -> Self {
        Self { prefix, arguments }
    }

    /// The prefix, as written.
    pub fn prefix(&self) -> &'a str {
        self.prefix
    }

    /// The items between `<<` and `>>`, or the one string.
    pub fn arguments(&self) -> impl ExactSizeIterator<Item = Item<'a>> + use<'a> {
        self.arguments.iter().map(Document::root)
    }

    /// The only argument, which must be a text string or a byte string in UTF-8.
    pub fn text(&self) -> Result<Cow<'a, str>, ExtensionError> {
        let error = |what| ExtensionError::new(format!("`{}` takes {what}", self.prefix));
        let [only] = self.arguments else {
            return Err(error("exactly one string"));
        };
        let (View::Text(string) | View::Bytes(string)) = only.root().view() else {
            return Err(error("a string").in_argument(0));
        };
        let text = match string.bytes() {
            Cow::Borrowed(bytes) => str::from_utf8(bytes).ok().map(Cow::Borrowed),
            Cow::Owned(bytes) => String::from_utf8(bytes).ok().map(Cow::Owned),
        };
        text.ok_or_else(|| error("a string in UTF-8").in_argument(0))
    }

    /// Whether this is the upper-case variant, which by convention adds a tag.
    fn is_tagged(&self) -> bool {
        self.prefix
            .starts_with(|first: char| first.is_ascii_uppercase())
    }
}

/// Why an extension rejects a [`Call`]. The encoder turns it into an error at the right place.
#[derive(Debug, thiserror::Error)]
#[error("{problem}")]
pub struct ExtensionError {
    pub(crate) problem: Problem,
    pub(crate) argument: Option<usize>,
    pub(crate) span: Option<Span>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Problem {
    #[error("{0}")]
    Message(String),
    /// The content does not match its grammar, whose form is described.
    #[error("{0}")]
    Syntax(MatchError, &'static str),
    #[error("ellipses are not enabled")]
    Ellipsis,
}

impl ExtensionError {
    /// An error about the whole literal.
    pub fn new(message: impl Into<String>) -> Self {
        Self::of(Problem::Message(message.into()))
    }

    fn of(problem: Problem) -> Self {
        Self {
            problem,
            argument: None,
            span: None,
        }
    }

    /// Narrows the error to one argument, counted from 0.
    #[must_use]
    pub fn in_argument(self, index: usize) -> Self {
        Self {
            argument: Some(index),
            ..self
        }
    }

    /// Narrows the error to some bytes of a string argument: the first, unless another was chosen.
    #[must_use]
    pub fn at(self, bytes: Range<usize>) -> Self {
        Self {
            argument: self.argument.or(Some(0)),
            span: Some(bytes.into()),
            ..self
        }
    }
}
