//! Any bytes give messages or a grammar, whose rules compile and keep their meaning in any layout.

#![no_main]

use libfuzzer_sys::fuzz_target;
use normative_abnf::{Grammar, Source};
use normative_analysis::format;
use normative_fuzz::{limits, render};

fuzz_target!(|case: &[u8]| {
    // A form feed starts a grammar that supplies missing rules.
    let sources = case.splitn(2, |&byte| byte == 0x0c);
    let sources = sources.map(|bytes| Source::decode("grammar", bytes.to_vec()));
    let sources = match sources.collect::<Result<Vec<_>, _>>() {
        Ok(sources) => sources,
        Err(error) => return render([&error]),
    };
    let grammar = match Grammar::load_with(&sources[0], &sources[1..]) {
        Ok(grammar) => grammar,
        Err(error) => return render(error.diagnostics()),
    };
    for rule in grammar.rules().take(2) {
        match grammar.matcher(rule.name()).limits(limits()).build() {
            Ok(matcher) => drop(matcher.recognize("a")),
            Err(error) => render(error.diagnostics()),
        }
    }

    let layout = |source: &Source| format::format(source, &Default::default()).unwrap();
    let once = Source::new("once", layout(&sources[0]));
    assert_eq!(layout(&once), once.text());
    let reread = Grammar::load_with(&once, &sources[1..]).expect("a formatted grammar loads");
    assert_eq!(meaning(&reread), meaning(&grammar));
});

fn meaning(grammar: &Grammar) -> Vec<(&str, String)> {
    let alternatives = grammar.rules().flat_map(|rule| {
        rule.alternatives()
            .map(|alternative| (rule.name(), alternative.to_string()))
    });
    alternatives.collect()
}
