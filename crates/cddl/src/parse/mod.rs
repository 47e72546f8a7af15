//! From text to the typed syntax tree. The engine does the parsing; this gives its tree a meaning.

mod build;
mod comments;
mod dialect;
mod hints;
mod longest;
mod numbers;
mod outline;
mod recover;
mod strings;

use std::sync::Arc;

use normative_abnf::bind::Audit;
use normative_abnf::{Diagnostic, Grammar, GrammarError, Limits, Source, Span};

use crate::ModelError;
use crate::error::LIMIT;
use crate::syntax::Document;
use dialect::Dialect;
pub(crate) use dialect::built_in;

/// Reads the syntax of CDDL texts. Cheap to clone.
///
/// ```
/// use normative_abnf::Source;
/// use normative_cddl::Parser;
///
/// let parsed = Parser::new().parse(&Source::new("point.cddl", "point = [x: int, y: int]"))?;
/// assert_eq!(parsed.document.rules[0].name.text, "point");
/// # Ok::<(), normative_cddl::ModelError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Parser {
    dialect: Arc<Dialect>,
    strict: bool,
    limits: ModelLimits,
}

/// Bounds on the work that reading a model may take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModelLimits {
    /// How many bytes one text may have.
    pub size: usize,
    /// How many nodes the parse tree of one text may have. A member of a map takes about ten.
    pub nodes: usize,
    /// How deep brackets may nest.
    pub nesting: usize,
    /// How many characters a number may have.
    pub digits: usize,
    /// How many generic parameters a rule may have.
    pub parameters: usize,
    /// How many rules the module directives may bring in, counted over all modules.
    pub module_rules: usize,
    /// The limits of the engine that runs the grammar.
    pub matching: Limits,
}

/// The tree of a text without errors.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Parsed {
    /// The tree.
    pub document: Document,
    /// What is doubtful in the text, though not wrong.
    pub warnings: Vec<Diagnostic>,
}

/// All that could be read of a text.
#[derive(Debug, Default)]
pub(crate) struct Recovered {
    pub(crate) document: Document,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The names that the unreadable parts seem to define.
    pub(crate) unread: Vec<String>,
    /// The nodes of the parse trees read so far.
    nodes: usize,
}

impl Default for ModelLimits {
    fn default() -> Self {
        Self {
            size: 32 << 20,
            nodes: 4_000_000,
            nesting: 2_000,
            digits: 10_000,
            parameters: 1_000,
            module_rules: 200_000,
            matching: Limits::default(),
        }
    }
}

impl ModelLimits {
    fn for_engine(&self) -> Limits {
        let mut limits = self.matching;
        limits.nodes = limits.nodes.min(self.nodes);
        limits
    }
}

impl Default for Parser {
    fn default() -> Self {
        Self::new()
    }
}

impl Parser {
    /// A parser for the grammar of RFC 9682.
    pub fn new() -> Self {
        Self::of(Dialect::standard())
    }

    /// A parser for another edition of the grammar.
    ///
    /// # Errors
    ///
    /// The grammar is not one of CDDL, or uses a rule that it does not define.
    pub fn with_grammar(grammar: &Grammar) -> Result<Self, GrammarError> {
        Ok(Self::of(Arc::new(Dialect::bind(grammar)?)))
    }

    fn of(dialect: Arc<Dialect>) -> Self {
        Self {
            dialect,
            strict: false,
            limits: ModelLimits::default(),
        }
    }

    /// Allows only what the grammar does: no tabs, and no last comment without a line end.
    #[must_use]
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Replaces the default limits.
    #[must_use]
    pub fn limits(self, limits: ModelLimits) -> Self {
        Self {
            dialect: self.dialect.with_limits(limits.for_engine()),
            limits,
            ..self
        }
    }

    /// Lists what the grammar allows and CDDL has no meaning for.
    pub fn audit(&self) -> Audit {
        let Dialect {
            binding, matcher, ..
        } = &*self.dialect;
        let longest = self.dialect.longest(matcher);
        binding.audit(longest.as_ref().map_or(matcher, |longest| &longest.matcher))
    }

    /// Reads one text. Names are not resolved, so it may be a fragment, or empty.
    ///
    /// # Errors
    ///
    /// Every error of syntax and every bad literal; reading goes on at the next rule.
    pub fn parse(&self, source: &Source) -> Result<Parsed, ModelError> {
        let Recovered {
            document,
            diagnostics,
            ..
        } = self.recover(source);
        Ok(Parsed {
            document,
            warnings: ModelError::check(diagnostics)?,
        })
    }

    pub(crate) fn module_rules(&self) -> usize {
        self.limits.module_rules
    }

    pub(crate) fn recover(&self, source: &Source) -> Recovered {
        let text = source.text();
        if text.len() > self.limits.size {
            let message = format!(
                "{} is larger than the limit of {} bytes for a model",
                source.name(),
                self.limits.size
            );
            let error = Diagnostic::error(LIMIT, message)
                .with_help("raise the limit with --max-model-size");
            return Recovered {
                diagnostics: vec![error],
                ..Recovered::default()
            };
        }
        let tab = text.find('\t').filter(|_| !self.strict);
        let tolerant = tab.and_then(|tab| Some((tab, self.dialect.matcher_for_tabs(text)?)));
        let matcher = tolerant.map_or(&self.dialect.matcher, |(_, matcher)| matcher);
        let mut recovered = recover::read(self, matcher, source);
        if let Some((tab, _)) = tolerant {
            let warning = Diagnostic::warning("tab", "the CDDL grammar does not allow tabs")
                .at(
                    source,
                    Span::new(tab, tab + 1),
                    "the first tab; all are read as spaces",
                )
                .with_help(
                    "other tools may refuse this model; `normative cddl fmt` indents with spaces",
                );
            recovered.diagnostics.push(warning);
        }
        recovered
    }
}
