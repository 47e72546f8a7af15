//! Samples, covering sets and near misses, judged by the matcher.

use std::collections::BTreeSet;

use normative_abnf::Grammar;
use normative_analysis::generate::{GenerateError, Generator, Options};

use crate::arbitrary;

fn generator(text: &str) -> Result<Generator, GenerateError> {
    Generator::new(&Grammar::parse(text).unwrap(), "s")
}

fn with(text: &str, adjust: impl FnOnce(&mut Options)) -> Result<Generator, GenerateError> {
    let mut options = Options::default();
    adjust(&mut options);
    Generator::with_options(&Grammar::parse(text).unwrap(), "s", options)
}

fn doubling(leaf: &str) -> String {
    let levels: String = (0..60)
        .map(|level| format!("r{level} = r{0} r{0}\n", level + 1))
        .collect();
    format!("s = r0\n{levels}r60 = {leaf}\n")
}

#[test]
fn everything_generated_from_random_grammars_is_confirmed_by_the_matcher() {
    let mut productive = 0;
    for seed in 0..400 {
        let text = arbitrary::grammar(&mut fastrand::Rng::with_seed(seed), false);
        let matcher = Grammar::parse(&text).unwrap().matcher("s").build().unwrap();
        let generator = match with(&text, |options| options.size = 12) {
            Ok(generator) => generator,
            Err(error) => {
                assert!(
                    matches!(error, GenerateError::EmptyLanguage { .. }),
                    "{error}\n{text}"
                );
                assert!(
                    ["", "a", "b", "ab", "ba", "aa"]
                        .iter()
                        .all(|input| !matcher.is_match(input).unwrap()),
                    "{text}"
                );
                continue;
            }
        };
        productive += 1;
        let shortest = generator.shortest();
        for sample in generator.samples(seed).take(6).chain([shortest.clone()]) {
            assert!(matcher.is_match(&sample).unwrap(), "{sample:?}\n{text}");
            assert!(
                (shortest.len()..=shortest.len() + 12).contains(&sample.len()),
                "{sample:?}\n{text}"
            );
        }
        for sample in generator.cover().unwrap().samples {
            assert!(matcher.is_match(&sample).unwrap(), "{sample:?}\n{text}");
        }
        for miss in generator
            .near_misses(seed)
            .unwrap()
            .take(2)
            .map(Result::unwrap)
        {
            assert!(
                matcher.is_match(&miss.original).unwrap() && !matcher.is_match(&miss.text).unwrap()
            );
            assert!(miss.text.len().abs_diff(miss.original.len()) <= 1);
        }
    }
    assert!(
        productive > 200,
        "only {productive} grammars matched anything"
    );
}

#[test]
fn a_seed_decides_the_samples() {
    let generator = generator("s = 1*( ALPHA / \"(\" s \")\" )").unwrap();
    let draw = |seed| generator.samples(seed).take(20).collect::<Vec<_>>();
    assert_eq!(draw(1), draw(1));
    assert_ne!(draw(1), draw(2));
    assert_eq!(draw(1).iter().collect::<BTreeSet<_>>().len(), 20);
}

#[test]
fn a_small_language_is_exhausted_before_it_repeats() {
    let samples: Vec<_> = generator("s = %x61-63")
        .unwrap()
        .samples(0)
        .take(9)
        .collect();
    assert_eq!(
        samples[..3]
            .iter()
            .map(String::as_str)
            .collect::<BTreeSet<_>>(),
        BTreeSet::from(["a", "b", "c"])
    );
    assert_eq!(samples.len(), 9);
}

#[test]
fn covering_sets() {
    let cases: [(&str, &[&str]); 8] = [
        ("s = \"x\"", &["x"]),
        ("s = \"a\" / \"b\"\ns =/ \"c\"", &["a", "b", "c"]),
        ("s = 2*4\"x\"", &["xx", "xxxx"]),
        ("s = 2*\"x\"", &["xx", "xxx"]),
        ("s = \"x\" [ \"y\" ]", &["x", "xy"]),
        ("s = %x30-39", &["0", "9"]),
        (
            "s = \"a\" / <prose> / t / %xD800-DFFF / 3*2\"b\"\nt = t",
            &["a"],
        ),
        ("s = 0( \"a\" / \"b\" ) \"c\"", &["c"]),
    ];
    for (text, expected) in cases {
        let mut samples = generator(text).unwrap().cover().unwrap().samples;
        samples.sort();
        assert_eq!(samples, expected, "{text}");
    }
}

#[test]
fn choices_in_one_string_are_covered_side_by_side() {
    let cover = generator("s = ( \"a\" / \"b\" ) ( \"c\" / \"d\" ) ( \"e\" / \"f\" )")
        .unwrap()
        .cover()
        .unwrap();
    assert_eq!((cover.samples.len(), cover.covered), (2, 6));
}

