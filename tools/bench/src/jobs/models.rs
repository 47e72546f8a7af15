//! CDDL text to its typed syntax tree.

use normative_abnf::{Grammar, Source};
use normative_cddl::{ModelError, Parsed, Parser};

use crate::inputs::Inputs;
use crate::measure::{Contest, Side, Target, side};

/// `Parser::new` would reuse a grammar that it has compiled before.
pub fn fresh_parser() -> Parser {
    Parser::with_grammar(&Grammar::parse(normative_grammars::CDDL).expect("a grammar"))
        .expect("CDDL's grammar")
}

pub fn parse(
    model: &'static str,
    is_right: impl Fn(&Result<Parsed, ModelError>) -> bool + Send + 'static,
) -> Side {
    side(
        move || fresh_parser().parse(&Source::new("model", model)),
        is_right,
    )
}

pub fn syntax_tree(inputs: &Inputs) -> Vec<Contest> {
    let synthetic = (
        "CDDL syntax tree, `model.cddl`",
        inputs.text("model.cddl"),
        3.0,
    );
    let real = inputs
        .real_text("real/bidi/all.cddl")
        .map(|model| ("CDDL syntax tree, WebDriver BiDi", model, 1.0));
    let contest = |(name, model, speed): (_, &'static str, _)| {
        let cat = move || cddl_cat::parse_cddl(model).expect("CDDL");
        let count = cat().rules.len();
        let other = side(
            move || cddl::parser::cddl_from_str(model, false).expect("CDDL"),
            move |tree| tree.rules.len() == count,
        );
        Contest {
            name,
            input_size: model.len(),
            ours: parse(model, move |parsed| {
                parsed
                    .as_ref()
                    .is_ok_and(|parsed| parsed.document.rules.len() == count)
            }),
            peers: vec![
                (
                    "`cddl-cat`",
                    Target::TimesAsFast(speed),
                    side(cat, move |tree| tree.rules.len() == count),
                ),
                ("`cddl`", Target::Report, other),
            ],
        }
    };
    [synthetic].into_iter().chain(real).map(contest).collect()
}

pub fn load_grammar(_: &Inputs) -> Vec<Contest> {
    vec![Contest {
        name: "Load and compile the CDDL grammar, and parse one rule",
        input_size: normative_grammars::CDDL.len(),
        ours: parse("a = int\n", |parsed| parsed.is_ok()),
        peers: Vec::new(),
    }]
}
