//! A message about a place in a text.

use std::fmt;

use serde::Serialize;
use serde::ser::SerializeMap;

use super::{Position, Source, Span, escape_controls};

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Worth knowing.
    Note,
    /// Probably a mistake, but the work goes on.
    Warning,
    /// The text is refused.
    Error,
}

/// A message, the places it is about, and advice.
///
/// `Display` gives one line; [`Diagnostic::render`] adds the source lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts {
    severity: Severity,
    code: &'static str,
    message: String,
    labels: Vec<Label>,
    notes: Vec<String>,
    help: Vec<String>,
}

/// A place that a [`Diagnostic`] points at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    source: Source,
    span: Span,
    text: String,
}

impl Diagnostic {
    /// A message. `code` names its kind for programs, as in `undefined-rule`.
    pub fn new(severity: Severity, code: &'static str, message: impl Into<String>) -> Self {
        Self(Box::new(Parts {
            severity,
            code,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
        }))
    }

    /// A message of severity [`Severity::Error`].
    pub fn error(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message)
    }

    /// A message of severity [`Severity::Warning`].
    pub fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message)
    }

    /// A message of severity [`Severity::Note`].
    pub fn note(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, message)
    }

    /// Sets the main place. The label may be empty.
    #[must_use]
    pub fn at(mut self, source: &Source, span: Span, label: impl Into<String>) -> Self {
        self.0
            .labels
            .insert(0, Label::new(source, span, label.into()));
        self
    }

    /// Adds a related place.
    #[must_use]
    pub fn also(mut self, source: &Source, span: Span, label: impl Into<String>) -> Self {
        self.0.labels.push(Label::new(source, span, label.into()));
        self
    }

    /// Adds background.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Adds advice on what to do.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help.push(help.into());
        self
    }

    /// Adds advice, if there is any.
    #[must_use]
    pub fn with_optional_help(mut self, help: Option<impl Into<String>>) -> Self {
        self.0.help.extend(help.map(Into::into));
        self
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Whether the severity is [`Severity::Error`].
    pub fn is_error(&self) -> bool {
        self.severity() == Severity::Error
    }

    /// The kind of message, for programs.
    pub fn code(&self) -> &'static str {
        self.0.code
    }

    /// The message, without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The places, the main one first.
    pub fn labels(&self) -> &[Label] {
        &self.0.labels
    }

    /// The background.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The advice.
    pub fn help(&self) -> &[String] {
        &self.0.help
    }
}

impl Label {
    fn new(source: &Source, span: Span, text: String) -> Self {
        let (source, span) = source.locate(span);
        Self {
            source: source.clone(),
            span,
            text,
        }
    }

    /// The text pointed into; for an excerpt, its document.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The bytes pointed at.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The line and column of the first byte.
    pub fn position(&self) -> Position {
        self.source.position(self.span.start)
    }

    /// What is said of this place; may be empty.
    pub fn text(&self) -> &str {
        &self.text
    }

    fn serialize_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        let position = self.position();
        map.serialize_entry("file", self.source.name())?;
        map.serialize_entry("line", &position.line)?;
        map.serialize_entry("column", &position.column)?;
        map.serialize_entry("start", &self.span.start)?;
        map.serialize_entry("end", &self.span.end)?;
        map.serialize_entry("label", &self.text)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(label) = self.labels().first() {
            write!(
                f,
                "{}:{}: ",
                escape_controls(label.source.name()),
                label.position()
            )?;
        }
        f.write_str(&escape_controls(self.message()))
    }
}

impl std::error::Error for Diagnostic {}

impl Serialize for Label {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.serialize_fields(&mut map)?;
        map.end()
    }
}

/// The main place's fields stand beside the message; other places are under `related`.
impl Serialize for Diagnostic {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("severity", &self.severity())?;
        map.serialize_entry("code", self.code())?;
        map.serialize_entry("message", self.message())?;
        if let Some(main) = self.labels().first() {
            main.serialize_fields(&mut map)?;
        }
        map.serialize_entry("related", self.labels().get(1..).unwrap_or_default())?;
        map.serialize_entry("notes", self.notes())?;
        map.serialize_entry("help", self.help())?;
        map.end()
    }
}
