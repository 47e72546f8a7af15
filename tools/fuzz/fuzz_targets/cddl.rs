//! Any text gives messages or a model, which stays one when it is formatted or flattened.
//!
//! A case is a model and, after a NUL, the text of every module that it names.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use normative_abnf::Source;
use normative_cddl::{Loader, Model, Parser, validate};
use normative_fuzz::{render, validation_limits};

static PARSER: LazyLock<Parser> = LazyLock::new(Parser::new);

fuzz_target!(|case: &str| {
    let (text, module) = case.split_once('\0').unwrap_or((case, "m = int"));
    let module = module.to_owned();
    let loader = Loader::new()
        .parser(PARSER.clone())
        .modules(move |name: &str, _: &Source| Ok(Source::new(name, module.as_str())));
    let sources = [Source::new("model", text)];

    let loaded = loader.load(&sources);
    match &loaded {
        Ok(model) => {
            render(model.warnings());
            render(&validate::check(model, &validation_limits()));
        }
        Err(error) => render(error.diagnostics()),
    }
    if PARSER.parse(&sources[0]).is_err() {
        return assert!(loaded.is_err());
    }

    let once = [Source::new(
        "model",
        PARSER.format(&sources[0]).unwrap().text,
    )];
    assert_eq!(PARSER.format(&once[0]).unwrap().text, once[0].text());
    assert_eq!(loader.load(&once).is_ok(), loaded.is_ok());

    let flat = loader.flatten(&sources);
    if let Ok(model) = loaded {
        let flat = Model::parse(&flat.unwrap().text).expect("a flattened model loads");
        assert_eq!(flat.root().name(), model.root().name());
    }
});
