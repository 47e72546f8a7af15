//! What a failure says.

use std::fmt::Write;

use super::{ARRAYS, CONTROLS, MAPS, TYPES, cases, instance, report, validator};

const SHAPES: &str =
    r#"r = {kind: "dot", at: [int, int] // kind: "ring", radius: uint, ? fill: bool}"#;
const CHOICE: &str = r#"r = {op: "add", n: int, m: int} / {op: "say", s: tstr} / nil"#;

#[test]
fn messages() {
    let cases = [
        (
            "r = {name: tstr, ? address: tstr}",
            r#"{"name": "a", "adress": "b"}"#,
        ),
        ("r = {name: tstr, age: uint}", r#"{"nmae": "a", "age": -1}"#),
        ("r = {name: tstr, * tstr => any}", r#"{"nmae": "a"}"#),
        ("r = {1 => [int], * int => any}", r#"{1: ["x"]}"#),
        ("r = {1*2 int => any}", "{1: 0, 2: 0, 3: 0}"),
        ("r = {2* int => any}", "{1: 0}"),
        ("r = {a: 1 // b: 2}", "{}"),
        ("r = {a: 1 // b: 2}", r#"{"a": 1, "b": 2}"#),
        ("r = {? (lat: int, lon: int)}", r#"{"lat": 1}"#),
        ("r = {? (a: int, b: int), * tstr => any}", r#"{"a": "x"}"#),
        (
            "r = {? tstr ^ => int, * tstr => any}",
            r#"{"a": 1, "b": 2}"#,
        ),
        (
            "r = {+ (uint => tstr, nint => bool)}",
            r#"{1: "a", 2: "b", -1: true}"#,
        ),
        ("r = {a: 1, $$more}", r#"{"a": 1}"#),
        (SHAPES, r#"{"kind": "ring", "radius": -2}"#),
        (SHAPES, r#"{"kind": "rign", "radius": 2}"#),
        (SHAPES, r#"{"kind": "ring", "at": [1, 2]}"#),
        (CHOICE, r#"{"op": "say", "n": 1, "m": 2}"#),
        (CHOICE, r#"{"op": "mul", "n": 1, "m": 2}"#),
        (CHOICE, "7"),
        ("r = [0, tstr] / [1, bstr .size 2]", "[1, h'00']"),
        ("r = [* (0, tstr // 1, int)]", r#"[0, "a", 1, "b"]"#),
        ("r = [* uint]", "[1, -2, 3, -4]"),
        ("r = [int, tstr, bool]", "[1, true]"),
        ("r = [int]", "[1, 2]"),
        ("r = [1 // 1, 2]", "[1, 2]"),
        ("r = [* int, int]", "[1, 2]"),
        (
            "r = #6.24(bstr .cbor [* {1: time}])",
            r#"24(<<[{1: 1("x")}]>>)"#,
        ),
        ("r = bstr .cbor int", "h'18'"),
        ("r = text .b64u (bytes .cborseq [int])", r#""YWE""#),
        ("r = text .hexlc bytes", r#""0A""#),
        ("r = text .json {a: int}", r#""{\"a\": null}""#),
        ("r = uint .bits (0 / 1)", "5"),
        ("r = {? n: uint .default 3}", r#"{"n": 3}"#),
        (r#"r = text .abnf "w\nw = 1*%x30-39""#, r#""12x""#),
        (
            r#"r = text .join ["v", text .base10 uint, "!"]"#,
            r#""v1x!""#,
        ),
        ("r = uri", r#"json "urn:x""#),
        ("r = float", "1"),
        ("r = 0..9", r#"json "7""#),
        ("r = $none", "1"),
    ];
    let mut shown = String::new();
    for (model, instance) in cases {
        writeln!(shown, "{model}\n{instance}").unwrap();
        for failure in report(&validator(model), instance).failures() {
            let site = &failure.site.source.text()[failure.site.span.range()];
            writeln!(shown, "  {failure}\n    by {site}").unwrap();
            failure
                .note
                .iter()
                .chain(&failure.help)
                .for_each(|more| writeln!(shown, "    {more}").unwrap());
        }
        shown.push('\n');
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn an_offset_leads_into_embedded_cbor() {
    let offset = |model, instance| report(&validator(model), instance).failures()[0].offset;
    assert_eq!(
        offset("r = [0, bstr .cbor [* int]]", "[0, <<[1, true]>>]"),
        5
    );
    assert_eq!(
        offset("r = [0, bstr .cborseq [* int]]", "[0, <<1, true>>]"),
        4
    );
    assert_eq!(
        offset("r = [0, bstr .cbor [* int]]", "[0, (_ h'81', h'f5')]"),
        2
    );
}

#[test]
fn any_instance_against_any_model_gets_an_answer() {
    let all: Vec<_> = [TYPES, ARRAYS, MAPS, CONTROLS]
        .into_iter()
        .flat_map(cases)
        .collect();
    let instances: Vec<_> = all
        .iter()
        .flat_map(|case| &case.1)
        .map(|(_, text)| instance(text))
        .collect();
    for (model, _) in &all {
        let validator = validator(model);
        for document in &instances {
            let report = validator.validate(document.root()).unwrap();
            assert_eq!(validator.is_valid(document.root()), Ok(report.is_valid()));
            for failure in report.failures() {
                assert!(failure.offset < document.bytes().len());
                assert_eq!(failure.site.source.name(), "m.cddl", "{model}{failure}");
            }
        }
    }
}
