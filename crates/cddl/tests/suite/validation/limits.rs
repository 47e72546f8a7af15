//! Small inputs that would take exponential time, and large ones on a small stack.

use normative_cbor::Document;
use normative_cddl::generate::{Generator, Options};
use normative_cddl::validate::{LimitError, Limits, Validator};

use super::{instance, model, report, validator};

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn nested(depth: usize, open: &str, core: &str, close: &str) -> String {
    [open.repeat(depth), core.into(), close.repeat(depth)].concat()
}

fn with_limits(text: &str, change: impl FnOnce(&mut Limits)) -> Validator {
    let mut limits = Limits::default();
    change(&mut limits);
    Validator::builder(&model(text))
        .limits(limits)
        .build()
        .unwrap()
}

#[test]
fn backtracking_is_remembered() {
    let doubling =
        |rule: &dyn Fn(usize) -> String| numbered(60, |n| format!("a{n} = {}\n", rule(n + 1)));
    let cases = [
        (
            "r = [r, 1] / [r, 2] / 0".into(),
            nested(80, "[", "1", ", 2]"),
        ),
        (
            "r = {a: r, b: 1 // a: r, b: 2} / {a: r, c: 3} / 0".into(),
            nested(80, r#"{"a": "#, "1", r#", "b": 2}"#),
        ),
        (
            "r = bstr .cbor [r, 1] / bstr .cbor [r, 2] / 0".into(),
            nested(40, "<<[", "1", ", 2]>>"),
        ),
        (
            doubling(&|n| format!("a{n} / a{n}")) + "a60 = \"x\"",
            "\"y\"".into(),
        ),
        (
            doubling(&|n| format!("a{n} .and a{n}")) + "a60 = [1]",
            "[2]".into(),
        ),
        (
            format!(
                "r = [a0]\n{}a60 = (0, 0)",
                doubling(&|n| format!("(a{n}, 1 // a{n}, 2)"))
            ),
            "[0, 0, 3]".into(),
        ),
    ];
    for (model, text) in cases {
        assert!(!report(&validator(&model), &text).is_valid(), "{model}");
    }
}

#[test]
fn independent_choices_in_a_map_are_not_multiplied() {
    let groups = numbered(60, |n| {
        format!("? (a{n}: int, b{n}: int), (c{n}: int // d{n}: int), ")
    });
    let validator = validator(&format!("r = {{{groups} ? last: int, * tstr => any}}"));
    let members = numbered(60, |n| {
        format!(r#""a{n}": 1, "b{n}": 1, "c{n}": 1, "d{n}": 1, "#)
    });
    assert!(report(&validator, &format!("{{{members}}}")).is_valid());
    assert!(!report(&validator, &format!(r#"{{{members} "last": ""}}"#)).is_valid());
}

#[test]
fn a_hard_map_ends_at_the_search_limit() {
    let pairs = numbered(30, |n| format!("? (int => {n}..99, int => int), "));
    let validator = with_limits(&format!("r = {{{pairs}}}"), |limits| {
        limits.search = 100_000
    });
    let odd = instance(&format!("{{{}}}", numbered(21, |n| format!("{n}: 50, "))));
    assert_eq!(
        validator.is_valid(odd.root()),
        Err(LimitError::Search(100_000))
    );
}

#[test]
fn large_maps_need_little_search() {
    let members = instance(&format!("{{{}}}", numbered(1000, |n| format!("{n}: 0, "))));
    for model in [
        "r = {+ (int => int, int => 0)}",
        "r = {g}\ng = (int => int, ? g)",
    ] {
        let validator = with_limits(model, |limits| limits.search = 0);
        assert_eq!(validator.is_valid(members.root()), Ok(true), "{model}");
    }
}

#[test]
fn quadratic_backtracking_in_an_array_ends_at_the_search_limit() {
    let validator = with_limits("r = [* (* int, tstr // int)]", |limits| limits.search = 0);
    let long = instance(&format!("[{}]", "1, ".repeat(1000)));
    assert_eq!(validator.is_valid(long.root()), Err(LimitError::Search(0)));
}

#[test]
fn embedding_and_recursion_have_limits() {
    let embedding = with_limits("r = bstr .cbor r / 0", |limits| limits.embedding = 5);
    let verdict = |depth| embedding.is_valid(instance(&nested(depth, "<<", "0", ">>")).root());
    assert_eq!(
        [verdict(5), verdict(6)],
        [Ok(true), Err(LimitError::Embedding(5))]
    );
    let recursion = with_limits("r = [g]\ng = (0, ? g)", |limits| limits.recursion = 10);
    let long = instance(&format!("[{}]", "0, ".repeat(20)));
    assert_eq!(
        recursion.is_valid(long.root()),
        Err(LimitError::Recursion(10))
    );
}

#[test]
fn models_that_explode_pass_a_limit() {
    let doubling =
        |rule: &dyn Fn(usize) -> String| numbered(60, |n| format!("a{n} = {}\n", rule(n + 1)));
    let models = [
        "r = g<int>\ng<t> = [? g<[t]>]".into(),
        format!(
            "r = {{a0}}\n{}a60 = (? int => int)",
            doubling(&|n| format!("(a{n}, a{n})"))
        ),
        doubling(&|n| format!("a{n} .cat a{n}")) + "a60 = \"x\"",
        doubling(&|n| format!("a{n} .plus a{n}")) + "a60 = 1 / 2",
        "r = text .join [4000000000*4000000000 text]".into(),
        format!(
            "r = [{}]\ns = '{}'",
            "s .cat s, ".repeat(100),
            "x".repeat(1000)
        ),
        r#"r = text .regexp "(a{1000}){4000000}""#.into(),
    ];
    let mut limits = Limits::default();
    (limits.expansion, limits.constant_size) = (10_000, 100_000);
    for text in models {
        let error = Validator::builder(&model(&text))
            .limits(limits)
            .build()
            .unwrap_err();
        assert!(error.is_limit(), "{text}: {error}");
    }
}

#[test]
fn depth_needs_no_large_stack() {
    let test = || {
        let deep = |core| [vec![0x81; 1000], vec![core]].concat();
        let tree = validator("r = [r] / {* int => r // a: r} / 0");
        assert!(tree.validate_cbor(&deep(0)).unwrap().is_valid());
        assert_eq!(
            tree.validate_cbor(&deep(1)).unwrap().failures()[0]
                .path
                .steps()
                .len(),
            1000
        );
        assert!(
            !tree
                .validate_cbor(&[[0xa1, 0].repeat(1000), vec![1]].concat())
                .unwrap()
                .is_valid()
        );

        let list = [&[0x99, 0x4e, 0x20][..], &[0; 20_000]].concat();
        assert_eq!(
            validator("r = [g]\ng = (0, ? g)").is_valid(Document::parse(&list).unwrap().root()),
            Ok(true)
        );

        let chain =
            validator(&(numbered(3000, |n| format!("a{n} = a{} / {n}\n", n + 1)) + "a3000 = nil"));
        assert!(report(&chain, "null").is_valid() && !report(&chain, "3000").is_valid());
        assert!(
            Generator::new(&chain, Options::default())
                .unwrap()
                .next()
                .unwrap()
                .is_ok()
        );

        let groups = validator(&format!("r = {{{}}}", nested(400, "? (a: 1, ", "", ")")));
        assert!(!report(&groups, r#"{"a": 2}"#).is_valid());
    };
    crate::limits::on_a_small_stack(test);
}

#[test]
fn many_strings_of_an_ambiguous_grammar_share_the_search_limit() {
    let text = r#"r = [* tstr .abnf "s\ns = s s / \"a\"\n"]"#;
    let verdict = |length: usize| {
        let validator = with_limits(text, |limits| limits.search = 1000);
        let strings = format!("[{:?}, \"a\"]", "a".repeat(length));
        validator.validate_json(strings).map(|it| it.is_valid())
    };
    assert_eq!(verdict(5), Ok(true));
    assert_eq!(verdict(200), Err(LimitError::Search(1000).into()));
}

#[test]
fn a_large_expression_on_a_long_text_counts_its_steps() {
    let verdict = |pattern: &str, text: &str| {
        let model = format!("r = tstr .regexp \"{pattern}\"");
        let validator = with_limits(&model, |limits| limits.search = 1000);
        let report = validator.validate_json(format!("\"{text}\""));
        report.map(|it| it.is_valid())
    };
    let long = "a".repeat(20_000);
    assert_eq!(verdict("a*(é|b){2,600}", &format!("{long}éb")), Ok(true));
    assert_eq!(verdict("a*(é|b){2,600}", &format!("{long}é")), Ok(false));
    assert_eq!(verdict("a*(é|b){2,600}", &format!("{long}éba")), Ok(false));
    assert_eq!(
        verdict("(.*a.{50}){40}b", &"aab".repeat(2000)),
        Err(LimitError::Search(1000).into())
    );
}

#[test]
fn a_very_wide_choice_counts_as_search() {
    let text = format!("r = [* (0{})]", numbered(4000, |n| format!(" / [{n}]")));
    let validator = with_limits(&text, |limits| limits.search = 1000);
    let verdict = |item: &str| {
        let report = validator.validate_json(format!("[{}0]", item.repeat(100)));
        report.map(|it| it.is_valid())
    };
    assert_eq!(verdict("[900],"), Ok(true));
    assert_eq!(verdict("[3999],"), Err(LimitError::Search(1000).into()));
}

#[test]
fn a_large_string_is_not_kept_at_every_level_of_embedding() {
    let validator = with_limits("r = bytes .cbor r / tstr", |limits| limits.search = 1000);
    let verdict = |depth| {
        let wrap = |content: Vec<u8>, head: u8| {
            [&[head][..], &(content.len() as u16).to_be_bytes(), &content].concat()
        };
        let text = wrap(vec![b'a'; 50_000], 0x79);
        let bytes = (0..depth).fold(text, |content, _| wrap(content, 0x59));
        validator.validate_cbor(&bytes).map(|it| it.is_valid())
    };
    assert_eq!(verdict(5), Ok(true));
    assert_eq!(verdict(40), Err(LimitError::Search(1000).into()));
}

#[test]
fn the_size_limit_holds_for_spare_items_too() {
    let validator = validator("r = [* [* [* 0]]]");
    let mut options = Options::default();
    (options.size, options.max_size) = (4_000_000_000, 50);
    for instance in Generator::new(&validator, options).unwrap().take(20) {
        assert!(instance.unwrap().bytes().len() < 200);
    }
}

#[test]
fn a_very_wide_choice_of_literals_needs_no_search() {
    let text = format!("r = [* (0{})]", numbered(4000, |n| format!(" / \"{n}\"")));
    let validator = with_limits(&text, |limits| limits.search = 1000);
    let report = validator.validate_json(format!("[{}0]", "\"3999\",".repeat(100)));
    assert_eq!(report.map(|it| it.is_valid()), Ok(true));
}
