//! Whatever is extracted from a document loads, and can be formatted, drawn and sampled.

#![no_main]

use libfuzzer_sys::fuzz_target;
use normative_abnf::{Grammar, Source};
use normative_analysis::diagram::Page;
use normative_analysis::{extract, format, generate};

fuzz_target!(|text: &str| {
    let name = ["-", "d.txt", "d.md", "d.xml"][text.len() % 4];
    let mut options = extract::Options::default();
    options.max_expansion = 2000;
    let Ok(extraction) = extract::extract(&Source::new(name, text), &options) else {
        return;
    };
    for note in extraction.notes.iter().take(4) {
        note.render(false);
    }
    let grammar = Grammar::load(&extraction.grammar).expect("an extracted grammar loads");

    let layout = |source: &Source| format::format(source, &Default::default()).unwrap();
    let once = layout(&extraction.grammar);
    assert_eq!(layout(&Source::new("once", &once)), once);

    assert!(!Page::new(&grammar, "title").html().contains("<script"));

    let mut options = generate::Options::default();
    (options.size, options.max_length) = (20, 200);
    let Some(rule) = grammar.first_rule().map(|rule| rule.name()) else {
        return;
    };
    if let Ok(generator) = generate::Generator::with_options(&grammar, rule, options)
        && let Ok(matcher) = grammar.matcher(rule).build()
    {
        let cover = generator.cover().unwrap().samples;
        for sample in generator.samples(0).take(1).chain(cover).take(4) {
            assert_ne!(matcher.is_match(&sample), Ok(false), "{sample:?}");
        }
    }
});
