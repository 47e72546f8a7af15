//! Verdicts, from the files in `cases/`, and the settings that change them.

use normative_cddl::validate::Validator;

use super::{ARRAYS, CONTROLS, MAPS, TYPES, cases, instance, model, report, validator};

fn check(file: &str) {
    let mut wrong = Vec::new();
    for (model, instances) in cases(file) {
        let validator = validator(&model);
        for (expected, text) in instances {
            let verdicts = [
                validator.is_valid(instance(text).root()).unwrap(),
                report(&validator, text).is_valid(),
            ];
            if verdicts != [expected; 2] {
                wrong.push(format!("{model}{text} should be {expected}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn types() {
    check(TYPES);
}

#[test]
fn arrays() {
    check(ARRAYS);
}

#[test]
fn maps() {
    check(MAPS);
}

#[test]
fn controls() {
    check(CONTROLS);
}

fn features(model: &str, text: &str) -> String {
    let report = report(&validator(model), text);
    assert!(report.is_valid());
    let features = report
        .features()
        .iter()
        .map(|it| format!("{}: {}", it.name, it.details.join(" ")));
    features.collect::<Vec<_>>().join("; ")
}

#[test]
fn only_the_features_of_the_match_are_reported() {
    let wildcard = r#"r = {? name: text, * (text .feature "more") => any}"#;
    assert_eq!(features(wildcard, r#"{"name": "a"}"#), "");
    assert_eq!(
        features(wildcard, r#"{"x": 1, "name": "a", "y": 2}"#),
        r#"more: "x" "y""#
    );
    let abandoned = r#"r = [int .feature "a", 1] / [int .feature (["b", "why"]), 2]"#;
    assert_eq!(features(abandoned, "[0, 2]"), "b: why");
    let searched = r#"r = {k: int .feature "a", x: 1 // k: int .feature "b", y: 1}"#;
    assert_eq!(features(searched, r#"{"k": 7, "y": 1}"#), "b: 7");
    let long = r#"r = 1 / 2 / 3 / 4 / 5 / 6 / int .feature "a" / 7 / 8 / 9 / 10 / 11 / 12"#;
    assert_eq!([features(long, "6"), features(long, "7")], ["", "a: 7"]);
    assert_eq!(features(r#"r = int .feature "a" / any"#, "1"), "a: 1");
    assert_eq!(
        features(
            r#"r = text .join [text .feature "a", "-", "z"]"#,
            r#""x-y-z""#
        ),
        r#"a: "x-y""#
    );
}

#[test]
fn a_remembered_match_keeps_its_features() {
    let model = "r = [long, 1] / [long, 2]\nlong = [* int .feature \"f\"]";
    assert_eq!(
        features(model, &format!("[[{}], 2]", "5, ".repeat(1000))),
        "f: 5"
    );
}

#[test]
fn settings() {
    let model = model("first = 1\nr = [uint .default 3, 1 .feature \"old\" / 2]");
    let builder = || Validator::builder(&model).rule("r");
    let accepts =
        |validator: Result<Validator, _>, text| report(&validator.unwrap(), text).is_valid();
    assert!(!accepts(builder().build(), "[3, 1]"));
    assert!(accepts(builder().allow_default(true).build(), "[3, 1]"));
    assert!(!accepts(builder().deny_feature("old").build(), "[4, 1]"));
    assert!(accepts(builder().deny_feature("old").build(), "[4, 2]"));
    assert_eq!(
        builder().deny_feature("odl").build().unwrap().warnings()[0].code(),
        "unknown-feature"
    );
}

#[test]
fn threads_share_a_validator() {
    let validator = &validator(r#"r = tstr .regexp "a+""#);
    std::thread::scope(|scope| {
        let verdicts = [r#""aa""#, r#""b""#]
            .map(|text| scope.spawn(move || report(validator, text).is_valid()));
        assert_eq!(
            verdicts.map(|verdict| verdict.join().unwrap()),
            [true, false]
        );
    });
}
