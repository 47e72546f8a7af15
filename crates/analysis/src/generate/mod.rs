//! Strings of a grammar's language: random ones, a covering set, and near misses.
//!
//! ```
//! use normative_abnf::Grammar;
//! use normative_analysis::generate::Generator;
//!
//! let grammar = Grammar::parse("size = 1*3DIGIT [ \"k\" / \"M\" ]\n")?;
//! let matcher = grammar.matcher("size").build()?;
//! let generator = Generator::new(&grammar, "size")?;
//! for sample in generator.samples(7).take(5) {
//!     assert!(matcher.is_match(&sample)?);
//! }
//! assert_eq!(generator.shortest(), "0");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cover;
mod graph;
mod near_miss;
mod random;
mod walk;

use std::borrow::Cow;

use normative_abnf::syntax::ExprKind;
use normative_abnf::{Diagnostic, Grammar, GrammarError, Limits, MatchError, Matcher, Rule};

pub use self::cover::{Cover, Skipped};
use self::graph::{Barren, Graph, NEVER, ROOT};
pub use self::near_miss::{NearMiss, NearMisses};
pub use self::random::Samples;

/// Sizes and limits. Lengths count terminals: characters, or octets.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How much longer than necessary a string may be. The default is 100.
    pub size: u64,
    /// No string is longer than this. The default is 1,000,000.
    pub max_length: u64,
    /// The most work spent on a covering set, or on near misses, of which each earns some back.
    /// The default is 100,000,000.
    pub max_steps: u64,
    /// Terminals are octets; each appears in a string as the character with its value.
    pub octets: bool,
    /// The limits of the matcher that confirms near misses.
    pub matcher_limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            size: 100,
            max_length: 1_000_000,
            max_steps: 100_000_000,
            octets: false,
            matcher_limits: Limits::default(),
        }
    }
}

impl Options {
    /// The input that a generated string stands for: its UTF-8, or with `octets` its values.
    pub fn encode<'t>(&self, sample: &'t str) -> Cow<'t, [u8]> {
        if self.octets {
            sample.chars().map(|c| c as u8).collect()
        } else {
            sample.as_bytes().into()
        }
    }
}

/// Why no strings can be given.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// The start rule, or a rule that it reaches, is undefined.
    #[error(transparent)]
    Grammar(#[from] GrammarError),
    /// The rule's language is empty.
    #[error(transparent)]
    EmptyLanguage(Diagnostic),
    /// Even the shortest string passes [`Options::max_length`].
    #[error("every string of `{rule}` is longer than the length limit of {limit}")]
    TooLong {
        /// The start rule.
        rule: String,
        /// The limit that was passed.
        limit: u64,
    },
    /// The work passed [`Options::max_steps`].
    #[error("generation passed the limit of {limit} steps")]
    TooManySteps {
        /// The limit that was passed.
        limit: u64,
    },
    /// The matcher passed one of its limits while judging a near miss.
    #[error(transparent)]
    Match(#[from] MatchError),
}

/// Derives strings from one rule. It always terminates, however recursive the grammar.
///
/// Prose matches nothing, so alternatives that need it are never taken.
#[derive(Clone, Debug)]
pub struct Generator {
    grammar: Grammar,
    graph: Graph,
    options: Options,
}

impl Generator {
    /// A generator for `rule`, with the default options.
    pub fn new(grammar: &Grammar, rule: &str) -> Result<Self, GenerateError> {
        Self::with_options(grammar, rule, Options::default())
    }

    /// A generator for `rule`.
    pub fn with_options(
        grammar: &Grammar,
        rule: &str,
        options: Options,
    ) -> Result<Self, GenerateError> {
        let ceiling = if options.octets { '\u{FF}' } else { char::MAX };
        let start = grammar.start_rule(Some(rule)).map_err(GrammarError::from)?;
        let graph = match Graph::new(grammar, start, ceiling) {
            Ok(graph) => graph,
            Err(barren) => {
                // If something is undefined, the engine says best what and where.
                grammar.matcher(rule).build()?;
                return Err(GenerateError::EmptyLanguage(empty_language(
                    grammar, start, &barren,
                )));
            }
        };
        let limit = options.max_length.min(NEVER - 2);
        if graph.shortest[ROOT] > limit {
            let rule = start.name().to_owned();
            return Err(GenerateError::TooLong { rule, limit });
        }
        Ok(Self {
            grammar: grammar.clone(),
            graph,
            options: Options {
                max_length: limit,
                ..options
            },
        })
    }

    /// A shortest string of the language.
    pub fn shortest(&self) -> String {
        self.samples(0).shortest()
    }

    /// Random strings, without end. The same seed gives the same strings, and one is repeated
    /// only when new ones have become hard to find.
    pub fn samples(&self, seed: u64) -> Samples<'_> {
        Samples::new(self, seed)
    }

    /// A small set of strings that between them take every reachable alternative, both ends of
    /// every range, and both bounds of every repetition (`n*` is taken `n` and `n + 1` times).
    pub fn cover(&self) -> Result<Cover, GenerateError> {
        cover::cover(self)
    }

    /// Distinct strings that the rule rejects, each one edit away from a string that it accepts.
    /// The iterator ends when it finds no more, which is at once if the rule accepts everything.
    pub fn near_misses(&self, seed: u64) -> Result<NearMisses<'_>, GenerateError> {
        Ok(NearMisses::new(self, self.matcher()?, seed))
    }

    fn matcher(&self) -> Result<Matcher, GrammarError> {
        self.grammar
            .matcher(self.graph.rule_name(ROOT))
            .octets(self.options.octets)
            .limits(self.options.matcher_limits)
            .build()
    }

    /// How much may be added to a string that has to be `needed` long.
    fn spare(&self, needed: u64) -> u64 {
        self.options.size.min(self.options.max_length - needed)
    }
}

fn empty_language(grammar: &Grammar, start: &Rule, barren: &Barren<'_>) -> Diagnostic {
    let error = Diagnostic::error(
        "empty-language",
        format!("`{}` matches nothing", start.name()),
    );
    let &Barren::DeadEnd(expr) = barren else {
        return start
            .parts()
            .take(1)
            .fold(error, |error, (source, definition)| {
                error.at(source, definition.name_span, "its recursion never ends")
            });
    };
    let (label, help) = match expr.kind {
        ExprKind::Prose(_) => (
            "it needs this prose",
            Some("write it as ABNF, or give it a rule of its own and supply that with --with"),
        ),
        _ => ("it needs this, which nothing matches", None),
    };
    let holders = (grammar.rules().flat_map(Rule::parts))
        .filter(|(_, definition)| definition.body.walk().any(|it| std::ptr::eq(it, expr)));
    holders
        .fold(error, |error, (source, _)| {
            error.at(source, expr.span, label)
        })
        .with_optional_help(help)
}
