//! Follows a group that is given as a generic argument to the places where a type is needed.

use normative_abnf::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::Part;

/// A generic parameter: the index of its definition, and its position there.
pub(super) type Parameter = (usize, usize);

/// A place in a statement.
pub(super) type Place<'a> = (&'a Part, Span);

#[derive(Default)]
pub(super) struct Arguments<'a> {
    /// The parameters that are used as a type, and where.
    pub(super) as_type: Vec<(Parameter, Place<'a>)>,
    /// For each parameter, the other parameters that are passed on to it.
    pub(super) passed: FxHashMap<Parameter, Vec<Parameter>>,
    /// The arguments that are groups.
    pub(super) groups: Vec<(Parameter, Place<'a>)>,
}

impl Arguments<'_> {
    pub(super) fn check(mut self, diagnostics: &mut Vec<Diagnostic>) {
        let mut needs_type = FxHashMap::default();
        while let Some((parameter, place)) = self.as_type.pop() {
            needs_type.insert(parameter, place);
            let senders = self.passed.remove(&parameter).unwrap_or_default();
            self.as_type
                .extend(senders.into_iter().map(|sender| (sender, place)));
        }
        for (parameter, (part, span)) in self.groups {
            if let Some((user, place)) = needs_type.get(&parameter) {
                let error = Diagnostic::error(
                    "group-as-type",
                    "this argument is a group, and is used as a type",
                );
                diagnostics.push(error.at(&part.source, span, "").also(
                    &user.source,
                    *place,
                    "a type is needed here",
                ));
            }
        }
    }
}
