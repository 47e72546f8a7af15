//! Every way to match gives one verdict, and what PEG or tokens accept, ABNF accepts.
//!
//! A case is a grammar, a NUL and an input. A string of the grammar's language is tried too.

#![no_main]

use libfuzzer_sys::fuzz_target;
use normative_abnf::{Grammar, MatchError, Matcher, Reading, Source, Tree};
use normative_fuzz::{limits, render, samples, split, switch};

fuzz_target!(|case: &[u8]| {
    let Some((text, input)) = split(case) else {
        return;
    };
    let Ok(grammar) = Grammar::parse(text) else {
        return;
    };
    let names: Vec<_> = grammar.rules().map(|rule| rule.name()).collect();
    let octets = switch(case, 0);
    let builder = || {
        let builder = grammar.matcher(names[0]).limits(limits()).octets(octets);
        let builder = builder.keep_empty(switch(case, 1));
        match switch(case, 2) {
            true => builder.keep_all(),
            false => builder,
        }
    };
    let Ok(abnf) = builder().build() else {
        return;
    };
    let peg = builder().reading(Reading::Peg).build();
    let tokens = builder().tokens([names[1]]).build();
    let stricter: Vec<_> = peg.into_iter().chain(tokens).collect();

    let check = |input: &[u8]| {
        let general = verdict(&abnf, input);
        for matcher in &stricter {
            if verdict(matcher, input) == Some(true) {
                assert_ne!(general, Some(false), "only ABNF rejects {input:?}");
            }
        }
        general
    };
    check(input);
    if !octets && let Some(sample) = samples(&grammar, names[0], input.len() as u64, 1).pop() {
        assert_ne!(check(sample.as_bytes()), Some(false), "{sample:?}");
        check(&[sample.as_bytes(), input].concat());
    }
});

/// The verdict of all the methods that stay within the limits.
fn verdict(matcher: &Matcher, input: &[u8]) -> Option<bool> {
    let mut session = matcher.session();
    let verdicts = [
        matcher.is_match(input).ok(),
        explained(session.recognize(input), input),
        explained(session.parse(input).map(|it| check_tree(&it, input)), input),
        session.is_match(input).ok(),
    ];
    let mut known = verdicts.into_iter().flatten();
    let first = known.next()?;
    assert!(known.all(|it| it == first), "{verdicts:?} on {input:?}");
    Some(first)
}

fn explained(result: Result<(), MatchError>, input: &[u8]) -> Option<bool> {
    let Err(error) = result else {
        return Some(true);
    };
    render([&error.diagnostic(&Source::new("input", String::from_utf8_lossy(input)))]);
    let MatchError::Mismatch(mismatch) = error else {
        return None;
    };
    assert!(mismatch.offset() <= input.len());
    Some(false)
}

/// The root is the whole input, and children lie inside their parent, in order.
fn check_tree(tree: &Tree<'_>, input: &[u8]) {
    assert_eq!(tree.root().bytes(), input);
    for node in tree.nodes() {
        let mut reached = node.span().start;
        for child in node.children() {
            assert!(reached <= child.span().start);
            reached = child.span().end;
        }
        assert!(reached <= node.span().end);
    }
}
