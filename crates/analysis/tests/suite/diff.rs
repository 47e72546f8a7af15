//! The diff on small grammars, on the CDDL grammars, and on grammars that blow up.

use normative_abnf::{Grammar, Source};
use normative_analysis::diff::{Alternative, Change, Obstacle, Options, Report, Verdict, compare};

fn diff_with(old: &str, new: &str, options: &Options) -> Report {
    let load = |name, text| Grammar::load(&Source::new(name, text)).unwrap();
    compare(&load("old.abnf", old), &load("new.abnf", new), options).unwrap()
}

fn diff(old: &str, new: &str) -> Report {
    diff_with(old, new, &Options::default())
}

fn with_steps(max_steps: u64) -> Options {
    let mut options = Options::default();
    options.max_steps = max_steps;
    options
}

/// Checks the witnesses in both orders. `None` asks for a proof.
#[track_caller]
fn check(old: &str, new: &str, lost: Option<&str>, gained: Option<&str>) {
    let [lost, gained] = [lost, gained]
        .map(|witness| witness.map_or(Verdict::None, |text| Verdict::Some(text.to_owned())));
    let (forward, backward) = (diff(old, new), diff(new, old));
    assert_eq!((&forward.lost, &forward.gained), (&lost, &gained));
    assert_eq!((&backward.lost, &backward.gained), (&gained, &lost));
}

fn changes(report: &Report) -> Vec<(&str, Change)> {
    report
        .rules
        .iter()
        .map(|rule| (rule.name.as_str(), rule.change))
        .collect()
}

fn witnesses(alternatives: &[Alternative]) -> Vec<&str> {
    alternatives
        .iter()
        .filter(|alternative| !alternative.inherited)
        .filter_map(|alternative| alternative.verdict.witness())
        .collect()
}

#[test]
fn regular_rules_get_a_shortest_readable_witness() {
    check("s = 1*DIGIT", "s = 1*3DIGIT", Some("0000"), None);
    check("s = \"get\"", "s = %s\"get\"", Some("geT"), None);
    check("s = *VCHAR", "s = 1*(VCHAR / SP)", Some(""), Some(" "));
    check("s = %x00-10FFFF", "s = %x00-7F", Some("é"), None);
    check(
        "s = %x00-FFFFFF",
        "s = %x00-D7FF / %xE000-10FFFF",
        None,
        None,
    );
    check(
        "s = *(\"x\" \"y\") \"x\"",
        "s = \"x\" *(\"y\" \"x\")",
        None,
        None,
    );
    check("s = 3*2\"x\" / %x39-30 / <words>", "s = s", None, None);
    check("s = DIGIT", "s = DIGIT\nDIGIT =/ \"_\"", None, Some("_"));
    check("s = HEXDIG", "s = HEXDIG\nDIGIT = %x30-37", Some("8"), None);
}

#[test]
fn recursive_rules_are_proved_equal_across_rewrites() {
    let nested = "v = \"x\" / \"[\" [ v *( \",\" v ) ] \"]\"";
    for rewritten in [
        "v = \"[]\" / \"[\" *( v \",\" ) v \"]\" / \"x\"",
        "v = \"x\" / list\nlist = \"[\" [ items ] \"]\"\nitems = v [ \",\" items ]",
        "v = \"x\" / \"[\" [ items ] \"]\"\nitems = items \",\" v / v",
        "v = \"x\" / \"[\" [ items ] \"]\"\nitems = more / v\nmore = items \",\" v",
        "v = \"x\" / \"[\" [ items ] \"]\"\nitems = [ items \",\" ] v",
        "value = \"x\" / \"[\" [ value *( \",\" value ) ] \"]\"",
        "v = inner\ninner = \"x\" / \"[\" [ inner *( \",\" inner ) ] \"]\"",
    ] {
        check(nested, rewritten, None, None);
    }
}

#[test]
fn left_recursion_is_followed_through_inlining() {
    let with = |left: &str| {
        format!(
            "e = or / not / path / \"x\"\nor = {left} \"|\" e\nnot = \"!\" e\npath = e \"[\" e \"]\""
        )
    };
    check(&with("e"), &with("( or / not / path / \"x\" )"), None, None);
}

#[test]
fn a_witness_is_found_where_the_shortest_context_hides_it() {
    let with = |gap: &str| {
        format!(
            "text = \"'\" *( %x20-26 / %x28-7E / code ) \"'\"\ncode = \"${{\" space word {gap} word space \"}}\"\nword = 12ALPHA / text\nspace = *( SP / LF )"
        )
    };
    let report = diff(&with("space"), &with("1*( SP / LF )"));
    assert!(
        report.lost.witness().is_some() && report.gained == Verdict::None,
        "{report}"
    );
}

#[test]
fn recursive_rules_are_compared_with_regular_ones() {
    check(
        "s = \"(\" *s \")\"",
        "s = \"(\" *( \"(\" / \")\" ) \")\"",
        None,
        Some("(()"),
    );
    check(
        "s = \"(\" [s] \")\"",
        "s = \"()\" / \"(())\" / \"((()))\"",
        Some("(((())))"),
        None,
    );
    check("s = s s / \"a\"", "s = 1*\"a\"", None, None);
}

