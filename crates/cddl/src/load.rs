//! From texts to a checked model.

use std::fmt;
use std::sync::Arc;

use normative_abnf::{Diagnostic, Source, Span};

use crate::modules::{self, Linked, ModuleFinder};
use crate::{Model, ModelError, Parser, check, format};

/// Makes a [`Model`] of one or more texts and the modules that they name.
///
/// ```
/// use normative_abnf::Source;
/// use normative_cddl::Loader;
///
/// let library = |name: &str, _: &Source| match name {
///     "units" => Ok(Source::new("units.cddl", "metres = float\nseconds = uint")),
///     _ => Err(format!("there is no module `{name}`")),
/// };
/// let source = Source::new("track.cddl", ";# import units as si\ntrack = [* si.metres]");
///
/// let flat = Loader::new().modules(library).flatten(&[source])?;
/// assert_eq!(flat.text, "track = [* si.metres]\nsi.metres = float\n");
/// # Ok::<(), normative_cddl::ModelError>(())
/// ```
#[derive(Clone, Default)]
pub struct Loader {
    parser: Parser,
    finder: Option<Arc<dyn ModuleFinder>>,
}

impl Loader {
    /// A loader with the standard grammar that finds no modules, and so reads no files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads all texts, modules included, with this parser.
    #[must_use]
    pub fn parser(self, parser: Parser) -> Self {
        Self { parser, ..self }
    }

    /// Finds the modules of `;# import` and `;# include` with `finder`.
    #[must_use]
    pub fn modules(self, finder: impl ModuleFinder + 'static) -> Self {
        Self {
            finder: Some(Arc::new(finder)),
            ..self
        }
    }

    /// The model that the texts make together, as if they were one file.
    ///
    /// Faults that only show once constants are folded, such as a bad regular expression, are
    /// found when the model is compiled.
    ///
    /// # Errors
    ///
    /// Every error of syntax and of meaning in the texts and their modules.
    pub fn load(&self, sources: &[Source]) -> Result<Model, ModelError> {
        let Linked {
            parts,
            unread,
            mut diagnostics,
            is_complete,
        } = self.link(sources);
        if parts.is_empty() && !diagnostics.iter().any(Diagnostic::is_error) {
            diagnostics.push(no_rule(sources));
        }
        let definitions = check::check(parts, &unread, &mut diagnostics);
        if !is_complete {
            // They may well be in the module that is missing.
            diagnostics.retain(|diagnostic| diagnostic.code() != "undefined-name");
        }
        Ok(Model {
            definitions,
            warnings: ModelError::check(diagnostics)?,
        })
    }

    /// The texts as one plain model: their rules, then those that their directives bring in, in
    /// canonical layout and without comments. The result is not checked, and may be a fragment.
    ///
    /// # Errors
    ///
    /// Errors of syntax, and directives that cannot be followed.
    pub fn flatten(&self, sources: &[Source]) -> Result<format::Formatted, ModelError> {
        let Linked {
            parts, diagnostics, ..
        } = self.link(sources);
        let warnings = ModelError::check(diagnostics)?;
        Ok(format::Formatted {
            text: format::parts(&parts),
            warnings,
        })
    }

    fn link(&self, sources: &[Source]) -> Linked {
        modules::link(&self.parser, self.finder.as_deref(), sources)
    }
}

fn no_rule(sources: &[Source]) -> Diagnostic {
    let error = Diagnostic::error("empty-model", "the model has no rule").with_help(
        "a model starts with the rule that describes the whole item, such as `item = [* int]`",
    );
    match sources.first() {
        Some(source) => error.at(source, Span::at(0), ""),
        None => error,
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader")
            .field("parser", &self.parser)
            .finish_non_exhaustive()
    }
}

impl Model {
    /// Loads a model from its text.
    ///
    /// # Errors
    ///
    /// See [`Loader::load`].
    pub fn parse(text: &str) -> Result<Self, ModelError> {
        Self::load(&Source::new("<model>", text))
    }

    /// Loads a model from a named text. Use a [`Loader`] for modules or another grammar.
    ///
    /// # Errors
    ///
    /// See [`Loader::load`].
    pub fn load(source: &Source) -> Result<Self, ModelError> {
        Loader::new().load(std::slice::from_ref(source))
    }
}
