//! The checks of meaning, and the messages for models that are wrong.

use normative_abnf::{Diagnostic, Source};
use normative_cddl::{Kind, Loader, Model, Parser};

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    Model::parse(text).map_or_else(
        |error| error.into_diagnostics(),
        |model| model.warnings().to_vec(),
    )
}

fn expect_codes(cases: &[(&str, &[&str])]) {
    for (text, expected) in cases {
        let found = diagnostics(text);
        assert_eq!(
            found.iter().map(Diagnostic::code).collect::<Vec<_>>(),
            *expected,
            "{text}\n{found:#?}"
        );
    }
}

fn messages(texts: &[&str]) -> String {
    let rendered = texts.iter().flat_map(|text| {
        let found = diagnostics(text);
        assert!(!found.is_empty(), "{text}");
        found
    });
    rendered
        .map(|diagnostic| diagnostic.render(false) + "\n\n")
        .collect()
}

#[test]
fn both_readings_of_the_grammar_are_combined() {
    expect_codes(&[
        ("g = a: int", &[]),
        ("g = 2*3 int", &[]),
        ("g = \"k\" => int", &[]),
        ("a = [bc: de: int]", &["syntax"]),
        ("a = foo\n= int", &["syntax"]),
        ("a = [p] p = 1 ; no line end", &[]),
    ]);
}

#[test]
fn names_are_defined_once() {
    expect_codes(&[
        ("; nothing", &["empty-model"]),
        ("a = [b, b, c]", &["undefined-name", "undefined-name"]),
        ("a = [* $b, * $$c]", &[]),
        ("a = 1\na = 2", &["redefinition"]),
        ("a = 1\na = 1.0", &["redefinition"]),
        ("a = {k: 1}\na = {\"k\" => 1}", &["redefinition"]),
        ("a = {k: 0x10}\na /= 2\na = ({ \"k\": 16, })", &[]),
        ("a<t> = [t]\na<u> = [u]", &[]),
        ("a /= 1\na = 2", &["redefinition"]),
        ("$a = 1\n$a /= 2", &[]),
        ("a = int\nuint = 0..9", &["redefinition"]),
        ("a = int\nuint = #0", &[]),
    ]);
}

#[test]
fn generics_get_their_arguments() {
    expect_codes(&[
        ("a = b<1>\nb<t, u> = [t, u]", &["arity"]),
        ("a = b\nb<t> = [t]", &["arity"]),
        ("a = int<1>", &["arity"]),
        ("a<t> = t<1>", &["arity"]),
        ("a<t> = t\na /= 1", &["arity"]),
        ("a<t, t> = t", &["repeated-parameter"]),
        ("a<int> = [int]\nb = t", &["undefined-name"]),
        ("a = b<g>\nb<t> = {t}\ng = (k: 1)", &[]),
    ]);
}

#[test]
fn a_group_is_not_a_type() {
    expect_codes(&[
        ("a = {k: g}\ng = (x: 1)", &["group-as-type"]),
        ("a = {k: g}\ng = (int)", &[]),
        ("a = {k: (h)}\nh = g\ng = (int,)", &["group-as-type"]),
        (
            "a = {k: same<g>}\nsame<t> = t\ng = (x: 1)",
            &["group-as-type"],
        ),
        (
            "a = b<g>\nb<t> = [c<1, t>]\nc<u, v> = {u => v}\ng = (x: 1)",
            &["group-as-type"],
        ),
        ("a = c<g, 1>\nc<u, v> = {u, k: v}\ng = (x: 1)", &[]),
        ("a = {k: $$g}", &["group-as-type"]),
        ("a = {k: ~b}\nb = [1, 2]", &["group-as-type"]),
        ("a = {k: ~uri}", &[]),
        ("a = [~int]", &["unwrap"]),
        ("a = [(g), &g]\ng = (x: 1)", &[]),
    ]);
}

#[test]
fn recursion_must_consume() {
    expect_codes(&[
        ("a = a / a", &["left-recursion"]),
        ("a = int / b\nb = (a) .size 1", &["left-recursion"]),
        ("a = int .and a", &["left-recursion"]),
        ("g = (g, int)", &["left-recursion"]),
        ("g = (h, ? g)\nh = (* int)", &["left-recursion"]),
        ("a = [~a]", &["left-recursion"]),
        ("a = &(x: a)", &["left-recursion"]),
        ("g = (int, ? g)", &[]),
        ("a = [int, ? ~a]", &[]),
        ("a = [* a] / {a => a} / #6.1(a) / bstr .cbor a", &[]),
        ("a<a> = a", &[]),
    ]);
}

