//! Small documents, each with one trap: the rules that come out, and the notes that go with them.

use normative_abnf::syntax::RuleList;
use normative_abnf::{Diagnostic, Grammar, Source};
use normative_analysis::extract::{DocumentKind, Extraction, Options, extract};

fn run(name: &str, text: &str, blocks: &[&str]) -> Result<Extraction, Diagnostic> {
    let mut options = Options::default();
    options.blocks = blocks.iter().map(|&name| name.to_owned()).collect();
    extract(&Source::new(name, text), &options)
}

fn rules(extraction: &Extraction) -> Vec<String> {
    Grammar::load(&extraction.grammar).unwrap();
    let definitions = RuleList::parse(&extraction.grammar).unwrap().definitions;
    definitions
        .iter()
        .map(|rule| {
            format!(
                "{} ={} {}",
                rule.name,
                if rule.incremental { "/" } else { "" },
                rule.body
            )
        })
        .collect()
}

/// `notes` lists `code@line`. Line endings must make no difference.
#[track_caller]
fn check(name: &str, text: &str, expected: &[&str], notes: &str) {
    for text in [text.to_owned(), text.replace('\n', "\r\n")] {
        let extraction = run(name, &text, &[]).unwrap();
        assert_eq!(rules(&extraction), expected);
        let found = extraction
            .notes
            .iter()
            .map(|note| format!("{}@{}", note.code(), note.labels()[0].position().line));
        assert_eq!(found.collect::<Vec<_>>().join(" "), notes);
    }
}

/// The body starts on line 3.
#[track_caller]
fn text(body: &str, expected: &[&str], notes: &str) {
    check("rfc.txt", &format!("1.  Things\n\n{body}"), expected, notes);
}

const PAGE_BREAK: &str = "\n\nDoe          Standards Track         [Page 3]\n\x0C\nRFC 9999        Things          May 2030\n\n\n";

#[test]
fn a_page_break_inside_a_rule_is_bridged() {
    text(
        &format!("   a = 1*DIGIT\n{PAGE_BREAK}       imported\n\n   More text.\n"),
        &["a = 1*DIGIT imported"],
        "",
    );
    text(
        &format!(
            "   a = DIGIT /\n{}       ALPHA\n",
            PAGE_BREAK.replace('\x0C', "")
        ),
        &["a = DIGIT / ALPHA"],
        "",
    );
    text(
        &format!("   a = DIGIT\n{PAGE_BREAK}      This is a note on the rule\n"),
        &["a = DIGIT"],
        "",
    );
}

#[test]
fn a_rule_ends_where_the_prose_resumes() {
    text(
        "   a = 1*DIGIT\n\n            \"x\" \"y\"\n",
        &["a = 1*DIGIT"],
        "layout@5",
    );
    text(
        &format!("   a = DIGIT\n{PAGE_BREAK}                  Short Caption\n"),
        &["a = DIGIT"],
        "",
    );
    text(
        "   a = 1*DIGIT\n   where the digits are decimal\n",
        &["a = 1*DIGIT"],
        "",
    );
    text(
        "   a = 1*DIGIT\n      A number, in decimal.\n",
        &["a = 1*DIGIT"],
        "layout@4",
    );
    text(
        "   a = 1*DIGIT\n\n       \"17\" or so\n",
        &["a = 1*DIGIT"],
        "",
    );
}

#[test]
fn untidy_layouts_are_read() {
    text(
        "   a = \"[\" b\n   c\n\n   b = DIGIT\n   c = \"]\"\n",
        &["a = \"[\" b c", "b = DIGIT", "c = \"]\""],
        "layout@4",
    );
    text(
        "   a = DIGIT ; a comment that\n                wraps badly\n",
        &["a = DIGIT"],
        "layout@4",
    );
    text(
        "   a = *(\n\n       ; either\n\n       DIGIT /\n\n       ALPHA )\n",
        &["a = *(DIGIT / ALPHA)"],
        "",
    );
    text("   a = DIGIT\n\n     / ALPHA\n", &["a = DIGIT / ALPHA"], "");
    text(
        "   long-name\n      = DIGIT\n        ALPHA\n",
        &["long-name = DIGIT ALPHA"],
        "",
    );
    text(
        "   Syntax: a = DIGIT\n               ALPHA\n",
        &["a = DIGIT ALPHA"],
        "",
    );
    text(
        "   a = 1*<any CHAR except <\">,\n         or space>\n",
        &["a = 1*<any CHAR except DQUOTE, or space>"],
        "",
    );
}

