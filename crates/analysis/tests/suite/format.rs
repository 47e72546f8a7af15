//! The layout of small cases, and what formatting must keep in any grammar.

use normative_abnf::Source;
use normative_abnf::syntax::{MAX_NESTING, RuleList};
use normative_analysis::format::{Options, format};

use crate::arbitrary;

fn formatted(text: &str, width: usize) -> String {
    let mut options = Options::default();
    options.width = width;
    format(&Source::new("g", text), &options).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The rules, each on one line, and the comments.
fn content(text: &str) -> (Vec<String>, Vec<&str>) {
    let list =
        RuleList::parse(&Source::new("g", text)).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let rules = list
        .definitions
        .iter()
        .map(|rule| format!("{} {} {}", rule.name, rule.incremental, rule.body));
    (
        rules.collect(),
        list.comments
            .iter()
            .map(|comment| text[comment.range()].trim_end())
            .collect(),
    )
}

fn check_invariants(text: &str, width: usize) -> String {
    let once = formatted(text, width);
    assert_eq!(
        content(&once),
        content(text),
        "changed by formatting:\n{text}\n{once}"
    );
    assert_eq!(formatted(&once, width), once, "not idempotent:\n{text}");
    once
}

#[test]
fn layouts() {
    let cases = [
        ("", ""),
        ("; only a comment", "; only a comment\n"),
        ("a=b/(c[d])", "a = b / ( c [ d ] )\n"),
        ("a = b\x0C; c", "a = b\n; c\n"),
        ("a = b\n  / c\n", "a = b / c\n"),
        (
            "a = %X0d.0a %D13 %S\"a\" 0*1b",
            "a = %x0D.0A %d13 %s\"a\" 0*1b\n",
        ),
        (
            "\n\n   a = b\n   long =/ c\n\n\n\n   d = e\n\n",
            "a    = b\nlong =/ c\n\nd = e\n",
        ),
        (
            "a = b;one\r\ncc = d e;two\r\n",
            "a  = b   ;one\r\ncc = d e ;two\r\n",
        ),
        (
            "a = b / ; one\n c ; two\n  ; more\n; alone\nd = e",
            "a = b ; one\n  / c ; two\n      ; more\n; alone\nd = e\n",
        ),
        ("a = b\n   ; below\n", "a = b\n    ; below\n"),
        (
            "a = one / two / three / four / five / six",
            "a = one / two / three / four\n  / five / six\n",
        ),
        (
            "a = one two / three / four five six",
            "a = one two\n  / three\n  / four five six\n",
        ),
        (
            "a = first *( one two three / four five six ) last",
            "a = first\n    *( one two three\n     / four five six ) last\n",
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(check_invariants(text, 30), expected, "{text}");
    }
}

#[test]
fn random_grammars_keep_their_rules_and_comments() {
    for seed in 0..1000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        check_invariants(&arbitrary::grammar(&mut rng, true), rng.usize(..100));
    }
}

#[test]
fn the_layout_of_a_rule_without_comments_does_not_depend_on_the_input() {
    for seed in 0..100 {
        let text = arbitrary::grammar(&mut fastrand::Rng::with_seed(seed), false);
        assert_eq!(
            formatted(&text.replace(" /", "\n\t/"), 40),
            formatted(&text, 40)
        );
    }
}

#[test]
fn the_deepest_nesting_is_formatted() {
    check_invariants(
        &format!(
            "a = {}b{}",
            "c / (".repeat(MAX_NESTING),
            ")".repeat(MAX_NESTING)
        ),
        69,
    );
}

#[test]
fn a_syntax_error_is_reported() {
    let error = format(&Source::new("g", "a = b\nc = | d\n"), &Options::default()).unwrap_err();
    assert!(error.to_string().starts_with("g:2:5"), "{error}");
}
