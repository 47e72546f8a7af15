//! Very deep and very long models, on a small stack.

use normative_abnf::Source;
use normative_cddl::{Model, ModelLimits, Parser};

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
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
