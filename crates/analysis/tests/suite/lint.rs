//! Each kind of finding, and PEG hazards against brute force.

use normative_abnf::{Grammar, Reading, Source};
use normative_analysis::lint::{CODES, Options, Report, check, check_source};

use crate::small_grammars::{Small, universe};

fn lint_with(text: &str, options: &Options) -> Report {
    check(
        &Grammar::load(&Source::new("g.abnf", text)).unwrap(),
        options,
    )
    .unwrap()
}

fn lint(text: &str) -> Report {
    lint_with(text, &Options::default())
}

/// Checks the severity and code of every finding.
#[track_caller]
fn finds(text: &str, expected: &[&str]) {
    let findings = lint(text).diagnostics;
    assert!(
        findings
            .iter()
            .all(|finding| CODES.contains(&finding.code()))
    );
    let found: Vec<_> = findings
        .iter()
        .map(|finding| format!("{:?} {}", finding.severity(), finding.code()))
        .collect();
    assert_eq!(found, expected);
}

#[track_caller]
fn hazards(text: &str, expected: &[(&str, &str)]) {
    let report = lint(text);
    let found: Vec<_> = report
        .peg_hazards
        .iter()
        .map(|hazard| (hazard.rule.as_str(), hazard.witness.as_str()))
        .collect();
    assert_eq!(found, expected);
}

#[test]
fn sound_grammars_have_no_findings() {
    finds("s = 1*DIGIT [ \".\" 1*DIGIT ] 0<nothing>", &[]);
    finds("s = *SP *SP DIGIT\nDIGIT = \"0\" / %x31-39", &[]);
    finds("s = DIGIT\nDIGIT = <Defined in RFC 5234>", &[]);
    finds("s = %x80-10FFFF / %xD000-DFFF", &[]);
}

#[test]
fn a_fault_is_an_error_only_where_the_start_rule_reaches_it() {
    finds("s = x x", &["Error undefined-rule"]);
    finds(
        "s = \"a\"\nt = x",
        &["Warning unused-rule", "Warning undefined-rule"],
    );
    finds("s = t\nt =/ \"a\"", &["Error undefined-rule"]);
    finds(
        "s = \"a\" / t\nt = \"(\" t \")\"",
        &["Error unproductive-rule"],
    );
    finds(
        "s = \"a\"\nt = \"(\" t",
        &["Warning unused-rule", "Warning unproductive-rule"],
    );
    finds(
        "s = %x39-30 / 3*2\"a\"",
        &["Error empty-range", "Error empty-range"],
    );
}

#[test]
fn each_fault_is_reported_once_at_its_cause() {
    finds("s = t\nt = <words>", &["Warning prose"]);
    finds(
        "s = \"a\" s [<words>]",
        &["Error unproductive-rule", "Warning prose"],
    );
    finds(
        "s = \"a\"\nt = u\nu = v\nv = \"b\" [u]",
        &["Warning unused-rule"],
    );
    finds(
        "s = \"a\"\nu = \"c\" [v]\nv = \"b\" [u]",
        &["Warning unused-rule"],
    );
    finds(
        "s = t / \"a\"\nt = [SP] s \"b\"",
        &["Warning left-recursion"],
    );
    finds(
        "s = HEXDIG\nDIGIT = %x30-37",
        &["Warning changed-core-rule"],
    );
    finds("s = WSP\nWSP =/ LF", &["Warning changed-core-rule"]);
    finds("s = \"a\"\ns = \"a\"", &["Warning duplicate-rule"]);
    finds("s = \"a\"\ns =/ \"a\"", &["Warning duplicate-alternative"]);
    finds(
        "s = %xD800-DBFF / %x110000",
        &["Warning empty-range", "Warning empty-range"],
    );
}

#[test]
fn of_another_grammar_only_what_is_needed_is_checked() {
    let other = Source::new(
        "other.abnf",
        "used = \"a\" / \"ab\"\nidle = idle missing / <words>",
    );
    let grammar = Grammar::load_with(&Source::new("g.abnf", "s = used"), &[other]).unwrap();
    let findings = check(&grammar, &Options::default()).unwrap().diagnostics;
    assert_eq!(
        findings
            .iter()
            .map(|finding| finding.code())
            .collect::<Vec<_>>(),
        ["peg-hazard"]
    );
}

#[test]
fn messages() {
    let text = "\
line = numbr / sum / loop / range / sign / char / op
number = 1*digits
digits = DIGIT
sum = total \"+\" DIGIT / DIGIT
total = sum
loop = \"(\" loop \")\"
range = %x39-30 / <any letter>
sign = \"e\" / \"E\"
char = %x20-10FFFF
op = less \"!\"
less = \"<\" / \"<=\"
";
    let rendered: Vec<_> = lint(text)
        .diagnostics
        .iter()
        .map(|finding| finding.render(false))
        .collect();
    insta::assert_snapshot!(rendered.join("\n"));
}

