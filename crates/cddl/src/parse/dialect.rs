//! A grammar of CDDL, bound to the layer and compiled.

use std::sync::{Arc, LazyLock, OnceLock};

use normative_abnf::bind::{Binding, Layer, Role};
use normative_abnf::{Grammar, GrammarError, Limits, Matcher, Source};

use super::longest::Longest;

use super::ModelLimits;

/// The rules that the layer interprets. All others are helpers, and may be spelled in any way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Model,
    Rule,
    Type,
    Type1,
    Type2,
    Entry,
    Id,
    Uint,
    Number,
    Text,
    Bytes,
    Blank,
    Comment,
}

const LAYER: Layer<Kind> = Layer::new(
    "CDDL",
    &[
        ("cddl", Role::Shape, Kind::Model),
        ("rule", Role::Shape, Kind::Rule),
        ("type", Role::Shape, Kind::Type),
        ("type1", Role::Shape, Kind::Type1),
        ("type2", Role::Shape, Kind::Type2),
        ("grpent", Role::Shape, Kind::Entry),
        ("id", Role::Verbatim, Kind::Id),
        ("uint", Role::Lexical, Kind::Uint),
        ("number", Role::Lexical, Kind::Number),
        ("text", Role::Lexical, Kind::Text),
        ("bytes", Role::Lexical, Kind::Bytes),
        ("S", Role::Blank, Kind::Blank),
        ("WS", Role::Blank, Kind::Blank),
        ("COMMENT", Role::Comment, Kind::Comment),
    ],
);

/// These take all they can, so that a name or a number is never split to make a derivation fit.
pub(super) const WORDS: [&str; 3] = ["id", "uint", "number"];

static STANDARD: LazyLock<Arc<Dialect>> = LazyLock::new(|| {
    let grammar = built_in(normative_grammars::CDDL, "");
    let dialect = Dialect::compile(
        LAYER.trust(&grammar).into(),
        true,
        ModelLimits::default().for_engine(),
    );
    Arc::new(dialect.expect("the built-in grammar is complete"))
});

#[derive(Debug)]
pub(super) struct Dialect {
    pub(super) binding: Arc<Binding<Kind>>,
    pub(super) matcher: Matcher,
    is_standard: bool,
    limits: Limits,
    with_tabs: OnceLock<Option<Matcher>>,
}

/// Loads a grammar that is part of this crate, with `more` rules or additions.
pub(crate) fn built_in(text: &str, more: &str) -> Grammar {
    let more = Some(more)
        .filter(|more| !more.is_empty())
        .map(|more| Source::new("<built in>", more));
    Grammar::load_with(&Source::new("<built in>", text), more.as_slice())
        .expect("the built-in grammars are well-formed")
}

impl Dialect {
    pub(super) fn standard() -> Arc<Self> {
        Arc::clone(&STANDARD)
    }

    pub(super) fn bind(grammar: &Grammar) -> Result<Self, GrammarError> {
        if grammar.is_only(normative_grammars::CDDL) {
            return Self::compile(
                LAYER.trust(grammar).into(),
                true,
                ModelLimits::default().for_engine(),
            );
        }
        let reference = built_in(normative_grammars::CDDL, include_str!("understood.abnf"));
        // There, a backslash before any other character stands for that character.
        let editions = [built_in(normative_grammars::CDDL_RFC8610, "")];
        Self::compile(
            LAYER.bind(grammar, &reference, &editions)?.into(),
            false,
            ModelLimits::default().for_engine(),
        )
    }

    pub(super) fn with_limits(self: Arc<Self>, limits: Limits) -> Arc<Self> {
        if limits == self.limits {
            return self;
        }
        let dialect = Self::compile(Arc::clone(&self.binding), self.is_standard, limits);
        Arc::new(dialect.expect("this grammar has been compiled before"))
    }

    fn compile(
        binding: Arc<Binding<Kind>>,
        is_standard: bool,
        limits: Limits,
    ) -> Result<Self, GrammarError> {
        let matcher = matcher(binding.grammar(), &binding, limits)?;
        Ok(Self {
            binding,
            matcher,
            is_standard,
            limits,
            with_tabs: OnceLock::new(),
        })
    }

    /// The second reading of the grammar that `matcher` runs. The standard one needs none.
    pub(super) fn longest(&self, matcher: &Matcher) -> Option<Longest> {
        (!self.is_standard).then(|| Longest::new(matcher.grammar(), &self.binding, self.limits))?
    }

    /// A matcher that takes tabs as blanks, unless the grammar itself accepts `text`.
    pub(super) fn matcher_for_tabs(&self, text: &str) -> Option<&Matcher> {
        let accepts = |text: &str| self.matcher.is_match(text).unwrap_or(false);
        if !self.is_standard && (accepts("a\t=\ta\n") || accepts(text)) {
            return None;
        }
        let build = || matcher(&self.grammar_with_tabs()?, &self.binding, self.limits).ok();
        self.with_tabs.get_or_init(build).as_ref()
    }

    /// The additions define no new rule, so the binding's rule numbers stay right.
    fn grammar_with_tabs(&self) -> Option<Grammar> {
        let grammar = self.binding.grammar();
        let mut sources = vec![grammar.source().clone()];
        for rule in grammar.rules() {
            for (source, _) in rule.parts().skip(usize::from(rule.is_core())) {
                if !sources.contains(source) {
                    sources.push(source.clone());
                }
            }
        }
        let applies = |line: &&str| {
            let mut words = line.split([' ', '(', ')']);
            words.all(|word| !word.starts_with(char::is_alphabetic) || grammar.rule(word).is_some())
        };
        let lines = include_str!("tabs.abnf")
            .split_inclusive('\n')
            .filter(applies);
        sources.push(Source::new("<tabs>", lines.collect::<String>()));
        let extended = Grammar::load_with(&sources[0], &sources[1..]).ok()?;
        let is_alike = extended
            .rules()
            .map(|it| it.name())
            .eq(grammar.rules().map(|it| it.name()));
        is_alike.then_some(extended)
    }
}

fn matcher(
    grammar: &Grammar,
    binding: &Binding<Kind>,
    limits: Limits,
) -> Result<Matcher, GrammarError> {
    let tokens = WORDS
        .into_iter()
        .chain(["S"])
        .filter_map(|name| binding.name(name));
    let start = binding.name("cddl").unwrap_or_default();
    grammar
        .matcher(start)
        .keep(binding.kept())
        .tokens(tokens)
        .limits(limits)
        .build()
}
