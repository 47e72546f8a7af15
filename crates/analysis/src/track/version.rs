//! One version of the grammar, with the matchers that tracking needs of it.

use std::sync::OnceLock;

use normative_abnf::{Grammar, GrammarError, Matcher, MatcherBuilder, Rule};

use super::Options;

#[derive(Debug)]
pub(super) struct Version {
    pub(super) grammar: Grammar,
    pub(super) start: String,
    /// Makes the trees that are compared.
    pub(super) matcher: Matcher,
    /// Makes trees with a node for every rule, in which to look for the one responsible.
    pub(super) full: Matcher,
    options: Options,
    by_rule: Vec<OnceLock<Option<Matcher>>>,
}

impl Version {
    pub(super) fn new(
        grammar: &Grammar,
        start: &Rule,
        options: &Options,
    ) -> Result<Self, GrammarError> {
        let builder = || builder(grammar, start, options);
        let matcher = if options.keep.is_empty() {
            builder()
        } else {
            builder().keep(present(grammar, &options.keep))
        };
        Ok(Self {
            grammar: grammar.clone(),
            start: start.name().to_owned(),
            matcher: matcher.build()?,
            full: builder().keep_all().keep_empty(true).build()?,
            options: options.clone(),
            by_rule: grammar.rules().map(|_| OnceLock::new()).collect(),
        })
    }

    /// Whether this version has a rule `name`, and that rejects `text`.
    pub(super) fn rejects(&self, name: &str, text: &[u8]) -> bool {
        let matcher = self.grammar.rule(name).and_then(|rule| {
            let compile = || builder(&self.grammar, rule, &self.options).build().ok();
            self.by_rule[rule.id().index()]
                .get_or_init(compile)
                .as_ref()
        });
        matcher.is_some_and(|matcher| matches!(matcher.is_match(text), Ok(false)))
    }
}

fn builder(grammar: &Grammar, rule: &Rule, options: &Options) -> MatcherBuilder {
    let builder = grammar
        .matcher(rule.name())
        .reading(options.reading)
        .octets(options.octets);
    builder
        .tokens(present(grammar, &options.tokens))
        .limits(options.limits)
}

fn present<'n>(grammar: &Grammar, names: &'n [String]) -> Vec<&'n str> {
    names
        .iter()
        .map(String::as_str)
        .filter(|name| grammar.rule(name).is_some())
        .collect()
}