#[test]
fn slips_with_one_reading_are_mended() {
    for (body, rule) in [
        ("a = 4 DIGIT", "a = 4DIGIT"),
        ("a = %x21-%x2D / %d1..%d9", "a = %x21-2D / %x01-09"),
        ("a = DIGIT *(',' 'Up')", r#"a = DIGIT *(%s"," %s"Up")"#),
        ("a = DIGIT\n     =/ ALPHA", "a = DIGIT / ALPHA"),
        ("a = DIGIT\n     / ; empty", r#"a = DIGIT / """#),
    ] {
        text(&format!("   {body}\n"), &[rule], "respelled@3");
    }
    let used = "   a = 1*star\n\n   With:\n\n   star = '*'\n";
    text(used, &["a = 1*star", r#"star = %s"*""#], "respelled@7");
}

#[test]
fn slips_with_several_readings_are_not_guessed_at() {
    for body in [
        "0 DIGIT",
        "2 b",
        "%x21-%d45",
        "b =/ ALPHA",
        "b / ; more",
        "'x y'",
    ] {
        let document = format!("~~~ abnf\na = {body}\nb = DIGIT\n~~~\n");
        let expected = ["a = <not readable as ABNF: line 2>", "b = DIGIT"];
        check("draft.md", &document, &expected, "unreadable-rule@2");
    }
    text(
        "   a = DIGIT\n\n   In C:\n\n   c = 'x'\n",
        &["a = DIGIT"],
        "look-alike@7",
    );
}

#[test]
fn comments_and_prose_may_wrap_at_their_margin() {
    text(
        "   a = DIGIT\n       ; more may be\n       added in time\n       ; but none is\n       tied to a\n       ; or\n       registered\n",
        &["a = DIGIT"],
        "layout@5 layout@7 layout@9",
    );
    text(
        "   a = DIGIT\n       ; then\n       imported\n",
        &["a = DIGIT imported"],
        "",
    );
    text(
        "   a = <any name\n   in XML>\n",
        &["a = <any name in XML>"],
        "",
    );
}

#[test]
fn neighbouring_notations_are_respelled() {
    text(
        "   a_b = DIGIT | <\">\n",
        &["a-b = DIGIT / DQUOTE"],
        "respelled@3 respelled@3 respelled@3",
    );
    text("   a := \"|\" *b\n", &["a = \"|\" *b"], "respelled@3");
    text(
        "   a\u{A0}= “x” 1* DIGIT\n",
        &["a = \"x\" 1*DIGIT"],
        "respelled@3 respelled@3",
    );
}

#[test]
fn blanks_around_a_count_are_mended_unless_the_star_may_be_postfix() {
    text("   a = (DIGIT)*b\n", &["a = (DIGIT) *b"], "respelled@3");
    let expected = ["a = DIGIT b", "b = <not readable as ABNF: line 4>"];
    text(
        "   a = DIGIT b\n   b = (c)* d\n",
        &expected,
        "unreadable-rule@4",
    );
}

#[test]
fn alternatives_may_be_explained_one_block_at_a_time() {
    let markdown = "~~~ abnf\na = b\n~~~\n\nor\n\n~~~ abnf\n  / c\n  / d\n~~~\n";
    check("d.md", markdown, &["a = b", "a =/ c / d"], "layout@8");
}

#[test]
fn the_number_of_rules_is_limited() {
    let mut options = Options::default();
    options.max_rules = 2;
    let outcome = |text| extract(&Source::new("g.abnf", text), &options).map(drop);
    assert!(outcome("a = b\nb = c\n").is_ok());
    assert_eq!(
        outcome("a = b\nb = c\nc = d\n").unwrap_err().code(),
        "limit"
    );
}

#[test]
fn lists_are_expanded() {
    text(
        "   a = 1#DIGIT ; #1\n",
        &["a = DIGIT *(*WSP \",\" *WSP DIGIT)"],
        "list@3",
    );
    let expanded = "a = \"#\" [(b / c) *(OWS \",\" OWS (b / c))] d 1*3(OWS \",\" OWS d)";
    text(
        "   a = \"#\" #( b / c ) 2#4d\n   OWS = *SP\n",
        &[expanded, "OWS = *SP"],
        "list@3",
    );
    let nested = format!("a = {}b{}", "1#(".repeat(60), ")".repeat(60));
    assert_eq!(run("a.abnf", &nested, &[]).unwrap_err().code(), "limit");
}

#[test]
fn look_alikes_are_skipped_with_a_note() {
    for decoy in [
        "result = \"\"",
        "Type = 0x12",
        "b = <value>;",
        "x = a / 100;",
        "x = f(\"y\")",
        "n = the length of a",
        "b=\"utf-8\"",
        "T ::= OCTET STRING",
    ] {
        text(
            &format!("   a = b DIGIT\n\n   For example:\n\n      {decoy}\n"),
            &["a = b DIGIT"],
            "look-alike@7",
        );
    }
}

#[test]
fn plain_rules_are_kept_by_their_ties() {
    text(
        "   a = DIGIT\n\n   Also:\n\n   b = \"b\"\n",
        &["a = DIGIT", "b = \"b\""],
        "",
    );
    text("   x-id = imported\n", &["x-id = imported"], "");
    let body =
        "   top = a / b\n\n   Then:\n\n   a = c DIGIT\n   beside = x\n\n   Then:\n\n   c = \"c\"\n";
    text(
        body,
        &["top = a / b", "a = c DIGIT", "beside = x", "c = \"c\""],
        "",
    );
    text(
        "   The ABNF is:\n\n   a = imported\n",
        &["a = imported"],
        "",
    );
}

#[test]
fn a_broken_rule_stands_as_prose_with_a_warning() {
    text(
        "   a = b DIGIT\n   b = ( \"x\"\n",
        &["a = b DIGIT", "b = <not readable as ABNF: line 4>"],
        "unreadable-rule@4",
    );
}

#[test]
fn the_collected_grammar_wins_and_comes_first() {
    let body = "   b = %x31\n   b =/ %x32\n   c = DIGIT\n   only = c\n\nAppendix A.  Collected ABNF\n\n   a = b\n   b = %x33\n   c = DIGIT\n";
    text(
        body,
        &["a = b", "b = %x33", "c = DIGIT", "only = c"],
        "version@3 version@4 repeated@5",
    );
}

#[test]
fn two_grammars_keep_their_own_meaning_of_a_name() {
    let body = "   x = m\n   m = n\n   n = %x31\n\n2.  More\n\n   y = m\n   m = n\n   n = %x32\n";
    let extraction = run("rfc.txt", &format!("1.  Things\n\n{body}"), &[]).unwrap();
    let grammar = Grammar::load(&extraction.grammar).unwrap();
    for (rule, input, verdict) in [
        ("x", "1", true),
        ("x", "2", false),
        ("y", "2", true),
        ("y", "1", false),
    ] {
        assert_eq!(
            grammar
                .matcher(rule)
                .build()
                .unwrap()
                .is_match(input)
                .unwrap(),
            verdict,
            "{rule} on {input}"
        );
    }
}

#[test]
fn names_that_differ_only_in_case_stay_apart() {
    let expected = ["a = Tail-2 tail", "Tail-2 = %x31", "tail = %x32"];
    text(
        "   a = Tail tail\n   Tail = %x31\n   tail = %x32\n",
        &expected,
        "version@4",
    );
}

#[test]
fn an_old_version_gives_way() {
    text(
        "   NEW:\n\n   a = %x32\n\n   OLD:\n\n   a = %x31\n",
        &["a = %x32"],
        "version@9",
    );
}

#[test]
fn xml_entities_and_markup() {
    let xml = r#"<!DOCTYPE rfc [ <!ENTITY x "%x3&#48;"> <!ENTITY far SYSTEM "far.abnf"> ]>
<rfc><t>A&nbhy;B &unknown; & so on</t><!-- <artwork type="abnf">z = z</artwork> -->
<artwork type="abnf2616">
  <x:ref>a</x:ref> = &quot;&lt;&quot; &x; b&nbhy;c
  <![CDATA[d = "&amp;" <e>]]>
&far;
</artwork>
<sourcecode type="cddl">f = "g" / "h"</sourcecode>
<artwork>i = 1*DIGIT</artwork>
<t>j = 2DIGIT</t>
<sourcecode type="abnf" src="k.abnf"/></rfc>"#;
    let expected = [
        "a = \"<\" %x30 b-c",
        "d = \"&amp;\" <e>",
        "i = 1*DIGIT",
        "j = 2DIGIT",
    ];
    check(
        "d.xml",
        xml,
        &expected,
        "not-loaded@6 stray-text@6 look-alike@8 not-loaded@11",
    );
}

#[test]
fn entity_expansion_is_limited() {
    let levels: String = (1..40)
        .map(|level| format!("<!ENTITY e{level} \"&e{0};&e{0};\">", level - 1))
        .collect();
    for first in ["", "x", "&e39;"] {
        let xml = format!(
            "<!DOCTYPE rfc [<!ENTITY e0 \"{first}\">{levels}]><rfc><artwork>a = &e39;</artwork></rfc>"
        );
        assert_eq!(run("d.xml", &xml, &[]).unwrap_err().code(), "limit");
    }
}

#[test]
fn markdown_fences() {
    let markdown = "# Title\n\n```To quote, some people write this.\n\n~~~ ABNF\na = b\n~~~~\n\nTerm:\n: text\n\n    ~~~ abnf\n    b = c\n    ~~~\n\n\
        > ```abnf\n> c = d\n> ```\n\n    d = 1*DIGIT\n\n~~~ pseudocode\ne = 1*f\n~~~\n\n~~~ abnf\n{::include g.abnf}\n~~~\n\n<!--\n~~~ abnf\nh = i\n~~~\n-->\n";
    check(
        "d.md",
        markdown,
        &["a = b", "b = c", "c = d", "d = 1*DIGIT"],
        "look-alike@23 not-loaded@27 look-alike@32",
    );
}

#[test]
fn blocks_are_picked_by_name() {
    let markdown = "# One {#one}\n\n~~~ abnf\na = b\n~~~\n{: #fig title=\"The A\"\nsourcecode-name=\"a.abnf\"}\n\n# Two\n\n\
        {:shared: sourcecode-name=\"c.abnf\"}\n\n~~~ abnf\nc = d\n~~~\n{:shared}\n\n{#mmark}\n```abnf\ne = f\n```\nFigure: The E\n";
    let xml = "<rfc><section anchor='s'><name>S</name><figure anchor='f'><name>F</name><sourcecode name='a.abnf'>a = b</sourcecode></figure>\
        <sourcecode type='other' name='c'>c = d</sourcecode></section></rfc>";
    let text = "1.  One\n\n   a = 1*b\n\nAppendix B.  Two\n\n   <CODE BEGINS> file \"c.abnf\"\n   c = d\n   <CODE ENDS>\n";
    let cases: [(&str, &str, &[&str], &str); 8] = [
        (
            "d.md",
            markdown,
            &["one", "fig", "a.abnf", "the a"],
            "a = b",
        ),
        ("d.md", markdown, &["c.abnf"], "c = d"),
        ("d.md", markdown, &["mmark", "The E"], "e = f"),
        ("d.xml", xml, &["s", "f", "F", "a.abnf"], "a = b"),
        ("d.xml", xml, &["c"], "c = d"),
        ("d.txt", text, &["1", "One"], "a = 1*b"),
        ("d.txt", text, &["B"], "c = d"),
        ("d.txt", text, &["c.abnf"], "c = d"),
    ];
    for (name, document, blocks, expected) in cases {
        for block in blocks {
            assert_eq!(
                rules(&run(name, document, &[block]).unwrap()),
                [expected],
                "{block}"
            );
        }
    }
    assert_eq!(
        run("d.md", markdown, &["a.abn"]).unwrap_err().help()[0],
        "did you mean `a.abnf`?"
    );
}

#[test]
fn messages_point_into_the_document() {
    let xml =
        "<rfc>\n<artwork type='abnf'>\n  a = &quot;x&quot;\n      1#missing\n</artwork></rfc>";
    let grammar = Grammar::load(&run("d.xml", xml, &[]).unwrap().grammar).unwrap();
    let error = grammar.matcher("a").build().unwrap_err().to_string();
    assert!(error.starts_with("d.xml:4:9: "), "{error}");
}

#[test]
fn comments_and_layout_are_kept() {
    let document = "1.  T\n\n   ; above\n   a  = DIGIT ; beside\n      / b\n        ; beneath\n\n   b = %x31\n   ; below\n\n   Text.\n";
    let expected = "; above\na  = DIGIT ; beside\n   / b\n     ; beneath\n\nb = %x31\n; below\n";
    assert_eq!(
        run("d.txt", document, &[]).unwrap().grammar.text(),
        expected
    );
}

#[test]
fn kinds_of_document() {
    let cases = [
        ("g.abnf", "# not a comment\na = b", None),
        ("g.txt", "; comment\na = | broken", None),
        ("-", "  a = b\n", None),
        ("g.txt", "", None),
        (
            "g.abnf",
            "Title\n\nDoe      [Page 1]\n",
            Some(DocumentKind::Text),
        ),
        ("-", "Title\n\n   a = b\n", Some(DocumentKind::Text)),
        (
            "-",
            "Title\n```abnf\na = b\n```",
            Some(DocumentKind::Markdown),
        ),
        ("G.MD", "a = b", Some(DocumentKind::Markdown)),
        ("-", "<?xml version='1.0'?><rfc/>", Some(DocumentKind::Xml)),
        ("-", "<!DOCTYPE html>", Some(DocumentKind::Html)),
    ];
    for (name, text, expected) in cases {
        assert_eq!(
            DocumentKind::detect(&Source::new(name, text)),
            expected,
            "{text}"
        );
    }
}

#[test]
fn documents_without_a_grammar_are_errors() {
    let cases = [
        ("d.txt", "Only words.", "no-abnf"),
        ("d.xml", "<rfc><artwork>a = b", "xml"),
        ("d.xml", "<rfc><a", "xml"),
        ("d.html", "<p>", "html"),
    ];
    for (name, text, code) in cases {
        assert_eq!(run(name, text, &[]).unwrap_err().code(), code, "{text}");
    }
}

/// Whatever is extracted from any jumble of a document's parts has to load.
#[test]
fn what_is_extracted_always_loads() {
    const PARTS: [&str; 48] = [
        "\n",
        "\n",
        "\n",
        "\n   ",
        "\n   ",
        "\n      ",
        "\n\n",
        "a = ",
        "a = ",
        "\nb = ",
        "\nA = ",
        "a =/ ",
        "c := ",
        "<a> ",
        "a",
        "b",
        " ",
        " DIGIT",
        " / ",
        "|",
        "(",
        ")",
        "\"",
        "\"x\"",
        "<",
        ">",
        "<\">",
        ";",
        "1#",
        "*",
        "%x31",
        "é",
        "\u{A0}",
        "“",
        "\t",
        "\r",
        "\x0C",
        "=",
        "_",
        "\n~~~ abnf\n",
        "\n~~~\n",
        "{: #",
        "}",
        "<artwork>",
        "</artwork>",
        "&lt;",
        "\n2.  T\n",
        "\nX [Page 1]\n",
    ];
    let mut loaded = 0;
    for seed in 0..6000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (name, start) = [
            ("d.txt", "T\n\n"),
            ("d.md", "~~~ abnf\n"),
            ("d.xml", "<rfc>"),
            ("d.abnf", ""),
        ][rng.usize(..4)];
        let body: String = (0..rng.usize(..40))
            .map(|_| PARTS[rng.usize(..PARTS.len())])
            .collect();
        if let Ok(extraction) = run(name, &format!("{start}{body}"), &[]) {
            assert!(
                Grammar::load(&extraction.grammar).is_ok(),
                "{name} {body:?} gave {:?}",
                extraction.grammar.text()
            );
            assert!(
                extraction
                    .notes
                    .iter()
                    .all(|note| note.render(false).contains(name))
            );
            loaded += 1;
        }
    }
    assert!(loaded > 1000, "{loaded}");
}

#[test]
fn folded_lines_are_joined() {
    let header =
        |marks: &str| format!("   ==== NOTE: '{marks}' line wrapping per RFC 8792 ====\n\n");
    let (single, double) = (header(r"\"), header(r"\\"));
    text(
        &format!("{single}   a = \"ab\\\n   cd\" DI\\\n{PAGE_BREAK}     GIT \\\n   SP\n"),
        &["a = \"abcd\" DIGIT SP"],
        "layout@3",
    );
    text(
        &format!("{double}   a = \"ab\\\n     \\ cd\" SP ; \\\n   b = DIGIT\n"),
        &["a = \"ab cd\" SP", "b = DIGIT"],
        "layout@3",
    );
    check(
        "d.xml",
        &format!("<rfc><sourcecode type='abnf'>\n{single}a = %x4\\\n1\n</sourcecode></rfc>"),
        &["a = %x41"],
        "layout@2",
    );
    text(
        "   a = %x5C ; \\\n   b = DIGIT\n",
        &["a = %x5C", "b = DIGIT"],
        "",
    );
}

#[test]
fn plain_lines_among_another_notation_are_not_rules() {
    text(
        "   a = 1*DIGIT\n\n   A model:\n\n   port-number = word\n   word = 0..65535\n   pair = { port: word }\n",
        &["a = 1*DIGIT"],
        "look-alike@7",
    );
    text(
        "   some-name = other\n   mode=fast\n",
        &["some-name = other"],
        "look-alike@4",
    );
}

#[test]
fn an_example_before_the_grammar_is_not_the_start_rule() {
    let parts: String = (1..8).map(|n| format!("   p{n} = {n}DIGIT\n")).collect();
    for (opening, start) in [
        ("mood = \"glad\" / \"sad\"", "whole"),
        ("line = whole CRLF", "line"),
    ] {
        let text = format!("1.  Use\n\n   {opening}\n\n2.  Grammar\n\n   whole = p1 SP\n{parts}");
        let grammar = Grammar::load(&run("d.txt", &text, &[]).unwrap().grammar).unwrap();
        assert_eq!(grammar.first_rule().unwrap().name(), start);
    }
}
