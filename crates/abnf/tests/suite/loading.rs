//! Grammar files as people keep them, and what is said of broken ones.

use normative_abnf::syntax::RuleList;
use normative_abnf::{Grammar, Source};

fn rules(grammar: &Grammar) -> String {
    let written = grammar.rules().filter(|rule| rule.is_written());
    written
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join("; ")
}

#[test]
fn layout_does_not_change_the_rules() {
    for text in [
        "s = t / %x41\nt = \"b\"\n",
        "s = t / %x41\r\nt = \"b\"\r\n",
        "s = t / %x41\rt = \"b\"\r",
        "\u{FEFF}s = t / %X41\nt = %I\"b\"",
        "   s = t\n     / %d65\n   t = \"b\" ; no final newline",
        "\ts = t /\n\t%b1000001\n  t = \"b\"\n",
        "; größe ☃\ns =\n  t ; één\n\n; between\n  / %x41\n\u{C}\nt\n  = \"b\"\n\n\n",
        "s = t\ns =/ %x41\nt = \"b\"\nT   =   (\"B\") ; restated\n",
        "s =/ %x41\ns = t\nt=\"b\"\n",
    ] {
        let grammar = Grammar::parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(rules(&grammar), r#"s = t / %x41; t = "b""#, "{text:?}");
    }
}

#[test]
fn expressions_and_comments_have_their_places() {
    let text = "s = 2*3( a ; one\n  / <é> )\"x\" [%x41.42] ; two";
    let list = RuleList::parse(&Source::new("g", text)).unwrap();
    let inner: Vec<&str> = list.definitions[0]
        .body
        .walk()
        .skip(3)
        .map(|expr| &text[expr.span.range()])
        .collect();
    assert_eq!(
        inner,
        [
            "a ; one\n  / <é>",
            "a",
            "<é>",
            "\"x\"",
            "[%x41.42]",
            "%x41.42"
        ]
    );
    assert_eq!(
        list.comments
            .iter()
            .map(|span| &text[span.range()])
            .collect::<Vec<_>>(),
        ["; one", "; two"]
    );
    assert_eq!(
        list.definitions[0].body.to_string(),
        "2*3(a / <é>) \"x\" [%x41.42]"
    );
}

#[test]
fn other_grammars_fill_what_is_open() {
    for (main, other, expected) in [
        ("s = t", "t = \"a\"", r#"s = t; t = "a""#),
        (
            "s = <elsewhere>\ns =/ \"b\"",
            "s = \"a\"",
            r#"s = "a" / "b""#,
        ),
        ("s = \"a\"", "s =/ \"b\"", r#"s = "a" / "b""#),
        ("s =/ \"b\"", "s = \"a\"", r#"s = "a" / "b""#),
        ("s = \"a\"", "s = \"b\"", r#"s = "a""#),
        ("s = <t, see elsewhere>", "t = \"a\"", r#"s = t; t = "a""#),
        (
            "s = t u\nu = \"a\"",
            "t = U\nU = \"b\"",
            r#"s = t u; u = "a"; t = U-2; U-2 = "b""#,
        ),
        (
            "Host = name\nname = <host, see [URI]>",
            "host = \"h\"",
            r#"Host = name; name = host-2; host-2 = "h""#,
        ),
        (
            "s = DIGIT\nDIGIT = <RFC 5234>",
            "BIT =/ \"2\"",
            r#"s = DIGIT; DIGIT = %x30-39; BIT = "0" / "1" / "2""#,
        ),
    ] {
        let grammar =
            Grammar::load_with(&Source::new("main", main), &[Source::new("other", other)]);
        assert_eq!(rules(&grammar.unwrap()), expected);
    }
}

#[test]
fn only_reachable_rules_must_be_defined() {
    let grammar = Grammar::parse("s = \"a\"\nt = nowhere").unwrap();
    assert!(grammar.matcher("s").build().is_ok());
    assert!(grammar.matcher("t").build().is_err());
}

#[test]
fn text_files_are_decoded() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for bytes in [
        "a = é😀".into(),
        "\u{FEFF}a = é😀".into(),
        utf16("\u{FEFF}a = é😀", u16::to_le_bytes),
        utf16("\u{FEFF}a = é😀", u16::to_be_bytes),
        utf16("a = é😀", u16::to_le_bytes),
        utf16("a = é😀", u16::to_be_bytes),
    ] {
        assert_eq!(Source::decode("f", bytes).unwrap().text(), "a = é😀");
    }
    for (bytes, message) in [
        (&b"a\n ; caf\xE9"[..], "f:2:7: the text is not valid UTF-8"),
        (
            b"\xFF\xFEa\0\0\xD8b\0",
            "f:1:2: the text is not valid UTF-16",
        ),
        (b"\xFF\xFEa\0b", "f:1:2: the text is not valid UTF-16"),
        (b"\xFF\xFE\0\0a\0\0\0", "f is in UTF-32"),
    ] {
        assert_eq!(
            Source::decode("f", bytes.to_vec()).unwrap_err().to_string(),
            message
        );
    }
}

#[test]
fn faults_are_located_and_explained() {
    let broken = [
        "s = \"a\" | \"b\"\n",
        "s = \"a\"\nS = \"b\"\n",
        "s = nmuber other\nnumber = 1*DIGIT\n",
        "s =/ \"a\"\n",
        "s = 'a'\n",
        "s = %s'a'\n",
        "s = \u{201C}a\u{201D}\n",
        "s = \"é\"\n",
        "s = \"a\nt = \"b\"\n",
        "s = (\"a\"\nt = \"b\"\n",
        "  s = [\"a\"\n  t = \"b\"\n",
        "s = \"a\")\n",
        "s = \"a\" /\n",
        "s =\nt = \"b\"\n",
        "s = \"a\"\n/ \"b\"\n",
        "s = \"a\"\nwords here\n",
        "   s = \"a\"\n   words\n",
        "s ::= \"a\"\n",
        "s /= \"a\"\n",
        "my_rule = \"a\"\n",
        "s = \"a\"*\n",
        "s = 1* \"a\"\n",
        "s = DIGIT+\n",
        "s = 1#DIGIT\n",
        "s = %x41-%x5A\n",
        "s = %x4G\n",
        "s = %x100000000\n",
        "s = 99999999999999999999\"a\"\n",
        "s = \"a\" t = \"b\"\n",
        "s = <unclosed\n",
    ];
    let explain = |text: &str| {
        let loaded = Grammar::load(&Source::new("g.abnf", text));
        let error = loaded
            .and_then(|grammar| grammar.matcher("s").build())
            .unwrap_err();
        error
            .diagnostics()
            .iter()
            .map(|fault| fault.render(false) + "\n\n")
            .collect::<String>()
    };
    insta::assert_snapshot!(broken.map(explain).concat());
}
