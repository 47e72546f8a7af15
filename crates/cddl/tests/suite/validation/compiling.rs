//! The faults that show only when constants are folded.

use normative_cddl::validate::{Limits, Validator, check};

use super::model;

#[test]
fn faults() {
    let models = [
        "r = 0..10.0",
        "r = span<1, \"z\">\nspan<a, b> = a .. b",
        "r = 0 .. uint",
        "r = int .lt (1 / 2)",
        "r = bstr .size \"4\"",
        "r = [* int] .size 4",
        "r = tstr .plus 1",
        "r = tstr .det \"a\"",
        "r = 1 .cat \"a\"",
        "r = text .join [g]\ng = (\"(\", ? g, \")\")",
        "r = text .printf ([\"%*d\", uint, 1])",
        "r = [~a]\na = [1] / #6.1(2)",
        "r = \"a\" .cat h'ff'",
        "r = 1\nunused<t> = [t, tstr .regexp \"(\"]",
        r#"r = tstr .regexp "(?:a)""#,
        r#"r = tstr .regexp "a*?""#,
        r#"r = tstr .regexp "\\bword""#,
        r#"r = tstr .regexp "[z-a]""#,
        r#"r = tstr .regexp "[^]""#,
        r#"r = tstr .regexp "a{3,2}""#,
        r#"r = tstr .regexp "\\p{Greek}""#,
        r#"r = tstr .regexp "^a$""#,
        r#"r = tstr .regexp "(?<n>a)""#,
        r#"r = tstr .abnf "w\nw = 1*DIGIT""#,
        r#"r = tstr .abnf "w\nw = x""#,
        r#"r = tstr .abnf "w = %x41""#,
        r#"r = tstr .printf (["%ld", 1])"#,
        r#"r = tstr .printf (["%d %d", 1])"#,
        r#"r = tstr .printf (["%d", 1, 2])"#,
        r#"r = tstr .printf (["100%"])"#,
        r#"r = tstr .join "a""#,
        r#"r = tstr .join ["v", uint]"#,
        r#"r = tstr .printf (["%c", "a"])"#,
        "r = same<r>\nsame<t> = t",
        "r = field<[1, 2]>\nfield<t> = {k: ~t}",
        "r = open<int>\nopen<t> = [~t]",
    ];
    let describe = |text: &&str| {
        let found = check(&model(text), &Limits::default());
        assert_eq!(found.len(), 1, "{text}: {found:?}");
        format!("{text}\n  {:?} {}\n", found[0].severity(), found[0])
    };
    insta::assert_snapshot!(models.iter().map(describe).collect::<Vec<_>>().join("\n"));
}

#[test]
fn a_parameter_without_an_argument_is_no_fault() {
    let text =
        "r = 1\ng<a, b> = [a .. b, bstr .size a, tstr .regexp b, a .plus 1, ~a, &b, #6.<a>(b)]";
    assert_eq!(check(&model(text), &Limits::default()), []);
}

#[test]
fn a_root_is_a_plain_type() {
    let model = model("g = (a: 1)\nlist<t> = [* t]\nfine = list<int>\nbroken = 0..1.0");
    let code = |rule| {
        Validator::builder(&model)
            .rule(rule)
            .build()
            .err()
            .map(|error| error.diagnostics()[0].code())
    };
    assert_eq!(code("g"), Some("unfit-root"));
    assert_eq!(code("list"), Some("unfit-root"));
    assert_eq!(code("fnie"), Some("unknown-rule"));
    assert_eq!(code("broken"), Some("mixed-range"));
    assert_eq!(code("fine"), None);
}
