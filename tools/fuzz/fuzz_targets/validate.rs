//! The cheap verdict agrees with the report, and what is generated is valid.
//!
//! A case is a model, a NUL and an instance in CBOR or JSON.

#![no_main]

use libfuzzer_sys::fuzz_target;
use normative_cbor::{Document, Item, json};
use normative_cddl::Model;
use normative_cddl::generate::{Generator, Options};
use normative_cddl::validate::Validator;
use normative_fuzz::{render, split, switch, validation_limits};

fuzz_target!(|case: &[u8]| {
    let Some((text, instance)) = split(case) else {
        return;
    };
    let Ok(model) = Model::parse(text) else {
        return;
    };
    let limits = validation_limits();
    let builder = Validator::builder(&model).allow_default(switch(case, 0));
    let validator = match builder.limits(limits).build() {
        Ok(validator) => validator,
        Err(error) => return render(error.diagnostics()),
    };
    let readings = [
        Document::parse_with(instance, &limits.data),
        json::read(instance, &limits.data),
    ];
    for document in readings.iter().flatten() {
        verdict(&validator, document.root());
    }
    // Generating is the slower job, so it gets fewer of the cases.
    if switch(case, 1) && switch(case, 2) {
        generate(&validator, instance);
    }
});

fn verdict(validator: &Validator, item: Item<'_>) -> Option<bool> {
    let (cheap, report) = (validator.is_valid(item), validator.validate(item).ok()?);
    assert_eq!(report.failures().is_empty(), report.is_valid());
    for failure in report.failures().iter().take(3) {
        render([&failure.diagnostic(None)]);
    }
    assert_eq!(cheap.ok()?, report.is_valid());
    Some(report.is_valid())
}

fn generate(validator: &Validator, seed: &[u8]) {
    let mut options = Options::default();
    (options.seed, options.json) = (seed.len() as u64, switch(seed, 0));
    (options.size, options.max_size) = (10, 300);
    match Generator::new(validator, options).and_then(|mut it| it.next().unwrap()) {
        Ok(document) => assert_ne!(verdict(validator, document.root()), Some(false)),
        Err(error) => render([error.diagnostic()]),
    }
}
