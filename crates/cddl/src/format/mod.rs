//! The canonical layout of a model.
//!
//! `layout` turns a tree into text and places where a line may break; `print` chooses the breaks
//! and puts the comments at them.

mod layout;
mod print;

use normative_abnf::{Diagnostic, Source};

use crate::syntax::Document;
use crate::{ModelError, Parser, Part};

/// A comment that has moved to a line's end may let its old line close up; this settles at once.
const MAX_ROUNDS: usize = 8;

/// A model in canonical layout.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Formatted {
    /// The text.
    pub text: String,
    /// The warnings from reading the original.
    pub warnings: Vec<Diagnostic>,
}

impl Parser {
    /// Lays a text out canonically, keeping its comments, its meaning and how it spells literals.
    ///
    /// ```
    /// use normative_abnf::Source;
    /// use normative_cddl::Parser;
    ///
    /// let formatted = Parser::new().format(&Source::new("a.cddl", "a=[*int/tstr];any number"))?;
    /// assert_eq!(formatted.text, "a = [* int / tstr] ;any number\n");
    /// # Ok::<(), normative_cddl::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text has errors of syntax, or a swapped grammar would not read the canonical layout as
    /// the same model.
    pub fn format(&self, source: &Source) -> Result<Formatted, ModelError> {
        let original = self.parse(source)?;
        let mut text = document(&original.document, source.text());
        let mut is_settled = text == source.text();
        for _ in 0..MAX_ROUNDS {
            if is_settled {
                return Ok(Formatted {
                    text,
                    warnings: original.warnings,
                });
            }
            let result = Source::new(source.name(), text);
            let reread = self
                .parse(&result)
                .ok()
                .filter(|it| is_same(&original.document, &it.document));
            let Some(reread) = reread else { break };
            text = document(&reread.document, result.text());
            is_settled = text == result.text();
        }
        let message = format!("{} cannot be laid out canonically", source.name());
        let note = "the grammar in use would not read the result as the same model";
        Err(Diagnostic::error("format", message).with_note(note).into())
    }
}

fn is_same(before: &Document, after: &Document) -> bool {
    let comments = before
        .comments
        .iter()
        .map(|it| &it.text)
        .eq(after.comments.iter().map(|it| &it.text));
    let mut rules = before.rules.iter().zip(&after.rules);
    comments
        && before.rules.len() == after.rules.len()
        && rules
            .all(|(a, b)| a.name.text == b.name.text && a.assign == b.assign && a.says_the_same(b))
}

fn document(document: &Document, text: &str) -> String {
    let mut printer = print::Printer::new(text, &document.comments);
    for rule in &document.rules {
        printer.rule(rule.span.start, &layout::rule(rule, text));
    }
    printer.finish()
}

/// Statements from any sources, without comments or blank lines.
pub(crate) fn parts(parts: &[Part]) -> String {
    let mut printer = print::Printer::new("", &[]);
    for part in parts {
        printer.rule(0, &layout::rule(&part.rule, part.source.text()));
    }
    printer.finish()
}