/// Each alternative gets a mark of its own, which must then turn up in some string.
#[test]
fn a_covering_set_takes_every_alternative_of_recursive_rules() {
    for seed in 0..100 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut text, mut marks) = (String::from("s = r0 r1 r2 r3\n"), Vec::new());
        for rule in 0..4 {
            for alternative in 0..rng.usize(1..5) {
                let mark = char::from(b'a' + marks.len() as u8);
                let uses = if alternative == 0 { 0 } else { rng.usize(..4) };
                let tail: String = (0..uses)
                    .map(|_| format!(" {}r{}", ["", "*", "2*3"][rng.usize(..3)], rng.usize(..4)))
                    .collect();
                text += &format!(
                    "r{rule} ={} %s\"{mark}\"{tail}\n",
                    if alternative == 0 { "" } else { "/" }
                );
                marks.push(mark);
            }
        }
        let all = with(&text, |options| options.size = seed % 20)
            .unwrap()
            .cover()
            .unwrap()
            .samples
            .concat();
        assert!(
            marks.iter().all(|&mark| all.contains(mark)),
            "{all}\n{text}"
        );
    }
}

#[test]
fn a_bound_beyond_the_length_limit_is_reported() {
    let cover = generator("s = t\nt = *4000000000\"a\"")
        .unwrap()
        .cover()
        .unwrap();
    assert_eq!(
        cover
            .skipped
            .iter()
            .map(|part| (&*part.rule, part.length))
            .collect::<Vec<_>>(),
        [("t", 4_000_000_000)]
    );
    assert_eq!(cover.covered, 1);
}

#[test]
fn explosive_grammars_end_at_once() {
    for text in [
        "s = 4000000000\"a\"".to_owned(),
        doubling("\"a\""),
        doubling("99999999999\"a\""),
    ] {
        assert!(matches!(
            generator(&text),
            Err(GenerateError::TooLong {
                limit: 1_000_000,
                ..
            })
        ));
    }
    for text in [
        "s = 4000000000\"\"",
        "s = 4000000000[ \"a\" ]",
        "s = s s s s / \"\" / \"a\"",
        &doubling("[ \"a\" ]"),
    ] {
        let generator = generator(text).unwrap();
        assert!(
            generator
                .samples(0)
                .take(3)
                .all(|sample| sample.len() <= 100)
        );
        assert!(
            generator
                .cover()
                .unwrap()
                .samples
                .iter()
                .all(|sample| sample.len() <= 104)
        );
    }
    assert!(matches!(
        with("s = 1*1000\"a\"", |options| options.max_steps = 50)
            .unwrap()
            .cover(),
        Err(GenerateError::TooManySteps { .. })
    ));
}

#[test]
fn a_long_chain_of_rules_needs_no_stack() {
    let chain: String = (0..20_000)
        .map(|level| format!("r{level} = r{}\n", level + 1))
        .collect();
    let generator = generator(&format!("s = 5000r0\n{chain}r20000 = %x61\n")).unwrap();
    assert_eq!(generator.samples(0).next().unwrap(), "a".repeat(5000));
}

#[test]
fn only_reachable_undefined_rules_are_errors() {
    assert!(generator("s = \"a\"\nt = missing").is_ok());
    assert!(
        generator("s = \"a\" / missing")
            .unwrap_err()
            .to_string()
            .contains("missing")
    );
    for grammar in ["t = \"a\"", "s =/ \"a\"", "s = [t]\nt =/ \"a\""] {
        assert!(matches!(generator(grammar), Err(GenerateError::Grammar(_))));
    }
}

#[test]
fn an_empty_language_is_traced_to_its_cause() {
    for (grammar, cause) in [
        ("s = [<optional>] t\nt = \"a\" <needed>", "<needed>"),
        ("s = \"a\" s / %x39-30", "%x39-30"),
        ("s = 3*2\"a\"", "3*2\"a\""),
        ("s = \"a\" t\nt = s", "s"),
    ] {
        let Err(GenerateError::EmptyLanguage(error)) = generator(grammar) else {
            panic!("{grammar} has strings");
        };
        assert_eq!(&grammar[error.labels()[0].span().range()], cause);
    }
}

#[test]
fn octets_stay_below_256_and_encode_as_themselves() {
    let mut options = Options::default();
    options.octets = true;
    let grammar = Grammar::parse("s = %xFF-10FFFF / %x100").unwrap();
    let sample = Generator::with_options(&grammar, "s", options.clone())
        .unwrap()
        .samples(0)
        .next()
        .unwrap();
    assert_eq!(*options.encode(&sample), [0xFF]);
}

#[test]
fn a_rule_that_accepts_everything_has_no_near_miss() {
    assert_eq!(
        generator("s = *%x00-10FFFF")
            .unwrap()
            .near_misses(0)
            .unwrap()
            .count(),
        0
    );
}
