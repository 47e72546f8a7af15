//! What the diagrams show, and that a grammar's text never becomes markup.

use normative_abnf::Grammar;
use normative_abnf::syntax::{ExprKind, MAX_NESTING};
use normative_analysis::diagram::{Page, Railroad};

fn svg(text: &str) -> String {
    Railroad::new(Grammar::parse(text).unwrap().first_rule().unwrap()).svg()
}

/// The text between each `open` and the `close` after it.
fn between<'a>(markup: &'a str, open: &str, close: &str) -> Vec<&'a str> {
    markup
        .split(open)
        .skip(1)
        .map(|rest| rest.split(close).next().unwrap())
        .collect()
}

fn labels(svg: &str) -> Vec<String> {
    let texts = between(svg, "<text", "</text>")
        .into_iter()
        .map(|text| text.split_once('>').unwrap().1.trim());
    texts
        .map(|text| quick_xml::escape::unescape(text).unwrap().into_owned())
        .collect()
}

#[test]
fn boxes_and_loops_are_labelled() {
    let cases: [(&str, &[&str]); 7] = [
        ("a = \"x\" %s\"y\" b", &["\"x\"", "%s\"y\"", "b"]),
        ("a = %x74.72 %x0D.0A %x22", &["%s\"tr\"", "%x0D.0A", "'\"'"]),
        ("a = %x30-39 %x00-1F", &["%x30-39 0…9", "%x00-1F"]),
        ("a = *b 1*c [d]", &["b", "c", "d"]),
        (
            "a = 2*b 3c *4d 5*6e",
            &[
                "at least 2 times",
                "b",
                "3 times",
                "c",
                "at most 4 times",
                "d",
                "5 to 6 times",
                "e",
            ],
        ),
        ("a = 0<pchar>", &["0<pchar>"]),
        ("a = b\na =/ c", &["b", "c"]),
    ];
    for (text, expected) in cases {
        assert_eq!(labels(&svg(text)), expected, "{text}");
    }
}

#[test]
fn only_the_outermost_marked_parts_get_a_box() {
    let grammar = Grammar::parse("a = b [ c [ d ] ] [ e ]").unwrap();
    let marked = Railroad::new(grammar.first_rule().unwrap())
        .marked(|expr| matches!(expr.kind, ExprKind::Optional(_)));
    assert_eq!(marked.svg().matches("labeledbox").count(), 2);
}

#[test]
fn a_long_sequence_is_wrapped() {
    let svg = svg(&format!("a = {}", "element ".repeat(50)));
    assert!(between(&svg, " width=\"", "\"")[0].parse::<u32>().unwrap() <= 900);
    assert_eq!(labels(&svg).len(), 50);
}

#[test]
fn every_link_has_its_section() {
    let grammar = Grammar::parse("Top = ITEM missing\nitem = digit / top\nunused = \"x\"").unwrap();
    let whole = Page::new(&grammar, "t").html();
    let sections = between(&whole, "<section id=\"", "\"");
    assert_eq!(
        sections,
        ["rule-Top", "rule-item", "rule-unused", "rule-DIGIT"]
    );
    let links = between(&whole, "href=\"#", "\"");
    assert!(
        links.len() > sections.len() && links.iter().all(|link| sections.contains(link)),
        "{links:?}"
    );

    let part = Page::new(&grammar, "t")
        .starting_at(grammar.rule("item").unwrap())
        .html();
    assert_eq!(
        between(&part, "<section id=\"", "\""),
        ["rule-item", "rule-Top", "rule-DIGIT"]
    );
}

#[test]
fn text_stays_text() {
    let grammar = Grammar::parse(
        "a = \"</text><script>\" <img src=x onerror=f()> ; </pre><script>\u{202E}\n",
    )
    .unwrap();
    let page = Page::new(&grammar, "</title><script>").html();
    assert!(!page.contains("<script") && !page.contains("<img") && !page.contains('\u{202E}'));
    assert_eq!(
        labels(&page),
        ["\"</text><script>\"", "<img src=x onerror=f()>"]
    );
    assert!(page.contains("; &lt;/pre&gt;&lt;script&gt;\\u{202e}</pre>"));
}

#[test]
fn the_deepest_nesting_ends_in_a_box_of_text() {
    let svg = svg(&format!(
        "a = {}b{}",
        "c / *(d ".repeat(MAX_NESTING),
        ")".repeat(MAX_NESTING)
    ));
    assert!(labels(&svg).iter().any(|label| label.ends_with('…')));
}
