//! The checks of meaning that need no constant folding.

mod arguments;
mod kinds;
mod maps;
mod merge;
mod recursion;
mod undefined;
mod uses;

use normative_abnf::Diagnostic;
use rustc_hash::FxHashSet;

use crate::model::Definitions;
use crate::syntax::{Reference, Rule};
use crate::{Definition, Kind, Part};
use kinds::{Class, Kinds};

pub(crate) use merge::is_prelude;

/// Merges statements by name and checks them. The `unread` names count as defined, in an unknown
/// way, so that one syntax error does not cause a chain of others.
pub(crate) fn check(
    parts: Vec<Part>,
    unread: &FxHashSet<String>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Definitions {
    let mut definitions = merge::merge(parts, diagnostics);
    for socket in undefined::check(&definitions, unread, diagnostics) {
        let kind = if socket.starts_with("$$") {
            Kind::Group
        } else {
            Kind::Type
        };
        definitions.insert(
            socket.clone(),
            Definition {
                name: socket,
                kind,
                parts: Vec::new(),
                prelude: false,
            },
        );
    }
    let names = Names {
        definitions: &definitions,
        unread,
    };
    let kinds = Kinds::new(names);
    uses::check(names, &kinds, diagnostics);
    recursion::check(names, &kinds, diagnostics);
    maps::check(names, &kinds, diagnostics);
    let classes: Vec<Class> = (0..definitions.len())
        .map(|index| kinds.of_definition(index))
        .collect();
    for (definition, class) in definitions.values_mut().zip(classes) {
        definition.kind = if class == Class::Group {
            Kind::Group
        } else {
            Kind::Type
        };
    }
    definitions
}

/// Resolves the names in a rule.
#[derive(Clone, Copy)]
struct Names<'a> {
    definitions: &'a Definitions,
    unread: &'a FxHashSet<String>,
}

#[derive(Clone, Copy)]
enum Target {
    Parameter(usize),
    Definition(usize),
    /// Undefined, or defined by text with errors. Either has been reported.
    Unknown,
}

impl<'a> Names<'a> {
    fn resolve(self, reference: &Reference, scope: &Rule) -> Target {
        let name = &reference.name.text;
        if let Some(index) = scope
            .parameters
            .iter()
            .position(|parameter| parameter.text == *name)
        {
            return Target::Parameter(index);
        }
        match self.definitions.get_index_of(name) {
            Some(index) if !self.unread.contains(name.as_str()) => Target::Definition(index),
            _ => Target::Unknown,
        }
    }

    fn definition(self, reference: &Reference, scope: &Rule) -> Option<usize> {
        match self.resolve(reference, scope) {
            Target::Definition(index) => Some(index),
            _ => None,
        }
    }

    fn parts(self, index: usize) -> &'a [Part] {
        &self.definitions[index].parts
    }

    /// The statements of all but the untouched prelude, with their definition's index.
    fn own_parts(self) -> impl Iterator<Item = (usize, &'a Part)> {
        let own = self
            .definitions
            .values()
            .enumerate()
            .filter(|(_, definition)| !definition.prelude);
        own.flat_map(|(index, definition)| definition.parts.iter().map(move |part| (index, part)))
    }
}