#[test]
fn a_change_that_another_alternative_hides_is_no_change() {
    let with = |name: &str| format!("s = name / \"(\" s \")\" / 1*ALPHA\nname = {name}");
    check(&with("\"ab\""), &with("\"cd\""), None, None);
    check(
        &with("\"ab\" / \"abc1\""),
        &with("\"cd\""),
        Some("abc1"),
        None,
    );
}

#[test]
fn layout_is_no_change() {
    let report = diff(
        "s = a / \"x\" ; why\na = %d65",
        "S = (A)\r\n  / \"X\"\r\n\r\nA = %x41\r\n",
    );
    assert!(report.is_same_language() && report.rules.is_empty());
}

#[test]
fn rules_are_classified() {
    let old = "s = pair / gone\npair = key \"=\" val\nkey = word\nval = 1*DIGIT\nword = 1*ALPHA\ngone = \"?\"\nlist = pair";
    let new = "s = pair / one / two\npair = name \"=\" val\nname = word\nval = *DIGIT\nword = 1*ALPHA\none = \"1\"\ntwo = \"2\"\nlist = pair";
    let report = diff(old, new);
    use Change::*;
    let expected = [
        ("s", Changed),
        ("pair", Changed),
        ("val", Changed),
        ("name", Renamed),
        ("one", Added),
        ("two", Added),
        ("gone", Removed),
        ("list", Affected),
    ];
    assert_eq!(changes(&report), expected);
    assert_eq!(
        report.entry("NAME").unwrap().old_name.as_deref(),
        Some("key")
    );
    assert_eq!(report.entry("list").unwrap().gained.witness(), Some("a="));
    insta::assert_snapshot!(report);
}

#[test]
fn each_changed_alternative_has_a_witness() {
    let report = diff(
        "s = \"a\" / \"b\" / \"c\" / \"\\\" ( \"n\" / \"t\" )",
        "s = \"c\" / \"d\" / \"ee\" / \"\\\" ( \"n\" / \"t\" / \"u\" / \"x\" )",
    );
    let entry = &report.rules[0];
    assert_eq!(witnesses(&entry.removed_alternatives), ["a", "b"]);
    assert_eq!(
        witnesses(&entry.added_alternatives),
        ["d", "ee", "\\u", "\\x"]
    );
}

#[test]
fn the_changes_of_rfc_9682_are_found() {
    let report = diff(normative_grammars::CDDL_RFC8610, normative_grammars::CDDL);
    let gained = |name| witnesses(&report.entry(name).unwrap().added_alternatives);
    let lost = |name| witnesses(&report.entry(name).unwrap().removed_alternatives);
    assert_eq!(gained("cddl"), [""]);
    assert_eq!(gained("type2"), ["#6.<a>(a)", "#7.<a>"]);
    assert_eq!(lost("SESC"), ["\\a", "\\é"]);
    assert_eq!(lost("BCHAR"), ["\u{7F}"]);
    assert_eq!([lost("SCHAR"), lost("PCHAR")], [["\u{80}"], ["\u{80}"]]);
    let mut verdicts = report
        .rules
        .iter()
        .flat_map(|rule| [&rule.lost, &rule.gained]);
    assert!(verdicts.all(|verdict| !matches!(verdict, Verdict::Unknown(_))));
}

#[test]
fn rfc_9682_accepts_all_that_its_draft_does() {
    let report = diff(normative_grammars::CDDL_DRAFT_02, normative_grammars::CDDL);
    assert!(report.is_backward_compatible() && !report.is_same_language());
    assert_eq!(report.entry("head-number").unwrap().change, Change::Renamed);
}

#[test]
fn undefined_rules_and_prose_are_not_passed_over() {
    let report = diff(
        "s = \"a\" / <one>\nother = x \"1\"",
        "s = \"a\" / <two>\nother = x \"2\"",
    );
    assert_eq!(
        report.entry("other").unwrap().lost,
        Verdict::Unknown(Obstacle::UndefinedRule)
    );
    assert_eq!(
        report.notes,
        ["prose matches nothing, so the verdicts leave out what it describes in `s`"]
    );

    let [whole, broken] = ["s = x\nx = \"a\"", "s = x"].map(|text| Grammar::parse(text).unwrap());
    let error = compare(&whole, &broken, &Options::default()).unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "undefined-rule");
}

#[test]
fn the_start_rule_may_go_by_either_name() {
    for name in ["before", "after"] {
        let mut options = Options::default();
        options.rule = Some(name.to_owned());
        let report = diff_with(
            "s = \"s\"\nbefore = 1*DIGIT",
            "s = \"s\"\nafter = 1*DIGIT",
            &options,
        );
        assert_eq!(
            (report.old_rule.as_deref(), report.rule.as_str()),
            (Some("before"), "after")
        );
    }
}

