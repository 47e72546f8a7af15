//! What is said of input that does not match.

use normative_abnf::{Diagnostic, Grammar, Reading, Source, Span};

const LIST: &str = r#"
list   = "[" ws [item *(ws "," ws item)] ws "]"
item   = number / word / %s"nil" / list
number = 1*DIGIT ["." 1*DIGIT]
word   = DQUOTE *(%x20-21 / %x23-7E) DQUOTE
ws     = *(SP / LF / ";" *VCHAR LF)
lines  = 1*(1*ALPHA CRLF)
unix   = 1*(1*ALPHA LF)
folded = 1*ALPHA *(LF SP 1*ALPHA)
cited  = "<" (<a host name> ">" / "ip:" number)
"#;

fn explain(rule: &str, input: &str, reading: Reading, tokens: &[&str]) -> String {
    let grammar = Grammar::load(&Source::new("list.abnf", LIST)).unwrap();
    let matcher = grammar
        .matcher(rule)
        .reading(reading)
        .tokens(tokens)
        .build()
        .unwrap();
    matcher
        .parse(input)
        .unwrap_err()
        .diagnostic(&Source::new("input", input))
        .render(false)
        + "\n\n"
}

#[test]
fn mismatches_are_located_and_explained() {
    let long = format!("[{}?{}]", "1,".repeat(200), ",1".repeat(200));
    let cases = [
        ("list", ""),
        ("list", "[1,\n ]"),
        ("list", "[1x"),
        ("list", "[1 2]"),
        ("list", "[nix]"),
        ("list", "[Nil]"),
        ("list", "[\"a\u{1B}[31m\"]"),
        ("list", "[\"é\"]"),
        ("list", "[\u{A0}1]"),
        ("list", "[ ;a\tb\n]"),
        ("list", "\u{FEFF}[]"),
        ("list", "[]\n"),
        ("list", "[]  "),
        ("list", &long),
        ("lines", "ab\ncd\n"),
        ("lines", "ab"),
        ("unix", "ab\r\n"),
        ("folded", "ab\n"),
        ("cited", "<ip.example>"),
    ];
    let messages = |reading| {
        cases
            .map(|(rule, input)| explain(rule, input, reading, &[]))
            .concat()
    };
    insta::assert_snapshot!(messages(Reading::Abnf));
    assert_eq!(messages(Reading::Peg), messages(Reading::Abnf));
}

#[test]
fn a_failure_inside_a_token_is_found_there() {
    assert_eq!(
        explain("list", "[ ;a\tb\n]", Reading::Abnf, &["ws"]),
        explain("list", "[ ;a\tb\n]", Reading::Abnf, &[])
    );
}

#[test]
fn an_excerpt_points_into_its_document() {
    let document = Source::new("doc", "prose\n   a = b\nprose\n   c = d\n");
    let excerpt = Source::excerpt(&document, "a = b\nc = d\n", vec![(0, 9), (6, 24)]);
    let fault = Diagnostic::error("x", "here").at(&excerpt, Span::new(10, 11), "");
    assert_eq!(fault.to_string(), "doc:4:8: here");
}

#[test]
fn any_span_can_be_drawn() {
    let text = format!("é\r\n\n\t\u{7}😀{}\r", "漢".repeat(60));
    let source = Source::new("f", &text);
    for start in 0..text.len() + 2 {
        for end in [0, start, start + 1, start + 5, usize::MAX] {
            let fault = Diagnostic::error("x", "m")
                .at(&source, Span::new(start, end), "a")
                .also(&source, Span::at(4), "b");
            let drawn = fault.render(false);
            assert!(
                drawn.contains(&format!("--> f:{}\n", source.position(start))),
                "{drawn}"
            );
            assert!(
                drawn.contains('^') && !drawn.contains(|c: char| c.is_control() && c != '\n'),
                "{drawn}"
            );
        }
    }
}
