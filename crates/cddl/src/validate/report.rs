//! What validation found.

use std::fmt;

use normative_abnf::{Diagnostic, Source, Span};
use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

/// The outcome for one instance.
#[derive(Debug, Clone, Default)]
pub struct Report {
    pub(super) failures: Vec<Failure>,
    pub(super) features: Vec<Feature>,
}

impl Report {
    /// Whether the instance matches.
    pub fn is_valid(&self) -> bool {
        self.failures.is_empty()
    }

    /// Why it does not: the first few faults, for the alternatives that came closest.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// The features that a valid instance uses (RFC 9165, Section 4).
    pub fn features(&self) -> &[Feature] {
        &self.features
    }
}

/// A feature that an instance uses.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Feature {
    /// The name that `.feature` gives.
    pub name: String,
    /// The first few distinct details: what the model gives, or else the items in question.
    pub details: Vec<String>,
}

/// One way in which an instance departs from the model.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Failure {
    /// The kind of fault.
    pub kind: FailureKind,
    /// The way from the root of the instance to the item at fault.
    pub path: Path,
    /// Where that item starts in the instance's CBOR bytes. For an item that had to be decoded
    /// from text or joined from chunks, where that string starts.
    pub offset: usize,
    /// The item, in short.
    pub found: String,
    /// What is wrong, without the place.
    pub message: String,
    /// The part of the model that refused the item.
    pub site: Site,
    /// The entry that led there, if that is in another rule.
    pub entry: Option<Site>,
    /// Background.
    pub note: Option<String>,
    /// Advice.
    pub help: Option<String>,
}

/// The kinds of [`Failure`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FailureKind {
    /// The item is not of the type that its place asks for.
    Mismatch,
    /// The map lacks a member.
    MissingKey,
    /// No entry of the map takes the member.
    UnexpectedKey,
    /// The array ends too soon.
    MissingElement,
    /// No entry of the array takes the element.
    UnexpectedElement,
}

impl FailureKind {
    /// A name for programs, such as `missing-key`.
    pub fn code(self) -> &'static str {
        match self {
            Self::Mismatch => "mismatch",
            Self::MissingKey => "missing-key",
            Self::UnexpectedKey => "unexpected-key",
            Self::MissingElement => "missing-element",
            Self::UnexpectedElement => "unexpected-element",
        }
    }
}

/// A place in a model.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Site {
    /// The name of the rule.
    pub rule: String,
    /// The text that the rule is in.
    pub source: Source,
    /// The place in that text.
    pub span: Span,
}

/// The way to an item. It displays as `/"orders"/3/tag(24)/<<>>/1`, and the root as `/`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Path(pub(super) Vec<Step>);

/// One step of a [`Path`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// To an element of an array, counted from 0.
    Index(usize),
    /// To a member of a map, whose key is given in diagnostic notation.
    Key(String),
    /// Into a tag.
    Tag(u64),
    /// Into the item that a byte string holds.
    Cbor,
    /// Into the sequence that a byte string holds.
    Sequence,
    /// Into the JSON that a text string holds.
    Json,
    /// Into the bytes or the number that a text string encodes.
    Decoded,
}

impl Path {
    /// The steps, from the root.
    pub fn steps(&self) -> &[Step] {
        &self.0
    }
}

impl Failure {
    /// The failure as a message that points into the model. The place in the instance can be
    /// given in words, or added with [`Diagnostic::at`].
    pub fn diagnostic(&self, place: Option<&str>) -> Diagnostic {
        let message = place.map_or_else(|| self.to_string(), |place| format!("{place}, {self}"));
        let Site { rule, source, span } = &self.site;
        let mut diagnostic = Diagnostic::error(self.kind.code(), message).also(
            source,
            *span,
            format!("refused by rule `{rule}`"),
        );
        if let Some(Site { rule, source, span }) = &self.entry {
            diagnostic = diagnostic.also(source, *span, format!("for this entry of `{rule}`"));
        }
        self.note
            .iter()
            .fold(diagnostic, Diagnostic::with_note)
            .with_optional_help(self.help.as_ref())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at {}: {}", self.path, self.message)
    }
}

impl std::error::Error for Failure {}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return f.write_str("/");
        }
        self.0.iter().try_for_each(|step| match step {
            Step::Index(index) => write!(f, "/{index}"),
            Step::Key(key) => write!(f, "/{key}"),
            Step::Tag(number) => write!(f, "/tag({number})"),
            Step::Cbor | Step::Sequence => f.write_str("/<<>>"),
            Step::Json => f.write_str("/<<json>>"),
            Step::Decoded => f.write_str("/<<decoded>>"),
        })
    }
}

impl Serialize for Site {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let position = self.source.position(self.span.start);
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("rule", &self.rule)?;
        map.serialize_entry("file", self.source.name())?;
        map.serialize_entry("line", &position.line)?;
        map.serialize_entry("column", &position.column)?;
        map.end()
    }
}

impl Serialize for Failure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("code", self.kind.code())?;
        map.serialize_entry("path", &self.path.to_string())?;
        map.serialize_entry("message", &self.message)?;
        map.serialize_entry("found", &self.found)?;
        map.serialize_entry("model", &self.site)?;
        map.serialize_entry("entry", &self.entry)?;
        map.serialize_entry("note", &self.note)?;
        map.serialize_entry("help", &self.help)?;
        map.end()
    }
}
