//! Generated instances.

use normative_cbor::Document;
use normative_cddl::generate::{GenerateError, Generator, Options};

use super::{ARRAYS, CONTROLS, MAPS, TYPES, cases, validator};

fn generate(
    model: &str,
    seed: u64,
    json: bool,
    count: usize,
) -> Result<Vec<Document<'static>>, GenerateError> {
    let mut options = Options::default();
    (options.seed, options.json) = (seed, json);
    Generator::new(&validator(model), options)?
        .take(count)
        .collect()
}

#[test]
fn every_case_with_a_valid_instance_yields_some() {
    let mut missed = Vec::new();
    for (model, instances) in [TYPES, ARRAYS, MAPS, CONTROLS].into_iter().flat_map(cases) {
        if instances.iter().any(|&(valid, _)| valid) {
            let validator = validator(&model);
            match generate(&model, 1, false, 5) {
                Ok(made) => assert!(
                    made.iter()
                        .all(|it| validator.is_valid(it.root()) == Ok(true)),
                    "{model}"
                ),
                Err(error) => missed.push(format!("{model}{error}")),
            }
        }
    }
    assert!(missed.is_empty(), "{}", missed.join("\n\n"));
}

#[test]
fn narrow_types_are_aimed_at() {
    let models = [
        r#"r = (tstr .regexp "[a-f]+-[0-9]*") .size 40"#,
        "r = (uint .ge 1000000) .le 1000002",
        "r = (float .gt 0.25) .lt 0.26",
        "r = (0..4000000000) .and (3999999999..5000000000)",
        "r = (bstr .size 4) .bits (0 / 30)",
        "r = {a: int, * tstr => any} .and {b: 1..3, ? a: uint, * tstr => any}",
        "r = [bstr .cborseq any, text .b64u any, text .base10 any]",
        "r = [bytes .sdnv biguint, bytes .sdnv (200..300), bytes .sdnvseq [* uint]]",
        "r = [bytes .oid [2, 999, * uint], bytes .oid [0..2, 0..50], bytes .oid [+ uint]]",
        "r = {200*200 tstr => int}",
        "r = [+ r, + r, + r] / {+ int => r} / 0",
        "r = [[[[[[{? a: 1} .and {+ any => any}]]]]]]",
    ];
    for model in models {
        for seed in 0..4 {
            assert_eq!(generate(model, seed, false, 2).err(), None, "{model}");
        }
    }
}

#[test]
fn a_seed_decides() {
    let bytes = |seed| -> Vec<Vec<u8>> {
        let made = generate("r = {* tstr => [+ int / bstr]}", seed, false, 6).unwrap();
        made.iter()
            .map(|document| document.bytes().to_vec())
            .collect()
    };
    assert_eq!(bytes(3), bytes(3));
    assert_ne!(bytes(3), bytes(4));
}

#[test]
fn json_keeps_to_what_it_can_hold() {
    let model = "r = {+ (int / tstr) => bstr / uri / undefined / text .b64u (bytes .cbor #6.9(int)), ? 1: int}";
    for document in generate(model, 0, true, 10).unwrap() {
        assert!(document.is_json() && validator(model).is_valid(document.root()) == Ok(true));
    }
}

#[test]
fn what_cannot_be_satisfied_is_named() {
    let cases = [
        ("r = [r]", false),
        ("r = {a: $none}", false),
        ("r = [1, 5..2]", false),
        ("r = {a: bytes}", true),
        ("r = {1: int}", true),
        ("r = [4000000000* int]", false),
        ("r = [id]\nid = (uint .gt 5) .lt 3", false),
        ("r = [* int, int]", false),
        ("r = {3*3 bool => 0}", false),
    ];
    let describe =
        |(model, json)| format!("{model}\n  {}\n", generate(model, 0, json, 1).unwrap_err());
    insta::assert_snapshot!(cases.map(describe).join("\n"));
}
