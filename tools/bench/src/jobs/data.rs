//! Instances: validating them, and encoding EDN.

use normative_abnf::{Grammar, Source};
use normative_cddl::Model;
use normative_cddl::validate::Validator;
use normative_edn::Encoder;

use crate::inputs::{Inputs, as_text};
use crate::measure::{Contest, Target, side};
use crate::workloads::json_to_cbor;

fn validator(model: &str, rule: &str) -> Validator {
    Validator::builder(&Model::parse(model).expect("a model"))
        .rule(rule)
        .build()
        .expect("a validator")
}

fn cbor_contest(
    name: &'static str,
    model: &'static str,
    rule: &'static str,
    cbor: &'static [u8],
) -> Contest {
    let ours = side(
        move || validator(model, rule).validate_cbor(cbor).expect("CBOR"),
        |report| report.is_valid(),
    );
    Contest {
        name,
        input_size: cbor.len(),
        ours,
        peers: Vec::new(),
    }
}

pub fn validate_cbor(inputs: &Inputs) -> Vec<Contest> {
    let (model, cbor) = (inputs.text("orders.cddl"), inputs.bytes("orders.cbor"));
    let peers = vec![
        (
            "`cddl-cat`",
            Target::TimesAsFast(25.0),
            side(
                move || cddl_cat::validate_cbor_bytes("orders", model, cbor),
                |verdict| verdict.is_ok(),
            ),
        ),
        (
            "`cddl`",
            Target::TimesAsFast(150.0),
            side(
                move || cddl::validate_cbor_from_slice(model, cbor, None).is_ok(),
                |valid| *valid,
            ),
        ),
    ];
    let orders = Contest {
        peers,
        ..cbor_contest("Validate CBOR, `orders.cbor`", model, "orders", cbor)
    };
    [orders].into_iter().chain(validate_chain(inputs)).collect()
}

fn validate_chain(inputs: &Inputs) -> Option<Contest> {
    let model = inputs.real_text("real/cardano/babbage-chain.cddl")?;
    let cbor = inputs.real("real/cardano/data/chunk-01836.cbor")?;
    let decoded = side(
        move || ciborium::from_reader::<ciborium::Value, _>(cbor),
        |value| value.is_ok(),
    );
    let peers = vec![(
        "`ciborium`, decoding only",
        Target::TimesAsFast(2.0),
        decoded,
    )];
    Some(Contest {
        peers,
        ..cbor_contest("Validate CBOR, Cardano blocks", model, "chain", cbor)
    })
}

pub fn validate_json(inputs: &Inputs) -> Vec<Contest> {
    let (model, json) = (inputs.text("orders.cddl"), inputs.bytes("orders.json"));
    let cat = side(
        move || cddl_cat::validate_json_str("orders", model, as_text(json)),
        |verdict| verdict.is_ok(),
    );
    vec![Contest {
        name: "Validate JSON",
        input_size: json.len(),
        ours: side(
            move || {
                validator(model, "orders")
                    .validate_json(json)
                    .expect("JSON")
            },
            |report| report.is_valid(),
        ),
        peers: vec![("`cddl-cat`", Target::TimesAsFast(10.0), cat)],
    }]
}

pub fn encode_edn(inputs: &Inputs) -> Vec<Contest> {
    let edn = inputs.text("orders.diag");
    let expected: &[u8] = json_to_cbor(edn.as_bytes()).leak();
    let decode = |bytes: &[u8]| ciborium::from_reader::<ciborium::Value, _>(bytes).ok();
    let has_same_value =
        move |bytes: &Vec<u8>| bytes == expected || decode(bytes) == decode(expected);
    let source = Source::new("orders", edn);
    let ours = move || {
        let grammar = Grammar::parse(normative_grammars::EDN).expect("a grammar");
        Encoder::with_grammar(&grammar)
            .and_then(|encoder| encoder.encode(&source))
            .expect("EDN")
            .bytes
    };
    let diag = move || cbor_diag::parse_diag(edn).expect("EDN").to_bytes();
    let other = move || {
        cbor_edn::StandaloneItem::parse(edn)
            .expect("EDN")
            .to_cbor()
            .expect("CBOR")
    };
    vec![Contest {
        name: "EDN to CBOR",
        input_size: edn.len(),
        ours: side(ours, move |bytes| bytes == expected),
        peers: vec![
            (
                "`cbor-diag`",
                Target::TimesAsFast(6.0),
                side(diag, has_same_value),
            ),
            (
                "`cbor-edn`",
                Target::TimesAsFast(12.0),
                side(other, has_same_value),
            ),
        ],
    }]
}
