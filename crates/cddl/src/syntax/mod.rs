//! The typed syntax tree of one CDDL text.
//!
//! The tree is faithful: parentheses, the form of each key and the order of rules are as written.
//! Spans are byte offsets into the source. Trees of any depth can be cloned, compared, printed,
//! serialized and dropped on a small stack.

mod deep;
mod same;
mod text;
mod value;
mod walk;

use normative_abnf::Span;
use serde::Serialize;

pub use text::Text;
pub use value::Value;
pub(crate) use walk::Visit;

/// The rules and comments of one text.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Document {
    /// The rules, in source order.
    pub rules: Vec<Rule>,
    /// The comments, in source order.
    pub comments: Vec<Comment>,
}

/// A comment between two tokens.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comment {
    /// The comment with its `;` and without its line end.
    pub text: String,
    /// Where `text` is.
    pub span: Span,
}

/// A name and where it is written.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Name {
    /// The name.
    pub text: Text,
    /// Where it is.
    pub span: Span,
}

/// One statement: `name<parameters> = body`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rule {
    /// The name being defined or extended.
    pub name: Name,
    /// The generic parameters. They hide rules of the same name within `body`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<Name>,
    /// The operator.
    pub assign: Assign,
    /// The right-hand side. A type is an entry with neither occurrence nor key: see
    /// [`Entry::as_type`].
    pub body: Entry,
    /// From the name to the end of the body.
    pub span: Span,
}

/// The operator of a rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Assign {
    /// `=`
    #[serde(rename = "=")]
    Define,
    /// `/=`
    #[serde(rename = "/=")]
    AddType,
    /// `//=`
    #[serde(rename = "//=")]
    AddGroup,
}

/// A type expression.
pub struct Type {
    /// Its form.
    pub kind: TypeKind,
    /// Where it is.
    pub span: Span,
}

/// The forms of a type expression.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum TypeKind {
    /// `a / b`, with two or more alternatives.
    Choice(Vec<Type>),
    /// `low..high`, or `low...high` without the upper bound.
    Range {
        /// The lower bound.
        low: Box<Type>,
        /// The upper bound.
        high: Box<Type>,
        /// Whether the upper bound is in the range.
        inclusive: bool,
    },
    /// `target .operator controller`
    Control {
        /// The type being controlled.
        target: Box<Type>,
        /// The operator's name, without the dot; its span includes the dot.
        /// See [`Control::from_name`](crate::Control::from_name).
        operator: Box<Name>,
        /// The operator's argument.
        controller: Box<Type>,
    },
    /// A literal.
    Value(Value),
    /// A rule or a generic parameter. As a whole entry it may stand for a group.
    Reference(Reference),
    /// `(type)`
    Parenthesized(Box<Type>),
    /// `{group}`
    Map(Group),
    /// `[group]`
    Array(Group),
    /// `~name`
    Unwrap(Box<Reference>),
    /// `&(group)`
    Enumeration(Group),
    /// `&name`
    EnumerationOf(Box<Reference>),
    /// `#6(content)`, `#6.1(content)` or `#6.<type>(content)`.
    Tag {
        /// The tag number. A plain number is a [`TypeKind::Value`].
        number: Option<Box<Type>>,
        /// The tagged type.
        content: Box<Type>,
    },
    /// `#0`, `#0.24`, `#6.32`, `#7.25` or `#7.<type>`.
    Major {
        /// The major type, at most 7.
        major: u8,
        /// What follows the dot. A plain number is a [`TypeKind::Value`].
        argument: Option<Box<Type>>,
    },
    /// `#`
    Any,
}

/// A use of a name: `name` or `name<arguments>`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reference {
    /// The name.
    pub name: Name,
    /// The generic arguments.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub arguments: Box<[Type]>,
}

/// What stands between brackets: one or more choices, separated by `//`.
pub struct Group {
    /// The choices. The empty group has one choice without entries.
    pub choices: Vec<GroupChoice>,
    /// Where it is, with its brackets.
    pub span: Span,
}

/// One alternative of a group: a sequence of entries.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GroupChoice {
    /// The entries.
    pub entries: Vec<Entry>,
    /// From the first entry to the last; empty if there are none.
    pub span: Span,
}

/// One entry of a group.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// How often it occurs; exactly once if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub occurrence: Option<Occurrence>,
    /// Its form.
    #[serde(flatten)]
    pub kind: EntryKind,
    /// Where it is, without a comma.
    pub span: Span,
}

/// The forms of a group entry.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum EntryKind {
    /// `key: value`, `key => value` or `value`.
    ///
    /// Without a key, `value` may stand for a group: a name, an unwrapped name, or either in
    /// parentheses.
    Member {
        /// The key.
        #[serde(skip_serializing_if = "Option::is_none")]
        key: Option<Key>,
        /// The value.
        #[serde(rename = "type")]
        value: Type,
    },
    /// `(group)`
    Group {
        /// The group.
        group: Group,
    },
}

/// The key of a member.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Key {
    /// How it is written.
    pub form: KeyForm,
    /// The keys it matches. A bareword is a [`Value::Text`].
    #[serde(rename = "type")]
    pub ty: Type,
    /// Where it is, with its `:` or `=>`.
    pub span: Span,
}

/// How a key is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum KeyForm {
    /// `name:`
    Bareword,
    /// `"name":` or `1:`
    Value,
    /// `type =>`
    Arrow,
    /// `type ^ =>`
    CutArrow,
}

/// `?`, `*`, `+` or `min*max`. Bounds beyond `u64::MAX` are stored as `u64::MAX`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Occurrence {
    /// The least number of times.
    pub min: u64,
    /// The greatest number of times, if there is one.
    pub max: Option<u64>,
    /// Where it is.
    pub span: Span,
}

impl Assign {
    /// The operator as it is written.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Define => "=",
            Self::AddType => "/=",
            Self::AddGroup => "//=",
        }
    }
}

impl Type {
    /// The type without the parentheses around it.
    pub fn unparenthesized(&self) -> &Type {
        let mut ty = self;
        while let TypeKind::Parenthesized(inner) = &ty.kind {
            ty = inner;
        }
        ty
    }
}

impl Group {
    /// The entries of all choices, in order.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.choices.iter().flat_map(|choice| &choice.entries)
    }
}

impl Entry {
    /// The entry's type, if it has neither an occurrence nor a key.
    pub fn as_type(&self) -> Option<&Type> {
        match (&self.occurrence, &self.kind) {
            (None, EntryKind::Member { key: None, value }) => Some(value),
            _ => None,
        }
    }
}

impl Key {
    /// Whether a member with this key must also match the value (RFC 8610, Section 3.5.4).
    pub fn is_cut(&self) -> bool {
        self.form != KeyForm::Arrow
    }
}
