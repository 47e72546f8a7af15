//! The diff of random grammars and their mutations, against brute-force enumeration.

use normative_analysis::diff::{Change, Options, Verdict, compare};

use crate::small_grammars::{Language, Small, universe};

const LENGTH: usize = 6;

#[derive(Debug, Default)]
struct Tally {
    some: usize,
    none: usize,
    unknown: usize,
    /// Unknown, although the enumeration has a witness.
    missed: usize,
}

struct Version {
    grammar: Small,
    languages: Vec<Language>,
}

impl Version {
    fn new(grammar: Small) -> Self {
        Self {
            languages: grammar.languages(&universe(LENGTH)),
            grammar,
        }
    }

    fn rule(&self, name: &str) -> (&Self, usize) {
        (
            self,
            self.grammar
                .names
                .iter()
                .position(|known| known == name)
                .unwrap(),
        )
    }
}

fn separates(
    (inside, one): (&Version, usize),
    (outside, other): (&Version, usize),
    text: &str,
) -> bool {
    inside.grammar.accepts(one, text) && !outside.grammar.accepts(other, text)
}

fn judge(
    verdict: &Verdict,
    inside: (&Version, usize),
    outside: (&Version, usize),
    tally: &mut Tally,
) {
    let only = inside.0.languages[inside.1]
        .difference(&outside.0.languages[outside.1])
        .next();
    let case = || {
        format!(
            "rule {}: {verdict:?}, {only:?}\n{}\n{}",
            inside.1, inside.0.grammar, outside.0.grammar
        )
    };
    match verdict {
        Verdict::Some(witness) => {
            assert!(
                separates(inside, outside, witness),
                "wrong witness in {}",
                case()
            );
            tally.some += 1;
        }
        Verdict::None => {
            assert!(only.is_none(), "wrong proof in {}", case());
            tally.none += 1;
        }
        Verdict::Unknown(_) => {
            tally.unknown += 1;
            tally.missed += usize::from(only.is_some());
        }
    }
}

fn run(seeds: std::ops::Range<u64>, max_steps: u64) -> Tally {
    let mut tally = Tally::default();
    let mut options = Options::default();
    options.max_steps = max_steps;
    for seed in seeds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let old = Version::new(Small::random(&mut rng));
        let new = Version::new(old.grammar.mutated(&mut rng));
        let report = compare(&old.grammar.load(), &new.grammar.load(), &options).unwrap();
        judge(&report.lost, (&old, 0), (&new, 0), &mut tally);
        judge(&report.gained, (&new, 0), (&old, 0), &mut tally);
        for entry in report
            .rules
            .iter()
            .filter(|entry| !matches!(entry.change, Change::Added | Change::Removed))
        {
            let (before, after) = (
                old.rule(entry.old_name.as_ref().unwrap_or(&entry.name)),
                new.rule(&entry.name),
            );
            judge(&entry.lost, before, after, &mut tally);
            judge(&entry.gained, after, before, &mut tally);
            for (alternatives, inside, outside) in [
                (&entry.removed_alternatives, before, after),
                (&entry.added_alternatives, after, before),
            ] {
                for alternative in alternatives {
                    assert!(
                        alternative
                            .verdict
                            .witness()
                            .is_none_or(|text| separates(inside, outside, text)),
                        "seed {seed}"
                    );
                    assert!(
                        alternative.example.as_ref().is_none_or(|text| separates(
                            (inside.0, 0),
                            (outside.0, 0),
                            text
                        )),
                        "seed {seed}"
                    );
                }
            }
        }
        // Leaving a rule out of the report also says that its language is the same.
        for (index, name) in new
            .grammar
            .names
            .iter()
            .enumerate()
            .filter(|(_, name)| report.entry(name).is_none())
        {
            assert_eq!(
                old.languages[index], new.languages[index],
                "seed {seed}: {name} is not reported"
            );
        }
    }
    tally
}

#[test]
fn no_proof_and_no_witness_is_wrong() {
    let tally = run(0..400, 400_000);
    assert!(tally.some > 400 && tally.none > 400, "{tally:?}");
    assert!(
        tally.unknown * 20 < tally.some + tally.none && tally.missed * 100 < tally.some,
        "{tally:?}"
    );
}

#[test]
#[ignore = "takes minutes"]
fn no_proof_and_no_witness_is_wrong_in_many_more_grammars() {
    let tally = run(10_000..14_000, 400_000);
    assert!(tally.missed * 100 < tally.some, "{tally:?}");
}

#[test]
fn running_out_of_steps_anywhere_is_never_taken_for_a_proof() {
    let unknown =
        (0..40).map(|round| run(1000 + round * 5..1005 + round * 5, round * round * 4).unknown);
    assert!(unknown.sum::<usize>() > 50);
}