#[test]
fn what_the_grammar_allows_may_still_mean_nothing() {
    expect_codes(&[
        ("a = tstr .pcre \"x\"", &["unknown-control"]),
        ("a = #8", &["major-type"]),
        ("a = #7.300", &["head-number"]),
        ("a = #6.18446744073709551616(int)", &["head-number"]),
        ("a = [3*1 int]", &["empty-occurrence"]),
        ("a = [010]", &["joined-entries"]),
        ("a = {int}", &["keyless-entry"]),
        ("a = {g}\nb = {g}\ng = (k: 1, int)", &["keyless-entry"]),
        ("a = {* tstr => any, id: int}", &["wildcard-first"]),
        (
            "a = {rest, id => int}\nrest = (* int => any)\nid = -1",
            &["wildcard-first"],
        ),
        ("a = {* int => any, id: int}", &[]),
        ("a =\tint ;\tb\nb =\t1", &["tab"]),
    ]);
}

#[test]
fn reading_goes_on_at_the_next_rule() {
    expect_codes(&[
        ("a = [b, c, d\nb = 1 /\nc = int\n", &["syntax", "syntax"]),
        (
            "a = [b, x]\nb = {\n  p = 1,\n  q = 2\n}\nc = y\n",
            &["undefined-name", "syntax", "undefined-name"],
        ),
        (
            "a = tstr .abnf 'x\nx = \"1\"\ny = x\n'\nb = ]\n",
            &["syntax"],
        ),
        ("a = b\nb int\nc = b", &["syntax"]),
        ("a = \"open\nb = h'0'\n", &["syntax", "literal"]),
    ]);
}

#[test]
fn strict_mode_allows_only_the_grammar() {
    for text in ["a =\tint\n", "a = int ;\tb\n", "a = int ; b", "a = h'\t'\n"] {
        let source = Source::new("m", text);
        assert!(Parser::new().parse(&source).is_ok(), "{text}");
        assert!(Parser::new().strict(true).parse(&source).is_err(), "{text}");
    }
}

#[test]
fn statements_are_merged_across_files() {
    let sources = [
        ("one", "a = {m}\nm /= b\nb = g\nbool /= 0"),
        ("two", "m //= (k: 1)\ng = (j: $s)\nb = g"),
    ];
    let model = Loader::new()
        .load(&sources.map(|(name, text)| Source::new(name, text)))
        .unwrap();
    let summary = |name| {
        let definition = model.definition(name).unwrap();
        (
            definition.kind(),
            definition
                .parts()
                .iter()
                .map(|part| part.source.name())
                .collect::<Vec<_>>(),
        )
    };
    assert_eq!(summary("m"), (Kind::Group, vec!["one", "two"]));
    assert_eq!(summary("b"), (Kind::Group, vec!["one"]));
    assert_eq!(summary("bool"), (Kind::Type, vec!["<prelude>", "one"]));
    assert_eq!(summary("$s"), (Kind::Type, vec![]));
}

#[test]
fn messages_about_syntax() {
    let rendered = messages(&[
        "a = {\n  b: int, ; c\n\nd = 1",
        "a = [int}",
        "a =\nb = 1",
        "a int",
        "a: int",
        "a := int",
        "a =/ int",
        "a = int,\nb = 1",
        "a = { b = int }",
        "a = int | tstr",
        "a = {b?: int}",
        "a = int[]",
        "a = [int,, int]",
        "a = {[int]: 1}",
        "a = {b: 4 => int}",
        "a = int\na /= (b: int)",
        "a = tstr.size 3",
        "a = tstr . size 3",
        "a = bstr .size 2..8",
        "a = int .gt 2 .lt 9",
        "a = b <int>",
        "a = b<int / tstr>",
        "a = #6.5 (int)",
        "a = [~[int]]",
        "// note\na = 1",
        "# note\na = 1",
        "a = int /* note */",
        "a = int // note",
        "a = 007",
        "a = .5",
        "a = 1_000",
        "a = h\"0a\"",
        "a = \u{201C}b\u{201D}",
        "a =\u{A0}int",
        "café = 1",
        "a = 1\rb = 2",
        "a = \"open\nb = 1",
        "a = 'open\nb = 1",
        "a = tstr .regexp \"\\d+\"",
        "a = \"\\uD83D\"",
        "a = \"\\u{110000}\"",
        "a = \"b\u{7F}\"",
        "a = 1 ; b\u{1B}[0m",
    ]);
    insta::assert_snapshot!(rendered);
}

#[test]
fn messages_about_meaning() {
    let rendered = messages(&[
        "a = [adress, adress]\naddress = string",
        "a = lo..hi",
        "a = [\n  int // any age\n]",
        "a = {name => int}",
        "a = 1\na = 2",
        "text = 1",
        "a = b<1>\nb<t, u> = [t, u]",
        "a = {k: g}\ng = (x: 1)",
        "a = b\nb = 1 / a",
        "a = tstr .siz 3",
        "a = #6.n(bstr)\nn = 1",
        "a = {b: int? c: int}",
        "a = {* tstr => any, id: int}",
    ]);
    insta::assert_snapshot!(rendered);
}
