//! Small grammars whose analysis is costly end within their steps.

use normative_abnf::Grammar;
use normative_analysis::diff::{self, Verdict};
use normative_analysis::generate::{GenerateError, Generator, Options};

fn first_near_miss(text: &str, max_steps: u64) -> Option<Result<(), GenerateError>> {
    let mut options = Options::default();
    options.max_steps = max_steps;
    let generator = Generator::with_options(&Grammar::parse(text).unwrap(), "s", options).unwrap();
    let first = generator.near_misses(0).unwrap().next();
    first.map(|miss| miss.map(drop))
}

#[test]
fn near_misses_pay_for_deriving_and_for_matching() {
    let chain: String = (0..500).map(|n| format!("r{n} = r{}\n", n + 1)).collect();
    let costly_to_derive = format!("s = r0\n{chain}r500 = *%x0-10FFFF");
    let costly_to_match = format!("s = {}*%x0-10FFFF", "[%x0-10FFFF] ".repeat(300));
    for text in [costly_to_derive, costly_to_match] {
        let found = first_near_miss(&text, 300_000);
        assert!(
            matches!(found, Some(Err(GenerateError::TooManySteps { .. }))),
            "{found:?}"
        );
    }
    assert!(first_near_miss("s = *%x0-10FFFF", 300_000).is_none());
}

#[test]
fn the_step_limit_does_not_bound_the_number_of_near_misses() {
    let mut options = Options::default();
    options.max_steps = 10_000;
    let grammar = Grammar::parse("s = 8DIGIT").unwrap();
    let generator = Generator::with_options(&grammar, "s", options).unwrap();
    let misses = generator.near_misses(0).unwrap().take(2000);
    assert_eq!(misses.flatten().count(), 2000);
}

#[test]
fn rules_that_all_begin_with_each_other_are_compared() {
    const RULES: usize = 120;
    let grammar = |letter: char| {
        let rule = |n| {
            let pairs = (0..RULES).map(|first| format!(" / r{first} r{}", (n + first) % RULES));
            format!("r{n} = \"{letter}\"{}\n", pairs.collect::<String>())
        };
        Grammar::parse(&(0..RULES).map(rule).collect::<String>()).unwrap()
    };
    let mut options = diff::Options::default();
    options.max_steps = 1_000_000;
    let report = diff::compare(&grammar('a'), &grammar('b'), &options).unwrap();
    assert_eq!(report.lost, Verdict::Some("a".into()));
}
