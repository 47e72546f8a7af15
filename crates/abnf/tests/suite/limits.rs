//! Deep, long and explosive input ends in a verdict or a limit, on a small stack.

use normative_abnf::{Grammar, Limit, Limits, MatchError, Reading};

#[derive(Debug, PartialEq)]
enum End {
    Match,
    NoMatch,
    Passed(Limit),
}

fn check(grammar: &str, input: &str, limits: Limits, expected: &End) {
    let end = |result: Result<(), MatchError>| match result {
        Ok(()) => End::Match,
        Err(MatchError::Limit(error)) => End::Passed(error.limit()),
        Err(_) => End::NoMatch,
    };
    let work = || {
        let loaded = Grammar::parse(grammar).unwrap();
        let matcher = loaded
            .matcher(loaded.first_rule().unwrap().name())
            .limits(limits)
            .build()
            .unwrap();
        let serialize = |tree| serde_json::to_writer(std::io::sink(), &tree).unwrap();
        let name = grammar.lines().next();
        assert_eq!(
            &end(matcher.recognize(input)),
            expected,
            "verdict by {name:?}"
        );
        assert_eq!(
            &end(matcher.parse(input).map(serialize)),
            expected,
            "tree by {name:?}"
        );
    };
    std::thread::scope(|scope| {
        drop(
            std::thread::Builder::new()
                .stack_size(2 << 20)
                .spawn_scoped(scope, work)
                .unwrap(),
        )
    });
}

fn nested(depth: usize) -> String {
    "[".repeat(depth) + &"]".repeat(depth)
}

/// Each of 60 rules has the given body, in which `x` is the next rule.
fn ladder(body: &str, last: &str) -> String {
    let rungs = (0..60).map(|rung| {
        format!(
            "r{rung} = {}\n",
            body.replace('x', &format!("r{}", rung + 1))
        )
    });
    rungs.collect::<String>() + &format!("r60 = {last}")
}

#[test]
fn the_default_limits_allow_what_users_bring() {
    let list = vec!["a"; 10_000].join(",");
    let chain = (0..5000)
        .map(|rule| format!("r{rule} = \"\" r{} [\"b\"]\n", rule + 1))
        .collect::<String>()
        + "r5000 = \"a\"";
    for (grammar, input, expected) in [
        ("s = \"[\" [s] \"]\"", nested(20_000), End::Match),
        (
            normative_grammars::CDDL,
            format!("a = {}", nested(1000)),
            End::Match,
        ),
        (
            normative_grammars::CDDL,
            format!("a = b: {}", nested(1000)),
            End::Match,
        ),
        (
            normative_grammars::CDDL,
            format!("a = [{}", nested(1000)),
            End::NoMatch,
        ),
        (
            "s = item [\",\" s]\nitem = 1*ALPHA",
            list.clone(),
            End::Match,
        ),
        (
            "s = item / item \",\" s\nitem = 1*ALPHA",
            list.clone(),
            End::Match,
        ),
        ("s = s \",\" item / item\nitem = 1*ALPHA", list, End::Match),
        (
            "s = *item item\nitem = \"ab\"",
            "ab".repeat(300_000),
            End::Match,
        ),
        (
            "s = *(*\"a\" / \"aa\") \"b\"",
            "a".repeat(100_000),
            End::NoMatch,
        ),
        ("s = s s / \"a\"", "a".repeat(100), End::Match),
        ("s = 4000000000\"a\"", "aaa".into(), End::NoMatch),
        ("s = 2*4000000000\"a\" \"a\"", "aaa".into(), End::Match),
        ("s = 900(900(900\"a\")) / \"aa\"", "aa".into(), End::Match),
        (&ladder("x x", "\"a\""), "aaaa".into(), End::NoMatch),
        (&ladder("x x", "[\"a\"]"), "aaaa".into(), End::Match),
        (
            &ladder("x \"b\" / x \"c\"", "\"a\""),
            format!("a{}", "c".repeat(60)),
            End::Match,
        ),
        (&chain, "ab".into(), End::Match),
        (
            &format!("s = {}\"a\"{}", "1*(\"b\" / ".repeat(127), ")".repeat(127)),
            "a".into(),
            End::Match,
        ),
    ] {
        check(grammar, &input, Limits::default(), &expected);
    }
}

#[test]
fn a_passed_limit_is_named() {
    check(
        "s = \"[\" [s] \"]\"",
        &"[".repeat(1_000_000),
        Limits::default(),
        &End::Passed(Limit::Depth),
    );
    let mut tight = Limits::default();
    (tight.effort, tight.repetition, tight.input_size) = (100_000, 10, 2000);
    for (grammar, input, limit) in [
        ("s = s s / \"a\"", "a".repeat(2000), Limit::Effort),
        ("s = 11*\"a\" \"a\"", "a".repeat(12), Limit::Repetition),
        ("s = *\"a\"", "a".repeat(2001), Limit::InputSize),
    ] {
        check(grammar, &input, tight, &End::Passed(limit));
    }
}

