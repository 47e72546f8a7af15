//! JSON by its ABNF.

use normative_abnf::MatchError;
use pest::Parser;
use serde_json::Value;

use super::matcher;
use crate::inputs::{Inputs, as_text};
use crate::measure::{Contest, Side, Target, side};

const GRAMMAR: &str = include_str!("../../../../examples/json.abnf");
const KEPT: [&str; 8] = [
    "object", "member", "array", "string", "number", "false", "null", "true",
];

#[derive(pest_derive::Parser)]
#[grammar = "json.pest"]
struct PestJson;

/// The nodes that a tree has for `value`.
fn nodes(value: &Value) -> usize {
    1 + match value {
        Value::Array(items) => items.iter().map(nodes).sum(),
        Value::Object(members) => members.values().map(|value| 2 + nodes(value)).sum(),
        _ => 0,
    }
}

pub fn tree(inputs: &Inputs) -> Vec<Contest> {
    let json = inputs.bytes("orders.json");
    let to_value = move || serde_json::from_slice::<Value>(json).expect("JSON");
    let count = nodes(&to_value());
    let ours = move || {
        matcher(GRAMMAR, "JSON-text")
            .keep(KEPT)
            .build()
            .expect("a matcher")
            .parse(json)
            .expect("JSON")
    };
    let derived = move || PestJson::parse(Rule::json, as_text(json)).expect("JSON");
    let interpreted = move || {
        let (_, rules) =
            pest_meta::parse_and_optimize(include_str!("../json.pest")).expect("a grammar");
        Box::leak(Box::new(pest_vm::Vm::new(rules)))
            .parse("json", as_text(json))
            .expect("JSON")
    };
    // Beside the values, we have a root, and pest has a root and the end of the input.
    vec![Contest {
        name: "JSON tree",
        input_size: json.len(),
        ours: side(ours, move |tree| tree.nodes().len() == count + 1),
        peers: vec![
            (
                "`pest_derive`",
                Target::TimesAsFast(10.0),
                side(derived, move |pairs| {
                    pairs.clone().flatten().count() == count + 2
                }),
            ),
            (
                "`pest_vm`",
                Target::TimesAsFast(35.0),
                side(interpreted, move |pairs| {
                    pairs.clone().flatten().count() == count + 2
                }),
            ),
            (
                "`serde_json::Value`",
                Target::TimesAsFast(3.0),
                side(to_value, move |value| nodes(value) == count),
            ),
        ],
    }]
}

pub fn recognize(
    json: &'static [u8],
    is_right: impl Fn(&Result<(), MatchError>) -> bool + Send + 'static,
) -> Side {
    side(
        move || {
            matcher(GRAMMAR, "JSON-text")
                .build()
                .expect("a matcher")
                .recognize(json)
        },
        is_right,
    )
}

pub fn verdict(inputs: &Inputs) -> Vec<Contest> {
    let json = inputs.bytes("orders.json");
    let skipped = side(
        move || serde_json::from_slice::<serde::de::IgnoredAny>(json),
        |result| result.is_ok(),
    );
    vec![Contest {
        name: "JSON verdict",
        input_size: json.len(),
        ours: recognize(json, |verdict| verdict.is_ok()),
        peers: vec![(
            "`serde_json` into `IgnoredAny`",
            Target::Within(1.5),
            skipped,
        )],
    }]
}
