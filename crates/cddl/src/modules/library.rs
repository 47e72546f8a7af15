//! A module's rules, as another module sees them.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::directive::Directive;
use crate::Part;
use crate::check::is_prelude;
use crate::syntax::Text;

/// The statements of a module whose own directives have been followed, by name.
pub(super) struct Library(pub(super) IndexMap<Text, Vec<Part>, FxBuildHasher>);

/// A library under the prefix that one directive gives it.
pub(super) struct Import {
    pub(super) directive: Directive,
    pub(super) library: Rc<Library>,
}

impl Library {
    pub(super) fn new(parts: Vec<Part>) -> Self {
        let mut rules = IndexMap::<_, Vec<Part>, _>::default();
        for part in parts {
            rules
                .entry(part.rule.name.text.clone())
                .or_default()
                .push(part);
        }
        Self(rules)
    }
}

impl Import {
    /// The index of the rule that the importer calls `name`.
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        let own = if is_prelude(name) {
            name
        } else {
            name.strip_prefix(&self.directive.prefix)?
        };
        self.library.0.get_index_of(own)
    }

    /// Copies of a rule's statements, with the prefix before every name that the module defines.
    /// The prelude's names, and those that the module leaves to others, stay as they are.
    pub(super) fn copy(&self, index: usize) -> impl Iterator<Item = Part> {
        let prefix = &self.directive.prefix;
        self.library.0[index].iter().cloned().map(move |mut part| {
            let rule = &mut part.rule;
            let qualify = |name: &mut Text| {
                if !prefix.is_empty() && self.library.0.contains_key(name) && !is_prelude(name) {
                    *name = format!("{prefix}{name}").into();
                }
            };
            qualify(&mut rule.name.text);
            rule.body.rename(&mut |name| {
                if rule
                    .parameters
                    .iter()
                    .all(|parameter| parameter.text != *name)
                {
                    qualify(name);
                }
            });
            part
        })
    }
}
