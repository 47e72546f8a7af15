//! Verdicts and trees across versions, and the rule that is held responsible.

use normative_abnf::{Grammar, Reading};
use normative_analysis::track::{History, Options, Tracker};

fn follow(versions: &[&str], options: &Options, input: &str) -> History {
    let grammars: Vec<_> = versions
        .iter()
        .map(|text| Grammar::parse(text).unwrap())
        .collect();
    Tracker::new(&grammars, options)
        .unwrap()
        .follow(input)
        .unwrap()
}

#[track_caller]
fn check_with(versions: &[&str], options: &Options, input: &str, expected: &[&str]) {
    let changes = follow(versions, options, input).changes;
    let found: Vec<_> = changes
        .iter()
        .map(|c| {
            format!(
                "{} {:?} @{} {}: {}",
                c.version, c.kind, c.offset, c.rule, c.detail
            )
        })
        .collect();
    assert_eq!(found, expected);
}

#[track_caller]
fn check(versions: &[&str], input: &str, expected: &[&str]) {
    check_with(versions, &Options::default(), input, expected);
}

#[test]
fn an_input_that_all_versions_treat_alike_has_no_changes() {
    let versions = ["s = 1*DIGIT", "s = DIGIT *DIGIT"];
    check(&versions, "12", &[]);
    check(&versions, "x", &[]);
    assert_eq!(
        follow(&versions, &Options::default(), "x").accepted,
        [false, false]
    );
}

#[test]
fn each_step_is_reported() {
    let (wide, narrow) = ("s = 1*c\nc = ALPHA / DIGIT", "s = 1*c\nc = ALPHA");
    check(
        &[wide, narrow, narrow, wide],
        "ab1",
        &[
            "1 Lost @2 c: no longer matches `1`",
            "3 Gained @2 c: now matches `1`",
        ],
    );
    assert!(follow(&[wide, narrow, wide], &Options::default(), "ab1").is_lost());
    assert!(!follow(&[narrow, wide], &Options::default(), "ab1").is_lost());
}

#[test]
fn the_innermost_edited_rule_is_responsible() {
    let old = "s = 1*item\nitem = \"(\" word \")\"\nword = 1*( ALPHA / \"-\" )";
    let new = "s = *item\nitem = \"(\" word \")\" / \"!\"\nword = 1*ALPHA";
    check(
        &[old, new],
        "(a)(b-c)",
        &["1 Lost @5 word: no longer matches `b-c`"],
    );
    check(&[old, new], "(a)!", &["1 Gained @3 item: now matches `!`"]);
    check(
        &[old, new],
        "",
        &["1 Gained @0 s: now matches the empty string"],
    );
    check(
        &[
            "s = \"a\" gap \"b\"\ngap = *SP",
            "s = \"a\" gap \"b\"\ngap = 1*SP",
        ],
        "ab",
        &["1 Lost @1 gap: no longer matches the empty string"],
    );
}

#[test]
fn a_tree_can_change_while_the_verdict_stays() {
    let split = |head: &str| format!("s = head tail\nhead = {head}\ntail = *ALPHA");
    check(
        &[&split("1*2ALPHA"), &split("1*3ALPHA")],
        "abcd",
        &["1 Tree @0 head: head `ab` became head `abc`"],
    );
    let value = |digit: &str| {
        format!("s = \"=\" ( number / name )\nnumber = 1*d\nname = 1*VCHAR\nd = {digit}")
    };
    check(
        &[&value("DIGIT"), &value("HEXDIG")],
        "=1f",
        &["1 Tree @1 d: name `1f` became number `1f`"],
    );
    check(
        &["s = \"x\" 2DIGIT", "s = \"x\" n\nn = 2DIGIT"],
        "x12",
        &["1 Tree @1 s: n `12` is new"],
    );
    check(
        &["s = \"x\" n\nn = 2DIGIT", "s = \"x\" 2DIGIT"],
        "x12",
        &["1 Tree @1 s: n `12` is gone"],
    );
}

#[test]
fn a_new_name_is_reported_only_if_the_shape_is_the_same() {
    let old = "s = gap value\ngap = 1*SP\nvalue = number / word\nnumber = 1*DIGIT\nword = 1*VCHAR";
    let new = old.replace("gap", "spaces").replace("DIGIT", "HEXDIG");
    check(&[old, &new], " 12", &["1 Tree @0 spaces: was called gap"]);
    check(
        &[old, &new],
        " ff",
        &["1 Tree @1 number: word `ff` became number `ff`"],
    );
}

#[test]
fn options_apply_to_every_version() {
    let mut options = Options::default();
    options.keep = vec!["pair".to_owned()];
    check_with(
        &["s = pair\npair = 2DIGIT", "s = pair\npair = n\nn = 2DIGIT"],
        &options,
        "12",
        &[],
    );

    let reordered = ["s = \"ab\" / \"a\"", "s = \"a\" / \"ab\""];
    check(&reordered, "ab", &[]);
    let mut options = Options::default();
    options.reading = Reading::Peg;
    check_with(
        &reordered,
        &options,
        "ab",
        &["1 Lost @1 s: no longer matches `ab`"],
    );

    options.keep = vec!["nowhere".to_owned()];
    assert!(Tracker::new(&[Grammar::parse("s = \"a\"").unwrap()], &options).is_err());
}

#[test]
fn the_cddl_grammars_are_tracked() {
    let versions = [
        normative_grammars::CDDL_RFC8610,
        normative_grammars::CDDL_DRAFT_02,
        normative_grammars::CDDL,
    ];
    check(
        &versions,
        "a = [\"x\\q\"]\n",
        &["1 Lost @8 SESC: no longer matches `\\q`"],
    );
    check(
        &versions,
        "a = #7.<b>\n",
        &["2 Gained @7 type2: now matches `#7.<b>`"],
    );
}
