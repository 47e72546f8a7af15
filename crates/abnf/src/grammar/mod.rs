//! A loaded grammar: every definition of a name gathered into one rule.

mod error;
mod merge;
mod supply;

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, LazyLock};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub use error::GrammarError;

use crate::syntax::{Definition, Expr, RuleList, read_trusted};
use crate::{Diagnostic, MatcherBuilder, Source, suggest};

/// Rules by their lower-case name, in source order.
type Rules = IndexMap<String, Rule, FxBuildHasher>;

static CORE: LazyLock<(Source, Vec<Definition>)> = LazyLock::new(|| {
    let source = Source::new("<core rules>", include_str!("core.abnf"));
    let definitions = read_trusted(&source);
    (source, definitions)
});

/// An ABNF grammar, with the core rules of RFC 5234. Immutable; clones share the rules.
#[derive(Clone)]
pub struct Grammar(Arc<Loaded>);

struct Loaded {
    source: Source,
    rules: Rules,
}

/// A rule's number within its [`Grammar`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub(crate) u32);

/// A name and all its definitions: one `=`, then each `=/`.
#[derive(Clone, Debug)]
pub struct Rule {
    id: RuleId,
    is_core: bool,
    is_written: bool,
    parts: Vec<(Source, Definition)>,
}

impl Grammar {
    /// Loads a grammar from its text.
    ///
    /// # Errors
    ///
    /// See [`Grammar::load_with`].
    pub fn parse(text: &str) -> Result<Self, GrammarError> {
        Self::load(&Source::new("<grammar>", text))
    }

    /// Loads a grammar from a named text.
    ///
    /// # Errors
    ///
    /// See [`Grammar::load_with`].
    pub fn load(source: &Source) -> Result<Self, GrammarError> {
        Self::load_with(source, &[])
    }

    /// Loads a grammar, and takes from `others` the rules that it leaves undefined or defines
    /// only by prose, and their `=/` additions.
    ///
    /// Where one of `others` has a different rule of its own under a name that is taken, it
    /// keeps using its own, which is renamed `name-2`.
    ///
    /// # Errors
    ///
    /// A text is not ABNF, or defines a name twice in different ways. An undefined rule is an
    /// error only later, for a matcher that can reach it.
    pub fn load_with(source: &Source, others: &[Source]) -> Result<Self, GrammarError> {
        let mut rules = merge::gather(source, RuleList::parse(source)?.definitions)?;
        for other in others {
            supply::supply(
                &mut rules,
                merge::gather(other, RuleList::parse(other)?.definitions)?,
            );
        }
        Ok(Self::finish(source, rules))
    }

    /// Loads the grammar that [`RuleList::parse`] itself runs on.
    pub(crate) fn trusted(source: &Source) -> Self {
        let rules = merge::gather(source, read_trusted(source));
        Self::finish(source, rules.expect("the built-in rules do not conflict"))
    }

    fn finish(source: &Source, mut rules: Rules) -> Self {
        merge::add_core(&mut rules, &CORE.0, &CORE.1);
        for (index, rule) in (0..).zip(rules.values_mut()) {
            rule.id = RuleId(index);
        }
        Self(Arc::new(Loaded {
            source: source.clone(),
            rules,
        }))
    }

    /// The main text that the grammar was loaded from.
    pub fn source(&self) -> &Source {
        &self.0.source
    }

    /// Whether it was loaded from just this text, with nothing taken from another.
    pub fn is_only(&self, text: &str) -> bool {
        let own = |rule: &Rule| {
            rule.parts()
                .skip(usize::from(rule.is_core))
                .all(|(source, _)| source == self.source())
        };
        self.source().text() == text && self.rules().all(own)
    }

    /// The rules in source order, then the core rules that the grammar does not mention.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = &Rule> + DoubleEndedIterator + Clone {
        self.0.rules.values()
    }

    /// The rule of that name, ignoring case.
    pub fn rule(&self, name: &str) -> Option<&Rule> {
        self.0.rules.get(key(name).as_ref())
    }

    /// The default start rule. `None` if the text defines no rule.
    pub fn first_rule(&self) -> Option<&Rule> {
        self.rules().next().filter(|rule| rule.is_written())
    }

    /// The rule called `name`, or without a name the first rule.
    ///
    /// # Errors
    ///
    /// There is no such rule (code `unknown-rule`), or no rule at all (`empty-grammar`).
    pub fn start_rule(&self, name: Option<&str>) -> Result<&Rule, Diagnostic> {
        let source = self.source().name();
        let Some(name) = name else {
            return self.first_rule().ok_or_else(|| {
                Diagnostic::error("empty-grammar", format!("{source} defines no rule"))
            });
        };
        self.rule(name).ok_or_else(|| {
            let near = suggest::closest(name, self.rules().map(Rule::name));
            Diagnostic::error(
                "unknown-rule",
                format!("{source} has no rule named `{name}`"),
            )
            .with_optional_help(near.map(|near| format!("did you mean `{near}`?")))
        })
    }

    /// Begins a [`Matcher`](crate::Matcher) for the rule named `start`.
    pub fn matcher(&self, start: &str) -> MatcherBuilder {
        MatcherBuilder::new(self.clone(), start)
    }
}

/// # Panics
///
/// The number may not come from another grammar.
impl std::ops::Index<RuleId> for Grammar {
    type Output = Rule;

    fn index(&self, id: RuleId) -> &Rule {
        &self.0.rules[id.index()]
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Grammar")
            .field(&self.source().name())
            .finish()
    }
}

impl RuleId {
    /// The rule's position in [`Grammar::rules`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Rule {
    /// The rule's number.
    pub fn id(&self) -> RuleId {
        self.id
    }

    /// The name, as spelled in the definition.
    pub fn name(&self) -> &str {
        &self.parts[0].1.name
    }

    /// Whether its `=` definition is the built-in one. The grammar may still have extended it.
    pub fn is_core(&self) -> bool {
        self.is_core
    }

    /// Whether the grammar's own text defines or extends it, if only by prose.
    pub fn is_written(&self) -> bool {
        self.is_written
    }

    /// Whether it has an `=` definition, and not only `=/` additions.
    pub fn is_defined(&self) -> bool {
        !self.parts[0].1.incremental
    }

    /// The definitions, `=` first, each with the text that its spans refer to. Never empty.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = (&Source, &Definition)> + Clone {
        self.parts
            .iter()
            .map(|(source, definition)| (source, definition))
    }

    /// The alternatives of all its definitions, in order.
    pub fn alternatives(&self) -> impl Iterator<Item = &Expr> + Clone {
        self.parts
            .iter()
            .flat_map(|(_, definition)| definition.body.alternatives())
    }
}

/// Prints the rule as one line of ABNF.
impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} {}",
            self.name(),
            if self.is_defined() { "=" } else { "=/" }
        )?;
        for (index, alternative) in self.alternatives().enumerate() {
            write!(f, "{} {alternative}", if index == 0 { "" } else { " /" })?;
        }
        Ok(())
    }
}

fn key(name: &str) -> Cow<'_, str> {
    if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        Cow::Owned(name.to_ascii_lowercase())
    } else {
        Cow::Borrowed(name)
    }
}
