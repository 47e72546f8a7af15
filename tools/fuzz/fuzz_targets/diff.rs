//! The witnesses of `diff` and `check` are real, and no sample contradicts a proof.
//!
//! A case is a grammar, a NUL and another. Without a NUL, the grammar is compared with itself.

#![no_main]

use libfuzzer_sys::fuzz_target;
use normative_abnf::{Grammar, Reading};
use normative_analysis::diff::{self, Verdict};
use normative_analysis::lint;
use normative_fuzz::{limits, render, samples};

const STEPS: u64 = 30_000;

fuzz_target!(|case: &str| {
    let (old, new) = case.split_once('\0').unwrap_or((case, case));
    let (Ok(old), Ok(new)) = (Grammar::parse(old), Grammar::parse(new)) else {
        return;
    };
    check_lint(&old);

    let mut options = diff::Options::default();
    (options.max_steps, options.limits) = (STEPS, limits());
    let report = match diff::compare(&old, &new, &options) {
        Ok(report) => report,
        Err(error) => return render(error.diagnostics()),
    };
    assert!(!report.html().contains("<script"));
    let old = (
        &old,
        report.old_rule.as_ref().unwrap_or(&report.rule).as_str(),
    );
    let new = (&new, report.rule.as_str());
    check_direction(&report.lost, old, new);
    check_direction(&report.gained, new, old);
});

type Start<'a> = (&'a Grammar, &'a str);

fn accepts((grammar, rule): Start<'_>, reading: Reading, input: &str) -> Option<bool> {
    let builder = grammar.matcher(rule).reading(reading).limits(limits());
    builder.build().ok()?.is_match(input).ok()
}

fn check_direction(verdict: &Verdict, from: Start<'_>, to: Start<'_>) {
    if let Some(witness) = verdict.witness() {
        assert_ne!(accepts(from, Reading::Abnf, witness), Some(false));
        assert_ne!(accepts(to, Reading::Abnf, witness), Some(true));
    } else if *verdict == Verdict::None {
        for sample in samples(from.0, from.1, 0, 3) {
            assert_ne!(
                accepts(to, Reading::Abnf, &sample),
                Some(false),
                "{sample:?}"
            );
        }
    }
}

fn check_lint(grammar: &Grammar) {
    let mut options = lint::Options::default();
    (options.max_steps, options.limits) = (STEPS, limits());
    let report = match lint::check(grammar, &options) {
        Ok(report) => report,
        Err(error) => return render(error.diagnostics()),
    };
    render(&report.diagnostics);
    for hazard in report.peg_hazards.iter().take(3) {
        let start = (grammar, hazard.rule.as_str());
        assert_ne!(accepts(start, Reading::Abnf, &hazard.witness), Some(false));
        assert_ne!(accepts(start, Reading::Peg, &hazard.witness), Some(true));
    }
}
