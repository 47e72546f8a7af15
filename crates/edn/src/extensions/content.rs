//! Parses the content of a literal by its extension's own grammar.

use std::sync::OnceLock;

use normative_abnf::{Matcher, Tree};

use super::{ExtensionError, Problem};
use crate::syntax::load;

/// The grammar of one extension's content, compiled on first use.
pub(super) struct Content {
    pub(super) rule: &'static str,
    pub(super) grammar: &'static str,
    pub(super) additions: &'static [&'static str],
    pub(super) keep: &'static [&'static str],
    /// Describes correct content, for messages.
    pub(super) form: &'static str,
    pub(super) matcher: OnceLock<Matcher>,
}

impl Content {
    pub(super) fn parse<'i>(&self, text: &'i str) -> Result<Tree<'i>, ExtensionError> {
        let matcher = self.matcher.get_or_init(|| {
            let builder = load(self.rule, self.grammar, self.additions).matcher(self.rule);
            builder
                .keep(self.keep)
                .keep_empty(true)
                .build()
                .expect("the built-in grammars are complete")
        });
        matcher
            .parse(text)
            .map_err(|error| ExtensionError::of(Problem::Syntax(error, self.form)).in_argument(0))
    }
}
