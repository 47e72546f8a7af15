use normative_abnf::Grammar;
use normative_edn::Encoder;
use normative_grammars::EDN;

use crate::check;

/// The built-in grammar with some text replaced and some rules added.
fn edition(replacements: &[(&str, &str)], additions: &str) -> Encoder {
    let text = replacements
        .iter()
        .fold(EDN.to_owned(), |text, (old, new)| {
            assert!(text.contains(old), "{old}");
            text.replace(old, new)
        });
    Encoder::with_grammar(&Grammar::parse(&(text + additions)).unwrap()).unwrap()
}

#[test]
fn a_narrower_simple_and_renamed_rules_just_work() {
    let encoder = edition(
        &[
            (r#"%s"simple(" S item S"#, r#"%s"simple(" S code S"#),
            ("end-star", "starred"),
            ("tstr", "text"),
        ],
        "code = 1*3DIGIT\n",
    );
    check(
        &encoder,
        r#"
        simple( /7/ 42 ) => 0xf82a
        simple(0x14) => !mismatch
        simple(25) => !simple-range
        {_0 /* a */ "a" + `b`: [1_1, <<h'01'>>_0, 1(dt<<"1970-01-01T00:00:00Z">>)]} => 0xb801 626162 83 190001 58024101 c100
    "#,
    );
    assert!(encoder.audit().is_clean());
}

#[test]
fn new_blanks_and_spellings_just_work() {
    let encoder = edition(
        &[],
        "comment =/ \";\" *non-lf %x0A\nblank =/ %xA0\nunescaped =/ %x09\nlcldh =/ \".\"\n",
    );
    check(
        &encoder.clone().unresolved(true),
        "
        [_ ; note␊ 1\u{a0}\"\t\"] => 0x9f 01 6109 ff
        a.b'' => 999([\"a.b\", [\"\"]])
    ",
    );
    assert!(encoder.audit().is_clean());
}

#[test]
fn new_syntax_is_reported_and_never_misread() {
    let cases = [
        ("simple =/ %s\"nil\"", "nil"),
        ("item =/ \"@{\" S item S \"}\"", "@{1}"),
        ("item =/ decnumber \"/\" decnumber", "1/2"),
        ("item =/ %s\"null\" array", "null[1]"),
        ("keyp =/ item S \"=>\" S item", "{1 => 2}"),
        ("string =/ tstr tstr", "\"a\"\"b\""),
        ("escapable1 =/ %s\"x\" 2HEXDIG", "\"\\x41\""),
        ("hexint =/ \"$\" 1*HEXDIG", "$ff"),
    ];
    for (addition, text) in cases {
        let encoder = edition(&[], &format!("{addition}\n"));
        check(&encoder, &format!("[1] => 0x8101\n{text} => !no-meaning"));
        assert!(!encoder.audit().is_clean(), "{addition}");
    }
}

#[test]
fn another_language_is_turned_away() {
    assert!(Encoder::with_grammar(&Grammar::parse(normative_grammars::CDDL).unwrap()).is_err());
}