#[test]
fn a_blow_up_ends_as_unknown() {
    let doubling = |last: &str| {
        (0..60)
            .map(|level| format!("r{level} = r{0} r{0}\n", level + 1))
            .collect::<String>()
            + "r60 = "
            + last
    };
    let cases = [
        (doubling("\"a\""), doubling("\"b\"")),
        (
            "s = 4000000000\"a\"".to_owned(),
            "s = 3999999999\"a\"".to_owned(),
        ),
        (
            "s = 41*BIT".to_owned(),
            "s = *BIT \"1\" 40BIT / *BIT \"0\" 20(BIT BIT)".to_owned(),
        ),
    ];
    for (old, new) in cases {
        let report = diff_with(&old, &new, &with_steps(200_000));
        assert!(
            matches!(report.lost, Verdict::Unknown(Obstacle::StepLimit { .. })),
            "{report}"
        );
    }
    assert!(
        diff_with(&doubling("\"a\""), &doubling("ALPHA"), &with_steps(200_000))
            .is_backward_compatible()
    );
}

#[test]
fn a_long_chain_of_rules_needs_no_deep_stack() {
    let chain = |last: &str| {
        (0..5000)
            .map(|level| format!("r{level} = r{}\n", level + 1))
            .collect::<String>()
            + "r5000 = "
            + last
    };
    assert!(
        diff_with(
            &chain("\"a\" / \"b\""),
            &chain("\"b\" / \"a\""),
            &with_steps(1_000_000)
        )
        .is_same_language()
    );
}

#[test]
fn the_deepest_nesting_needs_no_deep_stack() {
    let depth = normative_abnf::syntax::MAX_NESTING;
    let nest = |name: &str, core: &str| {
        format!(
            "{name} = {}{core}{}\n",
            "1*( \"a\" / \"b\" ".repeat(depth),
            " )".repeat(depth)
        )
    };
    let old = nest("s", "t") + &nest("t", "u") + &nest("u", "\"c\"");
    let report = diff_with(&old, &(nest("s", "\"d\"")), &with_steps(1_000_000));
    assert!(report.lost != Verdict::None && report.gained != Verdict::None);
    assert!(report.html().contains("<svg"));
}

#[test]
fn the_json_report_has_the_documented_form() {
    let report = diff("s = 1*d\nd = %x30-39", "s = 1*d\nd = %x31-39 / \"_\"");
    insta::assert_snapshot!(serde_json::to_string_pretty(&report).unwrap());
    let unknown =
        serde_json::to_string(&Verdict::Unknown(Obstacle::StepLimit { searched_below: 7 }))
            .unwrap();
    assert_eq!(
        unknown,
        r#"{"verdict":"unknown","witness":null,"reason":"step-limit","searched_below":7}"#
    );
}

#[test]
fn the_page_marks_only_what_changed_and_keeps_text_text() {
    let html = diff(
        "s = \"a\" \"b\" \"c\" / \"z\"",
        "s = \"a\" \"<script>\" \"c\" / \"z\"",
    )
    .html();
    assert!(html.contains("<samp>a&lt;script&gt;c</samp>") && !html.contains("<script"));
    let drawings: Vec<_> = html
        .split("<svg")
        .skip(1)
        .map(|rest| rest.split("</svg>").next().unwrap())
        .collect();
    assert_eq!(
        drawings
            .iter()
            .map(|svg| svg.matches("labeledbox").count())
            .collect::<Vec<_>>(),
        [1, 1]
    );
}

#[test]
fn a_rule_that_takes_the_place_of_another_is_an_edit_unless_it_means_the_same() {
    let old = "s = \"n\" small / \"end\"\nsmall = 1*2DIGIT";
    let wider = diff(old, "s = \"n\" large / \"end\"\nlarge = 1*3DIGIT");
    let entry = wider.entry("s").unwrap();
    assert_eq!(entry.removed_alternatives[0].verdict, Verdict::None);
    assert_eq!(entry.added_alternatives[0].text, "\"n\" large");
    assert_eq!(entry.added_alternatives[0].verdict.witness(), Some("n000"));
    assert_eq!(wider.entry("large").unwrap().change, Change::Added);

    let same = diff(old, "s = \"n\" short / \"end\"\nshort = DIGIT [ DIGIT ]");
    assert_eq!(same.entry("short").unwrap().change, Change::Renamed);
    assert!(same.entry("s").unwrap().added_alternatives.is_empty());
}

#[test]
fn new_bounds_are_marked_also_where_their_item_changed() {
    let marks = |new| {
        let html = diff("s = 2*5(\"a\" \"-\" \"b\") \";\"", new).html();
        let drawing = html.rsplit("<svg").next().unwrap();
        drawing.matches("labeledbox").count()
    };
    assert_eq!(marks("s = 2*5(\"x\" \"-\" \"y\") \";\""), 2);
    assert_eq!(marks("s = 1*5(\"x\" \"-\" \"y\") \";\""), 1);
}
