//! A whole, checked model.

use indexmap::IndexMap;
use normative_abnf::{Diagnostic, Source};
use rustc_hash::FxBuildHasher;

use crate::syntax::{Rule, Text};

pub(crate) type Definitions = IndexMap<Text, Definition, FxBuildHasher>;

/// The rules of one or more files, merged by name, with the prelude.
///
/// In a model every name that is used is a generic parameter or has a [`Definition`], is given as
/// many arguments as it takes, and every control operator is a known one.
#[derive(Debug, Clone)]
pub struct Model {
    pub(crate) definitions: Definitions,
    pub(crate) warnings: Vec<Diagnostic>,
}

/// All that a model says about one name.
#[derive(Debug, Clone)]
pub struct Definition {
    pub(crate) name: Text,
    pub(crate) kind: Kind,
    pub(crate) parts: Vec<Part>,
    pub(crate) prelude: bool,
}

/// One `=`, `/=` or `//=` statement, and the text that its spans point into.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Part {
    /// The text.
    pub source: Source,
    /// The statement.
    pub rule: Rule,
}

/// What a name stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A type: [`Entry::as_type`](crate::syntax::Entry::as_type) succeeds on every part's body.
    ///
    /// A generic rule such as `same<t> = t` counts as a type, although it stands for a group
    /// where its argument is one.
    Type,
    /// A group: each part's body is one group choice.
    Group,
}

impl Model {
    /// The first rule, which describes the whole instance.
    pub fn root(&self) -> &Definition {
        &self.definitions[0]
    }

    /// The definition of a name.
    pub fn definition(&self, name: &str) -> Option<&Definition> {
        self.definitions.get(name)
    }

    /// The model's own definitions in source order, then the prelude, then the empty sockets.
    pub fn definitions(&self) -> impl ExactSizeIterator<Item = &Definition> {
        self.definitions.values()
    }

    /// What is doubtful in the model, though not wrong.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

impl Definition {
    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is a type or a group.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The alternatives, in order, without repeats of the `=` statement.
    ///
    /// A socket that nothing plugs has none, and matches nothing.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The number of generic parameters. Each part has its own names for them.
    pub fn arity(&self) -> usize {
        self.parts
            .first()
            .map_or(0, |part| part.rule.parameters.len())
    }

    /// Whether the definition is the standard prelude's, unextended.
    pub fn is_prelude(&self) -> bool {
        self.prelude
    }
}
