//! Verdicts and trees under each reading and option.

use normative_abnf::nom::Parser;
use normative_abnf::{Grammar, Matcher, MatcherBuilder, Reading};

fn builder(grammar: &str) -> MatcherBuilder {
    Grammar::parse(grammar).unwrap().matcher("s")
}

fn tree(builder: MatcherBuilder, input: &str) -> String {
    builder
        .build()
        .unwrap()
        .parse(input)
        .map_or_else(|_| "no match".to_owned(), |tree| format!("{tree:?}"))
}

#[test]
fn the_tree_is_the_peg_one_or_else_the_first() {
    for (grammar, input, expected) in [
        // The PEG reading gives up on `x`, which the first derivation would use.
        (
            "s = x / y\nx = *\"a\" \"a\"\ny = 1*\"a\"",
            "aa",
            r#"s(y"aa")"#,
        ),
        (
            "s = x y\nx = *\"a\"\ny = 1*\"a\"",
            "aaa",
            r#"s(x"aa" y"a")"#,
        ),
        (
            "s = *x \"c\"\nx = \"a\" / \"ab\" / \"bb\"",
            "abbbc",
            r#"s(x"ab" x"bb")"#,
        ),
        (
            "s = s \"+\" s / 1*DIGIT",
            "1+2+3",
            r#"s(s(s"1" s"2") s"3")"#,
        ),
        (
            "s = \"i\" s / \"i\" s \"e\" s / \"xx\"",
            "iixxexx",
            r#"s(s(s"xx" s"xx"))"#,
        ),
        ("s = s / \"ab\"", "ab", r#"s"ab""#),
        ("s = *s / \"ab\"", "", r#"s"""#),
        ("s = x \"b\"\nx = *\"a\"", "b", r#"s"b""#),
        ("s = x x\nx = \"a\" / DIGIT", "a1", r#"s"a1""#),
        ("S = wOrD\nWord = 2ALPHA", "ab", r#"S(Word"ab")"#),
    ] {
        assert_eq!(tree(builder(grammar), input), expected, "{grammar}");
    }
}

#[test]
fn a_token_is_never_split() {
    let grammar = "s = name name \".\"\nname = 1*ALPHA [SP]";
    assert_eq!(tree(builder(grammar), "abc."), r#"s(name"ab" name"c")"#);
    assert_eq!(tree(builder(grammar).tokens(["name"]), "abc."), "no match");
    assert_eq!(
        tree(builder(grammar).tokens(["name"]), "ab c."),
        r#"s(name"ab " name"c")"#
    );
}

#[test]
fn a_predicate_sees_how_its_enclosing_rule_began() {
    let width = |bytes: &[u8]| bytes.iter().take_while(|&&byte| byte == b'#').count();
    let fenced = builder("s = *ALPHA ALPHA *(fenced / SP)\nfenced = 1*\"#\" *(ALPHA / inner) close\ninner = 1*\"#\"\nclose = 1*\"#\"")
        .predicate_within("inner", "fenced", move |run| run.bytes().len() < width(run.before()))
        .predicate_within("close", "fenced", move |run| run.bytes().len() == width(run.before()))
        .keep(["fenced"]);
    assert_eq!(
        tree(fenced.clone(), "x##a#b## #c#"),
        r###"s(fenced"##a#b##" fenced"#c#")"###
    );
    assert_eq!(tree(fenced, "x##a###"), "no match");
}

#[test]
fn nodes_know_their_neighbours() {
    let matcher = builder("s = 1*pair\npair = key \"=\" key \";\"\nkey = 1*ALPHA")
        .build()
        .unwrap();
    let tree = matcher.parse("a=b;c=d;").unwrap();
    let last = tree.nodes().next_back().unwrap();
    assert_eq!((last.text(), last.parent().unwrap().text()), ("d", "c=d;"));
    assert_eq!(last.parent().unwrap().parent().unwrap().name(), "s");
    assert!(tree.root().parent().is_none());
    assert_eq!(tree.root().child("PAIR").unwrap().descendants().count(), 2);
}

#[test]
fn a_rule_is_a_nom_parser_of_a_prefix() {
    let rest = |reading, input| {
        let matcher = builder("s = \"a\" / \"ab\"")
            .reading(reading)
            .build()
            .unwrap();
        matcher
            .prefix::<[u8], ()>()
            .parse(input)
            .ok()
            .map(|(rest, _)| rest)
    };
    assert_eq!(rest(Reading::Abnf, b"ab\xFF"), Some(&b"\xFF"[..]));
    assert_eq!(rest(Reading::Peg, b"abc"), Some(&b"bc"[..]));
    assert_eq!(rest(Reading::Abnf, b"b"), None);
}

#[test]
fn a_matcher_is_shared_between_threads() {
    let matcher: Matcher = builder("s = *DIGIT \"0\"").build().unwrap();
    std::thread::scope(|scope| {
        for number in 0..20 {
            let matcher = &matcher;
            scope.spawn(move || {
                assert_eq!(matcher.is_match(&number.to_string()), Ok(number % 10 == 0))
            });
        }
    });
}

#[test]
fn more_classes_and_alternatives_than_fit_a_word() {
    let words: Vec<String> = (0x100..0x400)
        .map(|value| format!("%x{value:X}.{:X}", value + 1))
        .collect();
    let matcher = builder(&format!("s = *({}) %x3FF.400", words.join(" / ")))
        .build()
        .unwrap();
    assert!(
        matcher
            .parse("\u{100}\u{101}\u{200}\u{201}\u{3FF}\u{400}")
            .is_ok()
    );
    assert!(matcher.parse("\u{100}\u{201}\u{3FF}\u{400}").is_err());
}

#[test]
fn a_fault_far_into_familiar_input_is_placed_exactly() {
    let matcher = builder("s = *(\"ab\" / %xE9)").build().unwrap();
    let familiar = "ab".repeat(5_000);
    for (tail, fault) in [
        ("", None),
        ("éab", None),
        ("x", Some(0)),
        ("ax", Some(1)),
        ("a", Some(1)),
        ("éb", Some(2)),
    ] {
        let offset = match matcher.recognize(&format!("{familiar}{tail}")) {
            Err(normative_abnf::MatchError::Mismatch(mismatch)) => Some(mismatch.offset()),
            other => other.map(|()| None).unwrap(),
        };
        assert_eq!(offset, fault.map(|at| familiar.len() + at), "{tail}");
    }
}
