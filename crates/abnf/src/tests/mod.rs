//! Compares the engine, with each optimization on and off, with a naive recogniser.

mod naive;
mod random;

use fastrand::Rng;

use crate::matcher::Optimization;
use crate::{Grammar, Matcher, Reading, Tree};
use naive::{Match, Naive};
use random::{Case, name};

/// `NORMATIVE_CASES` asks for a longer run.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("NORMATIVE_CASES").map_or(1500, |count| count.parse().unwrap())
}

fn matchers(case: &Case, reading: Reading) -> Option<Vec<Matcher>> {
    let grammar = Grammar::parse(&case.to_string()).unwrap();
    let names = |flags: &[bool]| {
        (0..flags.len())
            .filter(|&rule| flags[rule])
            .map(name)
            .collect::<Vec<_>>()
    };
    let mut builder = (grammar
        .matcher(&name(0))
        .reading(reading)
        .octets(case.octets))
    .keep(names(&case.kept))
    .keep_empty(case.keep_empty)
    .tokens(names(&case.tokens));
    for rule in names(&case.guarded) {
        builder = builder.predicate(&rule, |candidate| naive::predicate(candidate.bytes()));
    }
    let one_off = Optimization::ALL
        .iter()
        .map(|&optimization| vec![optimization]);
    let build = |disabled| {
        let mut builder = builder.clone();
        builder.settings.disabled = disabled;
        builder.build().ok()
    };
    [Vec::new(), Optimization::ALL.to_vec()]
        .into_iter()
        .chain(one_off)
        .map(build)
        .collect()
}

fn as_match(node: crate::Node<'_, '_>) -> Match {
    Match {
        rule: node.rule().index(),
        span: node.span().range(),
        children: node.children().map(as_match).collect(),
    }
}

fn root(tree: Tree<'_>) -> Match {
    as_match(tree.root())
}

#[derive(Debug, Default)]
struct Seen {
    by_peg: usize,
    by_backtracking: usize,
    by_left_recursion: usize,
    cyclic: usize,
    rejected: usize,
}

#[test]
fn the_abnf_reading_agrees_with_the_naive_one() {
    let mut seen = Seen::default();
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let case = Case::random(&mut rng);
        let Some(matchers) = matchers(&case, Reading::Abnf) else {
            assert!(
                case.has_left_recursive_token(),
                "seed {seed}: cannot build\n{case}"
            );
            continue;
        };
        for input in case.inputs(&mut rng) {
            let context = || format!("seed {seed}, input {input:?}\n{case}{case:?}");
            let naive = Naive::new(&case, input.as_bytes());
            let accepted = naive.ends(0, 0).contains(&input.len());
            let peg = naive.peg_tree().filter(|tree| tree.span.end == input.len());
            let expected = peg
                .clone()
                .or_else(|| accepted.then(|| naive.first_tree())?);
            let first = matchers[0].parse(&input).map(root);
            assert_eq!(first.is_ok(), accepted, "{}", context());
            match (&first, &expected) {
                (Ok(tree), Some(expected)) => assert_eq!(tree, expected, "{}", context()),
                (Ok(tree), None) => assert!(naive.is_plausible(tree), "{}", context()),
                (Err(_), _) => {}
            }
            for matcher in &matchers {
                assert_eq!(matcher.is_match(&input), Ok(accepted), "{}", context());
                match (matcher.parse(&input).map(root), &first) {
                    (Err(crate::MatchError::Mismatch(a)), Err(crate::MatchError::Mismatch(b))) => {
                        assert!(
                            a.offset() == b.offset() || case.tokens.contains(&true),
                            "{}",
                            context()
                        );
                    }
                    (tree, first) => assert_eq!(&tree, first, "{}", context()),
                }
            }
            let prefix =
                nom::Parser::parse(&mut matchers[0].prefix::<[u8], ()>(), input.as_bytes());
            let longest = naive.ends(0, 0).last().copied();
            assert_eq!(
                prefix.ok().map(|(_, tree)| tree.root().span().end),
                longest,
                "{}",
                context()
            );
            *match expected {
                _ if !accepted => &mut seen.rejected,
                None => &mut seen.cyclic,
                Some(_) if peg.is_some() => &mut seen.by_peg,
                Some(_) if case.is_left_recursive(0) => &mut seen.by_left_recursion,
                Some(_) => &mut seen.by_backtracking,
            } += 1;
        }
    }
    let counts = [
        seen.by_peg,
        seen.by_backtracking,
        seen.by_left_recursion,
        seen.cyclic,
        seen.rejected,
    ];
    assert!(
        counts.iter().all(|&count| count > 200),
        "some kind of case is hardly tested: {seen:?}"
    );
}

#[test]
fn the_peg_reading_agrees_with_the_naive_one() {
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let case = Case::random(&mut rng);
        let matchers = matchers(&case, Reading::Peg);
        assert_eq!(
            matchers.is_none(),
            case.is_left_recursive(0),
            "seed {seed}\n{case}"
        );
        let Some(matchers) = matchers else { continue };
        for input in case.inputs(&mut rng) {
            let expected = Naive::new(&case, input.as_bytes())
                .peg_tree()
                .filter(|tree| tree.span.end == input.len());
            for matcher in &matchers {
                assert_eq!(
                    matcher.parse(&input).map(root).ok(),
                    expected,
                    "seed {seed}, {input:?}\n{case}"
                );
                assert_eq!(
                    matcher.is_match(&input),
                    Ok(expected.is_some()),
                    "seed {seed}, {input:?}\n{case}"
                );
            }
        }
    }
}