#[test]
fn a_tree_may_have_only_so_many_nodes() {
    let mut limits = Limits::default();
    limits.nodes = 1000;
    for (grammar, pairs) in [
        ("s = *x\nx = 2ALPHA", 1001),
        ("s = *x\nx = 2ALPHA", 300_000),
        ("s = *x \"ab\"\nx = 2ALPHA", 1001),
    ] {
        let matcher = Grammar::parse(grammar)
            .unwrap()
            .matcher("s")
            .limits(limits)
            .build()
            .unwrap();
        assert!(matcher.parse(&"ab".repeat(900)).is_ok());
        let error = matcher.parse(&"ab".repeat(pairs)).unwrap_err();
        assert!(
            matches!(error, MatchError::Limit(passed) if passed.limit() == Limit::Nodes),
            "{error}"
        );
    }
}

#[test]
fn long_input_gets_the_same_tree_as_short() {
    let matcher = Grammar::parse(normative_grammars::CDDL)
        .unwrap()
        .matcher("cddl")
        .build()
        .unwrap();
    let rule = "a = {? \"é\" => [* b .size 1..2], c: 0x1p3 / h'00'} ; ✓\n";
    let outline = |text: &str| {
        let tree = matcher.parse(text).unwrap();
        let rules = tree.root().children().filter(|node| node.name() == "rule");
        rules.map(|rule| format!("{rule:?}")).collect::<Vec<_>>()
    };
    assert_eq!(
        outline(&rule.repeat(12_000)),
        vec![outline(rule).remove(0); 12_000]
    );
}

#[test]
fn a_slow_peg_reading_is_stopped() {
    let mut limits = Limits::default();
    limits.effort = 100_000;
    let grammar =
        Grammar::parse("s = *(*(*(*\"a\" \"b\" / \"a\") \"c\" / \"a\") \"d\" / \"a\")").unwrap();
    let matcher = grammar
        .matcher("s")
        .reading(Reading::Peg)
        .limits(limits)
        .build()
        .unwrap();
    assert!(matches!(
        matcher.is_match(&"a".repeat(1000)),
        Err(MatchError::Limit(_))
    ));
}

#[test]
fn a_grammar_may_nest_only_so_deep() {
    for depth in [200, 1_000_000] {
        let error = Grammar::parse(&format!(
            "s = {}\"a\"{}",
            "(".repeat(depth),
            ")".repeat(depth)
        ))
        .unwrap_err();
        assert_eq!(error.diagnostics()[0].code(), "limit");
    }
}

#[test]
fn many_overlapping_ranges_are_told_apart() {
    let ranges = (0..3000).map(|n| format!(" / %x{:X}-{:X} \"{n};\"", 0x100 + n, 0x2000 + n));
    let grammar = format!("s = \"a\"{}", ranges.collect::<String>());
    for (input, expected) in [
        ("\u{107}7;", End::Match),
        ("\u{106}7;", End::NoMatch),
        ("\u{2007}7;", End::Match),
        ("\u{2008}7;", End::NoMatch),
    ] {
        check(&grammar, input, Limits::default(), &expected);
    }
}

#[test]
fn a_long_literal_is_cut_in_a_message() {
    let grammar = Grammar::parse(&format!("s = \"{}\"", "x".repeat(5000))).unwrap();
    let error = grammar.matcher("s").build().unwrap().recognize("y");
    let Err(MatchError::Mismatch(mismatch)) = error else {
        panic!("{error:?}");
    };
    assert_eq!(mismatch.expected(), [format!("\"{}\"...", "x".repeat(80))]);
}

#[test]
fn a_verdict_tells_the_steps_that_it_took() {
    let steps = |grammar: &str, reading| {
        let builder = Grammar::parse(grammar).unwrap().matcher("s");
        let matcher = builder.reading(reading).build().unwrap();
        let (verdict, steps) = matcher.session().is_match_counted(&"a".repeat(100));
        assert_eq!(verdict, Ok(true));
        steps
    };
    assert!(steps("s = *\"a\"", Reading::Abnf) < 1000);
    assert!(steps("s = s s / \"a\"", Reading::Abnf) > 50_000);
    assert!(steps("s = *(*\"a\" \"b\" / \"a\")", Reading::Peg) > 4000);
}

#[test]
fn a_tree_that_doubles_is_refused_before_it_is_built() {
    let mut limits = Limits::default();
    limits.nodes = usize::MAX;
    let grammar = Grammar::parse(&ladder("x x", "[\"a\"]")).unwrap();
    let builder = grammar.matcher("r0").keep_all().keep_empty(true);
    let error = builder
        .limits(limits)
        .build()
        .unwrap()
        .parse("a")
        .unwrap_err();
    assert!(
        matches!(error, MatchError::Limit(passed) if passed.limit() == Limit::Nodes),
        "{error}"
    );
}
