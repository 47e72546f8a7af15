//! The jobs. Our side always starts from the text of its grammar or model.

mod data;
mod general;
mod json;
mod models;

use normative_abnf::{Grammar, MatcherBuilder};

use crate::inputs::Inputs;
use crate::measure::Contest;

/// Numbered from 1.
pub const ALL: [fn(&Inputs) -> Vec<Contest>; 9] = [
    json::tree,
    json::verdict,
    models::syntax_tree,
    general::after_the_ordered_pass,
    data::validate_cbor,
    data::validate_json,
    data::encode_edn,
    general::on_good_input,
    models::load_grammar,
];

fn matcher(grammar: &str, rule: &str) -> MatcherBuilder {
    Grammar::parse(grammar).expect("a grammar").matcher(rule)
}
