//! The layer on other editions of the grammar.

use normative_abnf::{Grammar, Source};
use normative_cddl::Parser;
use normative_cddl::syntax::{TypeKind, Value};
use normative_grammars::{CDDL, CDDL_DRAFT_02, CDDL_RFC8610};

const MODEL: &str = r#"; all forms
a<t, u> = {? k: t, 2*3 "x" ^ => [* (u / 1.5e3) // h'00'], + (~b, &(c: -1..2)), 0x1p2: &g<1>} ; end
b /= #6.1(tstr .size (0...9)) / #7.25 / #
g //= (y: 'z\n')
"#;

fn parser(grammar: &str) -> Parser {
    Parser::with_grammar(&Grammar::parse(grammar).unwrap()).unwrap()
}

fn edited(from: &str, to: &str) -> String {
    assert!(CDDL.contains(from), "{from}");
    CDDL.replace(from, to)
}

fn accepts(parser: &Parser, text: &str) -> bool {
    parser.parse(&Source::new("m", text)).is_ok()
}

#[test]
fn the_editions_differ_as_rfc_9682_says() {
    let (old, new) = (parser(CDDL_RFC8610), Parser::new());
    for text in ["a = #6.<b>(c)", "a = #7.<1>", ""] {
        assert!(!accepts(&old, text) && accepts(&new, text), "{text}");
    }
    for text in [r#"a = "\q""#, "a =\t'\\q\u{7F}'"] {
        assert!(accepts(&old, text) && !accepts(&new, text), "{text}");
    }
    assert!(!accepts(&old, r#"a = "\uD83D""#));
}

#[test]
fn a_change_of_spelling_changes_no_tree() {
    let source = Source::new("m", MODEL);
    let expected = Parser::new().parse(&source).unwrap().document;
    for grammar in [
        CDDL_RFC8610.to_owned(),
        CDDL_DRAFT_02.to_owned(),
        edited("memberkey", "key"),
        edited("grpent", "entry")
            .replace("type2", "primary")
            .replace("cddl", "model"),
        edited("uint", "natural").replace("COMMENT", "remark"),
        edited("type1 *(S \"/\" S type1)", "type1 [S \"/\" S type]"),
        edited(
            "[occur S] [memberkey S] type\n",
            "[occur S] \"(\" S group S \")\" / [occur S] [memberkey S] type\n",
        ),
        edited("ctlop = \".\" id", "ctlop = dot S id\ndot = %x2E"),
        format!("{CDDL}EALPHA =/ \"%\"\nWS =/ \"/*\" *%x20-29 \"*/\"\nSCHAR =/ %x09\n"),
    ] {
        let parser = parser(&grammar);
        assert_eq!(
            parser.parse(&source).unwrap().document,
            expected,
            "{grammar}"
        );
        assert!(parser.audit().is_clean(), "{:#?}", parser.audit());
    }
}

#[test]
fn wider_names_and_new_comments_are_kept() {
    let parser = parser(&format!(
        "{CDDL}EALPHA =/ \"%\"\nWS =/ \"/*\" *%x20-29 \"*/\"\n"
    ));
    let formatted = parser.format(&Source::new("m", "a%=[/* ( */ %b]")).unwrap();
    assert_eq!(formatted.text, "a% = [ /* ( */\n  %b,\n]\n");
}

#[test]
fn new_syntax_is_refused_and_listed() {
    for (addition, text, rule, shape) in [
        (
            r#"type2 =/ "!" S type2"#,
            "a = [!int]",
            "type2",
            r#""!" type2"#,
        ),
        (
            "type2 =/ not\nnot = \"!\" id",
            "a = !int",
            "type2",
            r#""!" id"#,
        ),
        (
            r#"rangeop =/ "..<""#,
            "a = 1..<2",
            "type1",
            r#"type2 "..<" type2"#,
        ),
        (r#"occur =/ "!""#, "a = [! int]", "grpent", r#""!" type"#),
        (r#"uint =/ "0o" 1*%x30-37"#, "a = 0o7", "uint", r#""0o0""#),
        (
            r#"genericarg =/ "<" type ">""#,
            "a = b<1 / 2>",
            "type2",
            r#"id "<" type ">""#,
        ),
        (r#"assignt =/ "&=""#, "a &= int", "rule", r#"id "&=" type"#),
        (r#"cddl =/ "%" S rule S"#, "% a = 1", "cddl", r#""%" rule"#),
        (r#"bsqual =/ "b32""#, "a = b32'AE'", "bytes", r#""b32''""#),
        (
            r#"SESC =/ "\x" 2HEXDIG"#,
            r#"a = "\x41""#,
            "text",
            r#"%x22 "\xaa" %x22"#,
        ),
        (
            r#"SESC =/ "\0""#,
            r#"a = "\0""#,
            "text",
            r#"%x22 "\0" %x22"#,
        ),
        (r#"uint =/ "%" 1*BINDIG"#, "a = %1", "uint", r#""%0""#),
    ] {
        let parser = parser(&format!("{CDDL}{addition}\n"));
        assert!(accepts(&parser, MODEL), "{addition}");
        let audit = parser.audit();
        let construct = audit.constructs.first().expect(addition);
        assert_eq!(
            (construct.rule.as_str(), construct.shape.as_str()),
            (rule, shape)
        );
        for text in [text, construct.example.as_deref().expect(addition)] {
            let error = parser.parse(&Source::new("m", text)).expect_err(text);
            assert_eq!(
                error.diagnostics()[0].code(),
                "no-meaning",
                "{text}: {error}"
            );
        }
    }
}

#[test]
fn names_and_numbers_are_longest_whatever_the_order_of_alternatives() {
    let parser =
        parser(&(edited("uint = DIGIT1", "uint = \"0\" / DIGIT1") + "id =/ EALPHA \"::\" id\n"));
    let document = parser
        .parse(&Source::new("m", "z = 1\na::b = 0x1F"))
        .unwrap()
        .document;
    assert_eq!(document.rules[1].name.text, "a::b");
    assert_eq!(
        document.rules[1].body.as_type().unwrap().kind,
        TypeKind::Value(Value::Integer(31.into()))
    );
    for text in ["a = [bc: de: int]", "a = [1: 23: 4]", "a = tstr.size 3"] {
        assert!(!accepts(&parser, text), "{text}");
    }
}

#[test]
fn a_part_made_optional_is_listed() {
    let audit = parser(&edited("S assignt S type", "S assignt [S type]")).audit();
    let examples: Vec<_> = audit
        .constructs
        .iter()
        .filter_map(|it| it.example.as_deref())
        .collect();
    assert!(examples.contains(&"a ="), "{audit:#?}");
}

#[test]
fn the_error_names_the_construct() {
    let parser = parser(&format!("{CDDL}type2 =/ \"!\" S type2\n"));
    let error = parser
        .parse(&Source::new("m", "a = !int\nb = ]\nc = [! !1]\n"))
        .unwrap_err();
    let rendered: Vec<_> = error
        .diagnostics()
        .iter()
        .map(|it| it.render(false))
        .collect();
    insta::assert_snapshot!(rendered.join("\n\n"));
}

#[test]
fn a_grammar_of_something_else_is_refused() {
    let error = Parser::with_grammar(&Grammar::parse("word = 1*ALPHA").unwrap()).unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "foreign-grammar");
}

#[test]
fn a_rule_too_large_to_compare_is_still_checked() {
    let parser = parser(&format!("{CDDL}type2 =/ 1*4000000000\"!\"\n"));
    assert_eq!(parser.audit().undecided, ["type2"]);
    assert!(accepts(&parser, MODEL) && !accepts(&parser, "a = !!"));
}