#[test]
fn peg_hazards_have_a_shortest_witness() {
    hazards("s = DIGIT / %x31-39 DIGIT", &[("s", "10")]);
    hazards("s = *ALPHA \"z\"", &[("s", "z")]);
    hazards("s = ( \"ab\" / \"a\" ) \"b\"", &[("s", "ab")]);
    hazards("s = [\"a\"] / \"b\"", &[("s", "b")]);
    hazards("s = 2( 1*\"a\" )", &[("s", "aa")]);
    hazards("s = *SP [ SP \"x\" ]", &[("s", " x")]);
    hazards("s = word \"s\"\nword = 1*ALPHA", &[("s", "as")]);
    hazards(
        "s = \"(\" t \")\"\nt = \"a\" / \"ab\"",
        &[("s", "(ab)"), ("t", "ab")],
    );
    hazards(
        "s = \"(ab)\" / \"(\" t \")\"\nt = \"a\" / \"ab\"",
        &[("t", "ab")],
    );
    hazards("s = \"ab\" / \"a\" / \"ac\" \"\" 0\"x\" s", &[("s", "aca")]);
}

#[test]
fn the_cddl_grammar_is_unsafe_as_a_peg() {
    let report = lint(normative_grammars::CDDL);
    let hazard = report
        .peg_hazards
        .iter()
        .find(|hazard| hazard.rule == "rule")
        .unwrap();
    assert_eq!(hazard.through, None);
    assert!(!report.has_errors());
}

#[test]
fn options_choose_the_start_rule_the_warnings_and_the_effort() {
    let text = "a = \"x\" / \"xy\"\nb = a c";
    let mut options = Options::default();
    options.allow = vec!["unused-rule".to_owned(), "undefined-rule".to_owned()];
    options.max_steps = 0;
    let codes = |options: &Options| {
        lint_with(text, options)
            .diagnostics
            .iter()
            .map(|finding| finding.code())
            .collect::<Vec<_>>()
    };
    assert_eq!(codes(&options), ["step-limit"]);
    options.rule = Some("B".to_owned());
    assert_eq!(codes(&options), ["undefined-rule", "step-limit"]);
}

#[test]
fn hazards_are_real_and_few_are_missed() {
    let (mut known, mut missed) = (0, Vec::new());
    for seed in 0..500 {
        let small = Small::random(&mut fastrand::Rng::with_seed(seed));
        let grammar = small.load();
        let report = check(&grammar, &Options::default()).unwrap();
        if report
            .diagnostics
            .iter()
            .any(|finding| finding.code() == "left-recursion")
        {
            continue;
        }
        for (index, language) in small.languages(&universe(5)).iter().enumerate() {
            let name = &small.names[index];
            let peg = grammar.matcher(name).reading(Reading::Peg).build().unwrap();
            let reported = report
                .peg_hazards
                .iter()
                .find(|hazard| hazard.rule == *name);
            if let Some(hazard) = reported {
                assert!(
                    small.accepts(index, &hazard.witness)
                        && !peg.is_match(&hazard.witness).unwrap(),
                    "{small}"
                );
            }
            if let Some(text) = language.iter().find(|&text| !peg.is_match(text).unwrap()) {
                known += 1;
                missed.extend(
                    reported
                        .is_none()
                        .then(|| format!("{name} on {text:?} in\n{small}")),
                );
            }
        }
    }
    assert!(
        known > 100 && missed.len() * 50 < known,
        "{} of {known} missed:\n{}",
        missed.len(),
        missed.join("\n")
    );
}

#[test]
fn a_conflict_does_not_hide_the_other_findings() {
    let text = "s = t\nt = \"a\"\nt ; is = again\n = u missing\nT = %x39-30\nu = \"b\"\n";
    let report = check_source(&Source::new("g.abnf", text), &[], &Options::default()).unwrap();
    let found: Vec<_> = report
        .diagnostics
        .iter()
        .map(|finding| format!("{} {}", finding.code(), finding.labels()[0].position()))
        .collect();
    assert_eq!(
        found,
        [
            "duplicate-rule 3:1",
            "undefined-rule 4:6",
            "duplicate-rule 5:1",
            "empty-range 5:5"
        ]
    );
    assert!(check_source(&Source::new("g.abnf", "s = ("), &[], &Options::default()).is_err());
}
