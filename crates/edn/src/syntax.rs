//! Binds EDN's meaning to a grammar.

use std::sync::{Arc, LazyLock};

use normative_abnf::bind::{Binding, Layer, Role};
use normative_abnf::{Diagnostic, Grammar, Limits, Matcher, MatcherBuilder, Source};

/// What a node of the tree stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Sequence,
    Item,
    Array,
    Map,
    Tagged,
    TagNumber,
    Simple,
    Decimal,
    HexFloat,
    /// An integer with a prefix for this radix.
    Integer(u8),
    NonFinite,
    Indicator,
    /// One or more literals joined by `+`.
    Joined,
    Chunks,
    Text,
    Bytes,
    Embedded,
    Ellipsis,
    /// An extension applied to one quoted or raw string.
    AppString,
    AppSequence,
    Prefix,
    Blank,
}

const LAYER: Layer<Kind> = Layer::new(
    "EDN",
    &[
        ("seq", Role::Shape, Kind::Sequence),
        ("item", Role::Shape, Kind::Item),
        ("array", Role::Shape, Kind::Array),
        ("map", Role::Shape, Kind::Map),
        ("tagged", Role::Shape, Kind::Tagged),
        ("uint", Role::Lexical, Kind::TagNumber),
        ("simple", Role::Shape, Kind::Simple),
        ("decnumber", Role::Lexical, Kind::Decimal),
        ("hexfloat", Role::Lexical, Kind::HexFloat),
        ("hexint", Role::Lexical, Kind::Integer(16)),
        ("octint", Role::Lexical, Kind::Integer(8)),
        ("binint", Role::Lexical, Kind::Integer(2)),
        ("nonfin", Role::Lexical, Kind::NonFinite),
        ("spec", Role::Shape, Kind::Indicator),
        ("specms", Role::Shape, Kind::Indicator),
        ("string", Role::Shape, Kind::Joined),
        ("streamstring", Role::Shape, Kind::Chunks),
        ("tstr", Role::Lexical, Kind::Text),
        ("rawstring", Role::Lexical, Kind::Text),
        ("sqstr", Role::Lexical, Kind::Bytes),
        ("embedded", Role::Shape, Kind::Embedded),
        ("ellipsis", Role::Verbatim, Kind::Ellipsis),
        ("app-string", Role::Shape, Kind::AppString),
        ("app-rstring", Role::Shape, Kind::AppString),
        ("app-sequence", Role::Shape, Kind::AppSequence),
        ("app-prefix", Role::Verbatim, Kind::Prefix),
        ("S", Role::Blank, Kind::Blank),
        ("blank", Role::Blank, Kind::Blank),
        ("comment", Role::Comment, Kind::Blank),
    ],
);

/// A grammar with its meaning, ready to parse.
#[derive(Clone, Debug)]
pub(crate) struct Syntax {
    pub(crate) binding: Arc<Binding<Kind>>,
    pub(crate) matcher: Matcher,
    built_in: bool,
    limits: Limits,
}

impl Syntax {
    pub(crate) fn built_in() -> Self {
        static BUILT_IN: LazyLock<Syntax> = LazyLock::new(|| {
            let binding = Arc::new(LAYER.trust(&load("@edn", normative_grammars::EDN, &[])));
            Syntax::build(binding, true, Limits::default())
                .expect("the built-in grammar is complete")
        });
        BUILT_IN.clone()
    }

    pub(crate) fn of(grammar: &Grammar) -> Result<Self, Diagnostic> {
        if grammar.is_only(normative_grammars::EDN) {
            return Self::build(Arc::new(LAYER.trust(grammar)), true, Limits::default());
        }
        let reference = load(
            "@edn",
            normative_grammars::EDN,
            &[include_str!("variants.abnf")],
        );
        Self::build(
            Arc::new(LAYER.bind(grammar, &reference, &[])?),
            false,
            Limits::default(),
        )
    }

    pub(crate) fn with_limits(self, limits: Limits) -> Self {
        if limits == self.limits {
            return self;
        }
        Self::build(self.binding, self.built_in, limits).expect("this grammar was built before")
    }

    fn build(
        binding: Arc<Binding<Kind>>,
        built_in: bool,
        limits: Limits,
    ) -> Result<Self, Diagnostic> {
        // `item` nodes only serve to check the shapes of another grammar.
        let kept = binding.kept().filter(|&rule| !(built_in && rule == "item"));
        let start = binding.name("seq").unwrap_or("seq");
        let mut builder = binding.grammar().matcher(start).keep(kept).limits(limits);
        if let Some(raw) = binding.name("rawstring") {
            builder = count_backquotes(builder, binding.grammar(), raw);
        }
        let matcher = builder
            .build()
            .map_err(|error| error.diagnostics()[0].clone())?;
        Ok(Self {
            binding,
            matcher,
            built_in,
            limits,
        })
    }
}

/// Adds the conditions on raw strings that the draft states beside its ABNF.
pub(crate) fn count_backquotes(
    mut builder: MatcherBuilder,
    grammar: &Grammar,
    raw: &str,
) -> MatcherBuilder {
    for (rule, closes) in [("shortrawdelim", false), ("matchrawdelim", true)] {
        if grammar.rule(rule).is_some() {
            builder = builder.predicate_within(rule, raw, move |candidate| {
                // Counting no further than needed keeps a long opening from costing time at each run.
                let length = candidate.bytes().len();
                let opening = candidate
                    .before()
                    .iter()
                    .take(length + 1)
                    .take_while(|&&byte| byte == b'`');
                (length >= opening.count()) == closes
            });
        }
    }
    builder
}

/// Loads grammar text that is part of this crate.
pub(crate) fn load(name: &str, text: &str, additions: &[&str]) -> Grammar {
    let additions: Vec<_> = additions
        .iter()
        .map(|&text| Source::new(name, text))
        .collect();
    Grammar::load_with(&Source::new(name, text), &additions)
        .expect("the built-in grammars are correct")
}
