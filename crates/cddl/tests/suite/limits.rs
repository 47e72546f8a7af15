//! Very deep and very long models, on a small stack.

use normative_abnf::Source;
use normative_cddl::{Model, ModelLimits, Parser};

pub(crate) fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(512 << 10)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

fn nested(open: &str, close: &str, depth: usize) -> Source {
    Source::new(
        "m",
        format!(
            "a = {}int{}\nb<t> = [t]",
            open.repeat(depth),
            close.repeat(depth)
        ),
    )
}

#[test]
fn nesting_up_to_the_limit_works_throughout() {
    on_a_small_stack(|| {
        let limit = ModelLimits::default().nesting;
        for (open, close) in [
            ("[", "]"),
            ("(", ")"),
            ("{k: ", "}"),
            ("(? ", ")"),
            ("b<", ">"),
            ("#6.1(", ")"),
        ] {
            let source = nested(open, close, limit);
            let document = Parser::new().parse(&source).unwrap().document;
            assert!(document.clone() == document);
            assert!(serde_json::to_string(&document).unwrap().len() > limit);
            assert!(format!("{document:?}").len() > limit);
            Parser::new().format(&source).unwrap();
            Model::load(&source).unwrap();
            assert!(
                Parser::new()
                    .parse(&nested(open, close, limit + 1))
                    .unwrap_err()
                    .is_limit()
            );
        }
    });
}

#[test]
fn endless_open_brackets_are_a_limit() {
    on_a_small_stack(|| {
        assert!(
            Model::load(&nested("[", "", 1_000_000))
                .unwrap_err()
                .is_limit()
        )
    });
}

#[test]
fn long_chains_of_rules_are_followed() {
    on_a_small_stack(|| {
        let chain: String = (0..20_000)
            .map(|index| format!("r{index} = r{}\n", index + 1))
            .collect();
        Model::parse(&format!("a = {{r0}}\n{chain}r20000 = (k: 1)")).unwrap();
        let error = Model::parse(&format!("{chain}r20000 = r0")).unwrap_err();
        assert_eq!(error.diagnostics()[0].code(), "left-recursion");
    });
}

#[test]
fn the_length_of_a_number_is_limited() {
    let source = Source::new("m", format!("a = {}", "9".repeat(10_001)));
    assert!(Parser::new().parse(&source).unwrap_err().is_limit());
    let mut limits = ModelLimits::default();
    limits.digits = 10_001;
    assert!(Parser::new().limits(limits).parse(&source).is_ok());
}

#[test]
fn the_parameters_of_a_rule_are_limited() {
    let names: Vec<String> = (0..=ModelLimits::default().parameters)
        .map(|index| format!("t{index}"))
        .collect();
    assert!(Model::parse(&format!("a<{}> = 1", names[1..].join(","))).is_ok());
    assert!(
        Model::parse(&format!("a<{}> = 1", names.join(",")))
            .unwrap_err()
            .is_limit()
    );
}

#[test]
fn a_flood_of_warnings_hides_no_error() {
    let error = Model::parse(&format!("a = [{}]\nb = c", "0".repeat(5000))).unwrap_err();
    assert_eq!(error.diagnostics().len(), 1001);
    assert_eq!(error.to_string(), "<model>:2:5: `c` is not defined");
}

#[test]
fn a_damaged_model_gets_a_located_error_or_can_be_formatted() {
    const MODEL: &str = "a<t> = {? k: t, 2*3 \"x\\u00e9\" ^ => [* (1.5e3 / b) // h'00 ;c\n'], ~b} ; é\n\
        ;# import c from d as e\nb = #6.<0..9>(tstr .size 0x1F) / &(y: b64'AQ')\n";
    let (mut random, alphabet) = (fastrand::Rng::with_seed(8610), format!("{MODEL}\t\r\0😀“"));
    let alphabet: Vec<char> = alphabet.chars().collect();
    for _ in 0..1000 {
        let mut text: Vec<char> = MODEL.chars().collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len());
            let inserted = random
                .bool()
                .then(|| alphabet[random.usize(..alphabet.len())]);
            text.splice(at..at + random.usize(..2), inserted);
        }
        let source = Source::new("m", text.into_iter().collect::<String>());
        for diagnostic in Model::load(&source)
            .err()
            .iter()
            .flat_map(|error| error.diagnostics())
        {
            assert!(
                diagnostic.render(false).contains("--> m:"),
                "{}",
                source.text()
            );
        }
        assert_eq!(
            Parser::new().parse(&source).is_ok(),
            Parser::new().format(&source).is_ok(),
            "{}",
            source.text()
        );
    }
}

#[test]
fn a_model_may_have_only_so_many_nodes() {
    let mut limits = ModelLimits::default();
    limits.nodes = 1000;
    let parse = |text: String| Parser::new().limits(limits).parse(&Source::new("m", text));
    assert!(parse("a = 1\n".repeat(100)).is_ok());
    for before in ["", "broken = ]\n"] {
        let error = parse(before.to_owned() + &"a = 1\n".repeat(1000)).unwrap_err();
        let help = error.diagnostics().last().unwrap().help();
        assert_eq!(help, ["raise the limit with --max-model-nodes"]);
    }
}
